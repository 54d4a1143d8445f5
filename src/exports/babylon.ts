// std-trees-sim/babylon: the plugin.
export { createDronePlugin } from '../babylon/create-plugin.js';
export type { DronePlugin } from '../babylon/drone-plugin.js';
export type { DroneOptions, DronePluginOptions, LevelOptions } from '../babylon/plugin-options.js';
export type { Drone } from '../babylon/drone.js';
export type { DroneCollision, DronePlan } from '../babylon/control/drone-events.js';
export type { FlightResult, Snapshot } from '../sim/types.js';
export { InputError } from '../world/input-error.js';
