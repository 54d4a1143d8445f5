import { constantJerkPiece, pieceAt, setpointAt, type Piece, type State } from '../../math/trajectory.js';
import { add, addScaled, clamp, dot, limitNorm, norm, normalize, scale, sub, type Vec3 } from '../../math/vec3.js';
import { accelerationAlong, levelAcceleration, limitLoad, loadOf } from '../trajectory/envelope.js';
import type { VehicleLimits } from '../types.js';
import { BRAKE } from './tuning.js';

/** How a stop steers. With neither it goes straight on. */
export interface Steering {
  /** The stop keeps to the curve of this trajectory, which begins at the same state. */
  along?: readonly Piece[];
  /** Acceleration to hold across the flight, m/s². */
  swerve?: Vec3;
}

const across = (vector: Vec3, unit: Vec3): Vec3 => addScaled(vector, unit, -dot(vector, unit));

/** One piece of linear jerk that ends at rest, if the limits allow one no longer than `longest` (s). */
function closingPiece(
  { position: p, velocity: v, acceleration: a }: State,
  limits: VehicleLimits,
  step: number,
  longest: number,
): Piece | undefined {
  const speed = norm(v);
  if (speed > accelerationAlong(scale(v, -1), limits) * longest) return undefined;
  for (let t = step; t <= longest; t += step / 2) {
    // No jerk within the limit takes off more speed than this, and the acceleration too.
    if (speed > (limits.jerk * t * t) / 2) continue;
    const first = addScaled(scale(v, -6 / (t * t)), a, -4 / t);
    const last = addScaled(scale(v, 6 / (t * t)), a, 2 / t);
    // The acceleration is a parabola, inside the triangle of its ends and this point.
    const fits = loadOf(limits, ...addScaled(a, first, t / 2)) <= Math.max(1, loadOf(limits, ...a));
    const isLevel = Math.abs(v[2] + (a[2] * t) / 3) <= Math.max(limits.verticalVelocity ?? Infinity, Math.abs(v[2]));
    if (!fits || !isLevel || Math.max(norm(first), norm(last)) > limits.jerk) continue;
    const axis = (i: number): number[] => [p[i], v[i], a[i] / 2, first[i] / 6, (last[i] - first[i]) / (24 * t), 0];
    return { duration: t, coeffs: [axis(0), axis(1), axis(2)] };
  }
  return undefined;
}

/** Gives the acceleration across the flight that keeps a slower vehicle on a trajectory's curve. */
function curveFollower(path: readonly Piece[], step: number): (state: State) => Vec3 {
  let time = 0;
  return ({ position, velocity, acceleration }) => {
    const guess = setpointAt(path, time);
    const squared = dot(guess.velocity, guess.velocity);
    if (squared < 0.01) return [0, 0, 0];
    time = Math.max(0, time + clamp(dot(sub(position, guess.position), guess.velocity) / squared, -step, step));
    const here = setpointAt(path, time);
    const tangent = normalize(here.velocity);
    time += Math.min(1, norm(velocity) / Math.sqrt(squared)) * step;
    const next = setpointAt(path, time);
    const coming = addScaled(velocity, acceleration, step);
    const slowdown = Math.min(1, dot(coming, coming) / (dot(next.velocity, next.velocity) + 1e-9));
    const bend = scale(across(next.acceleration, normalize(next.velocity)), slowdown);
    const pull = addScaled(scale(sub(here.position, position), BRAKE.positionGain), velocity, -BRAKE.velocityGain);
    return add(bend, across(pull, tangent));
  };
}

