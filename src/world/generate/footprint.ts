import type { Random } from '../../math/random.js';
import { growBox, type Box3 } from '../../math/vec3.js';
import type { Level } from '../level.js';

/** A place seen from above, m. */
export type Spot = [number, number];

/** Where the forest and its terrain lie: the bounds, and the forest's margin. Only x and y count. */
export const footprintOf = ({ bounds, forest }: Level): Box3 => growBox(bounds, forest?.margin ?? 0);

/** m² */
export const areaOf = ({ min, max }: Box3): number => (max[0] - min[0]) * (max[1] - min[1]);

export const covers = ({ min, max }: Box3, [x, y]: Spot): boolean =>
  x >= min[0] && x <= max[0] && y >= min[1] && y <= max[1];

export const randomSpot = ({ min, max }: Box3, random: Random): Spot => [
  random.between(min[0], max[0]),
  random.between(min[1], max[1]),
];
