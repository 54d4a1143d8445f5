import { distance, type Box3, type Vec3 } from '../../math/vec3.js';
import type { PlannerContext } from '../types.js';
import { searchedEscape, type EscapePath } from './escape-path.js';
import { COLLISION_CHECK, ESCAPE_SEARCH } from './tuning.js';

/** `points` holds x, y, z in turn. */
function distanceToNearest(points: Float64Array, [x, y, z]: Vec3): number {
  let least = Infinity;
  for (let i = 0; i < points.length; i += 3) {
    const dx = points[i] - x;
    const dy = points[i + 1] - y;
    const dz = points[i + 2] - z;
    least = Math.min(least, dx * dx + dy * dy + dz * dz);
  }
  return Math.sqrt(least);
}

/**
 * For a drone so near to surfaces that their voxels reach into its margin: a way out between the points that its scans
 * have hit. It gives up half of the gap that it has. Absent for any other place, or without scans.
 */
export function measuredEscape(
  anchor: Vec3,
  bounds: Box3,
  fieldRoom: (point: Vec3) => number,
  { map, radius, margin }: PlannerContext,
): EscapePath | undefined {
  const { deep, measured, ample, leastSensed } = ESCAPE_SEARCH;
  const hits = fieldRoom(anchor) < deep && map.hitsNear?.(anchor, radius + margin + measured + ample);
  if (!hits) return undefined;
  const points = Float64Array.from(hits.flat());
  const gap = Math.min(distanceToNearest(points, anchor) - radius, ample);
  const kept = radius + Math.min(margin + COLLISION_CHECK.bulge, gap - Math.max(gap / 2, leastSensed));
  const room = (point: Vec3): number =>
    distance(point, anchor) < measured ? Math.min(ample, distanceToNearest(points, point) - kept) : fieldRoom(point);
  return searchedEscape(anchor, bounds, room, (point) => fieldRoom(point) >= COLLISION_CHECK.cramped);
}
