import { constantJerkPiece, restingAt, setpointAt, slicePieces, type Piece } from '../math/trajectory.js';
import type { Shape } from '../world/obstacle.js';

/** How far ahead movers are predicted, s. */
export const PREDICTION_TIME = 4;

/** How wrong a prediction may be: after t seconds, by position + velocity·t + ½·acceleration·t² metres. */
export interface Uncertainty {
  position: number;
  velocity: number;
  acceleration: number;
}

/** What a planner knows of something that moves. It is not in the voxels. */
export interface Mover {
  /** The same from tick to tick. */
  id: number;
  /** Where it is now. A ball round the origin serves too, if `offset` is then its centre. */
  shape: Shape;
  /** Its predicted offset from that shape, from now on, in pieces of degree 5 at most. The last offset holds. */
  offset: Piece[];
  uncertainty: Uncertainty;
  /** It is left out of the prediction after this long, s. Absent: never. */
  until?: number;
  /** For one whose stops and starts are noticed late: further room to give it where there is space, m. */
  berth?: number;
}

/** What a prediction says from `age` seconds after it was made. */
export function aged(mover: Mover, age: number): Mover {
  const { position, velocity, acceleration } = mover.uncertainty;
  const offset = slicePieces(mover.offset, age);
  const hasEnded = offset.length === 0 && mover.offset.length > 0;
  return {
    ...mover,
    offset: hasEnded ? [constantJerkPiece(restingAt(setpointAt(mover.offset, age).position), [0, 0, 0], 1)] : offset,
    uncertainty: {
      position: position + age * (velocity + (age * acceleration) / 2),
      velocity: velocity + age * acceleration,
      acceleration,
    },
    ...(mover.until !== undefined && { until: mover.until - age }),
  };
}
