import type { Route } from '../guide/route.js';
import type { Problem } from '../space/problem.js';
import { leastCost } from '../trajectory/lower-bounds.js';
import type { Connector } from './connector.js';
import { sampleState } from './sampler.js';
import type { TreeNode } from './tree.js';
import type { UnitDeformer } from './units.js';

/** The steps of Algorithm 1. Without `units` it is plain kRRT, kRRT* or kRRT#. */
export interface StdTreesParts {
  problem: Problem;
  connector: Connector;
  units: UnitDeformer | undefined;
}

/** One pass of the loop of Algorithm 1. Returns the new node, if there is one. */
export function iterateStdTrees(
  { problem, connector, units }: StdTreesParts,
  guide: Route,
  goal: TreeNode,
): TreeNode | undefined {
  const sample = sampleState(problem, guide);
  if (!sample) return undefined;
  const near = connector.backwardNear(sample, goal);
  // Above this cost from the start, the sample cannot lead to a better solution.
  const ceiling = goal.cost - leastCost(problem, sample, goal.state);
  const node = connector.chooseParent(near, sample, ceiling);
  if (!node) return undefined;
  connector.tryConnectGoal(node, goal);
  // Deformation waits for the first solution, so that it takes no time from finding one.
  if (goal.isReachable) units?.deformInOrder(units.selectDeformationUnits(node.parent as TreeNode, goal), goal);
  connector.rewireInCascade(node, goal);
  return node;
}
