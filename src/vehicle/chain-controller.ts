import { pow } from '../math/portable.js';
import type { Setpoint, State } from '../math/trajectory.js';
import { addScaled, limitNorm, norm, scale, sub, type Vec3 } from '../math/vec3.js';
import type { Limits } from '../world/level.js';
import type { ControllerFactory } from './vehicle.js';

/** Of three nested loops, 1/s. */
export const GAINS = {
  /** Poles near 18 rad/s. */
  stiff: { position: 6, velocity: 18, acceleration: 60 },
  /** Outer poles near 5 rad/s, as a quadrotor has: stiffer loops would spend all the jerk on an estimate's noise. */
  gentle: { position: 2.7, velocity: 8, acceleration: 60 },
};

/**
 * Jerk = feed-forward + feedback. Each loop asks no more of the next than the jerk limit can undo in time, so it is
 * stable from any error. The jerk is integrated, which rejects steady wind.
 */
export function chainFeedback(
  limits: Limits,
  period: number,
  gains: typeof GAINS.stiff,
): (state: State, setpoint: Setpoint) => Vec3 {
  return (state, setpoint) => {
    const offset = sub(setpoint.position, state.position);
    const gap = norm(offset);
    const stoppable = Math.min(0.4 * pow(limits.jerk * gap * gap, 1 / 3), 0.7 * Math.sqrt(limits.acceleration * gap));
    const closing = limitNorm(scale(offset, gains.position), Math.min(stoppable, limits.velocity));

    const lag = sub(addScaled(setpoint.velocity, closing, 1), state.velocity);
    const catching = limitNorm(scale(lag, gains.velocity), Math.sqrt(limits.jerk * norm(lag)));
    const shortfall = sub(addScaled(setpoint.acceleration, catching, 1), state.acceleration);
    const jerk = limitNorm(addScaled(setpoint.jerk, shortfall, gains.acceleration), limits.jerk);

    const most = Math.max(limits.acceleration, norm(setpoint.acceleration) + norm(setpoint.jerk) * period);
    const reached = addScaled(state.acceleration, jerk, period);
    return norm(reached) <= most ? jerk : scale(sub(limitNorm(reached, most), state.acceleration), 1 / period);
  };
}

export const createChainController: ControllerFactory = ({ limits, period, noise }) => {
  const feedback = chainFeedback(limits, period, noise ? GAINS.gentle : GAINS.stiff);
  return { control: ({ state, setpoint }) => feedback(state, setpoint) };
};
