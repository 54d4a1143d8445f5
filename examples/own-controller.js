// Pole placement for the chain integrator: `std-trees fly forest --controller ./own-controller.js`.
const POLE = 6; // rad/s

/** @type {import('std-trees-sim').ControllerFactory} */
export default function createController({ model }) {
  if (model !== 'chain') throw new Error('this controller gives a jerk, so it needs vehicle.model "chain"');
  return {
    control({ state, setpoint }) {
      const error = (of, axis) => setpoint[of][axis] - state[of][axis];
      return setpoint.jerk.map(
        (jerk, axis) =>
          jerk +
          POLE ** 3 * error('position', axis) +
          3 * POLE ** 2 * error('velocity', axis) +
          3 * POLE * error('acceleration', axis),
      );
    },
  };
}
