// The paper's "Trajectory Tree Deformation": units, their weights and the four variants.
import type { PlannerSettings } from '../settings.js';
import type { Problem } from '../space/problem.js';
import { edgeCost, toPiece } from '../trajectory/edge.js';
import { leastCost } from '../trajectory/lower-bounds.js';
import { patchEdges, type Patch, type PatchOptimizer } from '../trajectory/patch.js';
import type { DeformationListener } from '../types.js';
import type { Tree, TreeNode } from './tree.js';

/** SelectDeformationUnits: the nodes whose units are deformed after `parent` gained a child, in their order. */
export function selectUnits(tree: Tree, parent: TreeNode, variant: PlannerSettings['variant']): TreeNode[] {
  const select = {
    node: () => [parent],
    trunk: () => tree.pathTo(parent),
    branch: () => tree.subtree(parent),
    tree: () => tree.subtree(tree.root),
  };
  return select[variant]().filter((node) => node !== tree.root && node.children.length > 0);
}

/** d_n: the number of paths from the root that use the edge into a node. */
export const pathCount = (node: TreeNode): number => 1 + node.descendants;

/** The paper's optional weight: the same paths, each weighed by how near its cost-to-go lets it come to the best. */
export function promiseWeight(problem: Problem, tree: Tree, node: TreeNode, goal: TreeNode): number {
  return tree.subtree(node).reduce((sum, { cost, state }) => {
    const promise = Math.min(1, goal.cost / (cost + leastCost(problem, state, goal.state)));
    const squared = promise * promise;
    return sum + squared * squared * squared * squared;
  }, 0);
}

/** Which of the selected units are deformed. */
export type UnitFilter = (units: TreeNode[], bestPath: readonly TreeNode[]) => TreeNode[];

export const everyUnit: UnitFilter = (units) => units;

/** For when the best path is deformed whole. Unit by unit, it would be bent for the good of its many side branches. */
export const oneSideUnit: UnitFilter = (units, bestPath) =>
  units.filter((node) => !node.isSettled && !bestPath.includes(node)).slice(0, 1);

export interface UnitSettings extends Pick<PlannerSettings, 'variant' | 'costToGoWeight'> {
  filter: UnitFilter;
}

/** Deforms the tree a unit at a time. */
export class UnitDeformer {
  constructor(
    private readonly problem: Problem,
    private readonly tree: Tree,
    private readonly optimize: PatchOptimizer,
    private readonly settings: UnitSettings,
    private readonly listener?: DeformationListener,
  ) {}

  selectDeformationUnits(parent: TreeNode, goal: TreeNode): TreeNode[] {
    const { tree, settings } = this;
    return settings.filter(selectUnits(tree, parent, settings.variant), tree.pathTo(goal));
  }

  deformInOrder(units: readonly TreeNode[], goal: TreeNode): void {
    for (const node of units) {
      if (this.problem.meter.isSpent()) return;
      this.deform(node, goal);
      node.isSettled = true;
    }
  }

  /** Optimises one node's state and the durations of its edges. Nothing changes unless the result is valid and better. */
  private deform(node: TreeNode, goal: TreeNode): void {
    const { problem, tree } = this;
    const parent = node.parent as TreeNode;
    const heads = [node, ...node.children];
    if (heads.some((head) => head.nextGate !== parent.nextGate)) return;
    const patch: Patch = {
      states: [parent.state, node.state.slice(), ...node.children.map((child) => child.state)],
      free: [false, true, ...node.children.map(() => false)],
      links: heads.map((head, i) => ({
        from: i === 0 ? 0 : 1,
        to: i + 1,
        duration: head.edge[0],
        weight: this.settings.costToGoWeight ? promiseWeight(problem, tree, head, goal) : pathCount(head),
      })),
    };
    this.optimize(patch);
    const edges = patchEdges(patch);
    const gain = heads.reduce(
      (sum, head, i) => sum + patch.links[i].weight * (head.edgeCost - edgeCost(edges[i], problem.rho)),
      0,
    );
    const kept = gain > 0 && problem.checker.areValid(edges);
    this.listener?.({ before: heads.map((head) => toPiece(head.edge)), after: edges.map(toPiece), kept });
    if (!kept) return;
    node.state.set(patch.states[1]);
    heads.forEach((head, i) => tree.connect(head, i === 0 ? parent : node, edges[i]));
  }
}
