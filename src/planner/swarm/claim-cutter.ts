import { isAtRest, setpointAt, slicePieces, totalDuration, type Piece } from '../../math/trajectory.js';
import type { StopFinder } from '../safety/stop-finder.js';
import type { Problem } from '../space/problem.js';
import type { Neighbours } from './neighbours.js';
import { stoppingDistance, stoppingTime } from '../stopping.js';
import { SampledPath, STEP, stepAt, type Samples } from './samples.js';
import { CLAIMS } from './tuning.js';

export interface Cut {
  claim: SampledPath | undefined;
  /** Whether another drone made it shorter. */
  isHindered: boolean;
}

/** Makes claims of plans: as much of one as has been seen and is clear of the others, and then a stop that is too. */
export class ClaimCutter {
  constructor(
    private readonly stops: StopFinder,
    private readonly neighbours: Neighbours,
    private readonly problem: Pick<Problem, 'limits' | 'space'>,
    private readonly isKnown: boolean,
  ) {}

  /** The claim follows the plan for at most `horizon` (s), and is no longer than `reach` (m). */
  cut(plan: SampledPath, horizon: number, reach: number): Cut {
    const { begins, pieces, samples } = plan;
    const { limits, space } = this.problem;
    const duration = totalDuration(pieces);
    const considered = Math.min(duration, horizon + stoppingTime(limits));
    const clearFor = this.neighbours.firstConflict(plan, begins + considered) - begins;
    const seenFor = this.isKnown ? considered : this.stops.seenFor(slicePieces(pieces, 0, considered));
    const isWhole = duration <= horizon && seenFor >= duration - 1e-6 && isAtRest(setpointAt(pieces, Infinity));
    if (isWhole && clearFor === Infinity && samples.length <= reach) return { claim: plan, isHindered: false };

    const stationAfter = (time: number): number =>
      time >= considered - 1e-6 ? Infinity : samples.station(stepAt(begins + time));
    const unhindered = Math.min(horizon, duration, this.lastToBrake(samples, Math.min(reach, stationAfter(seenFor))));
    const longest = Math.min(
      unhindered,
      seenFor,
      clearFor,
      this.lastToBrake(samples, stationAfter(clearFor) - CLAIMS.standOff),
    );
    let isHindered = longest < unhindered && clearFor < seenFor;
    for (const share of CLAIMS.shares) {
      const follows = share * longest;
      if (follows < STEP) break;
      const stop = this.stops.stopFrom(setpointAt(pieces, follows), slicePieces(pieces, follows));
      if (!stop || space.room(...setpointAt(stop, Infinity).position) < CLAIMS.restingRoom) continue;
      if (this.neighbours.firstConflict(new SampledPath(begins + follows, stop)) < Infinity) {
        isHindered = true;
        continue;
      }
      const claim = new SampledPath(begins, [...slicePieces(pieces, 0, follows), ...stop], begins + follows);
      if (claim.samples.length <= reach) return { claim, isHindered };
    }
    return { claim: undefined, isHindered };
  }

  /** The same for pieces that end at rest and must be flown whole. */
  whole(begins: number, pieces: Piece[], reach: number): Cut {
    const claim = new SampledPath(begins, pieces, begins);
    const isHindered = this.neighbours.firstConflict(claim) < Infinity;
    return { claim: isHindered || claim.samples.length > reach ? undefined : claim, isHindered };
  }

  /** The first of these that can be flown. Each ends at rest. */
  firstOf(begins: number, moves: Iterable<Piece[]>, reach: number): SampledPath | undefined {
    for (const pieces of moves) {
      const claim = this.stops.isSeen(pieces) ? this.whole(begins, pieces, reach).claim : undefined;
      if (claim) return claim;
    }
    return undefined;
  }

  /** About how long a plan can be followed, if the drone is to stop short of a station, s. */
  private lastToBrake(samples: Samples, station: number): number {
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
