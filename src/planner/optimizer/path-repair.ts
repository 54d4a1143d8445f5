import { searchLanes } from '../guide/lane-search.js';
import { Route } from '../guide/route.js';
import type { Problem } from '../space/problem.js';
import type { TreeNode } from '../std-trees/tree.js';
import { knotsOf } from '../trajectory/knots.js';
import type { Explorer } from './explorer.js';
import type { PathDeformer } from './path-deformer.js';
import { cruiseKnots } from './time-allocation.js';
import { PATH_REPAIR } from './tuning.js';

/** Deforms the broken stretch of what was the best path until it is valid again. */
export class PathRepair {
  /** `laneSearches` are tried where deformation alone fails. */
  constructor(
    private readonly problem: Problem,
    private readonly deformer: PathDeformer,
    private readonly laneSearches: number,
    private readonly explorer: Explorer | undefined,
  ) {}

  /** `late` (s) is how much of the first edge's time has passed without the root moving along it. */
  mend(path: readonly TreeNode[], late: number): boolean {
    const { deformer, problem } = this;
    const isBroken = (node: TreeNode, i: number): boolean => i > 0 && node.parent !== path[i - 1];
    const first = Math.max(0, path.findIndex(isBroken) - PATH_REPAIR.before);
    const last = Math.min(path.length - 1, path.findLastIndex(isBroken) + PATH_REPAIR.after);
    const stretch = path.slice(first + 1, last + 1);
    const knots = knotsOf(stretch);
    if (knots.length === 0 || !path[first].isReachable) return false;
    knots[0].duration -= late;
    if (knots.length === 1) knots[0].duration = Math.max(knots[0].duration, 0.3);
    const toBeat = PATH_REPAIR.allowance * stretch.reduce((sum, node) => sum + node.edgeCost, problem.rho / 2);
    const attempt = (warm: boolean): boolean => deformer.tryPath(path[first], knots, path[last], { warm, toBeat });
    if ((late > 0 && attempt(true)) || attempt(false)) return true;
    if (
      problem.meter.as('tree', () => this.explorer?.bypass(path, path.findLastIndex(isBroken), PATH_REPAIR.allowance))
    )
      return true;
    const [from, to] = [path[first].state, path[last].state];
    for (let tries = 0; tries < this.laneSearches; tries++) {
      const points = searchLanes(problem, from, to);
      const other = points && cruiseKnots(problem, from, new Route(points), to, 1);
      if (other && deformer.tryPath(path[first], other, path[last], { toBeat })) return true;
    }
    return false;
  }
}
