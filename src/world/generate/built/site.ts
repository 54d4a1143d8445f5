// What buildings, mazes and cities share: where they stand, and the room that they leave for the vehicle.
import type { Random } from '../../../math/random.js';
import type { Box3, Vec3 } from '../../../math/vec3.js';
import type { Level } from '../../level.js';
import type { Obstacle, Part } from '../../obstacle.js';
import { toMillimetres } from '../shapes.js';

/** Of walls and floors, m. */
export const THICKNESS = 0.2;
/** Beyond the vehicle's radius, and beyond a margin that the level gives it, m. */
const LEAST_ROOM = 0.2;
const ROOM_PAST_MARGIN = 0.1;

/** The least distance from the middle of a way to its sides, m. */
export const halfWidthFor = ({ vehicle }: Level): number =>
  vehicle.radius + Math.max(LEAST_ROOM, (vehicle.margin ?? 0) + ROOM_PAST_MARGIN);

/** The narrowest door, corridor or street, m. */
export const leastWidthFor = (level: Level): number => toMillimetres(2 * halfWidthFor(level));

/** The height of the highest listed ground, or of the bounds' floor, m. */
export function groundOf({ obstacles, bounds }: Level): number {
  const top = obstacles.reduce((z, shape) => (shape.type === 'ground' ? Math.max(z, shape.z) : z), -Infinity);
  return top > -Infinity ? top : bounds.min[2];
}

export const cellCount = (length: number, size: number): number => Math.max(1, Math.floor(length / size + 1e-9));

/** Lines from `low` to `high`, on average `size` or more apart. Each inner one is shifted by up to `jitter`. */
export function gridLines(low: number, high: number, size: number, jitter: number, random: Random): number[] {
  const count = cellCount(high - low, size);
  return Array.from({ length: count + 1 }, (_, i) => {
    const shift = i > 0 && i < count ? random.between(-jitter, jitter) : 0;
    return low + ((high - low) * i) / count + shift;
  });
}

export function box(part: Part, { min, max }: Box3): Obstacle {
  return { type: 'box', min: min.map(toMillimetres) as Vec3, max: max.map(toMillimetres) as Vec3, part };
}

/** What is left of a solid once a hole is cut out of it: up to six boxes, as tall as they can be. */
export function without(solid: Box3, hole: Box3): Box3[] {
  if (solid.min.some((low, axis) => low >= hole.max[axis] || solid.max[axis] <= hole.min[axis])) return [solid];
  const pieces: Box3[] = [];
  let { min, max } = solid;
  for (let axis = 0; axis < 3; axis++) {
    if (min[axis] < hole.min[axis]) {
      pieces.push({ min, max: max.with(axis, hole.min[axis]) as Vec3 });
      min = min.with(axis, hole.min[axis]) as Vec3;
    }
    if (max[axis] > hole.max[axis]) {
      pieces.push({ min: min.with(axis, hole.max[axis]) as Vec3, max });
      max = max.with(axis, hole.max[axis]) as Vec3;
    }
  }
  return pieces;
}
