import type { Limits } from '../../world/level.js';
import { CLAIMS } from './tuning.js';

/** About how far a stop from the speed limit goes, m. */
const stoppingDistance = ({ velocity, acceleration, jerk }: Limits): number =>
  0.6 * velocity * (velocity / acceleration + acceleration / jerk);

/**
 * The radio range with which two such drones can fly at each other at the speed limit, m. With less they fly more
 * slowly. `radius` is in m and `delay` in s.
 */
export function rangeNeeded(limits: Limits, radius: number, delay: number): number {
  return 2 * (radius + stoppingDistance(limits) + limits.velocity * (2 * delay + CLAIMS.renewal + CLAIMS.silence));
}
