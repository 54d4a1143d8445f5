// The paper's "Trajectory Tree Deformation": units, their weights and the four variants.
import { edgeCost, toPiece } from '../trajectory/edge.js';
import { areValid, patchEdges, type Patch, type PatchOptimizer } from '../trajectory/patch.js';
import type { Problem } from '../space/problem.js';
import type { PlannerSettings } from '../settings.js';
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

/** d_n: the number of paths from the root that use the edge into a node, each weighed by its promise if asked. */
export function edgeWeight(problem: Problem, tree: Tree, node: TreeNode, goal: TreeNode): number {
  if (!problem.settings.costToGoWeight) return 1 + node.descendants;
  return tree.subtree(node).reduce((sum, { cost, state }) => {
    const promise = Math.min(1, goal.cost / (cost + problem.leastCost(state, goal.state)));
    const squared = promise * promise;
    return sum + squared * squared * squared * squared;
  }, 0);
}

/** Optimises one node's state and the durations of its edges. Nothing changes unless the result is valid and better. */
export function deformUnit(
  problem: Problem,
  tree: Tree,
  node: TreeNode,
  goal: TreeNode,
  optimize: PatchOptimizer,
): boolean {
  const parent = node.parent as TreeNode;
  const heads = [node, ...node.children];
  const patch: Patch = {
    states: [parent.state, node.state.slice(), ...node.children.map((child) => child.state)],
    free: [false, true, ...node.children.map(() => false)],
    links: heads.map((head, i) => ({
      from: i === 0 ? 0 : 1,
      to: i + 1,
      duration: head.edge[0],
      weight: edgeWeight(problem, tree, head, goal),
    })),
  };
  optimize(patch);
  const edges = patchEdges(patch);
  const gain = heads.reduce(
    (sum, head, i) => sum + patch.links[i].weight * (head.edgeCost - edgeCost(edges[i], problem.settings.rho)),
    0,
  );
  const kept = gain > 0 && areValid(problem, edges);
  problem.onDeformation?.({ before: heads.map((head) => toPiece(head.edge)), after: edges.map(toPiece), kept });
  if (!kept) return false;
  node.state.set(patch.states[1]);
  heads.forEach((head, i) => tree.connect(head, i === 0 ? parent : node, edges[i]));
  return true;
}
