import { slicePieces, type Piece } from '../../math/trajectory.js';
import { norm } from '../../math/vec3.js';
import type { Ingredients } from '../presets.js';
import { toEdge } from '../trajectory/edge.js';
import type { Search, TreeView } from '../types.js';
import type { HorizonPlanner, TickUpdate } from './horizon-planner.js';
import { searchWith } from './search.js';
import { TickBudget } from './tick-budget.js';

/** For a search that cannot be repaired, as A* cannot: plan at rest, fly that plan, and stop when it fails. */
export class PlanAtRest implements HorizonPlanner {
  readonly isStruggling = false;
  private readonly budget: TickBudget;
  private search: Search | undefined = undefined;
  private plan: Piece[] = [];

  constructor(private readonly ingredients: Ingredients) {
    this.budget = new TickBudget(ingredients.problem.meter, ingredients.settings);
  }

  get noPath(): boolean {
    return this.search?.noPath ?? false;
  }

  get isSearching(): boolean {
    return this.plan.length === 0 && this.search?.finished === false;
  }

  get nodes(): number {
    return this.search?.iterations ?? 0;
  }

  treeView(): TreeView {
    return this.search?.treeView() ?? { edges: new Float64Array(0), costs: new Float32Array(0) };
  }

  update({ state, elapsed, onPlan, course, goalChange, changes }: TickUpdate): Piece[] {
    const { ingredients, budget } = this;
    const isStill = norm(state.velocity) < 1e-6;
    if (!isStill || goalChange !== 'none' || (this.search?.finished && changes.length > 0)) this.search = undefined;
    this.plan = onPlan && goalChange === 'none' ? slicePieces(this.plan, elapsed) : [];
    budget.beginTick(isStill && this.plan.length === 0);
    if (this.plan.length === 0 && isStill) {
      const search = (this.search ??= searchWith(ingredients, state, course));
      while (!search.finished && budget.grantUrgent()) search.iterate();
      this.plan = search.best?.pieces ?? [];
    } else if (changes.length === 0) return this.plan;
    const cut = this.plan.findIndex((piece) => !ingredients.problem.checker.isClear(toEdge(piece)));
    if (cut >= 0) [this.plan, this.search] = [this.plan.slice(0, cut), undefined];
    return this.plan;
  }
}
