import type { WorldMap } from '../field/distance-field.js';
import type { Blindness } from '../field/sensing/seen-space.js';
import { sin } from '../math/portable.js';
import { clamp, length3, norm } from '../math/vec3.js';
import { roomForThinThings } from '../planner/objective/caution.js';
import { levelAcceleration } from '../planner/trajectory/envelope.js';
import type { Membership, PlannerContext, VehicleLimits } from '../planner/types.js';
import { dragOn, flyableLimits, resolveAirframe, rotorSpeedFor } from '../vehicle/airframe.js';
import { tiltFrequencyOf } from '../vehicle/se3-controller.js';
import { GRAVITY } from '../vehicle/vehicle.js';
import type { Level } from '../world/level.js';
import type { ObstacleIndex } from '../world/obstacle-index.js';
import { hasSensor, rigOf } from '../world/sensors.js';
import { DRIFT_PERIOD, NOISE_BOUND, noiseOf } from './onboard/estimator.js';
import { narrowViewOf, polesOf, rankedSensors } from './onboard/rig-view.js';

// Room beyond the vehicle's radius, m.
const CHAIN_MARGIN = 0.003;
const QUADROTOR_MARGIN = 0.015;
const SENSOR_MARGIN = 0.025;
// Or, where that comes to more: for each m/s³ of a quadrotor's jerk, and each metre of a range's standard deviation.
const JERK_MARGIN = 0.001;
const NOISE_MARGIN = 2.5;
// And for each m/s² that a quadrotor gains by leaning far, since its drag then changes quickly. Less, if the drag at
// full speed is under the second, m/s².
const [LEAN_MARGIN, FELT_DRAG] = [0.002, 0.5];
// And for each m/s of gusts, and of steady wind.
const GUST_MARGIN = 0.01;
const WIND_MARGIN = 0.001;
/** These margins suit an attitude loop this quick, rad/s. With a slower one, errors grow as its inverse square. */
const NIMBLE = 25;
/** In standard deviations: of the position that a controller holds on a noisy estimate, and of drift. */
const ESTIMATE_MARGIN = 3.5;
const DRIFT_MARGIN = 3;
/** Noise widens the margin no further than this, since a wider one closes the gaps of most worlds, m. */
const WIDEST_MARGIN = 0.4;
/** A controller takes a velocity's error for the position error that it makes in this time, s. */
const VELOCITY_NOISE_TIME = 0.35;
/** A sensed map drifts with the drone, so only the drift between seeing a thing and passing it counts, s. */
const SIGHTING_AGE = 2;
/** What the default `clearStart` allows for beyond the vehicle's radius, and the furthest it reaches beyond it, m. */
const BLIND_SLACK = 0.15;
const MOST_BLIND = 2;
/** A field that keeps distances further beyond the radius than this costs too much, m. */
const MOST_LOOKOUT = 1.4;

export const plannedLimits = ({ vehicle, limits, wind }: Level): VehicleLimits =>
  vehicle.model === 'quadrotor' ? flyableLimits(resolveAirframe(vehicle), limits, wind) : limits;

const slownessOf = ({ vehicle }: Level): number =>
  vehicle.model === 'chain' ? 1 : clamp(NIMBLE / tiltFrequencyOf(resolveAirframe(vehicle)), 1, 4);

function trackingMargin(level: Level): number {
  const { vehicle, wind } = level;
  const forWind = wind ? GUST_MARGIN * wind.gust + WIND_MARGIN * norm(wind.mean) : 0;
  if (vehicle.model === 'chain') return CHAIN_MARGIN + forWind;
  const slowness = slownessOf(level);
  const limits = plannedLimits(level);
  const airframe = resolveAirframe(vehicle);
  const drag = norm(dragOn(airframe, [limits.velocity, 0, 0], 4 * rotorSpeedFor(airframe, GRAVITY)));
  const forLean = LEAN_MARGIN * Math.min(drag / FELT_DRAG, 1) * (levelAcceleration(limits) - limits.acceleration);
  return (Math.max(QUADROTOR_MARGIN, JERK_MARGIN * limits.jerk) + forLean + forWind) * slowness * slowness;
}

