import type { WorldMap } from '../field/distance-field.js';
import { norm } from '../math/vec3.js';
import type { PlannerContext } from '../planner/types.js';
import { flyableLimits, resolveAirframe } from '../vehicle/airframe.js';
import { resolveSensor } from '../vehicle/sensor.js';
import type { Level, Limits } from '../world/level.js';
import type { ObstacleIndex } from '../world/obstacle-index.js';

// Room beyond the vehicle's radius, m.
const MODEL_MARGIN = { chain: 0.003, quadrotor: 0.04 };
const SENSOR_MARGIN = 0.025;
/** For each metre of a range's standard deviation, if that comes to more. */
const NOISE_MARGIN = 2.5;
/** For each m/s of gusts, and of steady wind. */
const GUST_MARGIN = 0.015;
const WIND_MARGIN = 0.003;
/** In wind, the chain integrator's plans leave the rest of the jerk to its controller. */
const JERK_IN_WIND = 0.75;

const windMargin = ({ wind }: Level): number => (wind ? GUST_MARGIN * wind.gust + WIND_MARGIN * norm(wind.mean) : 0);

function marginOf(level: Level): number {
  const sensor = level.sensor ? Math.max(SENSOR_MARGIN, NOISE_MARGIN * resolveSensor(level.sensor).noise) : 0;
  return MODEL_MARGIN[level.vehicle.model] + sensor + windMargin(level);
}

function plannedLimits(level: Level): Limits {
  const { vehicle, limits, wind } = level;
  if (vehicle.model === 'quadrotor') return flyableLimits(resolveAirframe(vehicle), limits, wind);
  return windMargin(level) > 0 ? { ...limits, jerk: JERK_IN_WIND * limits.jerk } : limits;
}

/** What a planner is told of a level. It gets the true distances only where the level has no sensor. */
export function plannerContextFor(level: Level, seed: number, map: WorldMap, obstacles: ObstacleIndex): PlannerContext {
  return {
    map,
    bounds: level.bounds,
    limits: plannedLimits(level),
    radius: level.vehicle.radius,
    margin: marginOf(level),
    exactDistance: level.sensor ? undefined : (point) => obstacles.distance(point),
    choice: level.planner,
    seed,
  };
}
