// Pole placement for the chain integrator: `std-trees fly forest --controller ./own-controller.mjs`.
const POLE = 6; // rad/s

/** @type {import('std-trees-sim').ControllerFactory} */
export default function makeController({ model }) {
  if (model !== 'chain') throw new Error('this controller gives a jerk, so it needs vehicle.model "chain"');
  return {
    control({ state, setpoint }) {
      const jerk = (axis) =>
        setpoint.jerk[axis] +
        POLE ** 3 * (setpoint.position[axis] - state.position[axis]) +
        3 * POLE ** 2 * (setpoint.velocity[axis] - state.velocity[axis]) +
        3 * POLE * (setpoint.acceleration[axis] - state.acceleration[axis]);
      return [jerk(0), jerk(1), jerk(2)];
    },
  };
}
