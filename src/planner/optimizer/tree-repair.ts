import { VOXEL } from '../../field/distance-field.js';
import type { Box3 } from '../../math/vec3.js';
import { stateAt } from '../trajectory/edge.js';
import { corridorRoute } from '../guide/lane-search.js';
import { Route } from '../guide/route.js';
import { briskKnots } from './time-allocation.js';
import { mayTouch } from '../trajectory/bezier-bounds.js';
import { knotsOf } from '../trajectory/knots.js';
import type { StdTrees } from '../std-trees/std-trees.js';
import type { TreeNode } from '../std-trees/tree.js';

/** Nodes of a broken path that give way before the break, and after it. */
const BEFORE = 3;
const AFTER = 4;
/** A mended stretch may cost this much more than it did; beyond that, another route is likely to be better. */
const MEND_ALLOWANCE = 1.25;
/** s */
const STUB_GAP = 0.1;

/** Drops the edges that new obstacles cut, and joins what hung from them to the tree again. */
export class TreeRepair {
  /** Nodes whose edges pass near a change and have not been checked since. */
  private readonly suspects = new Set<TreeNode>();

  constructor(private readonly search: StdTrees) {}

  noteChanges(changes: readonly Box3[]): void {
    if (changes.length === 0) return;
    const { tree, problem } = this.search;
    problem.meter.add(tree.nodes.length * 0.3);
    for (const node of this.suspects) if (node.index < 0) this.suspects.delete(node);
    for (const node of tree.nodes) {
      if (node.parent && mayTouch(node.edge, changes, problem.space.threshold + 2 * VOXEL)) this.suspects.add(node);
    }
  }

  /** Checks those of the nodes' edges that are in doubt. */
  check(nodes: readonly TreeNode[]): void {
    const { tree, problem } = this.search;
    for (const node of nodes) {
      if (this.suspects.delete(node) && node.parent && !problem.space.isEdgeFree(node.edge)) tree.cut(node);
    }
  }

  /** A new node just short of where a cut edge is blocked, so that the drone can fly on while a way round is sought. */
  stub(parent: TreeNode, { edge }: TreeNode): TreeNode | undefined {
    const { tree, problem } = this.search;
    const shorter = edge.with(0, problem.space.firstContact(edge) - STUB_GAP);
    if (!(shorter[0] > STUB_GAP && shorter[0] < edge[0]) || !problem.space.isEdgeFree(shorter)) return undefined;
    const node = tree.add(stateAt(edge, shorter[0]));
    tree.connect(node, parent, shorter);
    return node;
  }

  /** Reattaches or drops one cut-off node, or else checks one edge. False if the tree needs neither. */
  step(): boolean {
    const { tree, connector, goal, problem } = this.search;
    problem.meter.add(1);
    const orphan = tree.nodes.find((node) => !node.parent && node !== tree.root && node !== goal);
    if (orphan) {
      // A lone leaf is cheaper to sample again than to save.
      const parents = orphan.descendants > 0 ? connector.backwardNear(orphan.state, goal) : [];
      this.suspects.delete(orphan);
      if (!connector.chooseParent(parents, orphan, Infinity)) tree.remove(orphan);
      return true;
    }
    const [suspect] = this.suspects;
    if (suspect) this.check([suspect]);
    return suspect !== undefined;
  }

  /**
   * Deforms the broken stretch of what was the best path until it is valid again. `late` (s) is how much of the first
   * edge's time has passed without the root moving along it.
   */
  mend(path: readonly TreeNode[], late: number): boolean {
    const { paths, problem } = this.search;
    const isBroken = (node: TreeNode, i: number): boolean => i > 0 && node.parent !== path[i - 1];
    const first = Math.max(0, path.findIndex(isBroken) - BEFORE);
    const last = Math.min(path.length - 1, path.findLastIndex(isBroken) + AFTER);
    const stretch = path.slice(first + 1, last + 1);
    const knots = knotsOf(stretch);
    if (knots.length === 0 || !path[first].isReachable) return false;
    knots[0].duration -= late;
    if (knots.length === 1) knots[0].duration = Math.max(knots[0].duration, 0.3);
    const toBeat = MEND_ALLOWANCE * stretch.reduce((sum, node) => sum + node.edgeCost, problem.settings.rho / 2);
    const attempt = (warm: boolean): boolean => paths.tryPath(path[first], knots, path[last], { warm, toBeat });
    if ((late > 0 && attempt(true)) || attempt(false)) return true;
    const [from, to] = [path[first].state, path[last].state];
    for (let tries = 0; tries < 2 && problem.settings.corridorBranches; tries++) {
      const points = corridorRoute(problem, from, to);
      const other = points && briskKnots(problem, from, new Route(points), to, 1);
      if (other && paths.tryPath(path[first], other, path[last], { toBeat })) return true;
    }
    return false;
  }
}
