import { createSearch } from '../../planner/search/query.js';
import type { DeformationView, PlannerContext, Search, Solution, TreeView } from '../../planner/types.js';
import { prepareLevel, type PreparedLevel } from '../../sim/plan-level.js';
import type { Level, PlannerChoice } from '../../world/level.js';

/** Each planner first runs this long on a query that is thrown away, so that none pays for compiling the others' code. */
const WARM_UP_MS = 40;
/** The longest that a call looks for a deformation, ms. */
const LONGEST_SEARCH_MS = 3000;
const MOST_DEFORMATIONS = 200;

/** How far one planner has come. */
export interface Progress {
  iterations: number;
  /** The time that it has planned for. */
  ms: number;
  best: Solution | undefined;
  noPath: boolean;
  finished: boolean;
  tree: TreeView;
  /** Each improvement, as its time (ms) and cost. */
  convergence: [number, number][];
  /** Those of the last iteration that tried any. */
  deformations: DeformationView[];
  deformedAt: number;
}

class Contender {
  ms = 0;
  deformations: DeformationView[] = [];
  private deformedAt = 0;
  private readonly convergence: [number, number][] = [];

  readonly search: Search;
  private tried: DeformationView[] = [];

  constructor(context: PlannerContext, { start, goals }: Level) {
    this.search = createSearch(
      context,
      start,
      goals,
      (view) => this.tried.length < MOST_DEFORMATIONS && this.tried.push(view),
    );
  }

  /** Returns whether a deformation was kept. */
  iterate(): boolean {
    const { search } = this;
    if (search.finished) return false;
    const tried: DeformationView[] = (this.tried = []);
    const began = performance.now();
    search.iterate();
    this.ms += performance.now() - began;
    const cost = search.best?.cost ?? Infinity;
    if (cost < (this.convergence.at(-1)?.[1] ?? Infinity)) this.convergence.push([this.ms, cost]);
    if (tried.length > 0) [this.deformations, this.deformedAt] = [tried, search.iterations];
    return tried.some(({ kept }) => kept);
  }

  planUntil(ms: number): void {
    while (this.ms < ms && !this.search.finished) this.iterate();
  }

  progress(): Progress {
    const { ms, convergence, deformations, deformedAt, search } = this;
    const { iterations, best, noPath, finished } = search;
    return { iterations, ms, best, noPath, finished, tree: search.treeView(), convergence, deformations, deformedAt };
  }
}

/** Several planners on one query, from a level's start to its first goal, with one seed. It runs in a worker. */
export class LabService {
  private readonly prepared: PreparedLevel;
  private contenders: Contender[] = [];

  constructor(level: Level, seed: number) {
    this.prepared = prepareLevel(level, seed);
  }

  blocked(): PreparedLevel['blocked'] {
    return this.prepared.blocked;
  }

  /** Starts over with these planners. */
  enter(choices: PlannerChoice[]): Progress[] {
    for (const choice of choices) this.contender(choice).planUntil(WARM_UP_MS);
    this.contenders = choices.map((choice) => this.contender(choice));
    return this.progress();
  }

  iterate(count: number): Progress[] {
    for (const contender of this.contenders) for (let i = 0; i < count; i++) contender.iterate();
    return this.progress();
  }

  /** Iterates all alike, until the one at `index` keeps a deformation. */
  iterateToDeformation(index: number): Progress[] {
    const deadline = performance.now() + LONGEST_SEARCH_MS;
    while (performance.now() < deadline && !this.contenders[index].search.finished) {
      if (this.contenders.map((contender) => contender.iterate())[index]) break;
    }
    return this.progress();
  }

  /** Lets each plan until it has had this much time in all. */
  planUntil(ms: number): Progress[] {
    for (const contender of this.contenders) contender.planUntil(ms);
    return this.progress();
  }

  private contender(choice: PlannerChoice): Contender {
    return new Contender({ ...this.prepared.context, choice }, this.prepared.level);
  }

  private progress(): Progress[] {
    return this.contenders.map((contender) => contender.progress());
  }
}
