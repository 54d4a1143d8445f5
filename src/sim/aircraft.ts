import { setpointAt, type Piece } from '../math/trajectory.js';
import { distance, lerp, norm, scale, sub, type Vec3 } from '../math/vec3.js';
import { resolveAirframe } from '../vehicle/airframe.js';
import { createChainController } from '../vehicle/chain-controller.js';
import { Chain } from '../vehicle/chain.js';
import { Gaze } from '../vehicle/gaze.js';
import { Quadrotor, trimmed } from '../vehicle/quadrotor.js';
import { createSe3Controller } from '../vehicle/se3-controller.js';
import type { Controller, ControllerFactory, Vehicle } from '../vehicle/vehicle.js';
import { Wind } from '../vehicle/wind.js';
import type { Level } from '../world/level.js';
import type { HavokInstance } from './havok.js';
import { TRACE_RATE, type VehicleSample } from './types.js';

/** Control and physics steps between two rows of the trace. */
const STEPS_PER_ROW = 5;
const STEP = 1 / (TRACE_RATE * STEPS_PER_ROW);

/** The vehicle, its controller and its gimbal, in the wind. */
export class Aircraft {
  readonly vehicle: Vehicle;
  readonly gaze: Gaze;
  readonly wind: Wind;
  /** From where the plan is, m. */
  trackingError = 0;
  private readonly controller: Controller;
  private rows = 0;

  constructor(level: Level, seed: number, havok: HavokInstance, createController?: ControllerFactory) {
    const { start, limits, goals } = level;
    const { model } = level.vehicle;
    const airframe = resolveAirframe(level.vehicle);
    this.wind = new Wind(level.wind ?? { mean: [0, 0, 0], gust: 0 }, seed);
    this.gaze = new Gaze(norm(start.velocity) > 0.1 ? start.velocity : sub(goals[0].position, start.position));
    const wind = this.wind.velocity;
    const yaw = this.gaze.yaw.angle;
    this.vehicle =
      model === 'chain'
        ? new Chain(airframe, limits.jerk, start, wind, yaw)
        : new Quadrotor(havok, airframe, trimmed(airframe, start, wind, yaw));
    createController ??= model === 'chain' ? createChainController : createSe3Controller;
    this.controller = createController({ model, limits, airframe, period: STEP });
  }

  get sample(): VehicleSample {
    const { position, velocity, acceleration, attitude } = this.vehicle.state;
    return { time: this.rows / TRACE_RATE, position, velocity, acceleration, attitude };
  }

  /** Points the nose and the sensor at a place, or else along the flight. */
  look(at: Vec3 | undefined, pieces: readonly Piece[]): void {
    this.gaze.aim(at ? sub(at, this.vehicle.state.position) : setpointAt(pieces, 0.1).velocity);
  }

  /** Flies on to the next row of the trace, tracking the pieces from `elapsed` seconds into them. */
  fly(pieces: readonly Piece[], elapsed: number, isWaitingToSee: boolean): void {
    const { vehicle, gaze, wind } = this;
    const windBefore = wind.velocity;
    wind.advance(vehicle.state.velocity, 1 / TRACE_RATE);
    gaze.step(isWaitingToSee, 1 / TRACE_RATE);
    let setpoint = setpointAt(pieces, elapsed);
    for (let step = 0; step < STEPS_PER_ROW; step++) {
      const next = setpointAt(pieces, elapsed + (step + 1) * STEP);
      // The mean jerk brings the acceleration out right even where the jerk jumps, between two pieces.
      setpoint.jerk = scale(sub(next.acceleration, setpoint.acceleration), 1 / STEP);
      const time = this.rows / TRACE_RATE + step * STEP;
      const yawRate = gaze.yaw.rate;
      const yaw = gaze.yaw.angle - yawRate * (STEPS_PER_ROW - 1 - step) * STEP;
      const command = this.controller.control({ time, state: vehicle.state, setpoint, yaw, yawRate });
      vehicle.step(command, lerp(windBefore, wind.velocity, (step + 1) / STEPS_PER_ROW), yaw, STEP);
      setpoint = next;
    }
    this.rows++;
    this.trackingError = distance(vehicle.state.position, setpoint.position);
  }
}
