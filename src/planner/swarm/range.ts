import { log } from '../../math/portable.js';
import type { Limits } from '../../world/level.js';
import { CLAIMS, RADIO } from './tuning.js';

/** For how long after one message all may be lost too, but for a given chance, s. */
export function longestSilence(loss: number, chance: number = RADIO.unlikely): number {
  if (loss <= 0) return 0;
  return loss >= 1 ? Infinity : Math.max(0, Math.ceil(log(chance) / log(loss)) - 1) * RADIO.interval;
}

/** Generously, how long a stop from this velocity takes, s. */
export const stoppingTime = ({ velocity, acceleration, jerk }: Limits): number =>
  1.2 * (velocity / acceleration + Math.min(acceleration / jerk, 1.5 * Math.sqrt(velocity / jerk)));

/** And how far it goes, m. */
export const stoppingDistance = (limits: Limits): number => (limits.velocity * stoppingTime(limits)) / 2;

/**
 * The radio range with which such drones can fly at the speed limit, m. With less they fly more slowly. `radius` is in
 * m, `delay` in s, and `loss` is the share of messages.
 */
export function rangeNeeded(limits: Limits, radius: number, delay: number, loss = 0): number {
  const time = longestSilence(loss) + delay + Math.max(delay, CLAIMS.round) + CLAIMS.round;
  return 2 * (radius + stoppingDistance(limits) + limits.velocity * time);
}
