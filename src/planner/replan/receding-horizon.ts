import { isAtRest, type Piece, type State } from '../../math/trajectory.js';
import type { Source } from '../meter.js';
import { SWERVER } from '../optimizer/tuning.js';
import { compose, type Composition, type Ingredients } from '../presets.js';
import { prune } from '../std-trees/prune.js';
import { TreeRepair } from '../std-trees/tree-repair.js';
import type { TreeNode } from '../std-trees/tree.js';
import { speedOf, toNodeState, toPiece } from '../trajectory/edge.js';
import type { TreeView } from '../types.js';
import type { Course } from './course.js';
import type { HorizonPlanner, TickUpdate } from './horizon-planner.js';
import { Navigator } from './navigator.js';
import { TickBudget } from './tick-budget.js';
import { NAVIGATOR } from './tuning.js';

/** One tree for the whole flight. Its root moves with the drone, and its goal keeps a few seconds ahead. */
export class RecedingHorizon implements HorizonPlanner {
  noPath = false;
  private readonly parts: Composition;
  private readonly navigator: Navigator;
  private readonly repair: TreeRepair;
  private readonly budget: TickBudget;
  /** The plan reaches at least this far ahead, s: well beyond any stop, and the same however long the course. */
  private readonly horizon: number;
  private path: TreeNode[];
  /** The highest cruise since the path was last laid again, m/s. */
  private laidAt = 0;
  /** By the test that the safety policy uses, so that a retreat always has its turn before `no-path`. */
  private isResting: boolean;
  private ticksUnsolved = 0;
  private fruitlessRoutes = 0;
  /** The circumstances in which the present route was looked for. */
  private routing = { atRest: true, mapChanged: false, refuted: 0 };

  constructor(ingredients: Ingredients, start: State, course: Course) {
    const { limits, meter } = ingredients.problem;
    const parts = (this.parts = compose(ingredients, toNodeState(start)));
    this.navigator = new Navigator(parts, ingredients.cells, course, NAVIGATOR.headStart.flight);
    this.repair = new TreeRepair(parts.problem, parts.tree, parts.connector);
    this.budget = new TickBudget(meter, ingredients.settings);
    const stoppingTime = limits.velocity / limits.acceleration + limits.acceleration / limits.jerk;
    this.horizon = Math.max(4 + 1.5 * stoppingTime, Math.min(10, 36 / limits.velocity));
    this.path = [this.parts.tree.root];
    this.isResting = isAtRest(start);
    this.reroute();
  }

  get nodes(): number {
    return this.parts.tree.nodes.length;
  }

  get isStruggling(): boolean {
    return this.fruitlessRoutes >= 3;
  }

  get isSearching(): boolean {
    const { navigator } = this;
    return navigator.isRouting || (!navigator.noPath && !navigator.isSolved);
  }

  get source(): Source | undefined {
    return this.path.at(1)?.source;
  }

  treeView(): TreeView {
    return this.parts.tree.view();
  }

  update(update: TickUpdate): Piece[] {
    const { parts, navigator, repair, budget } = this;
    this.isResting = isAtRest(update.state);
    budget.beginTick(this.isResting && !navigator.isSolved);
    const wasSolved = navigator.isSolved;
    this.moveRoot(update);
    if (update.goalChange === 'passed') parts.tree.passGates(update.passed);
    if (this.path.length > 1 && update.goalChange !== 'new') repair.checkGates(this.path[1]);
    repair.noteChanges(update.changes);
    this.routing.mapChanged ||= update.changes.length > 0;
    this.checkPath();
    if (update.changes.length > 0 && navigator.isSolved) {
      for (const part of [...parts.improvers, parts.effort]) part?.review?.(parts.tree.pathTo(navigator.goal));
    }
    if (update.goalChange === 'moved') navigator.moveDestination(update.course);
    if (update.goalChange === 'new') {
      navigator.begin(update.course);
      parts.swerver?.forget();
      this.fruitlessRoutes = 0;
      this.reroute();
    } else if (update.goalChange === 'passed' && navigator.isBlockedAhead) this.reroute();
    else if (this.hasCruiseFallen()) this.layAgain();
    else if (wasSolved && !navigator.isSolved) this.recover(update.onPlan ? 0 : update.elapsed);
    else this.reconsiderRoute();

    while (!navigator.noPath && this.needsLeg() && budget.grantUrgent()) {
      // What grows from a moving root is cut off by the next tick.
      if (navigator.isGrowing && !navigator.isSolved && this.reroutesAtOnce) break;
      const hasRepaired = navigator.isGrowing && !navigator.isSolved && this.repairStep();
      if (!hasRepaired) navigator.step(this.legLength());
    }
    parts.dodger.review(navigator.goal, () => budget.grantUrgent());
    parts.dodger.guard(navigator.goal, () => this.improve());
    prune(parts.problem, parts.tree, parts.neighbourhood.maxNodes.flight, navigator.goal, navigator.front);

    this.path = parts.tree.pathTo(navigator.front.isReachable ? navigator.front : parts.tree.root);
    this.checkPath();
    this.judgeNoPath();
    if (navigator.noPath) return [];
    return parts.tree
      .pathTo(navigator.front)
      .slice(1)
      .map((node) => toPiece(node.edge));
  }