/** The jerk for a step, changed if need be so that a climb or descent can still level off under its limit. */
function levellingOff(jerk: Vec3, { velocity, acceleration }: State, limits: VehicleLimits, step: number): Vec3 {
  const { verticalVelocity } = limits;
  if (verticalVelocity === undefined || verticalVelocity === Infinity) return jerk;
  const sign = Math.sign(acceleration[2] + jerk[2] * step);
  const [speed, gain] = [sign * velocity[2], sign * acceleration[2]];
  // The step's end acceleration a adds a·step/2 to the speed, and ramping it down adds a²/2j and under a·step/2.
  const room = Math.max(0, BRAKE.effort * verticalVelocity - speed - (gain * step) / 2);
  const most = limits.jerk * (Math.sqrt(step * step + (2 * room) / limits.jerk) - step);
  if (gain + sign * jerk[2] * step <= most) return jerk;
  const vertical = clamp((most - gain) / step, -limits.jerk, limits.jerk);
  const [x, y] = limitNorm([jerk[0], jerk[1], 0], Math.sqrt(limits.jerk * limits.jerk - vertical * vertical));
  return [x, y, sign * vertical];
}

/** A step's end acceleration, brought inside the limits. `change` is a jerk that leads to a point inside them. */
function withinReach(from: Vec3, to: Vec3, change: Vec3, limits: VehicleLimits, step: number): Vec3 {
  if (!limits.envelope) return limitNorm(to, Math.max(limits.acceleration, norm(from)));
  // Shortening it, as on a ball, could pass the limit on jerk.
  const fits = loadOf(limits, ...to) <= Math.max(1, loadOf(limits, ...from));
  return fits ? to : addScaled(from, limitNorm(change, limits.jerk), step);
}

/** Brakes to rest about as hard as the limits allow. It knows nothing of obstacles. */
export function brake(from: State, fullLimits: VehicleLimits, { along, swerve = [0, 0, 0] }: Steering = {}): Piece[] {
  const { envelope } = fullLimits;
  const limits = {
    ...fullLimits,
    acceleration: BRAKE.effort * fullLimits.acceleration,
    jerk: BRAKE.effort * fullLimits.jerk,
    envelope: envelope && {
      ...envelope,
      acceleration: BRAKE.effort * envelope.acceleration,
      gravity: BRAKE.effort * envelope.gravity,
      thrust: BRAKE.effort * envelope.thrust,
      fall: BRAKE.effort * envelope.fall,
    },
  };
  const step = Math.max(
    clamp(levelAcceleration(limits) / limits.jerk / 6, 0.02, 0.12),
    norm(from.velocity) / levelAcceleration(limits) / 40,
  );
  const sideways = along?.length ? curveFollower(along, step) : () => swerve;
  const pieces: Piece[] = [];
  let state = from;
  while (pieces.length < BRAKE.maxSteps) {
    // About the time that the acceleration takes to ramp down, and longer the longer the stop drags on.
    const patience = 2 + pieces.length / 20;
    const closing = closingPiece(state, limits, step, (1.3 * norm(state.acceleration)) / limits.jerk + step * patience);
    if (closing) return [...pieces, closing];
    const { velocity, acceleration } = state;
    const coming = addScaled(velocity, acceleration, step);
    const heading = normalize(coming);
    const speed = norm(coming);
    // The deceleration that can still be ramped down before the speed runs out.
    const affordable = Math.min(accelerationAlong(scale(heading, -1), limits), Math.sqrt(1.2 * limits.jerk * speed));
    const lateral = limitNorm(across(sideways(state), heading), 0.85 * affordable);
    const wanted = addScaled(lateral, heading, -Math.sqrt(affordable * affordable - dot(lateral, lateral)));
    const change = scale(sub(envelope ? limitLoad(wanted, limits) : wanted, acceleration), 1 / step);
    // Steering has first call on the jerk, but braking always gets some.
    const turning = limitNorm(across(change, heading), 0.8 * limits.jerk);
    const spare = Math.sqrt(limits.jerk * limits.jerk - dot(turning, turning));
    const braking = addScaled(turning, heading, clamp(dot(change, heading), -spare, spare));
    const jerk = levellingOff(braking, state, limits, step);
    const reached = withinReach(acceleration, addScaled(acceleration, jerk, step), change, limits, step);
    const piece = constantJerkPiece(state, scale(sub(reached, acceleration), 1 / step), step);
    pieces.push(piece);
    state = { position: pieceAt(piece, 0, step), velocity: pieceAt(piece, 1, step), acceleration: reached };
  }
  return pieces;
}
