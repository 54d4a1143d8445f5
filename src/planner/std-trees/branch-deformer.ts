// Our extension of the paper. A rough branch seldom beats a deformed one as it stands, so it is deformed whole first.
import type { Problem } from '../objective/problem.js';
import type { PlannerSettings } from '../settings.js';
import { PenaltyMethod, type Aim, type Failure } from '../solver/penalty-method.js';
import { durationOf, stateAlong } from '../trajectory/chain.js';
import { stateAt, toPiece, type Edge } from '../trajectory/edge.js';
import { gatesMet } from '../trajectory/gates.js';
import { chainPatch, knotInterval, type Knot } from '../trajectory/knots.js';
import { patchEdges, type Patch } from '../trajectory/patch.js';
import type { DeformationListener } from '../types.js';
import type { Ranking } from './ranking.js';
import { TreeNode, type Tree } from './tree.js';
import { BRANCHES } from './tuning.js';

/** A guess at a way from one node of the tree to another. */
export interface Chain {
  from: TreeNode;
  /** Edges that lead on from there. They have passed the check, and stay as they are. */
  lead?: readonly Edge[];
  /** The rest of the way. The last is `to`'s state. */
  knots: readonly Knot[];
  /** Absent: it is only the lead, and ends in the open. */
  to?: TreeNode;
  /** Absent: the knots are checked as they are laid. */
  aim?: Aim;
  /** Where `to` is cut off and there is no rival: the most that it may cost. */
  ceiling?: number;
  /** Whether the solver leaves movers out. In a lane they would push a first guess into the walls. */
  ignoresMovers?: boolean;
  /** Whether it passes an obstacle on another side than the best branch. The loser of the two is a runner-up. */
  isAlternative?: boolean;
}

/** The node that a sample added, or why there is none. For a chain it is the first, or the tip of an open one. */
export type Outcome = TreeNode | Failure;

export const isKept = (outcome: Outcome): outcome is TreeNode => outcome instanceof TreeNode;

/** A chain in place of a stretch of a path. */
export const insteadOf = (stretch: readonly TreeNode[], knots: readonly Knot[], aim: Aim): Chain => ({
  from: stretch[0],
  knots,
  to: stretch[stretch.length - 1],
  aim,
});

export interface BranchSettings {
  deform: PlannerSettings['deform'];
  /** Whether surprises come just ahead of the drone, so that it needs an early node to dodge with. */
  favoursNearTerm: boolean;
  keepsRunnersUp: boolean;
}

/** Deforms all the nodes of a chain together, ranks the result, and grafts it into the tree. */
export class BranchDeformer {
  private readonly solver: PenaltyMethod;

  constructor(
    private readonly problem: Problem,
    private readonly tree: Tree,
    private readonly ranking: Ranking,
    private readonly settings: BranchSettings,
    private readonly listener?: DeformationListener,
  ) {
    this.solver = new PenaltyMethod(problem, settings.deform === 'spatio-temporal');
  }

  add(chain: Chain): Outcome {
    const { from, lead = [], to } = chain;
    if (!to) return this.graft(from, lead);
    return this.problem.meter.as('deformation', () => this.deformAndRank(chain, to));
  }

  private deformAndRank(chain: Chain, to: TreeNode): Outcome {
    const { problem, settings, solver } = this;
    const { from, lead = [], aim, ceiling = Infinity } = chain;
    const patch = this.patchOf(chain, to);
    const before = this.listener && patchEdges(patch);
    const rival = this.ranking.rivalOf(from, to);
    const keepsLoser = settings.keepsRunnersUp && chain.isAlternative;
    const toBeat = rival ? rival.toBeat * (1 - BRANCHES.leastGain) : ceiling;
    const most = (keepsLoser ? BRANCHES.runnerUp : 1) * toBeat;
    const solved =
      aim && settings.deform !== 'none' ? solver.solve(patch, aim, most) : (solver.checked(patch) ?? 'invalid');
    let outcome: Outcome = solved === 'invalid' ? solved : 'dearer';
    if (typeof solved !== 'string') {
      const edges = [...lead, ...solved];
      const saving = rival ? rival.savingBy(edges) - BRANCHES.leastGain * rival.toBeat : 0;
      if (rival ? saving > 0 : ceiling === Infinity || problem.objective.costOf(edges, from.time) < ceiling) {
        const replaced = to.parent;
        outcome = this.graft(from, edges, to);
        this.ranking.saved += saving;
        if (!keepsLoser) this.tree.removeDeadEnd(replaced);
      } else if (keepsLoser && edges.length > 1) this.graft(from, edges.slice(0, -1));
    }
    if (before)
      this.listener?.({ before: before.map(toPiece), after: patchEdges(patch).map(toPiece), kept: isKept(outcome) });
    return outcome;
  }

  private patchOf({ from, lead = [], knots, aim, ignoresMovers }: Chain, to: TreeNode): Patch {
    const { problem, tree, settings } = this;
    const start = lead.length > 0 ? stateAlong(lead, Infinity) : from.state;
    const interval = knotInterval(problem.limits) * (aim === 'tight' ? BRANCHES.tightInterval : 1);
    const patch = aim
      ? chainPatch(start, knots, interval, settings.favoursNearTerm && start === tree.root.state)
      : {
          states: [start, ...knots.map(({ state }) => state)],
          free: [],
          links: knots.map(({ duration }, i) => ({ from: i, to: i + 1, duration, weight: 1 })),
        };
    const gates = tree.gatesBetween(from, to);
    return {
      ...patch,
      gates: gates.slice(gatesMet(lead, gates).at(-1)),
      begins: ignoresMovers ? undefined : from.time + durationOf(lead),
    };
  }

  /** Hangs checked edges from a node, by new nodes. The last leads to `to`, if there is one. */
  private graft(from: TreeNode, edges: readonly Edge[], to?: TreeNode): TreeNode {
    const { tree } = this;
    const met = gatesMet(edges, tree.gatesBetween(from, to ?? tree.goal));
    const nodes = [from];
    edges.forEach((edge, i) => {
      const next = edges.at(i + 1);
      const state = next ? stateAt(next, 0) : stateAt(edge, edge[0]);
      nodes.push(next || !to ? tree.add(state, from.nextGate + met[i]) : to);
      tree.connect(nodes[i + 1], nodes[i], edge);
    });
    // Their units have just been deformed together.
    for (const node of nodes) node.isSettled = true;
    return to ? nodes[1] : nodes[edges.length];
  }
}
