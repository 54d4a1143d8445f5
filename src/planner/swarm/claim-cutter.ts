import { isAtRest, setpointAt, slicePieces, totalDuration, type Piece } from '../../math/trajectory.js';
import type { StopFinder } from '../safety/stop-finder.js';
import type { Problem } from '../space/problem.js';
import type { Claim, TimedPath } from '../types.js';
import type { Neighbours } from './neighbours.js';
import { stoppingDistance, stoppingTime } from './range.js';
import { samplesOf, STEP, type Samples } from './timed-path.js';
import { CLAIMS } from './tuning.js';

export interface Cut {
  claim: Claim | undefined;
  /** Whether another drone made it shorter. */
  isHindered: boolean;
}

/** Makes claims of plans: as much of one as has been seen and is clear of the others, and then a stop that is too. */
export class ClaimCutter {
  constructor(
    private readonly stops: StopFinder,
    private readonly neighbours: Neighbours,
    private readonly problem: Pick<Problem, 'limits' | 'space'>,
  ) {}

  /** The claim follows the plan for at most `horizon` (s), and is no longer than `reach` (m). */
  cut({ begins, pieces: whole }: TimedPath, horizon: number, reach: number): Cut {
    const pieces = slicePieces(whole, 0, horizon + stoppingTime(this.problem.limits));
    const plan = { begins, pieces };
    const duration = totalDuration(pieces);
    const samples = samplesOf(plan);
    const clearFor = this.neighbours.firstConflict(plan) - begins;
    const seenFor = this.stops.seenFor(pieces);
    const isWhole = duration <= horizon && seenFor >= duration - 1e-6 && isAtRest(setpointAt(pieces, Infinity));
    if (isWhole && clearFor === Infinity && samples.length <= reach) return { claim: plan, isHindered: false };

    const stationAfter = (time: number): number =>
      time >= duration - 1e-6 ? Infinity : samples.stationAt(begins + time);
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
      if (!stop || this.problem.space.room(...setpointAt(stop, Infinity).position) < CLAIMS.restingRoom) continue;
      const claim = { begins, pieces: [...slicePieces(pieces, 0, follows), ...stop], brakes: begins + follows };
      if (samplesOf(claim).length > reach) continue;
      if (this.neighbours.firstConflict(claim) === Infinity) return { claim, isHindered };
      isHindered = true;
    }
    return { claim: undefined, isHindered };
  }

  /** The same for pieces that end at rest and must be flown whole. */
  whole(begins: number, pieces: Piece[], reach: number): Cut {
    const claim = { begins, pieces, brakes: begins };
    const isHindered = this.neighbours.firstConflict(claim) < Infinity;
    return { claim: isHindered || samplesOf(claim).length > reach ? undefined : claim, isHindered };
  }

  /** The first of these that can be flown. Each ends at rest. */
  firstOf(begins: number, moves: Iterable<Piece[]>, reach: number): Claim | undefined {
    for (const pieces of moves) {
      const claim = this.stops.isSeen(pieces) ? this.whole(begins, pieces, reach).claim : undefined;
      if (claim) return claim;
    }
    return undefined;
  }

  /** About how long a plan can be followed, if the drone is to stop short of a station, s. */
  private lastToBrake({ stations }: Samples, station: number): number {
    if (station === Infinity) return Infinity;
    const { acceleration, jerk } = this.problem.limits;
    for (let i = 1; i < stations.length; i++) {
      const velocity = (stations[i] - stations[i - 1]) / STEP;
      if (stations[i] + stoppingDistance({ velocity, acceleration, jerk }) > station) return (i - 1) * STEP;
    }
    return Infinity;
  }
}
