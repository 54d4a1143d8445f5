import { distance, type Vec3 } from '../../math/vec3.js';
import { dronesAtFault } from '../../sim/swarm/wording.js';
import { signedDistance } from '../../world/geometry.js';
import type { Level } from '../../world/level.js';
import type { Obstacle } from '../../world/obstacle.js';
import { droneOf, withDrones, type DroneEntry } from '../../world/swarm.js';
import type { Ending } from '../results/results.js';
import { groupBy } from '../../math/group-by.js';

/** How far from the first a collision may be and still count as the same, m. */
const SAME_PLACE = 1;

/** An error's first line without its figures, which say when and where it was thrown. */
const messageOf = ({ reason = '' }: Ending): string => reason.split('\n')[0].replace(/-?\d+\.\d+/g, '');

const isBetweenDrones = ({ impactOf }: Ending): boolean => impactOf?.length === 2;

/** The same outcome, the same criteria missed, a collision in the same place or again between drones, an error with the same message. */
export function failsAlike(original: Ending, other: Ending): boolean {
  if (other.passed || other.outcome !== original.outcome) return false;
  if (original.outcome === 'error') return messageOf(other) === messageOf(original);
  if (isBetweenDrones(original) || isBetweenDrones(other)) return isBetweenDrones(original) === isBetweenDrones(other);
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
  /** No single obstacle or drone can be taken away. False if the flights ran out first. */
  minimal: boolean;
}

/** Those that are there from the start and those that events add. */
export const obstaclesOf = (level: Level): Obstacle[] =>
  level.obstacles.concat(...level.events.map((event) => (event.type === 'add' ? event.obstacles : [])));

type Part = Obstacle | DroneEntry;

/** The drones that are left are numbered anew, in the events too. Undefined if none is. */
function withoutDrones(level: Level, gone: Set<Part>): Level | undefined {
  const { drones } = level;
  if (!drones) return level;
  const kept = drones.filter((drone) => !gone.has(drone));
  const events = level.events.flatMap((event) => {
    const drone = droneOf(event);
    if (drone === undefined) return [event];
    return gone.has(drones[drone]) ? [] : [{ ...event, drone: kept.indexOf(drones[drone]) }];
  });
  return kept.length > 0 ? withDrones({ ...level, events }, kept) : undefined;
}

function without(level: Level, gone: Set<Part>): Level | undefined {
  const keep = (obstacles: Obstacle[]): Obstacle[] => obstacles.filter((obstacle) => !gone.has(obstacle));
  const events = level.events
    .map((event) => (event.type === 'add' ? { ...event, obstacles: keep(event.obstacles) } : event))
    .filter((event) => event.type !== 'add' || event.obstacles.length > 0);
  return withoutDrones({ ...level, obstacles: keep(level.obstacles), events }, gone);
}

/** From a place to an obstacle, or to the straight lines of a drone's mission, m. */
function distanceTo(part: Part, place: Vec3): number {
  if ('type' in part) return signedDistance(part, ...place);
  const stops = [part.start, ...part.goals].map(({ position }) => position);
  const legs = stops
    .slice(1)
    .map((to, i) => signedDistance({ type: 'capsule', from: stops[i], to, radius: 0 }, ...place));
  return Math.min(...legs);
}

/** The farthest from the failure come first: they are the likeliest not to matter, so large runs of them go at once. */
function farthestFirst(units: Part[][], place: Vec3, involved: Set<Part>): Part[][] {
  const away = (unit: Part[]): number =>
    unit.reduce((least, part) => Math.min(least, involved.has(part) ? -1 : distanceTo(part, place)), Infinity);
  return units
    .map((unit) => ({ unit, far: away(unit) }))
    .sort((a, b) => b.far - a.far)
    .map(({ unit }) => unit);
}

/** Delta debugging on an expanded level: drones first, then whole trees, then single shapes, in ever shorter runs. */
export async function shrinkLevel(
  level: Level,
  { failure, fly, maxFlights, onSmaller }: ShrinkOptions,
): Promise<Shrunk> {
  const best: Shrunk = { level, ending: failure, flights: 0, minimal: false };
  const place = failure.impactAt ?? failure.closestAt ?? level.start.position;
  const involved = new Set<Part>(dronesAtFault(failure).map((drone) => level.drones![drone]));

  async function failsWithout(units: Part[][]): Promise<boolean> {
    const smaller = without(best.level, new Set(units.flat()));
    if (!smaller) return false;
    const ending = await fly(smaller);
    const fails = failsAlike(failure, ending);
    best.flights++;
    if (fails) Object.assign(best, { level: smaller, ending });
    if (fails) onSmaller?.(best);
    return fails;
  }

  /** False if the flights ran out. */
  async function removeRuns(all: Part[][]): Promise<boolean> {
    const units = farthestFirst(all, place, involved);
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
  const removeDrones = (): Promise<boolean> => removeRuns(best.level.drones?.map((drone) => [drone]) ?? []);
  best.minimal = (await removeDrones()) && (await removeRuns(trees));
  const left = obstaclesOf(best.level);
  if (best.minimal && new Set(left.map((obstacle) => obstacle.id ?? obstacle)).size < left.length) {
    best.minimal = await removeRuns(left.map((obstacle) => [obstacle]));
  }
  // With fewer obstacles, fewer drones may do.
  if (best.minimal && obstaclesOf(best.level).length < obstaclesOf(level).length) best.minimal = await removeDrones();
  return best;
}
