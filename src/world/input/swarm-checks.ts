import { distance, type Vec3 } from '../../math/vec3.js';
import { isAtRest } from '../goal-room.js';
import type { Action, Level } from '../level.js';
import { droneLevels, droneOf } from '../swarm.js';
import type { FieldPath } from './schema-message.js';

/** For decimal figures such as 0.3 − 0.1, which fall just short in binary, m. */
const ROUNDING = 1e-9;

type Fault = [path: FieldPath, cause: string];

/** The first two drones whose spheres overlap at these places, in words. */
function overlap(places: (Vec3 | undefined)[], radii: number[]): { drone: number; words: string } | undefined {
  for (const [drone, place] of places.entries()) {
    for (let other = 0; place && other < drone; other++) {
      const [apart, needed] = [places[other] ? distance(places[other]!, place) : Infinity, radii[drone] + radii[other]];
      if (apart >= needed - ROUNDING) continue;
      const figures = `are ${+apart.toFixed(4)} m apart, and their radii add up to ${+needed.toFixed(4)} m`;
      return { drone, words: `of drones ${other} and ${drone} overlap: they ${figures}` };
    }
  }
  return undefined;
}

/** Starts that overlap, or last goals that the drones cannot all stand at. `isGenerated`: they came from `swarm`. */
export function overlapFault(level: Level, isGenerated: boolean): Fault | undefined {
  const drones = droneLevels(level);
  const radii = drones.map(({ vehicle }) => vehicle.radius);
  const lastGoals = drones.map(({ goals, events }) =>
    isAtRest(goals.at(-1)!) && !events.some(({ type }) => type === 'goals') ? goals.at(-1)!.position : undefined,
  );
  const starts = drones.map(({ start }) => start.position);
  for (const [key, name, places] of [
    ['start', 'starts', starts],
    ['goals', 'last goals', lastGoals],
  ] as const) {
    const found = overlap(places, radii);
    if (!found) continue;
    const cause = `the ${name} ${found.words}`;
    return isGenerated
      ? [['swarm'], `${cause}; lower swarm.count, or give them more room`]
      : [['drones', found.drone, key], cause];
  }
  return undefined;
}

/** Why an action cannot be for the drone that it names, if the level has no such drone. */
export function missingDrone(level: Level, action: Action): string | undefined {
  const [drone, count] = [droneOf(action) ?? 0, level.drones?.length ?? 1];
  return drone < count ? undefined : `there is no drone ${drone}: the level has ${count}, counted from 0`;
}
