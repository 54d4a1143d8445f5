// JavaScript runs some twenty times slower until the engine has compiled it, and a first plan is over before that.
import { plan } from '../planner/plan.js';
import type { Flight } from '../sim/flight.js';
import { prepareLevel } from '../sim/plan-level.js';
import { parseLevel } from '../world/input/read-level.js';
import type { Level } from '../world/level.js';

/**
 * A query needs only its beginning to be quick: so many plans, of this much work. First plans follow, for this share
 * of the planning time to come, up to so many ms.
 */
const QUERY = { plans: 4, work: 600, share: 0.25, longest: 500 };
/** What is compiled during a process's first flights is thrown away when the next begins, so short ones come first. */
const FLIGHT_TICKS = [4, 20, 100];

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

/** Small, and dense enough to need every part of the search. */
const GROVE = {
  version: 1,
  bounds: { min: [-2.5, -1.5, 0], max: [2.5, 20.5, 2.5] },
  start: { position: [0, 0, 1.5] },
  goals: [{ position: [0, 20, 1.5] }],
  forest: { density: 0.25 },
};

/**
 * Plans on small levels of its own, for longer the more planning (ms) is to follow. No later result depends on it.
 * Returns the time taken, ms.
 */
export function warmUpQuery(planningMs = 0): number {
  const began = performance.now();
  const [course, grove] = [COURSE, GROVE].map((file) => prepareLevel(parseLevel(file), 1));
  const isDue = (): boolean => performance.now() - began < Math.min(QUERY.share * planningMs, QUERY.longest);
  for (let seed = 0; seed < QUERY.plans || isDue(); seed++) {
    const { level, context } = seed < QUERY.plans || seed % 4 === 0 ? course : grove;
    plan({ ...context, seed }, level.start, level.goals, seed < QUERY.plans ? { work: QUERY.work } : { iterations: 1 });
  }
  return performance.now() - began;
}

/** The same for a flight, which takes other branches of the code. */
export async function warmUpFlights(create: (level: Level) => Promise<Flight>): Promise<void> {
  for (const ticks of FLIGHT_TICKS) {
    const flight = await create(parseLevel(GROVE));
    for (let tick = 0; tick < ticks && !flight.outcome; tick++) flight.step();
    flight.dispose();
  }
}
