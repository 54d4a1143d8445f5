import { pow } from '../../math/portable.js';
import { restingAt, type Piece } from '../../math/trajectory.js';
import { distance, sub, type Vec3 } from '../../math/vec3.js';
import type { Limits } from '../../world/level.js';
import { topSpeedAlong } from '../../world/speed-limit.js';
import { createEdge, MIN_DURATION, solveEdge, toNodeState, toPiece } from '../trajectory/edge.js';
import { STRAIGHT_MOVE } from './tuning.js';

/** The peaks of speed, acceleration and jerk on the least-jerk way over 1 m in 1 s. */
const PEAKS = { velocity: 1.875, acceleration: 5.774, jerk: 60 };

/** The least-jerk piece from rest to rest, well within the limits. It knows nothing of obstacles. */
export function straightMove(from: Vec3, to: Vec3, limits: Limits): Piece {
  const { effort, speed } = STRAIGHT_MOVE;
  const length = distance(from, to);
  const duration = Math.max(
    MIN_DURATION,
    (PEAKS.velocity * length) / Math.min(speed, effort * topSpeedAlong(sub(to, from), limits)),
    Math.sqrt((PEAKS.acceleration * length) / (effort * limits.acceleration)),
    length > 0 ? pow((PEAKS.jerk * length) / (effort * limits.jerk), 1 / 3) : 0,
  );
  return toPiece(solveEdge(createEdge(), toNodeState(restingAt(from)), toNodeState(restingAt(to)), duration));
}
