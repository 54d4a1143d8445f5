import { slicePieces, type Piece } from '../../math/trajectory.js';
import { norm } from '../../math/vec3.js';
import type { Setup } from '../presets.js';
import { toEdge } from '../trajectory/edge.js';
import { noTree, type Search, type TreeView } from '../types.js';
import type { RoundBudget } from './budget.js';
import type { HorizonPlanner, RoundUpdate } from './horizon-planner.js';
import { searchWith } from './query.js';

/** For a search that cannot be repaired, as A* cannot: plan at rest, fly that plan, and stop when it fails. */
export class PlanAtRest implements HorizonPlanner {
  readonly isStruggling = false;
  private search: Search | undefined = undefined;
  private plan: Piece[] = [];

  constructor(
    private readonly setup: Setup,
    private readonly budget: RoundBudget,
  ) {}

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
    return this.search?.treeView() ?? noTree();
  }

  update({ state, elapsed, ticks, onPlan, course, goalChange, changes }: RoundUpdate): Piece[] {
    const { setup, budget } = this;
    const isStill = norm(state.velocity) < 1e-6;
    if (!isStill || goalChange !== 'none' || (this.search?.finished && changes.length > 0)) this.search = undefined;
    this.plan = onPlan && goalChange === 'none' ? slicePieces(this.plan, elapsed) : [];
    budget.begin(isStill && this.plan.length === 0, ticks);
    if (this.plan.length === 0 && isStill) {
      const search = (this.search ??= searchWith(setup, state, course));
      while (!search.finished && budget.grant('urgent')) search.iterate();
      this.plan = search.best?.pieces ?? [];
    } else if (changes.length === 0) return this.plan;
    const cut = this.plan.findIndex((piece) => !setup.problem.checker.isClear(toEdge(piece)));
    if (cut >= 0) [this.plan, this.search] = [this.plan.slice(0, cut), undefined];
    return this.plan;
  }
}
