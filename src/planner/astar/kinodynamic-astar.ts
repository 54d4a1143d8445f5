// The paper's search-based baseline: weighted A* over motion primitives.
import { MinHeap } from '../../math/min-heap.js';
import { totalDuration } from '../../math/trajectory.js';
import { WORK } from '../meter.js';
import type { Problem } from '../objective/problem.js';
import {
  createEdge,
  gapBetween,
  leastTime,
  MIN_DURATION,
  solveEdge,
  speedOf,
  toPiece,
  TransitionCost,
  type Edge,
  type NodeState,
} from '../trajectory/edge.js';
import { TREE_VIEW_STRIDE, type Search, type Solution, type TreeView } from '../types.js';
import { MotionLattice } from './motion-lattice.js';
import { ASTAR } from './tuning.js';

const PRIMITIVES = 27;

class KinodynamicAstar implements Search {
  iterations = 0;
  best: Solution | undefined = undefined;
  /** A lattice that runs dry proves nothing. */
  readonly noPath = false;
  finished = false;
  private refinement = 0;
  private lattice: MotionLattice;
  private readonly open = new MinHeap();
  private readonly transition: TransitionCost;
  /** The goal is shot at from this near, m: about twice the way needed to stop. */
  private readonly shotRange: number;
  private readonly here = new Float64Array(9);
  private readonly there = new Float64Array(9);
  private readonly edge = createEdge();

  constructor(
    private readonly problem: Problem,
    private readonly start: NodeState,
    private readonly goal: NodeState,
    private readonly weight: number,
  ) {
    const { velocity, acceleration, jerk } = problem.limits;
    this.shotRange = 1 + velocity * (velocity / acceleration + acceleration / jerk);
    this.transition = new TransitionCost(problem.rho);
    this.lattice = new MotionLattice(problem, start, 0);
    this.open.push(0, 0);
    if (start.every((x, i) => x === goal[i])) {
      this.best = { cost: 0, duration: 0, pieces: [] };
      this.finished = true;
    }
  }

  get work(): number {
    return this.problem.meter.total;
  }

  /** Expands one node. */
  iterate(): void {
    if (this.finished) return;
    const { lattice, open, here } = this;
    this.iterations++;
    this.problem.meter.add(WORK.iteration);
    if (open.size === 0) return this.refine();
    const node = open.pop();
    if (lattice.isClosed(node)) return;
    lattice.close(node);
    lattice.stateOf(node, here);
    const isBeaten = this.best !== undefined && this.priority(here, lattice.costOf(node)) >= this.best.cost;
    this.finished = isBeaten || lattice.count > ASTAR.maxNodes - PRIMITIVES;
    if (this.finished) return;
    if (gapBetween(here, this.goal) < this.shotRange) this.shoot(node);
    this.expand(node);
  }

  /** The expanded nodes' edges; only the first, if there are very many. */
  treeView(): TreeView {
    const { lattice } = this;
    const drawn: number[] = [];
    for (let node = 1; node < lattice.count && drawn.length < ASTAR.maxDrawn; node++) {
      if (lattice.isClosed(node)) drawn.push(node);
    }
    const edges = new Float64Array(drawn.length * TREE_VIEW_STRIDE);
    drawn.forEach((node, i) => edges.set(this.edgeInto(node), i * TREE_VIEW_STRIDE));
    return { edges, costs: Float32Array.from(drawn, (node) => lattice.costOf(node)) };
  }

  private refine(): void {
    this.finished = this.best !== undefined || this.refinement === ASTAR.refinements;
    if (this.finished) return;
    this.lattice = new MotionLattice(this.problem, this.start, ++this.refinement);
    this.open.push(0, 0);
  }

  /** The cheapest duration to the goal among those that the speed limit allows, with no other constraint. */
  private freeDuration(state: NodeState): number {
    const { problem, goal } = this;
    problem.meter.add(WORK.durationSolve);
    return this.transition
      .between(state, goal)
      .optimalDuration(Math.max(MIN_DURATION, leastTime(problem.limits, state, goal)));
  }

  /** g + w·h. No trajectory costs less than h, for it only relaxes constraints. */
  private priority(state: NodeState, cost: number): number {
    return cost + this.weight * this.transition.at(this.freeDuration(state));
  }

  private expand(node: number): void {
    const { problem, lattice, here, there } = this;
    // A start over the speed limit may only slow down.
    const fastest = Math.max(problem.limits.velocity, speedOf(here) - 1e-6);
    problem.meter.add(PRIMITIVES * WORK.primitive);
    for (let primitive = 0; primitive < PRIMITIVES; primitive++) {
      const jerk = lattice.follow(here, primitive, there);
      if (speedOf(there) > fastest || !this.isOpen(there)) continue;
      const cost = lattice.costOf(node) + lattice.duration * (problem.rho + (jerk * jerk) / 2);
      const next = lattice.nodeFor(there);
      if (lattice.isClosed(next) || cost >= lattice.costOf(next)) continue;
      if (!problem.checker.isValid(lattice.edgeBetween(here, there, this.edge))) continue;
      lattice.reach(next, there, node, cost);
      this.open.push(next, this.priority(there, cost));
    }
  }

  /** A cheap test of a primitive's end, which keeps hopeless cells out of the lattice. */
  private isOpen(state: NodeState): boolean {
    const { space } = this.problem;
    for (let axis = 0; axis < 3; axis++) {
      if (state[axis] < space.bounds.min[axis] || state[axis] > space.bounds.max[axis]) return false;
    }
    return space.room(state[0], state[1], state[2]) >= 0;
  }

  /** No lattice meets the goal exactly, so the last edge is a closed-form one. */
  private shoot(node: number): void {
    const { problem, lattice, here, edge } = this;
    for (let i = 0, duration = this.freeDuration(here); i <= ASTAR.lengthenings; i++, duration *= ASTAR.lengthening) {
      const cost = lattice.costOf(node) + this.transition.at(duration);
      if (cost >= (this.best?.cost ?? Infinity)) return;
      if (!problem.checker.obeysLimits(solveEdge(edge, here, this.goal, duration))) continue;
      if (!problem.checker.isClear(edge)) return;
      const pieces = [toPiece(edge)];
      for (let up = node; up !== 0; up = lattice.parentOf(up)) pieces.push(toPiece(this.edgeInto(up)));
      this.best = { cost, duration: totalDuration(pieces), pieces: pieces.reverse() };
      return;
    }
  }

  private edgeInto(node: number): Edge {
    const { lattice } = this;
    const from = lattice.stateOf(lattice.parentOf(node), new Float64Array(9));
    return lattice.edgeBetween(from, lattice.stateOf(node, new Float64Array(9)), createEdge());
  }
}

/** It finishes with its solution, or without one once its finest lattice runs dry or its memory is full. */
export const createAstarSearch = (problem: Problem, start: NodeState, goal: NodeState, weight: number): Search =>
  new KinodynamicAstar(problem, start, goal, weight);
