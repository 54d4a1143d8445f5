// The trajectory that a velocity or a jerk stands for. The vehicle's controller tracks it, so wind is rejected.
import { constantJerkPiece, setpointAt, type Piece, type State } from '../../math/trajectory.js';
import { addScaled, clamp, distance, limitNorm, norm, scale, sub, type Vec3 } from '../../math/vec3.js';
import type { Limits } from '../../world/level.js';

/** Near the wanted velocity, the acceleration for each m/s that is missing, 1/s. */
const VELOCITY_GAIN = 10;
/** The share of the jerk limit with which the acceleration is planned to be undone. The rest serves for turning. */
const UNWINDING_SHARE = 0.5;
/** A vehicle this far from its reference has been knocked off it, and gets a new one, m. */
const LEASH = 1;

/** By how much a state will pass the speed limits even if its acceleration is undone at once, m/s. */
function overshoot(velocity: Vec3, acceleration: Vec3, limits: Limits): number {
  const settled = addScaled(velocity, acceleration, norm(acceleration) / (2 * limits.jerk));
  return Math.max(0, norm(settled) - limits.velocity, Math.abs(settled[2]) - (limits.verticalVelocity ?? Infinity));
}

/** The jerk that brings a state to a velocity, within the limits. */
export function jerkTowards(velocity: Vec3, state: State, limits: Limits, period: number): Vec3 {
  const { verticalVelocity = Infinity } = limits;
  const [x, y, z] = limitNorm(velocity, limits.velocity);
  const lag = sub([x, y, clamp(z, -verticalVelocity, verticalVelocity)], state.velocity);
  const undoable = Math.sqrt(2 * UNWINDING_SHARE * limits.jerk * norm(lag));
  const wanted = limitNorm(scale(lag, VELOCITY_GAIN), Math.min(undoable, limits.acceleration));
  const { acceleration } = state;
  const jerk = limitNorm(scale(sub(wanted, acceleration), 1 / period), limits.jerk);
  // Jerk that goes into a turn is missing for ending the acceleration in time.
  const nextVelocity = addScaled(state.velocity, addScaled(acceleration, jerk, period / 2), period);
  const excess = overshoot(nextVelocity, addScaled(acceleration, jerk, period), limits);
  return excess > overshoot(state.velocity, acceleration, limits) + 1e-9 ? scale(acceleration, -1 / period) : jerk;
}

/** A third-order integrator within the limits on jerk and acceleration. */
export class Reference {
  private next: State | undefined;

  constructor(private readonly limits: Limits) {}

  /** One tick's piece. It goes on from the last one, or else from the vehicle's state. */
  advance(vehicle: State, period: number, jerkAt: (state: State) => Vec3): Piece {
    const { limits, next } = this;
    const state = next && distance(next.position, vehicle.position) <= LEASH ? next : vehicle;
    let jerk = limitNorm(jerkAt(state), limits.jerk);
    const reached = addScaled(state.acceleration, jerk, period);
    const most = Math.max(limits.acceleration, norm(state.acceleration));
    if (norm(reached) > most) jerk = scale(sub(limitNorm(reached, most), state.acceleration), 1 / period);
    // It outlasts the tick, so that rounding never ends it early.
    const piece = constantJerkPiece(state, jerk, 2 * period);
    this.next = setpointAt([piece], period);
    return piece;
  }
}
