import { rotationOf, toBody, turnedBy, type Quaternion } from '../math/pose.js';
import { constantJerkPiece, restingAt, setpointAt, slicePieces, type Piece } from '../math/trajectory.js';
import { add, sub, type Vec3 } from '../math/vec3.js';
import { moved, signedDistance } from '../world/geometry.js';
import { distanceTo, type Solid } from '../world/mesh/solid.js';
import type { Shape } from '../world/obstacle.js';

/** How far ahead movers are predicted, s. */
export const PREDICTION_TIME = 4;

/** How wrong a prediction may be: after t seconds, by position + velocity·t + ½·acceleration·t² metres. */
export interface Uncertainty {
  position: number;
  velocity: number;
  acceleration: number;
}

/** A body that is askew or turns. It turns steadily about `center`, which goes with the mover's `offset`. */
export interface Rigid {
  /** In the body's own frame. */
  solid: Solid;
  /** One point, in that frame and where it is now. */
  pivot: Vec3;
  center: Vec3;
  attitude: Quaternion;
  /** Along the axis, rad/s. */
  spin: Vec3;
}

/** The distance from a point to such a body once it has turned for a time (s), m. Beyond `most` it may say just that. */
export function distanceToRigid(
  { solid, pivot, center, attitude, spin }: Rigid,
  point: Vec3,
  time = 0,
  most?: number,
): number {
  const then = time === 0 ? attitude : turnedBy(rotationOf(spin, time), attitude);
  return distanceTo(solid, add(pivot, toBody(then, sub(point, center))), most);
}

/** What a planner knows of something that moves. It is not in the voxels. */
export interface Mover {
  /** The same from tick to tick. */
  id: number;
  /** Where it is now. A ball round the origin serves too, if `offset` is then its centre. */
  shape: Shape;
  /** Its true form, if `shape` is only the box round that. */
  rigid?: Rigid;
  /** Its predicted offset from that shape, from now on, in pieces of degree 5 at most. The last offset holds. */
  offset: Piece[];
  uncertainty: Uncertainty;
  /** It is left out of the prediction after this long, s. Absent: never. */
  until?: number;
  /** For one whose stops and starts are noticed late: further room to give it where there is space, m. */
  berth?: number;
  /** Whether it keeps to the ground, so that its berth and the doubt about its velocity do not reach above it. */
  staysLevel?: boolean;
}

/** The distance from a point to a mover as it is now, m. */
export const distanceToMover = ({ shape, rigid }: Mover, point: Vec3): number =>
  rigid ? distanceToRigid(rigid, point) : signedDistance(shape, ...point);

/** The same in a frame that is off by so much, m. */
export const shifted = ({ shape, rigid, ...rest }: Mover, by: Vec3): Mover => ({
  ...rest,
  shape: moved(shape, by),
  ...(rigid && { rigid: { ...rigid, center: add(rigid.center, by) } }),
});

/** What a prediction says from `age` seconds after it was made. */
export function aged(mover: Mover, age: number): Mover {
  const { position, velocity, acceleration } = mover.uncertainty;
  const { rigid } = mover;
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
    ...(rigid && { rigid: { ...rigid, attitude: turnedBy(rotationOf(rigid.spin, age), rigid.attitude) } }),
    ...(mover.until !== undefined && { until: mover.until - age }),
  };
}
