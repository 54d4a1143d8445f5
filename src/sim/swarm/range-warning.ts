import { rangeNeeded } from '../../planner/swarm/range.js';
import { expandDrones } from '../../world/expand.js';
import type { Level } from '../../world/level.js';
import { droneLevels } from '../../world/swarm.js';

/** What to tell a user whose radio does not carry as far as the drones' speed needs. */
export function rangeWarning(level: Level): string | undefined {
  const { range = Infinity, delay = 0, loss = 0 } = level.radio ?? {};
  if (range === Infinity) return undefined;
  const drones = droneLevels(expandDrones(level, 1));
  const needs = drones.map(({ limits, vehicle }) => rangeNeeded(limits, vehicle.radius, delay, loss));
  const needed = Math.max(...needs);
  if (drones.length < 2 || range >= needed) return undefined;
  if (needed === Infinity) return `radio.range: with every message lost, no range is enough`;
  const { velocity } = drones[needs.indexOf(needed)].limits;
  const figures = `${range} m is less than the ${Math.ceil(10 * needed) / 10} m that ${velocity} m/s needs with ${delay} s of delay${loss > 0 ? ` and a loss of ${loss}` : ''}`;
  return `radio.range: ${figures}; the drones will keep apart by flying more slowly`;
}
