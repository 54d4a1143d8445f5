import { isAtRest, setpointAt, totalDuration } from '../../math/trajectory.js';
import type { Problem } from '../objective/problem.js';
import { stoppingDistance, stoppingTime } from '../stopping.js';
import type { Neighbours } from '../swarm/neighbours.js';
import { SampledPath, STEP, stepAt, type PathSamples } from '../swarm/samples.js';
import { CLAIMS } from '../swarm/tuning.js';
import type { Commitment } from './commitment.js';
import type { StopFinder } from './stop-finder.js';

/** Says how much of a plan to claim: as much as has been seen and is clear of the others, with room for a stop that is too. */
export class ClaimCutter {
  /** Whether another drone has made a claim shorter, or ruled one out, since the round began. */
  isHindered = false;
  /** The longest that a claim may be in this round, m. */
  private reach = Infinity;

  constructor(
    private readonly stops: StopFinder,
    private readonly neighbours: Neighbours,
    private readonly problem: Pick<Problem, 'limits' | 'space'>,
  ) {}

  beginRound(reach: number): void {
    [this.reach, this.isHindered] = [reach, false];
  }

  /** Whether a path is short enough for the radio's range, and clear of what the others have claimed or proposed. */
  admits(path: SampledPath): boolean {
    const isClear = this.neighbours.firstConflict(path) === Infinity;
    this.isHindered ||= !isClear;
    return isClear && (this.reach === Infinity || path.samples.length <= this.reach);
  }

  /** A claim that follows the plan for at most `horizon`, s. */
  cut(plan: SampledPath, horizon: number): Commitment | undefined {
    const { begins, pieces, samples } = plan;
    const { limits, space } = this.problem;
    const duration = totalDuration(pieces);
    const considered = Math.min(duration, horizon + stoppingTime(limits));
    const clearFor = this.neighbours.firstConflict(plan, begins + considered) - begins;
    const seenFor = this.stops.seenFor(pieces, considered);
    const isWhole = duration <= horizon && seenFor >= duration - 1e-6 && isAtRest(setpointAt(pieces, Infinity));
    if (isWhole && clearFor === Infinity && this.admits(plan)) return { pieces: [...pieces], kind: 'plan' };

    const stationAfter = (time: number): number =>
      time >= considered - 1e-6 ? Infinity : samples.station(stepAt(begins + time));
    const unhindered = Math.min(
      horizon,
      duration,
      this.lastToBrake(samples, Math.min(this.reach, stationAfter(seenFor))),
    );
    const longest = Math.min(
      unhindered,
      seenFor,
      clearFor,
      this.lastToBrake(samples, stationAfter(clearFor) - CLAIMS.standOff),
    );
    this.isHindered ||= longest < unhindered && clearFor < seenFor;
    for (const follows of CLAIMS.shares.map((share) => share * longest).filter((time) => time >= STEP)) {
      const claimed = this.stops.afterFollowing(pieces, follows);
      const hasRoom = claimed && space.room(...setpointAt(claimed, Infinity).position) >= CLAIMS.restingRoom;
      if (hasRoom && this.admits(new SampledPath(begins, claimed))) return { pieces: claimed, kind: 'plan', follows };
    }
    return undefined;
  }

  /** About how long a plan can be followed, if the drone is to stop short of a station, s. */
  private lastToBrake(samples: PathSamples, station: number): number {
    if (station === Infinity) return Infinity;
    const { acceleration, jerk } = this.problem.limits;
    for (let step = samples.first; step < samples.last; step++) {
      const next = samples.station(step + 1);
      const velocity = (next - samples.station(step)) / STEP;
      if (next + stoppingDistance({ velocity, acceleration, jerk }) > station) return (step - samples.first) * STEP;
    }
    return Infinity;
  }
}
