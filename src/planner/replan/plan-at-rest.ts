import { slicePieces, type Piece, type State } from '../../math/trajectory.js';
import { norm } from '../../math/vec3.js';
import { toEdge } from '../trajectory/edge.js';
import type { Problem } from '../space/problem.js';
import { searchProblem } from '../search.js';
import type { Search, TreeView } from '../types.js';
import type { PlanKeeper, TickUpdate } from './horizon-planner.js';
import { TickBudget } from './tick-budget.js';

/** For a search that cannot be repaired, as A* cannot: plan at rest, fly that plan, and stop when it fails. */
export class QueryKeeper implements PlanKeeper {
  readonly isStruggling = false;
  private readonly budget: TickBudget;
  private search: Search | undefined = undefined;
  private plan: Piece[] = [];
  private goal: State | undefined = undefined;

  constructor(private readonly problem: Problem) {
    this.budget = new TickBudget(problem);
  }

  get noPath(): boolean {
    return this.search?.noPath ?? false;
  }

  get nodes(): number {
    return this.search?.iterations ?? 0;
  }

  treeView(): TreeView {
    return this.search?.treeView() ?? { edges: new Float64Array(0), costs: new Float32Array(0) };
  }

  update({ state, elapsed, onPlan, goal, changes }: TickUpdate): Piece[] {
    const { problem, budget } = this;
    budget.beginTick();
    const isAtRest = norm(state.velocity) < 1e-6;
    if (!isAtRest || goal !== this.goal || (this.search?.finished && changes.length > 0)) this.search = undefined;
    this.plan = onPlan && goal === this.goal ? slicePieces(this.plan, elapsed) : [];
    this.goal = goal;
    if (this.plan.length === 0 && isAtRest) {
      const search = (this.search ??= searchProblem(problem, state, goal));
      while (!search.finished && budget.allowsUrgent()) search.iterate();
      this.plan = search.best?.pieces ?? [];
    } else if (changes.length === 0) return this.plan;
    const cut = this.plan.findIndex((piece) => !problem.isClear(toEdge(piece)));
    if (cut >= 0) [this.plan, this.search] = [this.plan.slice(0, cut), undefined];
    return this.plan;
  }
}
