// A surface grows as it is seen better, so a gap may close on the map once the drone is through it. The way that it
// came is still free, and a trajectory flown backwards keeps the same limits.
import { reversedPieces, setpointAt, slicePieces, totalDuration, type Piece } from '../../math/trajectory.js';
import type { Problem } from '../space/problem.js';
import type { StopFinder } from './stop-finder.js';

/** How much of the flight is remembered, s. */
const MEMORY = 4;
/** With less room than this, the guide may find a gap closed, m. */
const SQUEEZE = 0.05;
/** The most between two checks along the way back, m. */
const SPACING = 0.04;
/** Between two places at which a stop is tried, s. */
const STOP_INTERVAL = 0.2;

/** Remembers the way that the drone came, and leads it back out through a gap that the map has since closed. */
export class Retreat {
  private trail: Piece[] = [];
  private remembered = 0;

  constructor(
    private readonly problem: Problem,
    private readonly stops: StopFinder,
  ) {}

  /** The pieces must continue those before them. */
  remember(flown: readonly Piece[]): void {
    this.trail.push(...flown);
    this.remembered += totalDuration(flown);
    while (this.remembered > MEMORY) this.remembered -= (this.trail.shift() as Piece).duration;
  }

  forget(): void {
    [this.trail, this.remembered] = [[], 0];
  }

  /** From rest, back through a squeeze to the roomiest stop beyond it. Empty if there is none. A trail serves once. */
  wayBack(): Piece[] {
    const { space } = this.problem;
    const back = reversedPieces(this.trail);
    this.forget();
    const end = this.passableFor(back);
    let best: Piece[] = [];
    let most = SQUEEZE;
    for (let t = this.firstBelow(back, space.threshold + SQUEEZE); t < end; t += STOP_INTERVAL) {
      const stop = this.stops.stopFrom(setpointAt(back, t), slicePieces(back, t));
      const room = stop ? space.room(...setpointAt(stop, Infinity).position) : 0;
      if (stop && room > most) [best, most] = [[...slicePieces(back, 0, t), ...stop], room];
    }
    return best;
  }

  /** For how long the field reads at least the vehicle's bare radius along the pieces, s. */
  passableFor(pieces: readonly Piece[]): number {
    return this.firstBelow(pieces, this.problem.context.radius);
  }

  /** The first time at which the field reads less than `least`, or else the pieces' duration. */
  private firstBelow(pieces: readonly Piece[], least: number): number {
    const { space, limits } = this.problem;
    const duration = totalDuration(pieces);
    for (let t = 0; t < duration; t += SPACING / limits.velocity) {
      if (space.field.distance(...setpointAt(pieces, t).position) < least) return t;
    }
    return duration;
  }
}
