// Later scans fill in more of a surface, so a gap may close on the map once the drone is through it. The way that it
// came is still free, and a trajectory flown backwards keeps the same limits.
import { isAtRest, reversedPieces, setpointAt, slicePieces, totalDuration, type Piece } from '../../math/trajectory.js';
import { distance } from '../../math/vec3.js';
import type { Problem } from '../objective/problem.js';
import type { StopFinder } from './stop-finder.js';
import { RETREAT } from './tuning.js';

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
    while (this.remembered > RETREAT.memory) this.remembered -= (this.trail.shift() as Piece).duration;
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
    let most: number = RETREAT.squeeze;
    for (let t = this.firstBelow(back, space.threshold + RETREAT.squeeze); t < end; t += RETREAT.stopInterval) {
      const stop = this.stops.stopFrom(setpointAt(back, t), slicePieces(back, t));
      const room = stop ? space.room(...setpointAt(stop, Infinity).position) : 0;
      if (stop && room > most) [best, most] = [[...slicePieces(back, 0, t), ...stop], room];
    }
    return best;
  }

  /** From rest, back to the first stop that is this far off (m), or to the trail's start. Empty if there is none. */
  backOff(length: number): Piece[] {
    const back = reversedPieces(this.trail);
    this.forget();
    if (back.length === 0) return [];
    const [from, end] = [setpointAt(back, 0).position, this.passableFor(back)];
    for (let t = 0; t < end; t += RETREAT.stopInterval) {
      const state = setpointAt(back, t);
      const stop = distance(state.position, from) >= length && this.stops.stopFrom(state, slicePieces(back, t));
      if (stop) return [...slicePieces(back, 0, t), ...stop];
    }
    return end === totalDuration(back) && isAtRest(setpointAt(back, end)) ? back : [];
  }

  isPassable(pieces: readonly Piece[]): boolean {
    return pieces.length > 0 && this.passableFor(pieces) === totalDuration(pieces);
  }

  /** For how long the pieces lack no more room than the growth of a surface explains, s. More means a new obstacle. */
  private passableFor(pieces: readonly Piece[]): number {
    return this.firstBelow(pieces, this.problem.space.threshold - RETREAT.growth);
  }

  /** The first time at which the field reads less than `least`, or else the pieces' duration. */
  private firstBelow(pieces: readonly Piece[], least: number): number {
    const { space, limits } = this.problem;
    const duration = totalDuration(pieces);
    for (let t = 0; t < duration; t += RETREAT.spacing / limits.velocity) {
      if (space.field.distance(...setpointAt(pieces, t).position) < least) return t;
    }
    return duration;
  }
}
