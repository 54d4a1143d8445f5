// A drone whose motors are off.
import { add, scale, sub, type Vec3 } from '../../math/vec3.js';
import { dragOn } from '../../vehicle/airframe.js';
import { toBody, toWorld } from '../../vehicle/quaternion.js';
import type { RigidBody } from '../../vehicle/rigid-body.js';
import { GRAVITY, type Vehicle, type VehicleState } from '../../vehicle/vehicle.js';
import type { Airframe } from '../../world/level.js';

const NONE: Vec3 = [0, 0, 0];

/** It stands or lies where it is. */
export class Parked implements Vehicle {
  state: VehicleState;

  constructor({ position, attitude }: Pick<VehicleState, 'position' | 'attitude'>) {
    const rotorSpeeds: VehicleState['rotorSpeeds'] = [0, 0, 0, 0];
    this.state = { position, attitude, velocity: NONE, acceleration: NONE, angularVelocity: NONE, rotorSpeeds };
  }

  step(): void {}

  push(): void {}
}

/** A rigid body under its weight and drag. */
export class Tumbling implements Vehicle {
  state: VehicleState;

  constructor(
    readonly body: RigidBody,
    private readonly airframe: Airframe,
    state: VehicleState,
  ) {
    this.state = { ...state, rotorSpeeds: [0, 0, 0, 0] };
    body.place(state);
  }

  step(_command: readonly number[], wind: Vec3, _yaw: number, dt: number): void {
    const { attitude, velocity } = this.state;
    const drag = toWorld(attitude, dragOn(this.airframe, toBody(attitude, sub(velocity, wind)), 0));
    const acceleration = add(drag, scale([0, 0, -1], GRAVITY));
    this.body.step(acceleration, NONE, dt);
    this.state = { ...this.state, ...this.body.state, acceleration };
  }

  push(velocity: Vec3): void {
    this.body.push(velocity);
    this.state = { ...this.state, velocity: this.body.state.velocity };
  }
}
