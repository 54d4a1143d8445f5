import type { Meter } from '../meter.js';
import type { NodeState } from '../trajectory/edge.js';
import type { BranchDeformer, Chain, OpenChain, Outcome } from './branch-deformer.js';
import type { Completion } from './completion.js';
import type { Connector } from './connector.js';
import { TreeNode, type Tree } from './tree.js';
import type { UnitDeformer } from './units.js';

/** A state for the tree. */
export interface StateSample {
  state: NodeState;
  /** The cost from the root above which it is not worth a node. */
  ceiling: number;
}

/** What Sampling(E) gives: one state, as in the paper, or a chain of them. */
export type Sample = StateSample | Chain | OpenChain;

/** The steps of Algorithm 1. Without `units` it is plain kRRT, kRRT* or kRRT#. */
export interface Steps {
  tree: Tree;
  meter: Meter;
  connector: Connector;
  units: UnitDeformer | undefined;
  branches: BranchDeformer;
  completion: Completion | undefined;
}

/** The body of Algorithm 1's loop, for one sample. Returns the node that it added, or why there is none. */
export function iterateStdTrees(
  { tree, meter, connector, units, branches, completion }: Steps,
  sample: Sample,
): Outcome {
  const wasSolved = tree.isSolved;
  // Lines 5 to 7: BackwardNear, ChooseParent, and add. Ours: a chain is deformed whole and ranked before it is added.
  const added =
    'state' in sample
      ? meter.as('tree', () =>
          connector.chooseParent(connector.backwardNear(sample.state), sample.state, sample.ceiling),
        )
      : branches.add(sample);
  const node = added instanceof TreeNode ? added : undefined;
  // A chain that is the first solution is handed out at once.
  if (node && (wasSolved || 'state' in sample)) {
    // Line 8: TryConnectGoal.
    meter.as('tree', () => connector.tryConnectGoal(node));
    // Lines 11 and 12: SelectDeformationUnits and DeformInOrder. They take no time from finding the first solution.
    if (units && wasSolved) meter.as('units', () => units.deformInOrder(units.selectDeformationUnits(node.parent!)));
    // Line 13: RewireInCascade.
    meter.as('rewiring', () => connector.rewireInCascade(node));
  }
  // Ours: a promising branch is completed to the best one, deformed whole, and only then ranked.
  if (completion && tree.isSolved && 'state' in sample) meter.as('tree', () => completion.complete(node, sample.state));
  return added ?? 'invalid';
}
