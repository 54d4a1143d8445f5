import { parseLevel } from '../../src/world/input/read-level.js';
import { restToRest, scripted } from './support.js';

export const drone = (from, to, own = {}) => ({ start: { position: from }, goals: [{ position: to }], ...own });

export const swarmOf = (drones, fields = {}) =>
  parseLevel({ version: 1, bounds: { min: [-3, -3, 0], max: [3, 3, 3] }, drones, ...fields });

/** Two drones that pass each other head-on, this far apart (m). */
export const passing = (apart, fields = {}) =>
  swarmOf([drone([-1, 0, 1], [1, 0, 1]), drone([1, apart, 1], [-1, apart, 1])], {
    limits: { velocity: 100, acceleration: 200, jerk: 10_000 },
    ...fields,
  });

/** A planner that flies straight to its first goal in this time (s), whatever is in the way. */
export const blind = (duration) => () => {
  let script;
  return {
    replan: (request) =>
      (script ??= scripted([restToRest(request.state.position, request.goals[0].position, duration)])()).replan(
        request,
      ),
  };
};
