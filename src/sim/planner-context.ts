import type { WorldMap } from '../field/distance-field.js';
import { clamp, norm } from '../math/vec3.js';
import type { PlannerContext } from '../planner/types.js';
import { flyableLimits, resolveAirframe } from '../vehicle/airframe.js';
import { tiltFrequencyOf } from '../vehicle/se3-controller.js';
import { resolveSensor } from '../vehicle/sensor.js';
import type { Level, Limits } from '../world/level.js';
import type { ObstacleIndex } from '../world/obstacle-index.js';

// Room beyond the vehicle's radius, m.
const MODEL_MARGIN = { chain: 0.003, quadrotor: 0.015 };
const SENSOR_MARGIN = 0.025;
/** For each metre of a range's standard deviation, if that comes to more. */
const NOISE_MARGIN = 2.5;
/** For each m/s of gusts, and of steady wind. */
const GUST_MARGIN = 0.008;
const WIND_MARGIN = 0.001;
/** These margins suit an attitude loop this quick, rad/s. With a slower one, errors grow as its inverse square. */
const NIMBLE = 25;

function trackingMargin({ vehicle, wind }: Level): number {
  const margin = MODEL_MARGIN[vehicle.model] + (wind ? GUST_MARGIN * wind.gust + WIND_MARGIN * norm(wind.mean) : 0);
  if (vehicle.model === 'chain') return margin;
  const slowness = clamp(NIMBLE / tiltFrequencyOf(resolveAirframe(vehicle)), 1, 4);
  return margin * slowness * slowness;
}

function marginOf(level: Level): number {
  const noise = level.sensor ? Math.max(SENSOR_MARGIN, NOISE_MARGIN * resolveSensor(level.sensor).noise) : 0;
  return trackingMargin(level) + noise;
}

const plannedLimits = ({ vehicle, limits, wind }: Level): Limits =>
  vehicle.model === 'quadrotor' ? flyableLimits(resolveAirframe(vehicle), limits, wind) : limits;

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