  /** A path that has changed is deformed at once. Another is looked for only as hard as it could pay. */
  private improve(): void {
    const { parts, navigator, budget } = this;
    if (!navigator.isSolved) return;
    const path = (): TreeNode[] => parts.tree.pathTo(navigator.goal);
    const search = (): unknown => navigator.improve() || this.repairStep() || navigator.grow();
    budget.allowSearch(parts.effort?.shareFor(path()) ?? 1);
    while (navigator.isSolved && budget.grantRoutine()) {
      if (parts.improvers.some((improver) => improver.isPressed?.(path()))) navigator.improve();
      else if (!budget.search(search)) break;
    }
  }

  private moveRoot({ state, elapsed, onPlan }: TickUpdate): void {
    const { tree } = this.parts;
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
    this.navigator.fallBackTo((last < before ? repair.stub(path[last], path[last + 1]) : undefined) ?? path[last]);
  }

  private recover(late: number): void {
    const { parts, navigator, budget } = this;
    budget.grantUrgent();
    if (parts.pathRepair) parts.problem.meter.as('deformation', () => parts.pathRepair?.mend(this.path, late));
    else while (!navigator.isSolved && budget.grantUrgent() && this.repairStep());
    if (!navigator.isSolved && !this.swerve(parts.swerver?.bypass(this.path)) && !navigator.isRouting) this.reroute();
  }

  private hasCruiseFallen(): boolean {
    const { cruise } = this.parts.problem.risk;
    this.laidAt = Math.max(this.laidAt, cruise);
    return cruise < NAVIGATOR.slowdown * this.laidAt;
  }

  /** Deformation would take many ticks to slow a whole path down. */
  private layAgain(): void {
    const { tree, problem } = this.parts;
    this.laidAt = problem.risk.cruise;
    tree.cut(this.navigator.goal);
    this.navigator.fallBackTo(tree.root);
    this.reroute();
  }

  private swerve(tip: TreeNode | undefined): boolean {
    if (!tip) return false;
    this.reroute();
    this.navigator.rerouteFrom(tip);
    this.routing.atRest = false;
    return true;
  }

  private repairStep(): boolean {
    return this.parts.problem.meter.as('tree', () => this.repair.step(this.navigator.goal));
  }

  private reconsiderRoute(): void {
    const { navigator, routing } = this;
    if (navigator.noPath && (routing.mapChanged || !routing.atRest)) return this.reroute(routing.refuted);
    if (navigator.isSolved) this.fruitlessRoutes = 0;
    const { swerver, tree } = this.parts;
    const isLeadShort = navigator.isGrowing || !navigator.front.isReachable || navigator.front.time < SWERVER.leastLeft;
    if (navigator.isSolved) this.swerve(swerver?.overtake(tree.pathTo(navigator.goal)));
    else if (isLeadShort) this.swerve(swerver?.goOn());
    this.ticksUnsolved = navigator.isGrowing && !navigator.isSolved ? this.ticksUnsolved + 1 : 0;
    if (this.ticksUnsolved <= (this.reroutesAtOnce ? 0 : NAVIGATOR.patience)) return;
    if (routing.atRest) this.fruitlessRoutes++;
    this.reroute();
  }

  /** Whether to seek a new route as soon as every seed on this one has failed. */
  private get reroutesAtOnce(): boolean {
    return this.parts.seeder !== undefined && speedOf(this.parts.tree.root.state) > 1e-6;
  }

  private reroute(refuted = 0): void {
    this.navigator.reroute();
    this.routing = { atRest: this.isResting, mapChanged: false, refuted };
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
    const { navigator, parts } = this;
    if (!navigator.hasLeg || !navigator.isSolved) return true;
    if (navigator.isAtRouteEnd) return false;
    return (
      parts.tree.pathTo(navigator.goal).reduce((time, node) => time + (node.parent ? node.edge[0] : 0), 0) <
      this.horizon
    );
  }

  /** m */
  private legLength(): number {
    const seconds = this.navigator.hasLeg ? this.horizon / 3 : this.horizon;
    return Math.max(seconds * this.parts.problem.limits.velocity, 3);
  }
}
