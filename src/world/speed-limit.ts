// The two limits on velocity together: a ball, with its top and bottom cut off by the vertical limit.
import { limitNorm, norm, type Vec3 } from '../math/vec3.js';
import type { Limits } from './level.js';
import { quoted } from './text.js';

/** The highest speed in a direction of any length, m/s. */
export function topSpeedAlong(direction: Vec3, { velocity, verticalVelocity = Infinity }: Limits): number {
  const rise = Math.abs(direction[2]);
  return rise > 0 ? Math.min(velocity, (verticalVelocity * norm(direction)) / rise) : velocity;
}

/** The velocity, slowed if need be to a share of the highest speed in its direction. */
export const limitVelocity = (velocity: Vec3, limits: Limits, share: number): Vec3 =>
  limitNorm(velocity, share * topSpeedAlong(velocity, limits));

/** Which limit a velocity breaks, in words. */
export function speedFault(
  velocity: Vec3,
  { velocity: most, verticalVelocity = Infinity }: Limits,
): string | undefined {
  if (norm(velocity) > most) return `${quoted(velocity)} is faster than limits.velocity, ${most} m/s`;
  if (Math.abs(velocity[2]) <= verticalVelocity) return undefined;
  const verb = velocity[2] > 0 ? 'climbs' : 'descends';
  return `${quoted(velocity)} ${verb} faster than limits.verticalVelocity, ${verticalVelocity} m/s`;
}
