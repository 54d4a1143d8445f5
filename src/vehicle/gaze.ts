import { atan2, sin, wrapAngle } from '../math/portable.js';
import { clamp, length3, norm, type Vec3 } from '../math/vec3.js';

/** rad/s */
export const MAX_TURN_RATE = 3;
/** rad/s² */
const TURN_ACCELERATION = 10;
/** 1/s */
const TURN_GAIN = 8;
/** A direction shorter than this (m or m/s) says nothing; nor does the bearing of one steeper than this slope. */
const SHORTEST = 0.05;
const STEEPEST = 20;
/** A drone that has waited this long to see its way begins to look around, s. */
const PATIENCE = 1.5;

/** About how long a half turn takes, with its settling, s. */
export const HALF_TURN_TIME = Math.PI / MAX_TURN_RATE + (2 * MAX_TURN_RATE) / TURN_ACCELERATION;

/** An angle that follows a target at a limited rate and acceleration. */
class Axis {
  rate = 0;

  constructor(public angle: number) {}

  turn(error: number, dt: number): void {
    const speed = Math.min(MAX_TURN_RATE, TURN_GAIN * Math.abs(error), Math.sqrt(TURN_ACCELERATION * Math.abs(error)));
    this.rate += clamp(Math.sign(error) * speed - this.rate, -TURN_ACCELERATION * dt, TURN_ACCELERATION * dt);
    this.angle = wrapAngle(this.angle + this.rate * dt);
  }
}

/** Where the nose and the sensor's gimbal point. A positive pitch looks up. */
export class Gaze {
  readonly yaw: Axis;
  readonly pitch: Axis;
  private bearing = 0;
  private elevation = 0;
  /** How long it has been looking around, s. */
  private searching = -PATIENCE;

  constructor(direction: Vec3) {
    this.aim(direction);
    this.yaw = new Axis(this.bearing);
    this.pitch = new Axis(this.elevation);
  }

  aim(direction: Vec3): void {
    if (norm(direction) < SHORTEST) return;
    const [x, y, z] = direction;
    const level = length3(x, y, 0);
    if (level * STEEPEST > Math.abs(z)) this.bearing = atan2(y, x);
    this.elevation = atan2(z, level);
  }

  /** Looks level, along a heading (rad). */
  face(yaw: number): void {
    [this.bearing, this.elevation] = [yaw, 0];
  }

  /** While `isWaiting`, it sweeps ever wider about its aim, to see what a narrow view has missed. */
  step(isWaiting: boolean, dt: number): void {
    this.searching = isWaiting ? this.searching + dt : -PATIENCE;
    const time = Math.max(0, this.searching);
    const yaw = this.bearing + Math.min(Math.PI, 0.5 * time) * sin(1.1 * time);
    const pitch = clamp(this.elevation + Math.min(1.2, 0.5 * time) * sin(2.6 * time), -Math.PI / 2, Math.PI / 2);
    this.yaw.turn(wrapAngle(yaw - this.yaw.angle), dt);
    this.pitch.turn(pitch - this.pitch.angle, dt);
  }
}
