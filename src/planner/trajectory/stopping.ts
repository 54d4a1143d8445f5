import type { Limits } from '../../world/level.js';

/** Generously, how long a stop from this velocity takes, s. */
export const stoppingTime = ({ velocity, acceleration, jerk }: Limits): number =>
  1.2 * (velocity / acceleration + Math.min(acceleration / jerk, 1.5 * Math.sqrt(velocity / jerk)));

/** And how far it goes, m. */
export const stoppingDistance = (limits: Limits): number => (limits.velocity * stoppingTime(limits)) / 2;
