import type { Piece, State } from '../../math/trajectory.js';
import { speedOf, toNodeState, toPiece } from '../trajectory/edge.js';
import { Navigator } from '../navigator.js';
import type { Problem } from '../space/problem.js';
import { StdTrees } from '../std-trees/std-trees.js';
import type { TreeNode } from '../std-trees/tree.js';
import type { TreeView } from '../types.js';
import type { PlanKeeper, TickUpdate } from './horizon-planner.js';
import { TickBudget } from './tick-budget.js';
import { TreeRepair } from '../optimizer/tree-repair.js';

const MAX_NODES = { lazy: 150, all: 600 };
/** Ticks of growth without a plan after which the route is looked for again. */
const PATIENCE = 40;

/** One tree for the whole flight. Its root moves with the drone, and its goal keeps a few seconds ahead. */
export class TreeKeeper implements PlanKeeper {
  noPath = false;
  private readonly search: StdTrees;
  private readonly navigator: Navigator;
  private readonly repair: TreeRepair;
  private readonly budget: TickBudget;
  /** The plan reaches at least this far ahead, s: well beyond any stop, and the same however long the course. */
  private readonly horizon: number;
  private path: TreeNode[];
  private ticksUnsolved = 0;
  private fruitlessRoutes = 0;
  /** The circumstances in which the present route was looked for. */
  private routing = { atRest: true, mapChanged: false, refuted: 0 };

  constructor(
    private readonly problem: Problem,
    start: State,
    private goal: State,
  ) {
    const { limits, settings } = problem;
    const maxNodes = settings.lazyNeighbours ? MAX_NODES.lazy : MAX_NODES.all;
    this.search = new StdTrees(problem, toNodeState(start), toNodeState(goal), maxNodes);
    this.navigator = new Navigator(this.search, toNodeState(goal));
    this.repair = new TreeRepair(this.search);
    this.budget = new TickBudget(problem);
    const stoppingTime = limits.velocity / limits.acceleration + limits.acceleration / limits.jerk;
    this.horizon = Math.max(4 + 1.5 * stoppingTime, Math.min(10, 36 / limits.velocity));
    this.path = [this.search.tree.root];
    this.reroute();
  }

  get nodes(): number {
    return this.search.tree.nodes.length;
  }

  get isStruggling(): boolean {
    return this.fruitlessRoutes >= 3;
  }

  treeView(): TreeView {
    return this.search.tree.view();
  }

  update(update: TickUpdate): Piece[] {
    const { search, navigator, repair, budget } = this;
    budget.beginTick();
    const wasSolved = search.isSolved;
    this.moveRoot(update);
    repair.noteChanges(update.changes);
    this.routing.mapChanged ||= update.changes.length > 0;
    this.checkPath();
    if (update.changes.length > 0 && search.isSolved) search.reviewBestPath();
    if (update.goal !== this.goal) {
      this.goal = update.goal;
      this.fruitlessRoutes = 0;
      this.reroute();
    } else if (wasSolved && !search.isSolved) this.recover(update.onPlan ? 0 : update.elapsed);
    else this.reconsiderRoute();

    while (!navigator.noPath && this.needsLeg() && budget.allowsUrgent()) {
      // What grows from a moving root is cut off by the next tick.
      if (navigator.isGrowing && !search.isSolved && this.isHasty) break;
      const hasRepaired = navigator.isGrowing && !search.isSolved && repair.step();
      if (!hasRepaired) navigator.step(this.legLength());
    }
    while (search.isSolved && budget.allowsMore()) if (!search.refine() && !repair.step()) search.iterate();
    search.prune(navigator.front);

    if (search.isSolved) navigator.front = search.goal;
    this.path = search.tree.pathTo(navigator.front.isReachable ? navigator.front : search.tree.root);
    this.checkPath();
    this.judgeNoPath();
    if (navigator.noPath) return [];
    return search.tree
      .pathTo(navigator.front)
      .slice(1)
      .map((node) => toPiece(node.edge));
  }

  private moveRoot({ state, elapsed, onPlan }: TickUpdate): void {
    const { tree } = this.search;
    const present = toNodeState(state);
    if (onPlan) tree.advanceRoot(this.navigator.front, elapsed);
    else if (present.some((x, i) => Math.abs(x - tree.root.state[i]) > 1e-9)) tree.moveRoot(present);
    this.path = this.path.filter((node) => node.index >= 0);
  }

  /** Afterwards the drone is led only as far as the path is whole. */
  private checkPath(): void {
    const { path, repair } = this;
    const wholeUpTo = (): number => path.findLastIndex((node) => node.isReachable);
    const before = wholeUpTo();
    repair.check(path);
    const last = wholeUpTo();
    this.navigator.front = (last < before ? repair.stub(path[last], path[last + 1]) : undefined) ?? path[last];
  }

  private recover(late: number): void {
    const { search, repair, budget, problem } = this;
    budget.allowsUrgent();
    if (problem.settings.deformBestPath) repair.mend(this.path, late);
    else while (!search.isSolved && budget.allowsUrgent() && repair.step());
    if (!search.isSolved && !this.navigator.isRouting) this.reroute();
  }

  private reconsiderRoute(): void {
    const { navigator, routing, search } = this;
    if (navigator.noPath && (routing.mapChanged || !routing.atRest)) return this.reroute(routing.refuted);
    if (search.isSolved) this.fruitlessRoutes = 0;
    this.ticksUnsolved = navigator.isGrowing && !search.isSolved ? this.ticksUnsolved + 1 : 0;
    if (this.ticksUnsolved <= (this.isHasty ? 0 : PATIENCE)) return;
    if (routing.atRest) this.fruitlessRoutes++;
    this.reroute();
  }

  /** Whether to seek a new route as soon as every seed on this one has failed. */
  private get isHasty(): boolean {
    return this.problem.settings.seedFromGuide && speedOf(this.search.tree.root.state) > 1e-6;
  }

  private reroute(refuted = 0): void {
    this.navigator.reroute(toNodeState(this.goal));
    this.routing = { atRest: speedOf(this.search.tree.root.state) < 1e-6, mapChanged: false, refuted };
    this.ticksUnsolved = 0;
  }

  /** A search that began in motion, or on a map that has changed since, is no proof by itself. */
  private judgeNoPath(): void {
    const { routing } = this;
    const isRefuted = this.navigator.noPath && routing.atRest;
    this.noPath = isRefuted && (!routing.mapChanged || routing.refuted > 0);
    if (isRefuted) routing.refuted++;
  }

  private needsLeg(): boolean {
    const { navigator, search } = this;
    if (!navigator.hasLeg || !search.isSolved) return true;
    if (navigator.isComplete) return false;
    return (
      search.tree.pathTo(search.goal).reduce((time, node) => time + (node.parent ? node.edge[0] : 0), 0) < this.horizon
    );
  }

  /** m */
  private legLength(): number {
    const seconds = this.navigator.hasLeg ? this.horizon / 3 : this.horizon;
    return Math.max(seconds * this.problem.limits.velocity, 3);
  }
}
