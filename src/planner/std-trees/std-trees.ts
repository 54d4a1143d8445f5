import type { Connector } from './connector.js';
import type { Sampler } from './sampler.js';
import type { TreeNode } from './tree.js';
import type { UnitDeformer } from './units.js';

/** The steps of Algorithm 1. Without `units` it is plain kRRT, kRRT* or kRRT#. */
export interface StdTreesParts {
  connector: Connector;
  units: UnitDeformer | undefined;
}

/** One pass of the loop of Algorithm 1. Returns the new node, if there is one. */
export function iterateStdTrees(
  { connector, units }: StdTreesParts,
  sampling: Sampler,
  goal: TreeNode,
): TreeNode | undefined {
  const sample = sampling();
  if (!sample) return undefined;
  const near = connector.backwardNear(sample.state, goal);
  const node = connector.chooseParent(near, sample.state, sample.ceiling);
  if (!node) return undefined;
  connector.tryConnectGoal(node, goal);
  // Deformation waits for the first solution, so that it takes no time from finding one.
  if (goal.isReachable) units?.deformInOrder(units.selectDeformationUnits(node.parent as TreeNode, goal), goal);
  connector.rewireInCascade(node, goal);
  return node;
}
