import type { DistanceField } from '../../field/distance-field.js';
import { cos, sin } from '../../math/portable.js';
import { addScaled, cross, leftOf, type Vec3 } from '../../math/vec3.js';
import { HULL_SWEEP } from './tuning.js';

/**
 * Whether a ball that overlaps occupied voxels can move along a line without its front half pushing into them. It may
 * not slide along them either: under a flat face of voxels, the true surface can bulge.
 */
export function sweepsClear(
  field: Pick<DistanceField, 'distance'>,
  from: Vec3,
  radius: number,
  direction: Vec3,
  length: number,
): boolean {
  const { step, spacing, rings, rim, rimClearsIn } = HULL_SWEEP;
  const stations = Array.from({ length: Math.ceil(length / step) + 1 }, (_, i) => i * step).filter(
    (station) => field.distance(...addScaled(from, direction, station)) < radius,
  );
  if (stations.length === 0) return true;
  const left = leftOf(direction);
  const up = cross(direction, left);
  return rings.every((ahead) => {
    const aside = radius * Math.sqrt(1 - ahead * ahead);
    const center = addScaled(from, direction, ahead * radius);
    const count = Math.max(1, Math.ceil((2 * Math.PI * aside) / spacing));
    for (let i = 0; i < count; i++) {
      const angle = (2 * Math.PI * i) / count;
      const point = addScaled(addScaled(center, left, aside * cos(angle)), up, aside * sin(angle));
      let mayOverlap = ahead <= rim;
      for (const station of stations) {
        const isInside = field.distance(...addScaled(point, direction, station)) <= 0;
        if (isInside && (!mayOverlap || station > rimClearsIn)) return false;
        mayOverlap &&= isInside;
      }
    }
    return true;
  });
}
