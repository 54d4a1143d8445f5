import { Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import { InputError } from '../../world/input-error.js';

/** A copy of a point from the host. Its class is not checked: a page may hold two copies of Babylon. */
export function requirePoint(point: Vector3 | undefined, what: string): Vector3 {
  if (point && [point.x, point.y, point.z].every(Number.isFinite)) return new Vector3(point.x, point.y, point.z);
  throw new InputError(`${what} must be a Vector3 of finite numbers, not ${point}`);
}
