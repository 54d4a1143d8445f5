// JavaScript runs some twenty times slower until the engine has compiled it, and a first plan is over before that.
import { plan } from '../planner/plan.js';
import { parseLevel } from '../world/input/read-level.js';
import type { Obstacle } from '../world/obstacle.js';
import { prepareLevel } from '../sim/plan-level.js';

/** Short plans, since it is their beginning that has to be quick. The budgets are in work. */
const PLANS = { count: 12, first: 700, last: 3000 };

let isWarm = false;

/** Posts to weave through, and then a wall with a door that only the search through cells finds. */
function course(): Obstacle[] {
  const posts = [2, 4.5, 7, 9.5, 12].map((y, i): Obstacle => ({
    type: 'cylinder',
    base: [i % 2 ? 0.3 : -0.25, y, 0],
    radius: 0.3,
    height: 2,
  }));
  return [...posts, { type: 'box', min: [-2, 14, 0], max: [1, 14.2, 2] }];
}

/** Plans on a small level of its own, once a process. No later result depends on it. Returns the time taken, ms. */
export function warmUp(): number {
  if (isWarm) return 0;
  isWarm = true;
  const began = performance.now();
  const { level, context } = prepareLevel(
    parseLevel({
      version: 1,
      bounds: { min: [-2, -1, 0], max: [2, 17, 1.5] },
      start: { position: [0, 0, 0.75] },
      goals: [{ position: [0, 16, 0.75] }],
      obstacles: course(),
    }),
    1,
  );
  for (let seed = 1; seed <= PLANS.count; seed++)
    plan({ ...context, seed }, level.start, level.goals, { work: seed < PLANS.count ? PLANS.first : PLANS.last });
  return performance.now() - began;
}
