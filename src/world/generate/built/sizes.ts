// What can be told of a building, maze or city without generating it.
import type { Box3 } from '../../../math/vec3.js';
import type { Level } from '../../level.js';
import { allStops } from '../clearings.js';
import { flyingHeight, resolveBuilding } from './building.js';
import { resolveCity } from './city.js';
import { shellOf } from './floor-plan.js';
import { mazePitch } from './maze.js';
import { cellCount, leastWidthFor, THICKNESS } from './site.js';

/** The pieces that the niche round a start or goal may add. */
const NICHE_SHAPES = 20;

const cellsIn = ({ min, max }: Box3, size: number, extra = 0): number =>
  (cellCount(max[0] - min[0], size) + extra) * (cellCount(max[1] - min[1], size) + extra);

/** A generous estimate of the shapes that each makes. */
export function builtCounts(level: Level): Record<'building' | 'maze' | 'city', number> {
  const { building, maze, city } = level;
  const niches = NICHE_SHAPES * allStops(level).length;
  const counts = { building: 0, maze: 0, city: 0 };
  if (maze) counts.maze = 2 * cellsIn(shellOf(level), mazePitch(level, maze), 1) + niches;
  if (building) {
    const { storeys, room, stairs } = resolveBuilding(level, building);
    counts.building = storeys * (4 * cellsIn(shellOf(level), room + THICKNESS, 1) + 6 * stairs) + niches;
  }
  if (city) {
    const { block, street } = resolveCity(level, city);
    counts.city = 4 * cellsIn(level.bounds, block + street);
  }
  return counts;
}

/** The length of a way into every room or corridor and back, m. Nought for a level that has neither. */
export function tourLength(level: Level): number {
  const { building, maze } = level;
  const tour = (pitch: number): number => 2 * pitch * cellsIn(shellOf(level), pitch);
  if (!building) return maze ? tour(mazePitch(level, maze)) : 0;
  const { storeys, room } = resolveBuilding(level, building);
  return storeys * tour(room + THICKNESS);
}

/** The first setting that leaves the vehicle no way through, and why. */
export function sizeFault(level: Level): [path: string[], cause: string] | undefined {
  const { building, maze, city } = level;
  const least = leastWidthFor(level);
  const widths = {
    'building.door': building?.door,
    'building.room': building?.room,
    'maze.width': maze?.width,
    'city.street': city?.street,
  };
  for (const [path, width] of Object.entries(widths)) {
    if (width === undefined || width >= least) continue;
    return [path.split('.'), `${width} m is too narrow for this vehicle, which needs ${least} m`];
  }
  if (!building) return undefined;
  const { storeys, door, room } = resolveBuilding(level, building);
  if (door > room) return [['building', 'door'], `${door} m is wider than a room, ${room} m`];
  const most = cellCount(flyingHeight(level), least + THICKNESS);
  if (storeys <= most) return undefined;
  return [['building', 'storeys'], `${storeys} are too low for this vehicle; the bounds have room for ${most}`];
}
