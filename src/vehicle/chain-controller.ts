import { pow } from '../math/portable.js';
import { addScaled, limitNorm, norm, scale, sub, type Vec3 } from '../math/vec3.js';
import type { ControllerFactory } from './vehicle.js';

/** Of three nested loops, 1/s. Together they put the poles near 18 rad/s. */
const POSITION_GAIN = 6;
const VELOCITY_GAIN = 18;
const ACCELERATION_GAIN = 60;

/**
 * Jerk = feed-forward + feedback. Each loop asks no more of the next than the jerk limit can undo in time, so it is
 * stable from any error. The jerk is integrated, which rejects steady wind.
 */
export const createChainController: ControllerFactory = ({ limits, period }) => ({
  control({ state, setpoint }): Vec3 {
    const offset = sub(setpoint.position, state.position);
    const gap = norm(offset);
    const stoppable = Math.min(0.4 * pow(limits.jerk * gap * gap, 1 / 3), 0.7 * Math.sqrt(limits.acceleration * gap));
    const closing = limitNorm(scale(offset, POSITION_GAIN), Math.min(stoppable, limits.velocity));

    const lag = sub(addScaled(setpoint.velocity, closing, 1), state.velocity);
    const catching = limitNorm(scale(lag, VELOCITY_GAIN), Math.sqrt(limits.jerk * norm(lag)));
    const shortfall = sub(addScaled(setpoint.acceleration, catching, 1), state.acceleration);
    const jerk = limitNorm(addScaled(setpoint.jerk, shortfall, ACCELERATION_GAIN), limits.jerk);

    const most = Math.max(limits.acceleration, norm(setpoint.acceleration) + norm(setpoint.jerk) * period);
    const reached = addScaled(state.acceleration, jerk, period);
    return norm(reached) <= most ? jerk : scale(sub(limitNorm(reached, most), state.acceleration), 1 / period);
  },
});
