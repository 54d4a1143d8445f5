import type { Vec3 } from '../../src/math/vec3.js';
import { expandLevel } from '../../src/world/expand.js';
import { parseLevel } from '../../src/world/input/read-level.js';
import type { LevelFile } from '../../src/world/level-file.js';

/** Each is crossed from `-to` to `to`, in bounds that reach `half` each way, m. */
const SHAPES = [
  { name: 'strip', half: [7, 27], to: [0, 25], forest: { density: 0.18, branches: 0, size: 1.5 } },
  { name: 'diagonal', half: [20, 20], to: [18, 18], forest: { density: 0.12, branches: 0, size: 1.5 } },
  { name: 'branches', half: [10, 27], to: [0, 25], forest: { density: 0.15, branches: 3 } },
  { name: 'groves', half: [22, 12], to: [20, -6], forest: { density: 0.15, clustering: 0.7 } },
  { name: 'thicket', half: [6, 12], to: [2, 10], forest: { density: 0.35 } },
];
const FOREST_SEEDS = [101, 102];

/** Forests unlike those of levels/benchmark, as lists of obstacles, so that both builds get the same trees. */
export function otherForests(): (LevelFile & { name: string })[] {
  return SHAPES.flatMap(({ name, half, to, forest }) =>
    FOREST_SEEDS.map((seed) => {
      const at = ([x, y]: number[], sign: number, z: number): Vec3 => [sign * x, sign * y, z];
      const course = {
        version: 1 as const,
        name: `${name}-${seed}`,
        bounds: { min: at(half, -1, 0), max: at(half, 1, 3.5) },
        start: { position: at(to, -1, 1.5) },
        goals: [{ position: at(to, 1, 1.5) }],
      };
      return { ...course, obstacles: expandLevel(parseLevel({ ...course, forest }), seed).obstacles };
    }),
  );
}
