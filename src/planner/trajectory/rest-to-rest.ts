import { pow } from '../../math/portable.js';
import type { Limits } from '../../world/level.js';

/** The peaks of speed, acceleration and jerk on the least-jerk way over 1 m in 1 s: 15/8, 10/√3 and 60. */
export const PEAKS = { velocity: 1.875, acceleration: 5.774, jerk: 60 } as const;

/** The least time in which that way covers a length (m) within the limits, s. */
export const restToRestTime = (length: number, { velocity, acceleration, jerk }: Limits): number =>
  Math.max(
    (PEAKS.velocity * length) / velocity,
    Math.sqrt((PEAKS.acceleration * length) / acceleration),
    length > 0 ? pow((PEAKS.jerk * length) / jerk, 1 / 3) : 0,
  );
