import type { Random } from '../../math/random.js';
import { add, type Vec3 } from '../../math/vec3.js';
import type { Obstacle } from '../obstacle.js';
import { capsule, offset, sphere } from './shapes.js';
import type { Land } from './terrain.js';

export const MOST_SHRUB_SHAPES = 3;
export const MOST_LOG_SHAPES = 2;

const SNAPPED_SHARE = 0.4;

/** A clump of leaves up to about 1.7 m high. */
export function growShrub(foot: Vec3, land: Land, random: Random): Obstacle[] {
  const radius = random.between(0.35, 0.75);
  const heading = random.between(0, 2 * Math.PI);
  const lobes = [heading, heading + random.between(1.8, 3.4)].map((towards) => {
    const [x, y] = offset(foot, towards, radius * random.between(0.7, 1), 0);
    const lobeRadius = radius * random.between(0.55, 0.8);
    return sphere('shrub', add(land.at([x, y]), [0, 0, 0.5 * lobeRadius]), lobeRadius);
  });
  const top = add(foot, [0, 0, radius * random.between(0.6, 1.3)]);
  return [capsule('shrub', add(foot, [0, 0, 0.4 * radius]), top, radius), ...lobes];
}

/** A trunk that lies on the ground, or has snapped and still rests on its stump. */
export function fellLog(foot: Vec3, land: Land, size: number, random: Random): Obstacle[] {
  const radius = size * random.between(0.12, 0.24);
  const [x, y] = offset(foot, random.between(0, 2 * Math.PI), Math.sqrt(size) * random.between(3, 7), 0);
  const tip = add(land.at([x, y]), [0, 0, 0.6 * radius]);
  if (random.next() > SNAPPED_SHARE) return [capsule('log', add(foot, [0, 0, 0.6 * radius]), tip, radius)];
  const breakPoint = add(foot, [0, 0, random.between(1.2, 2.8)]);
  return [capsule('log', foot, breakPoint, radius), capsule('log', breakPoint, tip, 0.85 * radius)];
}
