import { clamp, dot, normalize, sub } from '../../math/vec3.js';
import type { Problem } from '../space/problem.js';
import { edgesOf, type TreeNode } from '../std-trees/tree.js';
import { gapBetween, positionOf, speedOf } from '../trajectory/edge.js';
import { meanAcceleration } from './time-allocation.js';
import { EFFORT } from './tuning.js';

/**
 * The most that a better path could save: the cost beyond that of the straight line at the cruise, in seconds of flight.
 * Speeding up at its start and braking at its end cannot be saved, so there only its added length counts.
 */
export function regretOf(problem: Pick<Problem, 'limits' | 'rho' | 'risk'>, path: readonly TreeNode[]): number {
  const { cruise } = problem.risk;
  const [root, goal] = [path[0], path[path.length - 1]];
  const heading = normalize(sub(positionOf(goal.state), positionOf(root.state)));
  const rampOf = ({ state }: TreeNode): number =>
    (EFFORT.ramp * Math.max(0, cruise - speedOf(state))) / meanAcceleration(problem);
  const [cruiseBegins, cruiseEnds] = [root.time + rampOf(root) - EFFORT.slack, goal.time - rampOf(goal)];
  let regret = 0;
  for (let i = 1; i < path.length; i++) {
    const [from, to] = [path[i - 1], path[i]];
    const isCruise = from.time >= cruiseBegins && to.time <= cruiseEnds;
    regret += isCruise ? to.edgeCost / problem.rho : gapBetween(from.state, to.state) / cruise;
    regret -= dot(sub(positionOf(to.state), positionOf(from.state)), heading) / cruise;
  }
  return regret;
}

/** Says what share of a tick's budget the search for a better path is worth. */
export class Effort {
  /** Of the best path at the last review, in seconds of flight. */
  private risk = 0;

  constructor(private readonly problem: Problem) {}

  /** To be called with the best path after the map has changed. */
  review(path: readonly TreeNode[]): void {
    const { risk, rho, forecast } = this.problem;
    if (forecast.isEmpty) this.risk = risk.along(edgesOf(path).slice(0, EFFORT.reviewedEdges), 'visibility') / rho;
  }

  /** Among movers any path may need another. */
  shareFor(path: readonly TreeNode[]): number {
    if (!this.problem.forecast.isEmpty) return 1;
    const duration = Math.max(path[path.length - 1].time - path[0].time, EFFORT.shortest);
    const promise = clamp((regretOf(this.problem, path) + this.risk) / (EFFORT.fullAt * duration), 0, 1);
    // Both what a better path would save and the chance that there is one grow with the regret.
    return promise * promise;
  }
}
