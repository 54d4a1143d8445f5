import { clamp, dot, normalize, sub } from '../../math/vec3.js';
import { meanAcceleration } from '../guide/time-allocation.js';
import type { Problem } from '../objective/problem.js';
import { edgesOf, type TreeNode } from '../std-trees/tree.js';
import { gapBetween, positionOf, speedOf } from '../trajectory/edge.js';
import { RESTING } from './tuning.js';

/**
 * The most that a better path could save: the cost beyond that of the straight line at the cruise, in seconds of flight.
 * Speeding up at its start and braking at its end cannot be saved, so there only its added length counts.
 */
export function regretOf(problem: Pick<Problem, 'limits' | 'rho' | 'caution'>, path: readonly TreeNode[]): number {
  const { cruise } = problem.caution;
  const [root, goal] = [path[0], path[path.length - 1]];
  const heading = normalize(sub(positionOf(goal.state), positionOf(root.state)));
  const rampOf = ({ state }: TreeNode): number =>
    (RESTING.ramp * Math.max(0, cruise - speedOf(state))) / meanAcceleration(problem);
  const [cruiseBegins, cruiseEnds] = [root.time + rampOf(root) - RESTING.slack, goal.time - rampOf(goal)];
  let regret = 0;
  for (let i = 1; i < path.length; i++) {
    const [from, to] = [path[i - 1], path[i]];
    const isCruise = from.time >= cruiseBegins && to.time <= cruiseEnds;
    regret += isCruise ? to.edgeCost / problem.rho : gapBetween(from.state, to.state) / cruise;
    regret -= dot(sub(positionOf(to.state), positionOf(from.state)), heading) / cruise;
  }
  return regret;
}

/** The share of a round that the search for a better branch is worth. `unease` is what else it might save, s. */
export function worthOfSearch(problem: Problem, path: readonly TreeNode[], unease: number): number {
  const { objective, rho } = problem;
  const regret = regretOf(problem, path) + unease + objective.timedCostOf(edgesOf(path), 0) / rho;
  const promise = clamp(regret / (RESTING.fullAt * Math.max(path[path.length - 1].time, RESTING.shortest)), 0, 1);
  // Both what a better branch would save and the chance that there is one grow with the regret.
  return promise * promise;
}
