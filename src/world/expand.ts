import { generateCave } from './generate/cave.js';
import { generateForest } from './generate/forest.js';
import { generateTerrain } from './generate/terrain.js';
import type { Level } from './level.js';
import type { Obstacle } from './obstacle.js';

/** The level with its terrain, forest and cave turned into obstacles. Without a listed ground, they get one at the floor. */
export function expandLevel(level: Level, seed: number): Level {
  const { terrain, forest, cave, ...expanded } = level;
  if (!terrain && !forest && !cave) return level;
  const include = (obstacles: Obstacle[]): void => {
    expanded.obstacles = expanded.obstacles.concat(obstacles);
  };
  const soFar = (): Level => ({ ...level, obstacles: expanded.obstacles });
  if (!level.obstacles.some(({ type }) => type === 'ground')) include([{ type: 'ground', z: level.bounds.min[2] }]);
  if (terrain) include(generateTerrain(soFar(), terrain, seed));
  if (forest) include(generateForest(soFar(), forest, seed));
  if (cave) include(generateCave(soFar(), cave, seed));
  return expanded;
}
