// JavaScript runs some twenty times slower until the engine has compiled it, and a first plan is over before that.
import { plan } from '../planner/plan.js';
import { prepareLevel } from '../sim/plan-level.js';
import { parseLevel } from '../world/input/read-level.js';

/** Short plans, since it is their beginning that has to be quick. The budget is in work. */
const PLANS = { count: 4, work: 600 };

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
export function warmUp(): number {
  const began = performance.now();
  const { level, context } = prepareLevel(parseLevel(COURSE), 1);
  for (let seed = 1; seed <= PLANS.count; seed++)
    plan({ ...context, seed }, level.start, level.goals, { work: PLANS.work });
  return performance.now() - began;
}
