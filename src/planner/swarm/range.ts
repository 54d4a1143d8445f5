import { log } from '../../math/portable.js';
import type { Limits } from '../../world/level.js';
import { CLAIMS, RADIO } from './tuning.js';

/** For how long after one message all may be lost too, but for a given chance, s. */
export function longestSilence(loss: number, chance: number = RADIO.unlikely): number {
  if (loss <= 0) return 0;
  return loss >= 1 ? Infinity : Math.max(0, Math.ceil(log(chance) / log(loss)) - 1) * RADIO.interval;
}

/** About how far a stop from this velocity goes, m. */
export const stoppingDistance = ({ velocity, acceleration, jerk }: Limits): number =>
  0.6 * velocity * (velocity / acceleration + Math.min(acceleration / jerk, 1.5 * Math.sqrt(velocity / jerk)));

/**
 * The radio range with which such drones can fly at the speed limit, m. With less they fly more slowly. `radius` is in
 * m, `delay` in s, and `loss` is the share of messages.
 */
export function rangeNeeded(limits: Limits, radius: number, delay: number, loss = 0): number {
  const time = longestSilence(loss) + delay + Math.max(delay, CLAIMS.round) + CLAIMS.round;
  return 2 * (radius + stoppingDistance(limits) + limits.velocity * time);
}
