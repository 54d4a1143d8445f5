import { expect, it } from 'vitest';
import { KnownMap } from '../../src/field/known-map.js';
import { Random } from '../../src/math/random.js';
import { ObstacleIndex } from '../../src/world/obstacle-index.js';

it('marks the corners whose distance in the field is under a bound, and its extents hold them', () => {
  const random = new Random(4);
  const point = () => [random.between(-3, 3), random.between(-3, 3), random.between(0, 3)];
  const shapes = Array.from({ length: 6 }, () => [
    { type: 'sphere', center: point(), radius: random.between(0.05, 0.6) },
    { type: 'capsule', from: point(), to: point(), radius: 0.04 },
  ]).flat();
  const obstacles = new ObstacleIndex([
    ...shapes,
    { type: 'ground', z: 0.03 },
    { type: 'box', min: [-1, 0, 1], max: [2.05, 0.2, 2] },
  ]);
  const map = new KnownMap({ obstacles, bounds: { min: [-3, -3, 0], max: [3, 3, 3] }, radius: 1 });
  let [marked, wrong] = [0, 0];
  for (let trial = 0; trial < 150; trial++) {
    const min = [random.index(44) - 30, random.index(44) - 30, random.index(15)];
    const max = min.map((x) => x + random.index(16));
    const squared = 1 + random.index(trial % 3 === 0 ? 200 : 20);
    const rows = map.cornersNear({ min, max }, squared);
    const extents = map.extentsIn({ min, max }, Infinity);
    for (let k = min[2]; k <= max[2]; k++) {
      for (let j = min[1]; j <= max[1]; j++) {
        for (let i = min[0]; i <= max[0]; i++) {
          const bit = (rows[16 * (k - min[2]) + j - min[1]] >> (i - min[0])) & 1;
          const voxels = 10 * map.field.cornerDistance(i, j, k);
          const isHeld = extents.some((extent) =>
            [i, j, k].every((x, axis) => x >= extent.min[axis] && x <= extent.max[axis]),
          );
          marked += bit;
          if (bit !== +(voxels < Math.sqrt(squared - 0.5)) || (voxels <= 0 && !isHeld)) wrong++;
        }
      }
    }
  }
  expect(wrong).toBe(0);
  expect(marked).toBeGreaterThan(5000);
});
