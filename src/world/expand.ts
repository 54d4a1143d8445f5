import { generateBuilding } from './generate/built/building.js';
import { generateCity } from './generate/built/city.js';
import { generateMaze } from './generate/built/maze.js';
import { tourLength } from './generate/built/sizes.js';
import { generateCave } from './generate/cave.js';
import { generateForest } from './generate/forest.js';
import { teller, type Shortfalls, type Tell } from './generate/placed.js';
import { generateSwarm } from './generate/swarm.js';
import { generateTerrain } from './generate/terrain.js';
import { generateTraffic } from './generate/traffic.js';
import { GENERATORS, type Level } from './level.js';
import type { Obstacle } from './obstacle.js';
import { forLargestVehicle, withDrones } from './swarm.js';
import { timeoutOf } from './timeout.js';

/** The level with its `swarm` turned into `drones`. */
export const expandDrones = (level: Level, seed: number): Level =>
  level.swarm ? withDrones(level, generateSwarm(level, level.swarm, seed)) : level;

/**
 * The level with all that it generates turned into drones and obstacles. Without a listed ground, those get one at the
 * floor. What found no room is entered in `shortfalls`.
 */
export function expandLevel(source: Level, seed: number, shortfalls: Shortfalls = {}): Level {
  const listed = expandDrones(source, seed);
  const { terrain, forest, cave, building, maze, city, traffic, ...expanded } = listed;
  if (!traffic && !GENERATORS.some((key) => listed[key])) return listed;
  const level = forLargestVehicle(listed);
  const include = (obstacles: Obstacle[]): void => {
    expanded.obstacles = expanded.obstacles.concat(obstacles);
  };
  const tell = (key: string): Tell => teller(shortfalls, level.name, key);
  const soFar = (): Level => ({ ...level, obstacles: expanded.obstacles });
  if (!level.obstacles.some(({ type }) => type === 'ground')) include([{ type: 'ground', z: level.bounds.min[2] }]);
  if (terrain) include(generateTerrain(soFar(), terrain, seed, tell('terrain')));
  if (forest) include(generateForest(soFar(), forest, seed, tell('forest')));
  if (cave) include(generateCave(soFar(), cave, seed));
  if (building) include(generateBuilding(level, building, seed));
  if (maze) include(generateMaze(level, maze, seed));
  if (city) include(generateCity(level, city, seed));
  if (traffic) include(generateTraffic(soFar(), traffic, seed, tell('traffic')));
  // Obstacles alone do not tell how long the way round them may be.
  if (building || maze) expanded.timeout = timeoutOf(level, tourLength(level));
  return expanded;
}
