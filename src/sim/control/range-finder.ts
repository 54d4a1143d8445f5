// Landing and taking off go nearer to a surface than the map can tell, so they measure the true room, as a range finder
// that looks straight down or up would.
import { addScaled, type Box3, type Vec3 } from '../../math/vec3.js';
import type { ObstacleIndex } from '../../world/obstacle-index.js';

/** What a landed drone leaves between its sphere and the surface, m. */
export const LANDING_GAP = 0.01;
/** The march advances at least this far, m. The gap allows for it. */
const SHORTEST_STEP = 0.002;

/**
 * How far the centre can move straight up (+1) or down (−1) and keep `kept` metres from every surface, or as much as
 * it has at the start. `isBounded`: the bounds or `most` (m) came first.
 */
export function verticalRoom(
  obstacles: ObstacleIndex,
  bounds: Box3,
  from: Vec3,
  sign: 1 | -1,
  kept: number,
  most = Infinity,
): { room: number; isBounded: boolean } {
  const end = Math.max(0, Math.min(most, sign > 0 ? bounds.max[2] - from[2] : from[2] - bounds.min[2]));
  const least = Math.min(kept, obstacles.distance(from)) - 1e-6;
  let room = 0;
  for (let next = 0; ;) {
    const spare = obstacles.distance(addScaled(from, [0, 0, sign], next)) - least;
    if (spare < 0) return { room, isBounded: false };
    room = next;
    if (room === end) return { room, isBounded: true };
    next = Math.min(end, room + Math.max(SHORTEST_STEP, spare - SHORTEST_STEP / 2));
  }
}
