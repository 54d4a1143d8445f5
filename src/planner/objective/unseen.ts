import type { WorldMap } from '../../field/distance-field.js';
import { distance } from '../../math/vec3.js';
import { WORK, type Meter } from '../meter.js';
import type { FreeSpace } from '../space/free-space.js';
import type { Caution } from './caution.js';
import type { Term } from './objective.js';
import { UNSEEN } from './tuning.js';

/** The cost of flying through space that the sensor has yet to see. It has no slope, so it only ranks. */
export const unseenCost = (map: WorldMap, { field }: FreeSpace, caution: Caution, rho: number, meter: Meter): Term => ({
  perMetre(point) {
    const nearness = 1 - distance(point, caution.viewpoint) / UNSEEN.range;
    if (nearness <= 0) return 0;
    meter.add(WORK.seenTest);
    if (map.isSeen(point[0], point[1], point[2], UNSEEN.radius)) return 0;
    const beside = Math.sqrt(Math.max(0, 1 - field.distance(point[0], point[1], point[2]) / field.truncation));
    return (nearness * (UNSEEN.weight + UNSEEN.besideSurface * beside) * rho) / Math.max(caution.cruise, 2);
  },
});
