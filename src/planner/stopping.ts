import { clamp } from '../math/vec3.js';
import type { Limits } from '../world/level.js';

/** Generously, how long a stop from this velocity takes, s. */
export const stoppingTime = ({ velocity, acceleration, jerk }: Limits): number =>
  1.2 * (velocity / acceleration + Math.min(acceleration / jerk, 1.5 * Math.sqrt(velocity / jerk)));

/** And how far it goes, m. */
export const stoppingDistance = (limits: Limits): number => (limits.velocity * stoppingTime(limits)) / 2;

/** A short and a long stopping distance, m. */
export const [SHORT_STOP, LONG_STOP] = [5, 15];

/** A setting that has one value for each of those, and is interpolated between them. */
export type ByStoppingDistance = readonly [short: number, long: number];

export function byStoppingDistance([short, long]: ByStoppingDistance, limits: Limits): number {
  const share = clamp((stoppingDistance(limits) - SHORT_STOP) / (LONG_STOP - SHORT_STOP), 0, 1);
  return (1 - share) * short + share * long;
}

/** The highest speed that can be held for `delay` seconds and then braked from within a distance (m), m/s. */
export function stoppableSpeed(distance: number, delay: number, { acceleration, jerk }: Limits): number {
  const lag = acceleration * (delay + acceleration / jerk / 2);
  return Math.sqrt(lag * lag + 2 * acceleration * Math.max(0, distance)) - lag;
}
