import { WORK } from '../meter.js';
import type { Problem } from '../objective/problem.js';
import { leastCost } from '../trajectory/lower-bounds.js';
import type { Tree, TreeNode } from './tree.js';

/** Removes the least promising leaves while there are too many nodes. Neither the goal nor `kept` is one of them. */
export function prune(problem: Problem, tree: Tree, maxNodes: number, kept: TreeNode): void {
  const { goal } = tree;
  const surplus = tree.nodes.length - maxNodes;
  if (surplus <= 0) return;
  problem.meter.add(10 * tree.nodes.length * WORK.nodeVisit);
  const worstFirst = tree.nodes
    .filter((node) => node.children.length === 0 && node !== goal && node !== kept && node !== tree.root)
    .map((node) => ({ node, estimate: Math.min(1e30, node.cost + leastCost(problem, node.state, goal.state)) }))
    .sort((a, b) => b.estimate - a.estimate);
  // A tenth more, so that the sort is not needed again at once.
  for (const { node } of worstFirst.slice(0, surplus + maxNodes / 10)) tree.remove(node);
}
