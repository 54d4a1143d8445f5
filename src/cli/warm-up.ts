// JavaScript runs some twenty times slower until the engine has compiled it, and a first plan is over before that.
import { plan } from '../planner/plan.js';
import { prepareLevel } from '../sim/plan-level.js';
import { parseLevel } from '../world/input/read-level.js';

/** The work of each plan. A query needs only its beginning to be quick; a flight needs every step of the search to be. */
const BUDGETS = { query: [600, 600, 600, 600], flight: [600, 600, 4000, 8000] };

/** Posts to weave through, and a wall with a door at its end. */
const COURSE = {
  version: 1,
  bounds: { min: [-2, -1, 0], max: [2, 14, 1.5] },
  start: { position: [0, 0, 0.75] },
  goals: [{ position: [0, 13, 0.75] }],
  obstacles: [
    ...[2, 4.5, 7].map((y, i) => ({ type: 'cylinder', base: [i % 2 ? 0.3 : -0.25, y, 0], radius: 0.3, height: 2 })),
    { type: 'box', min: [-2, 10, 0], max: [1, 10.2, 2] },
  ],
};

/** Plans on a small level of its own. No later result depends on it. Returns the time taken, ms. */
export function warmUp(use: keyof typeof BUDGETS): number {
  const began = performance.now();
  const { level, context } = prepareLevel(parseLevel(COURSE), 1);
  BUDGETS[use].forEach((work, seed) => plan({ ...context, seed }, level.start, level.goals, { work }));
  return performance.now() - began;
}
