import type { Setpoint, State } from '../math/trajectory.js';
import type { Vec3 } from '../math/vec3.js';
import type { Airframe, Limits, VehicleSettings } from '../world/level.js';
import type { Quaternion } from './quaternion.js';

/** m/s² */
export const GRAVITY = 9.81;

/** Front left, rear left, rear right, front right; rad/s. */
export type RotorSpeeds = [number, number, number, number];

/** The vehicle's true state. Its acceleration includes what the wind does. */
export interface VehicleState extends State {
  /** Body to world. The body's x points forward and its z up. */
  attitude: Quaternion;
  /** In the body's frame, rad/s. Zero for the chain integrator. */
  angularVelocity: Vec3;
  rotorSpeeds: RotorSpeeds;
}

export interface ControllerContext {
  model: VehicleSettings['model'];
  /** The level's limits. In wind or with noise the jerk's is raised, to leave something for feedback. */
  limits: Limits;
  airframe: Airframe;
  /** How long a command is held, s. For the chain integrator it is less where a piece of the plan ends. */
  period: number;
  /** The standard deviations of the state's noise on each axis, m and m/s. Absent: there is none. */
  noise?: { position: number; velocity: number };
}

export interface ControlRequest {
  /** s since the flight began. */
  time: number;
  /** With the errors of the level's `estimator` in its position and velocity. */
  state: VehicleState;
  /** Where the plan is now. Its jerk is the mean over the coming period. */
  setpoint: Setpoint;
  /** Where the nose should point, rad, and how fast that turns, rad/s. */
  yaw: number;
  yawRate: number;
}

/** Put your own controller behind this to fly it in place of ours. */
export interface Controller {
  /** For the chain integrator, a jerk in m/s³. For the quadrotor, four rotor speeds in rad/s. */
  control(request: ControlRequest): Vec3 | RotorSpeeds;
}

export type ControllerFactory = (context: ControllerContext) => Controller;

export interface Vehicle {
  /** Replaced at each step, never changed. */
  readonly state: VehicleState;
  /** Holds a controller's command for `dt` seconds. `wind` is in m/s. */
  step(command: readonly number[], wind: Vec3, yaw: number, dt: number): void;
  /** A sudden change of velocity, m/s. */
  push(velocity: Vec3): void;
}
