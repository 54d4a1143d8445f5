// std-trees-sim/babylon: the plugin.
export { createDronePlugin } from '../babylon/create-plugin.js';
export type { DronePlugin } from '../babylon/drone-plugin.js';
export type { DroneOptions, DronePluginOptions, LevelOptions } from '../babylon/plugin-options.js';
export type { Drone } from '../babylon/drone.js';
export type { DroneCollision, DronePlan } from '../babylon/control/drone-events.js';
export type { FlyToOptions } from '../babylon/control/goals.js';
export type { WorldViewOptions } from '../babylon/views/world-view.js';
export type { Vec3 } from '../math/vec3.js';
export type { PlannerTerm, ReplannerFactory } from '../planner/types.js';
export type { FlightResult, Snapshot, UserInput, WaitReason } from '../sim/types.js';
export type { ControllerFactory } from '../vehicle/vehicle.js';
export type { Mode } from '../world/control.js';
export type { LevelFile } from '../world/level-file.js';
export type { Goal, Level } from '../world/level.js';
export { InputError } from '../world/input-error.js';
