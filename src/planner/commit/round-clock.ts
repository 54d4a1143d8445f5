import type { WorldMap } from '../../field/distance-field.js';
import type { Random } from '../../math/random.js';
import { isAtRest, type State } from '../../math/trajectory.js';
import { norm } from '../../math/vec3.js';
import type { Problem } from '../objective/problem.js';
import type { FreeSpace } from '../space/free-space.js';
import { stoppingTime } from '../stopping.js';
import type { Claims } from '../swarm/claims.js';
import { samplesOf, STEP, stepAt } from '../swarm/samples.js';
import { CLAIMS } from '../swarm/tuning.js';
import type { Claim } from '../types.js';
import { RETREAT } from './tuning.js';

/** Says when a drone of a swarm plans its next round, and when it cannot wait for one. Times are on the swarm's clock, s. */
export class RoundClock {
  /** When the next round is due. */
  due = -Infinity;
  /** When the claim runs into something that the map has gained since it was made. */
  private impact = Infinity;
  private revision: number;

  constructor(
    private readonly problem: Pick<Problem, 'space' | 'limits'>,
    private readonly map: WorldMap,
    private readonly random: Random,
  ) {
    this.revision = map.revision;
  }

  /** After a round that took this much work. By `latest` seconds from now the claim would begin to brake. */
  rest(now: number, mood: 'pressed' | 'troubled' | 'calm', work: number, latest: number): void {
    // At uneven times, so that two drones do not keep proposing at once.
    const pause = (mood === 'calm' ? CLAIMS.calmRound : CLAIMS.round) * this.random.between(0.7, 1.1);
    const payback = mood === 'pressed' ? 0 : Math.min(CLAIMS.longestRound, work / CLAIMS.workRate);
    this.due = now + (latest > 0 ? Math.min(Math.max(pause, Math.min(payback, latest / 2)), latest) : pause);
  }

  /** Whether an obstacle has turned up on the claim, too near to wait for another to be agreed. */
  isHit({ claim, proposal }: Claims, now: number, state: State, isNew: boolean): boolean {
    const { map } = this;
    const { space, limits } = this.problem;
    if (map.revision !== this.revision || (isNew && map.revision > 0)) {
      [this.revision, this.impact] = [map.revision, impactOn(claim, now, space)];
      if (this.impact < Infinity) this.due = now;
    }
    const isLast = !isAtRest(state) && this.impact - now < stoppingTime({ ...limits, velocity: norm(state.velocity) });
    return isLast && !(proposal && proposal.begins < this.impact && impactOn(proposal, now, space) === Infinity);
  }

  restart(): void {
    [this.due, this.impact] = [-Infinity, Infinity];
  }
}

/** A surface grows a little on the map as more of it is seen, but what was seen to be free still is. */
function impactOn(claim: Claim, now: number, space: FreeSpace): number {
  const samples = samplesOf(claim);
  for (let step = Math.min(stepAt(now), samples.last); step <= samples.last; step++) {
    const spare = space.room(...samples.point(step)) + RETREAT.growth;
    if (spare < 0) return step * STEP;
    step += Math.floor(spare / (samples.stride + 1e-9));
  }
  return Infinity;
}
