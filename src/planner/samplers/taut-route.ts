import { Route } from '../guide/route.js';
import type { Problem } from '../objective/problem.js';
import type { TreeNode } from '../std-trees/tree.js';
import { pointOn, positionOf } from '../trajectory/edge.js';

/** The way that the drone would go if nothing moved: a path pulled taut, without its dodges. */
export function tautRoute({ space }: Problem, path: readonly TreeNode[]): Route {
  const points = path.flatMap(({ edge, state, nextGate }, i) =>
    (i === 0 ? [positionOf(state)] : [0.25, 0.5, 0.75, 1].map((share) => pointOn(edge, share * edge[0]))).map((at) => ({
      at,
      // An edge that passes a gate keeps its bends.
      isKept: i > 0 && nextGate !== path[i - 1].nextGate,
    })),
  );
  const corners = [points[0].at];
  for (let from = 0; from < points.length - 1;) {
    const kept = points.findIndex(({ isKept }, i) => i > from && isKept);
    let to = kept < 0 ? points.length - 1 : kept;
    while (to > from + 1 && !space.isSegmentFree(points[from].at, points[to].at)) to -= to - from > 8 ? 3 : 1;
    corners.push(points[(from = to)].at);
  }
  return new Route(corners);
}
