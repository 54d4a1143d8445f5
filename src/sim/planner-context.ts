import type { WorldMap } from '../field/distance-field.js';
import { clamp, norm } from '../math/vec3.js';
import type { PlannerContext } from '../planner/types.js';
import { flyableLimits, resolveAirframe } from '../vehicle/airframe.js';
import { tiltFrequencyOf } from '../vehicle/se3-controller.js';
import { resolveSensor } from '../vehicle/sensor.js';
import type { Level, Limits } from '../world/level.js';
import type { ObstacleIndex } from '../world/obstacle-index.js';

// Room beyond the vehicle's radius, m.
const CHAIN_MARGIN = 0.003;
const QUADROTOR_MARGIN = 0.015;
const SENSOR_MARGIN = 0.025;
// Or, where that comes to more: for each m/s³ of a quadrotor's jerk, and each metre of a range's standard deviation.
const JERK_MARGIN = 0.001;
const NOISE_MARGIN = 2.5;
// And for each m/s of gusts, and of steady wind.
const GUST_MARGIN = 0.01;
const WIND_MARGIN = 0.001;
/** These margins suit an attitude loop this quick, rad/s. With a slower one, errors grow as its inverse square. */
const NIMBLE = 25;

export const plannedLimits = ({ vehicle, limits, wind }: Level): Limits =>
  vehicle.model === 'quadrotor' ? flyableLimits(resolveAirframe(vehicle), limits, wind) : limits;

function trackingMargin(level: Level): number {
  const { vehicle, wind } = level;
  const forWind = wind ? GUST_MARGIN * wind.gust + WIND_MARGIN * norm(wind.mean) : 0;
  if (vehicle.model === 'chain') return CHAIN_MARGIN + forWind;
  const slowness = clamp(NIMBLE / tiltFrequencyOf(resolveAirframe(vehicle)), 1, 4);
  return (Math.max(QUADROTOR_MARGIN, JERK_MARGIN * plannedLimits(level).jerk) + forWind) * slowness * slowness;
}

const sensorMargin = ({ sensor }: Level): number =>
  sensor ? Math.max(SENSOR_MARGIN, NOISE_MARGIN * resolveSensor(sensor).noise) : 0;

/** What a planner is told of a level. It gets the true distances only where the level has no sensor. */
export function plannerContextFor(level: Level, seed: number, map: WorldMap, obstacles: ObstacleIndex): PlannerContext {
  return {
    map,
    bounds: level.bounds,
    limits: plannedLimits(level),
    radius: level.vehicle.radius,
    margin: level.vehicle.margin ?? trackingMargin(level) + sensorMargin(level),
    exactDistance: level.sensor ? undefined : (point) => obstacles.distance(point),
    choice: level.planner,
    seed,
  };
}
