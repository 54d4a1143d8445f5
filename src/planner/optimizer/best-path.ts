import { stateAt } from '../trajectory/edge.js';
import type { Problem } from '../space/problem.js';
import type { TreeNode } from '../std-trees/tree.js';
import { knotInterval, knotsOf, type Knot } from '../trajectory/knots.js';
import type { PathDeformer } from './path-deformer.js';

/** The most edges deformed at once, so that one deformation stays short on a long path. */
export const WINDOW = 30;

/** Knots at equal times along the edges of some nodes. */
function respaced(nodes: readonly TreeNode[], interval: number): Knot[] {
  const total = nodes.reduce((sum, node) => sum + node.edge[0], 0);
  const parts = Math.max(2, Math.round(total / interval));
  const duration = total / parts;
  const knots: Knot[] = [];
  for (let part = 1, i = 0, time = duration; part < parts; part++, time += duration) {
    while (time > nodes[i].edge[0]) time -= nodes[i++].edge[0];
    knots.push({ state: stateAt(nodes[i].edge, time), duration });
  }
  return [...knots, { state: nodes[nodes.length - 1].state, duration }];
}

/** Deforms the best path, or a stretch of a long one, with the nodes it has or with new ones. True if the cost fell. */
export function deformBestPath(
  problem: Problem,
  deformer: PathDeformer,
  path: readonly TreeNode[],
  keepNodes: boolean,
): boolean {
  const { random } = problem;
  const first = path.length > WINDOW + 1 ? random.index(path.length - WINDOW) : 0;
  const stretch = path.slice(first, first + WINDOW + 1);
  const nodes = stretch.slice(1);
  const knots = keepNodes ? knotsOf(nodes) : respaced(nodes, random.between(0.55, 1.1) * knotInterval(problem));
  return deformer.tryInstead(stretch, knots, 'room');
}
