import { VOXEL } from '../../field/distance-field.js';
import type { Box3 } from '../../math/vec3.js';
import { WORK } from '../meter.js';
import type { Problem } from '../objective/problem.js';
import { mayTouch } from '../trajectory/bezier-bounds.js';
import { leastCost, stateAt } from '../trajectory/edge.js';
import { passesGates } from '../trajectory/gates.js';
import type { Connector } from './connector.js';
import type { Tree, TreeNode } from './tree.js';
import { TREE_REPAIR } from './tuning.js';

/** Drops the edges that new obstacles cut, and joins what hung from them to the tree again. */
export class TreeRepair {
  constructor(
    private readonly problem: Problem,
    private readonly tree: Tree,
    private readonly connector: Connector,
  ) {}

  dropBlocked(changes: readonly Box3[]): void {
    if (changes.length === 0) return;
    const { tree } = this;
    const { space, meter } = this.problem;
    meter.add(tree.nodes.length * WORK.limitCheck);
    for (const node of tree.nodes) {
      const isInDoubt = node.parent && mayTouch(node.edge, changes, space.threshold + 2 * VOXEL);
      if (isInDoubt && !space.isEdgeFree(node.edge)) tree.cut(node);
    }
  }

  /** Cuts the edge from the root if the drone has gone by one of its gates without meeting it. */
  checkGates(next: TreeNode): void {
    const { tree } = this;
    if (next.parent === tree.root && !passesGates([next.edge], tree.gatesBetween(tree.root, next))) tree.cut(next);
  }

  /** A new node just short of where a cut edge is blocked, so that the drone can fly on while a way round is sought. */
  stub(parent: TreeNode, { edge }: TreeNode): TreeNode | undefined {
    const { tree, problem } = this;
    const shorter = edge.with(0, problem.space.firstContact(edge) - TREE_REPAIR.stubGap);
    if (!(shorter[0] > TREE_REPAIR.stubGap && shorter[0] < edge[0]) || !problem.space.isEdgeFree(shorter))
      return undefined;
    const node = tree.add(stateAt(edge, shorter[0]), parent.nextGate);
    tree.connect(node, parent, shorter);
    return node;
  }

  /** Removes the least promising leaves while there are too many nodes. Neither the goal nor `kept` is one of them. */
  prune(maxNodes: number, kept: TreeNode): void {
    const { problem, tree } = this;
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

  /** Reattaches or drops one cut-off node. False if there is none. */
  reattach(): boolean {
    const { tree, connector, problem } = this;
    const orphan = tree.nodes.find((node) => !node.parent && node !== tree.root && node !== tree.goal);
    if (!orphan) return false;
    problem.meter.add(1);
    // Whatever hangs from a moving root is cut off by the next round.
    const parents = connector.backwardNear(orphan.state).filter((node) => node !== tree.root || !tree.isSolved);
    const ceiling = tree.isSolved ? orphan.lastCost + TREE_REPAIR.slackTime * problem.rho : Infinity;
    if (!connector.chooseParent(parents, orphan, ceiling)) tree.remove(orphan);
    return true;
  }
}
