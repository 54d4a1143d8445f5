import { clamp } from '../math/vec3.js';
import type { Limits } from '../world/level.js';

/** Generously, how long a stop from this velocity takes, s. */
export const stoppingTime = ({ velocity, acceleration, jerk }: Limits): number =>
  1.2 * (velocity / acceleration + Math.min(acceleration / jerk, 1.5 * Math.sqrt(velocity / jerk)));

/** And how far it goes, m. */
export const stoppingDistance = (limits: Limits): number => (limits.velocity * stoppingTime(limits)) / 2;

/** A vehicle that stops within the first of these is nimble, and one that needs the second is swift, m. */
export const [NIMBLE_STOP, SWIFT_STOP] = [5, 15];

/** A setting that has one value for a nimble vehicle and another for a swift one. */
export type BySwiftness = readonly [nimble: number, swift: number];

export function forSwiftness([nimble, swift]: BySwiftness, limits: Limits): number {
  const share = clamp((stoppingDistance(limits) - NIMBLE_STOP) / (SWIFT_STOP - NIMBLE_STOP), 0, 1);
  return (1 - share) * nimble + share * swift;
}
