import {
  constantJerkPiece,
  isAtRest,
  restingAt,
  setpointAt,
  slicePieces,
  totalDuration,
  type Piece,
  type State,
} from '../../math/trajectory.js';
import { distance, type Vec3 } from '../../math/vec3.js';
import type { TimedPath } from '../types.js';

export const hoverAt = (position: Vec3): Piece[] => [constantJerkPiece(restingAt(position), [0, 0, 0], 1)];

export function stateOn({ begins, pieces }: TimedPath, time: number): State {
  const state = setpointAt(pieces, Math.max(0, time - begins));
  return isAtRest(state) ? restingAt(state.position) : state;
}

/** What is left of a path at a time. After its end that is a hover. */
export function remainder(path: TimedPath, time: number): Piece[] {
  const pieces = time === path.begins ? [...path.pieces] : slicePieces(path.pieces, time - path.begins);
  return pieces.length > 0 ? pieces : hoverAt(setpointAt(path.pieces, Infinity).position);
}

/** Whether two paths end in one place at one time, or have both ended there. One is then taken to be the other's rest. */
export function endsAlike(later: TimedPath, earlier: TimedPath): boolean {
  const [a, b] = [later, earlier].map(({ begins, pieces }) => begins + totalDuration(pieces));
  const end = setpointAt(earlier.pieces, Infinity).position;
  const isThere = (time: number): boolean => distance(setpointAt(later.pieces, time).position, end) < 1e-9;
  return isThere(Infinity) && (Math.abs(a - b) < 1e-9 || (b <= later.begins + 1e-6 && isThere(0)));
}
