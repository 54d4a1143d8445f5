import { addScaled, type Vec3 } from '../../math/vec3.js';
import { boxAround, signedDistance } from '../../world/geometry.js';
import type { ObstacleIndex } from '../../world/obstacle-index.js';
import type { Obstacle } from '../../world/obstacle.js';

export interface ObstacleHit {
  obstacle: Obstacle;
  point: Vec3;
}

/** m */
const STRETCH = 4;
const FURTHEST = 2000;
const TOUCHING = 2e-3;

/** The first accepted obstacle along a ray with a unit direction, by stepping as far as the nearest surface allows. */
export function pickObstacle(
  index: ObstacleIndex,
  origin: Vec3,
  direction: Vec3,
  accepts: (obstacle: Obstacle) => boolean,
): ObstacleHit | undefined {
  const at = (along: number): Vec3 => addScaled(origin, direction, along);
  for (let from = 0; from < FURTHEST; from += STRETCH) {
    const near = index.overlapping(boxAround([at(from), at(from + STRETCH)], TOUCHING)).filter(accepts);
    for (let along = from; along < from + STRETCH;) {
      const point = at(along);
      let free = Infinity;
      for (const obstacle of near) {
        free = Math.min(free, signedDistance(obstacle, ...point));
        if (free < TOUCHING) return { obstacle, point };
      }
      along += free;
    }
  }
  return undefined;
}
