// Right beside the sensor, rays lie millimetres apart. They show a surface far more finely than its voxels do.
import { addScaled, distance, type Vec3 } from '../../math/vec3.js';
import type { RangeScan } from './range-scan.js';
import { rayDirections } from './scan-rays.js';

/** Of the hits in a cube of this side, the nearest stands for all, m. A ball sinks between them by a millimetre or two. */
const SPACING = 0.03;
/** Neighbouring rays are on one surface if their ranges differ by less than this, besides their noise, m. */
const STEP = 0.02;

/** The mean of a ray's range and those of its neighbours on the same surface, which has a third of the noise. */
function smoothedRange({ ranges, elevations, maxError }: RangeScan, ray: number): number {
  const [rows, row] = [elevations.count, ray % elevations.count];
  let [sum, count] = [0, 0];
  for (let across = -rows; across <= rows; across += rows) {
    for (let up = row > 0 ? -1 : 0; up <= (row + 1 < rows ? 1 : 0); up++) {
      const range = ranges[ray + across + up];
      if (Math.abs(range - ranges[ray]) < STEP + 2 * maxError) [sum, count] = [sum + range, count + 1];
    }
  }
  return sum / count;
}

/** Points on the surfaces that scans have met within a ball, m. */
export function nearHits(scans: readonly RangeScan[], center: Vec3, radius: number): Vec3[] {
  const nearest = new Map<number, { point: Vec3; away: number }>();
  const cells = Math.ceil((2 * radius) / SPACING) + 1;
  for (const scan of scans) {
    const [directions, furthest] = [rayDirections(scan), radius + distance(scan.origin, center)];
    scan.ranges.forEach((range, ray) => {
      if (!(range < furthest)) return;
      const direction: Vec3 = [directions[3 * ray], directions[3 * ray + 1], directions[3 * ray + 2]];
      const point = addScaled(scan.origin, direction, smoothedRange(scan, ray));
      const away = distance(point, center);
      const key = point.reduce((sum, x, axis) => sum * cells + Math.floor((x - center[axis] + radius) / SPACING), 0);
      if (away < (nearest.get(key)?.away ?? radius)) nearest.set(key, { point, away });
    });
  }
  return [...nearest.values()].map(({ point }) => point);
}
