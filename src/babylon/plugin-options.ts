import type { Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import type { TransformNode } from '@babylonjs/core/Meshes/transformNode.js';
import type { FlightClientOptions } from './worker/flight-client.js';
import type { OpenOptions } from './worker/flight-service.js';
import type { DroneSettings } from './host/host-level.js';
import type { KeysOf } from './host/unknown-options.js';
import type { WorldViewOptions } from './views/world-view.js';

export interface DronePluginOptions extends Pick<FlightClientOptions, 'worker' | 'field' | 'havokUrl' | 'workerUrl'> {
  /** Opposite corners of the box that added drones stay in. Absent: it grows to wherever they are sent. */
  bounds?: { min: Vector3; max: Vector3 };
  /** How long a metre is in the scene. Absent: 1. */
  unitsPerMetre?: number;
  paused?: boolean;
  /** Whether added drones tell each other their plans, keep apart, and can collide. Absent: they pass through each other. */
  swarm?: boolean;
}

interface FlightChoices {
  /** Absent: 1. */
  seed?: number;
  /** Shown in place of our quadrotor. It becomes a child of `drone.node`, and keeps its own transform. In a swarm level: the first drone's. */
  mesh?: TransformNode;
  /** Tracks the plan in place of our controller. It needs `worker: false`. */
  controller?: OpenOptions['controller'];
}

export interface DroneOptions extends FlightChoices, DroneSettings {
  position: Vector3;
}

export interface LevelOptions extends FlightChoices, Pick<OpenOptions, 'inputs' | 'keepFlying'> {
  /** Flies in place of STD-Trees. It needs `worker: false`. */
  planner?: OpenOptions['planner'];
  /** How the level's obstacles are drawn, or false to draw none. */
  draw?: boolean | WorldViewOptions;
}

/** @internal What the simulation needs of them. */
export const openOptions = ({ seed, planner, controller }: DroneOptions | LevelOptions): OpenOptions => ({
  seed,
  planner: typeof planner === 'function' ? planner : undefined,
  controller,
});

/** @internal */
export const PLUGIN_OPTIONS: KeysOf<DronePluginOptions> = {
  bounds: true,
  unitsPerMetre: true,
  paused: true,
  swarm: true,
  worker: true,
  field: true,
  havokUrl: true,
  workerUrl: true,
};
const FLIGHT_CHOICES = { seed: true, mesh: true, controller: true, planner: true } as const;
/** @internal */
export const DRONE_OPTIONS: KeysOf<DroneOptions> = {
  position: true,
  collision: true,
  limits: true,
  vehicle: true,
  sensor: true,
  latency: true,
  estimator: true,
  wind: true,
  ...FLIGHT_CHOICES,
};
/** @internal */
export const LEVEL_OPTIONS: KeysOf<LevelOptions> = { draw: true, inputs: true, keepFlying: true, ...FLIGHT_CHOICES };
