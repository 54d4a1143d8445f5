import { log } from '../../math/portable.js';
import type { Limits } from '../../world/level.js';
import { stoppingDistance } from '../stopping.js';
import type { Membership } from '../types.js';
import { CLAIMS, RADIO } from './tuning.js';

/** For how long after one message all may be lost too, but for a given chance, s. */
export function longestSilence(loss: number, chance: number = RADIO.unlikely): number {
  if (loss <= 0) return 0;
  return loss >= 1 ? Infinity : Math.max(0, Math.ceil(log(chance) / log(loss)) - 1) * RADIO.interval;
}

/** How much longer than the delay a drone waits, so that it is likely to hear from each of so many others, s. */
export const repeatTime = (loss: number, others: number): number =>
  Math.min(CLAIMS.longestWait, longestSilence(loss, CLAIMS.unheard / Math.max(1, others)));

/**
 * The radio range with which such drones can fly at the speed limit, m. With less they fly more slowly. `radius` is in
 * m, `delay` in s, and `loss` is the share of messages.
 */
export function rangeNeeded(limits: Limits, radius: number, delay: number, loss = 0): number {
  const lead = Math.max(delay, RADIO.interval) + repeatTime(loss, RADIO.usualNeighbours);
  const time = longestSilence(loss) + lead + Math.max(lead, CLAIMS.round) + CLAIMS.round;
  return 2 * (radius + stoppingDistance(limits) + limits.velocity * time);
}

/** The limits with the speed at which the range is enough. Planning for more would make the drone stop and go. */
export function limitsWithin({ range, delay, loss }: Membership, limits: Limits, radius: number): Limits {
  let { velocity } = limits;
  const isEnough = (): boolean => rangeNeeded({ ...limits, velocity }, radius, delay, loss) <= range;
  while (velocity > CLAIMS.slowest * limits.velocity && !isEnough()) velocity *= 0.95;
  return { ...limits, velocity };
}
