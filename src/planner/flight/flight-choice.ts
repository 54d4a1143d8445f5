import type { PlannerChoice } from '../../world/level.js';
import { resolveSettings, type MapKind } from '../settings.js';
import { byStoppingDistance } from '../stopping.js';
import { topJerk } from '../trajectory/envelope.js';
import { knotInterval } from '../trajectory/patch.js';
import type { VehicleLimits } from '../types.js';

/** An agile vehicle's nodes are many, and converge slowly. As the time between them falls (s), a tick's work rises to this. */
const CLOSE_NODES = { from: 0.55, to: 0.45, work: 1500 };

/**
 * A plan's jerk peaks near √(2ρ), so the paper's ρ = 100 suits a limit of 14 m/s³. A more agile vehicle needs a
 * larger ρ, or it would never use its agility. So does one that has far to stop on a sensed map: it must regain its
 * speed after each surprise, and a smooth plan is seldom flown to its end.
 */
export function flightRho(map: MapKind, limits: VehicleLimits): number {
  const haste = map === 'known' ? 1 : byStoppingDistance([1, 3], limits);
  return Math.min(30_000, haste * Math.max(100, (topJerk(limits) * topJerk(limits)) / 2));
}

/** A level's choice, with the defaults that depend on how agile the vehicle is. */
export function flightChoice(choice: PlannerChoice, map: MapKind, limits: VehicleLimits): PlannerChoice {
  const { from, to, work: most } = CLOSE_NODES;
  const agility = Math.min(1, (from - knotInterval(limits)) / (from - to));
  const work = Math.max(resolveSettings(choice, map, limits).workPerTick, agility * most);
  return { ...choice, rho: choice.rho ?? flightRho(map, limits), workPerTick: choice.workPerTick ?? work };
}
