import type { WorldMap } from '../field/distance-field.js';
import { blindDistanceFor, type Blindness } from '../field/sensing/seen-space.js';
import { clamp, length3, norm } from '../math/vec3.js';
import type { Membership, PlannerContext } from '../planner/types.js';
import { flyableLimits, resolveAirframe } from '../vehicle/airframe.js';
import { tiltFrequencyOf } from '../vehicle/se3-controller.js';
import { resolveSensor } from '../vehicle/sensor.js';
import type { Level, Limits } from '../world/level.js';
import type { ObstacleIndex } from '../world/obstacle-index.js';
import { DRIFT_PERIOD, NOISE_BOUND, noiseOf } from './onboard/estimator.js';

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
/** In standard deviations: of the position that a controller holds on a noisy estimate, and of drift. */
const ESTIMATE_MARGIN = 3.5;
const DRIFT_MARGIN = 3;
/** The field keeps distances only so far beyond the radius. With a much wider margin no place would be free, m. */
const WIDEST_MARGIN = 0.4;
/** A controller takes a velocity's error for the position error that it makes in this time, s. */
const VELOCITY_NOISE_TIME = 0.35;
/** A sensed map drifts with the drone, so only the drift between seeing a thing and passing it counts, s. */
const SIGHTING_AGE = 2;

export const plannedLimits = ({ vehicle, limits, wind }: Level): Limits =>
  vehicle.model === 'quadrotor' ? flyableLimits(resolveAirframe(vehicle), limits, wind) : limits;

const slownessOf = ({ vehicle }: Level): number =>
  vehicle.model === 'chain' ? 1 : clamp(NIMBLE / tiltFrequencyOf(resolveAirframe(vehicle)), 1, 4);

function trackingMargin(level: Level): number {
  const { vehicle, wind } = level;
  const forWind = wind ? GUST_MARGIN * wind.gust + WIND_MARGIN * norm(wind.mean) : 0;
  if (vehicle.model === 'chain') return CHAIN_MARGIN + forWind;
  const slowness = slownessOf(level);
  return (Math.max(QUADROTOR_MARGIN, JERK_MARGIN * plannedLimits(level).jerk) + forWind) * slowness * slowness;
}

const sensorMargin = ({ sensor }: Level): number =>
  sensor ? Math.max(SENSOR_MARGIN, NOISE_MARGIN * resolveSensor(sensor).noise) : 0;

/** Against a known map or other drones, drift grows without bound: no margin holds for ever. */
function estimateMargin(level: Level, isInSwarm: boolean): number {
  const { positionNoise = 0, velocityNoise = 0, drift = 0 } = level.estimator ?? {};
  const held = length3(positionNoise, VELOCITY_NOISE_TIME * slownessOf(level) * velocityNoise, 0);
  const driftTime = level.sensor && !isInSwarm ? SIGHTING_AGE + (level.latency ?? 0) : DRIFT_PERIOD;
  const spare = Math.max(0, WIDEST_MARGIN - trackingMargin(level) - sensorMargin(level));
  return Math.min(spare, ESTIMATE_MARGIN * held + DRIFT_MARGIN * drift * driftTime);
}

const marginOf = (level: Level, isInSwarm: boolean): number =>
  level.vehicle.margin ?? trackingMargin(level) + sensorMargin(level) + estimateMargin(level, isInSwarm);

/** What a narrow sensor cannot see beside itself, where its mount, its pitch or an estimator's margin changes that. */
export function blindnessOf(level: Level, isInSwarm: boolean): Blindness {
  const { sensor, vehicle } = level;
  if (!sensor) return {};
  const { fov, pitch, mount } = resolveSensor(sensor);
  const { clearStart } = sensor;
  if (fov[0] === 2 * Math.PI && fov[1] === Math.PI) return { clearStart };
  if (mount === 'gimbal' && pitch === 0 && !level.estimator) return { clearStart };
  const width = Math.min(fov[0], Math.max(0, fov[1] - 2 * Math.abs(pitch)));
  const blindDistance = blindDistanceFor(width, vehicle.radius + estimateMargin(level, isInSwarm));
  return { blindDistance, clearStart: clearStart ?? blindDistance };
}

function fixedViewOf({ sensor }: Level): PlannerContext['fixedView'] {
  const { mount, fov, pitch = 0 } = sensor ? resolveSensor(sensor) : {};
  return mount === 'body' && fov ? { above: fov[1] / 2 + pitch, below: fov[1] / 2 - pitch } : undefined;
}

/** How far noise alone may put the estimate from the plan: by itself, and by what the controller makes of it. */
function estimateTolerance(level: Level): PlannerContext['estimateTolerance'] {
  const noise = noiseOf(level);
  if (!noise) return undefined;
  const asVelocity = noise.velocity + noise.position / VELOCITY_NOISE_TIME;
  return { position: NOISE_BOUND * noise.position, velocity: NOISE_BOUND * asVelocity };
}

/** What a planner is told of a level. It gets the true distances only where the level has no sensor. */
export function plannerContextFor(
  level: Level,
  seed: number,
  map: WorldMap,
  obstacles: ObstacleIndex,
  swarm?: Membership,
): PlannerContext {
  const fixedView = fixedViewOf(level);
  return {
    map,
    bounds: level.bounds,
    limits: plannedLimits(level),
    radius: level.vehicle.radius,
    margin: marginOf(level, swarm !== undefined),
    ...(level.estimator && { estimateTolerance: estimateTolerance(level) }),
    exactDistance: level.sensor ? undefined : (point) => obstacles.distance(point),
    ...(fixedView && { fixedView }),
    choice: level.planner,
    seed,
    ...(swarm && { swarm }),
  };
}
