// The accelerations that a quadrotor can fly. Its thrust is the acceleration plus gravity's, so they form no ball: it
// can climb and brake far harder than it can fall. The set is convex, so a curve's control points decide for the curve.
import { clamp, length3, norm, scale, type Vec3 } from '../../math/vec3.js';
import type { VehicleLimits } from '../types.js';

/** An acceleration as a share of the most in its direction. */
export function loadOf({ acceleration, envelope }: VehicleLimits, x: number, y: number, z: number): number {
  const size = length3(x, y, z);
  if (!envelope) return size / acceleration;
  const { gravity, thrust, fall, lean } = envelope;
  const spare = thrust * thrust - gravity * gravity;
  return Math.max(
    size / envelope.acceleration,
    -z / fall,
    (length3(x, y, 0) / lean - z) / gravity,
    (gravity * z + Math.sqrt(gravity * gravity * z * z + spare * size * size)) / spare,
  );
}

/** The most jerk at an acceleration: what the body rate gives at that thrust, m/s³. */
export function jerkAt({ jerk, envelope }: VehicleLimits, x: number, y: number, z: number): number {
  if (!envelope?.jerk) return jerk;
  return clamp((jerk * length3(x, y, z + envelope.gravity)) / envelope.gravity, jerk, envelope.jerk);
}

/** The most jerk at any acceleration, m/s³. */
export const topJerk = (limits: VehicleLimits): number =>
  jerkAt(limits, 0, 0, limits.envelope ? limits.envelope.thrust - limits.envelope.gravity : 0);

/** The most acceleration in a direction of any length, m/s². */
export const accelerationAlong = (direction: Vec3, limits: VehicleLimits): number =>
  limits.envelope && norm(direction) > 0 ? norm(direction) / loadOf(limits, ...direction) : limits.acceleration;

export const levelAcceleration = (limits: VehicleLimits): number => accelerationAlong([1, 0, 0], limits);

/** The speed in a direction of any length at which drag leaves no fall, m/s. */
export const terminalSpeedAlong = (direction: Vec3, { envelope }: VehicleLimits): number =>
  envelope && direction[2] < 0 ? (envelope.fall * norm(direction)) / (envelope.diveDrag * -direction[2]) : Infinity;

/** The acceleration, shortened if need be to fit. */
export const limitLoad = (acceleration: Vec3, limits: VehicleLimits): Vec3 =>
  scale(acceleration, 1 / Math.max(1, loadOf(limits, ...acceleration)));
