import { MinHeap } from '../../math/min-heap.js';
import { Connector } from './connector.js';
import { deformUnit, selectUnits } from './units.js';
import { positionOf, type NodeState } from '../trajectory/edge.js';
import { Route } from '../guide/route.js';
import { WORK } from '../meter.js';
import type { PatchOptimizer } from '../trajectory/patch.js';
import type { Problem } from '../space/problem.js';
import { riskAlong } from '../space/risk.js';
import { sampleState } from './sampler.js';
import { deformBestPath } from '../optimizer/best-path.js';
import { Detours } from '../optimizer/detours.js';
import { PathDeformer } from '../optimizer/path-deformer.js';
import { Tree, type TreeNode } from './tree.js';
import { createBundleOptimizer } from './unit-bundle.js';

/** The share of the work that goes to corridors. */
const CORRIDOR_SHARE = 0.5;
const REVIEWED_EDGES = 4;
/** In seconds of flight. */
const TOLERATED_RISK = 0.01;
/** The share of the work that goes to deforming a best path that has not changed. */
const BEST_PATH_SHARE = 0.08;

/** Spatio-temporal deformable trees. The settings choose the search, the deformation and its variant. */
export class StdTrees {
  readonly tree: Tree;
  readonly connector: Connector;
  readonly paths: PathDeformer;
  goal: TreeNode;
  /** Samples lie around it. */
  guide: Route;
  private readonly detours: Detours;
  private readonly optimizeUnit: PatchOptimizer;
  /** The best path as it was when last deformed. */
  private refined = new Set<TreeNode>();
  /** The meter's totals at which these are due again. */
  private nextBestPath = 0;
  private nextCorridor = 0;

  constructor(
    readonly problem: Problem,
    start: NodeState,
    goal: NodeState,
    private readonly maxNodes: number,
  ) {
    this.tree = new Tree(start, problem.settings.rho);
    this.goal = this.tree.add(goal);
    this.guide = new Route([positionOf(start), positionOf(goal)]);
    this.connector = new Connector(problem, this.tree);
    this.paths = new PathDeformer(problem, this.tree);
    this.detours = new Detours(problem, this.paths);
    this.optimizeUnit = createBundleOptimizer(problem);
  }

  get isSolved(): boolean {
    return this.goal.isReachable;
  }

  /** One pass of the loop of Algorithm 1. */
  iterate(): void {
    const { problem, connector, tree } = this;
    const sample = sampleState(problem, this.guide);
    const near = sample && connector.backwardNear(sample, this.goal);
    const node = near && connector.chooseParent(near, sample, this.ceilingAt(sample));
    if (!node) return;
    this.tryConnectGoal(node);
    if (this.isDeforming) this.deformInOrder(selectUnits(tree, node.parent as TreeNode, problem.settings.variant));
    this.rewireInCascade(node);
  }

  /** What `fast` does between iterations: it deforms the best path, or tries a corridor. False if neither is due. */
  refine(): boolean {
    if (!this.isDeforming) return false;
    const { problem, goal } = this;
    const { settings, meter } = problem;
    const began = meter.total;
    const path = this.tree.pathTo(goal);
    const isChanged = path.some((node) => node.parent && !this.refined.has(node));
    if (settings.deformBestPath && (isChanged || began >= this.nextBestPath)) {
      const before = goal.cost;
      deformBestPath(problem, this.paths, path, isChanged);
      if (!meter.isSpent() && goal.cost > 0.98 * before) this.refined = new Set(this.tree.pathTo(goal));
      this.nextBestPath = began + (meter.total - began) / BEST_PATH_SHARE;
    } else if (settings.corridorBranches && began >= this.nextCorridor) {
      this.detours.tryCorridor(path);
      this.nextCorridor = began + (meter.total - began + WORK.iteration) / CORRIDOR_SHARE;
    } else return false;
    return true;
  }

  /** After the map has changed: makes the best path due for deformation if a surface has come too near its next edges. */
  reviewBestPath(): void {
    const ahead = this.tree.pathTo(this.goal).slice(1, REVIEWED_EDGES + 1);
    const risk = riskAlong(
      this.problem,
      ahead.map((node) => node.edge),
      'room',
    );
    if (risk > TOLERATED_RISK * this.problem.settings.rho) this.refined.clear();
  }

  tryConnectGoal(node: TreeNode): boolean {
    return this.connector.tryRewire(node, this.goal);
  }

  /** Removes the least promising leaves while there are too many nodes. `kept` is never one of them. */
  prune(kept?: TreeNode): void {
    const { tree, problem, goal } = this;
    const surplus = tree.nodes.length - this.maxNodes;
    if (surplus <= 0) return;
    problem.meter.add(10 * tree.nodes.length * WORK.nodeVisit);
    const worstFirst = tree.nodes
      .filter((node) => node.children.length === 0 && node !== goal && node !== kept && node !== tree.root)
      .map((node) => ({ node, estimate: Math.min(1e30, node.cost + problem.leastCost(node.state, goal.state)) }))
      .sort((a, b) => b.estimate - a.estimate);
    for (const { node } of worstFirst.slice(0, surplus + this.maxNodes / 10)) tree.remove(node);
  }

  /** Deformation waits for the first solution, so that it takes no time from finding one. */
  private get isDeforming(): boolean {
    return this.isSolved && this.problem.settings.deform !== 'none';
  }

  /** The cost from the start above which a state cannot lead to a better solution. */
  private ceilingAt(state: NodeState): number {
    return this.goal.cost - this.problem.leastCost(state, this.goal.state);
  }

  private deformInOrder(units: TreeNode[]): void {
    const { problem, tree, goal } = this;
    const { settings, meter } = problem;
    // Unit by unit, the best path would be bent for the good of its many side branches.
    const spared = new Set(settings.deformBestPath ? tree.pathTo(goal) : []);
    let left = settings.deformBestPath ? 1 : Infinity;
    for (const node of units) {
      if (left === 0 || meter.isSpent()) return;
      if (spared.has(node) || (settings.deformBestPath && node.isSettled)) continue;
      deformUnit(problem, tree, node, goal, this.optimizeUnit);
      node.isSettled = true;
      left--;
    }
  }

  /** kRRT rewires nothing, kRRT* the new node's neighbours, and kRRT# goes on from every node whose cost fell. */
  private rewireInCascade(newNode: TreeNode): void {
    const { problem, tree, connector, goal } = this;
    const { search } = problem.settings;
    if (search === 'krrt') return;
    const queue = new MinHeap();
    const waiting = new Set([newNode]);
    queue.push(newNode.index, 0);
    while (queue.size > 0 && !problem.meter.isSpent()) {
      const parent = tree.nodes[queue.pop()];
      waiting.delete(parent);
      for (const neighbour of connector.forwardNear(parent.state)) {
        if (!connector.tryRewire(parent, neighbour) || search !== 'krrt-sharp') continue;
        for (const node of tree.subtree(neighbour)) {
          const estimate = node.cost + problem.leastCost(node.state, goal.state);
          if (node === goal || estimate >= goal.cost || waiting.has(node)) continue;
          waiting.add(node);
          queue.push(node.index, estimate);
        }
      }
    }
  }
}
