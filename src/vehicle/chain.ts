import type { State } from '../math/trajectory.js';
import { add, addScaled, limitNorm, norm, sub, type Vec3 } from '../math/vec3.js';
import type { Airframe } from '../world/level.js';
import { dragOn, flatAttitude, rotorSpeedFor, thrustFor } from './airframe.js';
import { GRAVITY, type Vehicle, type VehicleState } from './vehicle.js';

/** A third-order integrator, stepped exactly. Wind adds the difference that it makes to the airframe's drag. */
export class Chain implements Vehicle {
  state: VehicleState;
  /** The integral of the jerk: the acceleration without the wind's part, m/s². */
  private driven: Vec3;

  constructor(
    private readonly airframe: Airframe,
    private readonly maxJerk: number,
    start: State,
    wind: Vec3,
    yaw: number,
  ) {
    this.driven = sub(start.acceleration, this.windPush(start.velocity, wind));
    this.state = this.withAttitude(start, yaw);
  }

  step(command: readonly number[], wind: Vec3, yaw: number, dt: number): void {
    const jerk = limitNorm(command as Vec3, this.maxJerk);
    const { position: p, velocity: v, acceleration: a } = this.state;
    const position = addScaled(p, addScaled(v, addScaled(a, jerk, dt / 3), dt / 2), dt);
    const velocity = addScaled(v, addScaled(a, jerk, dt / 2), dt);
    this.driven = addScaled(this.driven, jerk, dt);
    const acceleration = add(this.driven, this.windPush(velocity, wind));
    this.state = this.withAttitude({ position, velocity, acceleration }, yaw);
  }

  push(velocity: Vec3): void {
    this.state = { ...this.state, velocity: add(this.state.velocity, velocity) };
  }

  private windPush(velocity: Vec3, wind: Vec3): Vec3 {
    if (wind[0] === 0 && wind[1] === 0 && wind[2] === 0) return wind;
    const { airframe } = this;
    const rotorSpeedSum = 4 * rotorSpeedFor(airframe, GRAVITY);
    return sub(dragOn(airframe, sub(velocity, wind), rotorSpeedSum), dragOn(airframe, velocity, rotorSpeedSum));
  }

  private withAttitude({ position, velocity, acceleration }: State, yaw: number): VehicleState {
    const speed = rotorSpeedFor(this.airframe, norm(thrustFor(this.driven)));
    return {
      position,
      velocity,
      acceleration,
      attitude: flatAttitude(this.driven, yaw),
      angularVelocity: [0, 0, 0],
      rotorSpeeds: [speed, speed, speed, speed],
    };
  }
}
