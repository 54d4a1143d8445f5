import type { Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import { boxContains, clampToBox, growBox, type Box3, type Vec3 } from '../math/vec3.js';
import { boxAround, shapeBounds } from '../world/geometry.js';
import { InputError } from '../world/input-error.js';
import type { Level, Limits, PlannerChoice, SensorSettings, VehicleSettings } from '../world/level.js';
import type { Obstacle } from '../world/obstacle.js';
import type { Drone } from './drone.js';
import type { SceneFrame } from './scene-frame.js';

/** Room round the obstacles in the default bounds, m. */
const SPARE = 10;
/** The default bounds reach no further from the drone, m: a ground or a sky dome may be kilometres wide. */
const REACH: Vec3 = [250, 250, 100];

/** A level file's content, which is checked before it is flown. */
export type LevelFile = Record<string, unknown>;

/** In metres and seconds, as in a level file, whatever the scene's units. */
export interface DroneSettings {
  limits?: Partial<Limits>;
  vehicle?: Partial<VehicleSettings>;
  /** Absent: the drone knows every obstacle. */
  sensor?: SensorSettings;
  planner?: PlannerChoice;
  /** `mean` is along the scene's axes, m/s. */
  wind?: { mean: Vector3; gust?: number };
}

function defaultBounds(obstacles: Obstacle[], start: Vec3): Box3 {
  function* corners(): Generator<Vec3> {
    yield start;
    for (const obstacle of obstacles) yield* Object.values(shapeBounds(obstacle));
  }
  const { min, max } = growBox(boxAround(corners()), SPARE);
  const reach = boxAround([-1, 1].map((sign) => start.map((x, axis) => x + sign * REACH[axis]) as Vec3));
  return { min: clampToBox(min, reach), max: clampToBox(max, reach) };
}

/** A host's scene as a level, in which a drone is to stay where it starts. The simulation checks it and fills it in. */
export function hostLevel(
  { position, limits, vehicle, sensor, planner, wind }: DroneSettings & { position: Vector3 },
  bounds: Box3 | undefined,
  obstacles: Obstacle[],
  frame: SceneFrame,
): Level {
  const start = frame.toLevel(position);
  if (bounds && !boxContains(bounds, start)) {
    throw new InputError(`addDrone: ${position} is outside the bounds; give createDronePlugin larger \`bounds\``);
  }
  return {
    version: 1,
    name: 'addDrone',
    bounds: bounds ?? defaultBounds(obstacles, start),
    start: { position: start },
    goals: [{ position: start }],
    obstacles,
    limits,
    vehicle,
    sensor,
    planner,
    wind: wind && { ...wind, mean: frame.directionToLevel(wind.mean.scale(frame.unitsPerMetre)) },
  } as Level;
}

/** A field is made for one box and one radius, and a sensor's map is its drone's own. */
export function canShareField({ level: known, snapshot }: Drone, level: Level, defaultRadius = 0.2): boolean {
  if (snapshot.outcome || known.sensor || level.sensor) return false;
  const sameBounds = JSON.stringify(known.bounds) === JSON.stringify(level.bounds);
  return sameBounds && known.vehicle.radius === (level.vehicle?.radius ?? defaultRadius);
}
