import { isAtRest, setpointAt, totalDuration } from '../../math/trajectory.js';
import { distance } from '../../math/vec3.js';
import type { Problem } from '../objective/problem.js';
import { stoppingDistance, stoppingTime } from '../stopping.js';
import type { Neighbours } from '../swarm/neighbours.js';
import { SampledPath, STEP, stepAt, type PathSamples } from '../swarm/samples.js';
import { CLAIMS } from '../swarm/tuning.js';
import { toEdge } from '../trajectory/edge.js';
import type { Commitment, Round, Standing, Wish } from './commitment.js';
import type { StopFinder } from './stop-finder.js';

/** Says how much of a plan to claim: as much as has been seen and is clear of the others, with room for a stop that is too. */
export class ClaimCutter {
  /** Whether another drone has made a claim shorter, or ruled one out, since the round began. */
  isHindered = false;
  /** The longest that a claim may be in this round, m. */
  private reach = Infinity;

  /** The problem's forecast holds the movers that claim nothing. A claim follows the plan for at most `horizon`, s. */
  constructor(
    private readonly stops: StopFinder,
    private readonly neighbours: Neighbours,
    private readonly problem: Pick<Problem, 'limits' | 'space' | 'forecast'>,
    private readonly horizon: number,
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

  /** As much of the plan as a safe stop follows. Absent if that is nothing, or if the present claim serves as well. */
  cut(
    plan: SampledPath,
    { now, begins, interval, rest, changes }: Round,
    wish: Wish,
    last: Standing,
  ): Commitment | undefined {
    const { stops } = this;
    const { space, forecast } = this.problem;
    if (wish.isMeasured) {
      const [from, to] = [0, Infinity].map((time) => setpointAt(wish.plan, time).position);
      const isFree =
        space.isPermitted(from, to) && forecast.firstContact(wish.plan.map((piece) => toEdge(piece))) === Infinity;
      const line: Commitment = { pieces: wish.plan, kind: 'line', follows: totalDuration(wish.plan) };
      return isFree && (wish.plan === rest || this.admits(plan)) ? line : undefined;
    }
    // With nobody to ask, the next tick can claim more.
    if (begins === now) {
      const pieces = stops.afterFollowing(wish.plan, interval);
      return pieces && { pieces, kind: 'plan', follows: interval };
    }
    // What claims nothing may turn at any time, so a claim among such things is short.
    const horizon = Math.max(forecast.isEmpty ? this.horizon : 0, 2 * interval);
    const isSound = forecast.isEmpty && (changes.length === 0 || stops.isClear(rest));
    if (isSound && last.keepsToPlanFor > Math.max(horizon / 2, 2 * interval + CLAIMS.calmRound)) return undefined;
    const longest = this.longest(plan, horizon);
    const isApt = isSound && wish.aim && last.aim && distance(wish.aim, last.aim) === 0;
    const isWorse = isApt && (longest?.follows ?? Infinity) < Math.min(last.brakesIn, CLAIMS.ample);
    return longest && !isWorse ? { ...longest, aim: wish.aim } : undefined;
  }

  private longest(plan: SampledPath, horizon: number): Commitment | undefined {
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
