import { distance, type Vec3 } from '../../math/vec3.js';
import { coordinateAt, gapBetween, positionOf, speedOf } from '../edge.js';
import type { Problem } from '../problem.js';
import type { Tree, TreeNode } from '../tree.js';
import { knotsOf } from './chain.js';
import type { PathDeformer } from './path-deformer.js';

/** The most edges deformed at once, so that one deformation stays short on a long path. */
const WINDOW = 24;
/** Nodes of the best path that give way on each side of a detour. */
const CONTEXT = 2;
/** A detour aims to be back on the best path this long after its furthest point, s. */
const REJOIN_TIME = 1.2;

/** Deforms a stretch of the best path, all of it if it is short. Returns whether the cost fell. */
export function deformBestPath(problem: Problem, deformer: PathDeformer, path: readonly TreeNode[]): boolean {
  const first = path.length > WINDOW + 1 ? problem.random.index(path.length - WINDOW) : 0;
  const stretch = path.slice(first, first + WINDOW + 1);
  const [from, to] = [stretch[0], stretch[stretch.length - 1]];
  const toBeat = (to.cost - from.cost) * (1 - 1e-4);
  return deformer.tryPath(from, knotsOf(stretch.slice(1)), to, { warm: problem.random.index(2) === 0, toBeat });
}

/** The point of a path that is nearest to another, roughly: its edge's far node, and the time left to that node. */
function nearestOnPath(path: readonly TreeNode[], point: Vec3): { index: number; timeLeft: number; at: Vec3 } {
  let best = { index: 1, timeLeft: 0, at: point };
  let least = Infinity;
  for (let index = 1; index < path.length; index++) {
    const { edge, state } = path[index];
    if (distance(point, positionOf(state)) - 1.5 * gapBetween(state, path[index - 1].state) > least) continue;
    for (let sixth = 1; sixth <= 6; sixth++) {
      const t = (edge[0] * sixth) / 6;
      const at: Vec3 = [coordinateAt(edge, 1, t), coordinateAt(edge, 7, t), coordinateAt(edge, 13, t)];
      const gap = distance(at, point);
      if (gap < least) [best, least] = [{ index, timeLeft: edge[0] - t, at }, gap];
    }
  }
  return best;
}

/**
 * A new branch is rough, so it seldom beats a deformed path as it stands. If an obstacle lies between the two, the
 * branch is led back to the path and deformed, and wins if it is then cheaper.
 */
export function deformDetour(
  problem: Problem,
  tree: Tree,
  deformer: PathDeformer,
  path: readonly TreeNode[],
  tip: TreeNode,
): boolean {
  const nearest = nearestOnPath(path, positionOf(tip.state));
  if (problem.space.isSegmentFree(positionOf(tip.state), nearest.at)) return false;
  const branch = tree.pathTo(tip);
  const fork = branch.findIndex((node, i) => node !== path[i]) - 1;
  if (fork < 0) return false;
  let rejoin = nearest.index;
  for (let time = nearest.timeLeft; time < REJOIN_TIME && rejoin < path.length - 1;) time += path[++rejoin].edge[0];
  const first = Math.max(0, fork - CONTEXT);
  const last = Math.min(path.length - 1, rejoin + CONTEXT);
  if (rejoin <= fork || last - first > WINDOW) return false;

  const back = path[rejoin].state;
  const speed = Math.max((speedOf(tip.state) + speedOf(back)) / 2, 0.3 * problem.limits.velocity);
  const knots = [
    ...knotsOf(branch.slice(first + 1)),
    { state: back, duration: Math.max(0.3, gapBetween(tip.state, back) / speed) },
    ...knotsOf(path.slice(rejoin + 1, last + 1)),
  ];
  return deformer.tryPath(path[first], knots, path[last], {
    toBeat: (path[last].cost - path[first].cost) * (1 - 1e-4),
  });
}