const sensorMargin = (level: Level): number =>
  Math.max(0, ...rankedSensors(level).map(({ noise }) => Math.max(SENSOR_MARGIN, NOISE_MARGIN * noise)));

/** Against a known map or other drones, drift grows without bound: no margin holds for ever. */
function estimateMargin(level: Level, isInSwarm: boolean): number {
  const { positionNoise = 0, velocityNoise = 0, drift = 0 } = level.estimator ?? {};
  const held = length3(positionNoise, VELOCITY_NOISE_TIME * slownessOf(level) * velocityNoise, 0);
  const driftTime = hasSensor(level) && !isInSwarm ? SIGHTING_AGE + (level.latency ?? 0) : DRIFT_PERIOD;
  const spare = Math.max(0, WIDEST_MARGIN - trackingMargin(level) - sensorMargin(level));
  return Math.min(spare, ESTIMATE_MARGIN * held + DRIFT_MARGIN * drift * driftTime);
}

export const marginOf = (level: Level, isInSwarm: boolean): number =>
  level.vehicle.margin ?? trackingMargin(level) + sensorMargin(level) + estimateMargin(level, isInSwarm);

/** What a rig's sensors state for a key. */
const stated = (level: Level, key: 'clearStart' | 'thinnest'): number[] =>
  rigOf(level).flatMap((own) => own[key] ?? []);

/** Within this distance of the start, what is out of view is taken to be free, m. */
function clearStartOf(level: Level, isInSwarm: boolean): number {
  const [view, given] = [narrowViewOf(level), stated(level, 'clearStart')];
  if (!view) return 0;
  const half = Math.max(0, Math.min(view.above, view.below));
  // A gimbal can look straight up and down if its view holds the level.
  if (given.length > 0 || (!view.isFixed && half > 0)) return Math.max(0, ...given);
  // As far as the vehicle must move before the view holds all of it, even somewhat off its axis.
  const radius = level.vehicle.radius + estimateMargin(level, isInSwarm);
  const width = 2 * Math.min(view.across!, half);
  const offset = Math.max(...rankedSensors(level).map(({ position }) => norm(position)));
  return offset + Math.min(radius + MOST_BLIND, (radius + BLIND_SLACK) / sin(0.375 * width));
}

/** That of the sensor which looks along the way. */
function resolutionOf(level: Level): Pick<PlannerContext, 'rayDensity' | 'scanRate' | 'range' | 'thinnest'> {
  if (!hasSensor(level)) return {};
  const [{ rate, resolution, dropout, range }] = rankedSensors(level);
  const thinnest = stated(level, 'thinnest');
  return {
    rayDensity: (rate * (1 - dropout)) / (resolution * resolution),
    scanRate: rate,
    range,
    ...(thinnest.length > 0 && { thinnest: Math.min(...thinnest) }),
  };
}

export const blindnessOf = (level: Level, isInSwarm: boolean): Blindness => ({
  isFixed: narrowViewOf(level)?.isFixed,
  clearStart: clearStartOf(level, isInSwarm),
  // Unless the level vouches for more, only what level flight needs: a floor or a ceiling is seldom far.
  ...(stated(level, 'clearStart').length === 0 && {
    clearHeight: level.vehicle.radius + marginOf(level, isInSwarm) + BLIND_SLACK,
    poles: polesOf(narrowViewOf(level)),
  }),
  margin: marginOf(level, isInSwarm),
  lookout: Math.min(MOST_LOOKOUT, roomForThinThings(plannedLimits(level), resolutionOf(level))),
});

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
  const narrowView = narrowViewOf(level);
  return {
    map,
    bounds: level.bounds,
    limits: plannedLimits(level),
    radius: level.vehicle.radius,
    ...(level.vehicle.downwash && { downwash: level.vehicle.downwash }),
    ...(level.zones && { zones: level.zones }),
    margin: marginOf(level, swarm !== undefined),
    ...(level.estimator && { estimateTolerance: estimateTolerance(level) }),
    exactDistance: hasSensor(level) ? undefined : (point) => obstacles.distance(point),
    ...resolutionOf(level),
    ...(narrowView && { narrowView }),
    choice: level.planner,
    seed,
    ...(swarm && { swarm }),
  };
}
