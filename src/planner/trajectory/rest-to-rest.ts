import { pow } from '../../math/portable.js';
import { restingAt, type Piece } from '../../math/trajectory.js';
import { distance, sub, type Vec3 } from '../../math/vec3.js';
import type { Limits } from '../../world/level.js';
import { topSpeedAlong } from '../../world/speed-limit.js';
import { createEdge, MIN_DURATION, solveEdge, toNodeState, toPiece } from './edge.js';

/** The peaks of speed, acceleration and jerk on the least-jerk way over 1 m in 1 s: 15/8, 10/√3 and 60. */
export const PEAKS = { velocity: 1.875, acceleration: 5.774, jerk: 60 } as const;

/** The least time in which that way covers a length (m) within the limits, s. */
export const restToRestTime = (length: number, { velocity, acceleration, jerk }: Limits): number =>
  Math.max(
    (PEAKS.velocity * length) / velocity,
    Math.sqrt((PEAKS.acceleration * length) / acceleration),
    length > 0 ? pow((PEAKS.jerk * length) / jerk, 1 / 3) : 0,
  );

/** A straight move from rest to rest uses this share of the limits, and at most this speed, m/s. */
const STRAIGHT_MOVE = { effort: 0.7, speed: 3 } as const;

/** The least-jerk piece from rest to rest, well within the limits. It knows nothing of obstacles. */
export function straightMove(from: Vec3, to: Vec3, limits: Limits): Piece {
  const { effort, speed } = STRAIGHT_MOVE;
  const gentle = {
    velocity: Math.min(speed, effort * topSpeedAlong(sub(to, from), limits)),
    acceleration: effort * limits.acceleration,
    jerk: effort * limits.jerk,
  };
  const duration = Math.max(MIN_DURATION, restToRestTime(distance(from, to), gentle));
  return toPiece(solveEdge(createEdge(), toNodeState(restingAt(from)), toNodeState(restingAt(to)), duration));
}
