import { distance, type Vec3 } from '../../math/vec3.js';
import { signedDistance } from '../../world/geometry.js';
import type { Level } from '../../world/level.js';
import type { Obstacle } from '../../world/obstacle.js';
import type { Ending } from '../results/results.js';
import { groupBy } from '../../math/group-by.js';

/** How far from the first a collision may be and still count as the same, m. */
const SAME_PLACE = 1;

/** An error's first line without its figures, which say when and where it was thrown. */
const messageOf = ({ reason = '' }: Ending): string => reason.split('\n')[0].replace(/-?\d+\.\d+/g, '');

/** The same outcome, the same criteria missed, a collision in the same place, an error with the same message. */
export function failsAlike(original: Ending, other: Ending): boolean {
  if (other.passed || other.outcome !== original.outcome) return false;
  if (original.outcome === 'error') return messageOf(other) === messageOf(original);
  if (original.impactAt)
    return other.impactAt !== undefined && distance(original.impactAt, other.impactAt) <= SAME_PLACE;
  return original.unmet?.includes('outcome') || String(other.unmet) === String(original.unmet);
}

export interface ShrinkOptions {
  /** How the whole level fails. */
  failure: Ending;
  fly(level: Level): Promise<Ending>;
  maxFlights: number;
  /** Told of each smaller level that still fails. */
  onSmaller?(progress: Shrunk): void;
}

export interface Shrunk {
  level: Level;
  ending: Ending;
  flights: number;
  /** No single obstacle can be taken away. False if the flights ran out first. */
  minimal: boolean;
}

/** Those that are there from the start and those that events add. */
export const obstaclesOf = (level: Level): Obstacle[] =>
  level.obstacles.concat(...level.events.map((event) => (event.type === 'add' ? event.obstacles : [])));

function without(level: Level, gone: Set<Obstacle>): Level {
  const keep = (obstacles: Obstacle[]): Obstacle[] => obstacles.filter((obstacle) => !gone.has(obstacle));
  const events = level.events
    .map((event) => (event.type === 'add' ? { ...event, obstacles: keep(event.obstacles) } : event))
    .filter((event) => event.type !== 'add' || event.obstacles.length > 0);
  return { ...level, obstacles: keep(level.obstacles), events };
}

/** The farthest from the failure come first: they are the likeliest not to matter, so large runs of them go at once. */
function farthestFirst(units: Obstacle[][], place: Vec3): Obstacle[][] {
  const away = (unit: Obstacle[]): number =>
    unit.reduce((least, shape) => Math.min(least, signedDistance(shape, ...place)), Infinity);
  return units
    .map((unit) => ({ unit, far: away(unit) }))
    .sort((a, b) => b.far - a.far)
    .map(({ unit }) => unit);
}

/** Delta debugging on an expanded level: whole trees first, then single shapes, in ever shorter runs. */
export async function shrinkLevel(
  level: Level,
  { failure, fly, maxFlights, onSmaller }: ShrinkOptions,
): Promise<Shrunk> {
  const best: Shrunk = { level, ending: failure, flights: 0, minimal: false };
  const place = failure.impactAt ?? failure.closestAt ?? level.start.position;

  async function failsWithout(units: Obstacle[][]): Promise<boolean> {
    const smaller = without(best.level, new Set(units.flat()));
    const ending = await fly(smaller);
    const fails = failsAlike(failure, ending);
    best.flights++;
    if (fails) Object.assign(best, { level: smaller, ending });
    if (fails) onSmaller?.(best);
    return fails;
  }

  /** False if the flights ran out. */
  async function removeRuns(all: Obstacle[][]): Promise<boolean> {
    const units = farthestFirst(all, place);
    for (let size = units.length; units.length > 0; size = Math.ceil(Math.min(size, units.length) / 2)) {
      const before = units.length;
      for (let at = 0; at < units.length;) {
        if (best.flights >= maxFlights) return false;
        if (await failsWithout(units.slice(at, at + size))) units.splice(at, size);
        else at += size;
      }
      if (size === 1 && units.length === before) break;
    }
    return true;
  }

  const trees = [...groupBy(obstaclesOf(level), (obstacle) => obstacle.id ?? obstacle).values()];
  best.minimal = await removeRuns(trees);
  const left = obstaclesOf(best.level);
  if (best.minimal && new Set(left.map((obstacle) => obstacle.id ?? obstacle)).size < left.length) {
    best.minimal = await removeRuns(left.map((obstacle) => [obstacle]));
  }
  return best;
}
