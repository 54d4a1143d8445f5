import { totalDuration, type Piece, type State } from '../math/trajectory.js';
import type { Goal } from '../world/level.js';
import type { Problem } from './objective/problem.js';
import { courseFor, setUpPlanner } from './presets.js';
import { searchWith } from './search/query.js';
import type { PlannerContext, Search } from './types.js';

/** Wall time, iterations of Algorithm 1, or units of work. The last two give the same result on every machine. */
export type Budget = { ms: number } | { iterations: number } | { work: number };

export interface PlanResult {
  status: 'solved' | 'no-path' | 'timeout';
  /** ρT + ½∫|jerk|² dt. Infinite unless solved. */
  cost: number;
  /** s */
  duration: number;
  planMs: number;
  iterations: number;
  /** Each improvement, as its time (ms) and cost. */
  convergence: [number, number][];
  pieces: Piece[];
}

/** One query through all the goals. Each course is a search of its own: first all are solved, then all improve in turn. */
export function plan(context: PlannerContext, start: State, goals: readonly Goal[], budget: Budget): PlanResult {
  const began = performance.now();
  const legs: { problem: Problem; search: Search }[] = [];
  for (let from = start, next = 0; next < goals.length;) {
    const setup = setUpPlanner({ ...context, seed: context.seed + legs.length * 0x100000000 });
    const { problem } = setup;
    if ('ms' in budget) problem.meter.stopBy(began + budget.ms);
    const course = courseFor(setup, from.position, goals.slice(next));
    next += course.gates.length + 1;
    // The next search begins at the destination, so only the last may end beside it.
    legs.push({
      problem,
      search: searchWith(setup, from, next < goals.length ? { ...course, tolerance: 0 } : course),
    });
    from = course.destination;
  }
  const total = (of: (search: Search) => number): number => legs.reduce((sum, { search }) => sum + of(search), 0);

  const convergence: [number, number][] = [];
  for (let turn = 0; ; turn++) {
    const cost = total((search) => search.best?.cost ?? Infinity);
    if (cost < (convergence.at(-1)?.[1] ?? Infinity)) convergence.push([performance.now() - began, cost]);
    const iterations = total((search) => search.iterations);
    const open = legs.filter(({ search }) => !search.finished && (cost < Infinity || !search.best));
    const noPath = legs.some(({ search }) => search.noPath);
    const leg = open.at(turn % open.length);
    if (leg && 'work' in budget)
      leg.problem.meter.stopAt(leg.search.work + budget.work - total((search) => search.work));
    if (!leg || noPath || leg.problem.meter.isSpent() || ('iterations' in budget && iterations >= budget.iterations)) {
      const pieces = cost < Infinity ? legs.flatMap(({ search }) => search.best?.pieces ?? []) : [];
      const status = cost < Infinity ? 'solved' : noPath ? 'no-path' : 'timeout';
      return {
        status,
        cost,
        duration: totalDuration(pieces),
        planMs: performance.now() - began,
        iterations,
        convergence,
        pieces,
      };
    }
    leg.search.iterate();
  }
}
