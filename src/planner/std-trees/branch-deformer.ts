// Our extension of the paper. A rough branch seldom beats a deformed one as it stands, so it is deformed whole first.
import type { Problem } from '../objective/problem.js';
import type { PlannerSettings } from '../settings.js';
import { PenaltyMethod, type Aim, type Failure, type Progress } from '../solver/penalty-method.js';
import { copyOf, stateAt, toPiece, type NodeState, type Edge } from '../trajectory/edge.js';
import { gatesMet } from '../trajectory/gates.js';
import { chainPatch, knotInterval, patchEdges, type Knot, type Patch } from '../trajectory/patch.js';
import type { DeformationListener } from '../types.js';
import type { Ranking } from './ranking.js';
import { deformationStep } from './trace.js';
import { TreeNode, type Tree } from './tree.js';
import { BRANCHES } from './tuning.js';

/** A guess at a way from one node of the tree to another. */
export interface Chain {
  from: TreeNode;
  /** The last is `to`'s state. */
  knots: readonly Knot[];
  to: TreeNode;
  /** Absent: the knots are checked as they are laid. */
  aim?: Aim;
  /** Where `to` is cut off and there is no rival: the most that it may cost. */
  ceiling?: number;
  /** Whether the solver leaves movers out. In a lane they would push a first guess into the walls. */
  ignoresMovers?: boolean;
  /** Whether it passes an obstacle on another side than the best branch. The loser of the two is a runner-up. */
  isAlternative?: boolean;
  /** Left here if the budget ran out, so that the chain goes on from there if it is proposed again. */
  unfinished?: Progress & { patch: Patch; start: NodeState; turns: number };
}

/** Whether a chain was cut short, and its ends are still as they were. */
export function isResumable({ from, to, unfinished }: Chain): boolean {
  if (!unfinished || unfinished.turns > BRANCHES.mostTurns || !from.isReachable || to.index < 0) return false;
  const { patch, start } = unfinished;
  return start.every((x, i) => x === from.state[i] && patch.states.at(-1)![i] === to.state[i]);
}

/** Checked edges from the root that end in the open. The guide then goes on from their tip. */
export interface OpenChain {
  edges: readonly Edge[];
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

  add(chain: Chain | OpenChain): Outcome {
    if ('edges' in chain) return this.graft(this.tree.root, chain.edges);
    return this.problem.meter.as('deformation', () => this.deformAndRank(chain));
  }

  private deformAndRank(chain: Chain): Outcome {
    const { settings, solver, ranking } = this;
    const { from, to, aim, ceiling = Infinity, isAlternative } = chain;
    const progress = chain.unfinished ?? {
      patch: this.patchOf(chain),
      start: copyOf(from.state),
      turns: 0,
      round: 0,
      isCutShort: false,
    };
    const { patch } = progress;
    patch.gates = this.tree.gatesBetween(from, to);
    patch.begins = chain.ignoresMovers ? undefined : from.time;
    const before = (this.listener ?? this.tree.trace) && patchEdges(patch);
    const rival = ranking.rivalOf(from, to, isAlternative ? 'all' : 'smooth');
    const keepsLoser = settings.keepsRunnersUp && isAlternative;
    const most = (keepsLoser ? BRANCHES.runnerUp : 1) * (rival?.toBeat ?? ceiling);
    const edges =
      aim && settings.deform !== 'none'
        ? solver.solve(patch, aim, most, progress)
        : (solver.checked(patch) ?? 'invalid');
    progress.turns++;
    chain.unfinished = typeof edges === 'string' && progress.isCutShort ? progress : undefined;
    let outcome: Outcome = edges === 'invalid' ? edges : 'dearer';
    if (typeof edges !== 'string' && (!rival || rival.yieldsTo(edges, BRANCHES.leastGain))) {
      const replaced = to.parent;
      outcome = this.graft(from, edges, to);
      if (!keepsLoser) this.tree.removeDeadEnd(replaced);
    } else if (typeof edges !== 'string' && keepsLoser && edges.length > 1) this.graft(from, edges.slice(0, -1));
    if (before) {
      const view = { before: before.map(toPiece), after: patchEdges(patch).map(toPiece), kept: isKept(outcome) };
      this.listener?.(view);
      this.tree.trace?.(deformationStep('chain', view, this.problem.rho, isKept(outcome) ? undefined : outcome));
    }
    return outcome;
  }

  private patchOf({ from, knots, aim }: Chain): Patch {
    const { problem, tree, settings } = this;
    const interval = knotInterval(problem.limits) * (aim === 'tight' ? BRANCHES.tightInterval : 1);
    return aim
      ? chainPatch(from.state, knots, interval, settings.favoursNearTerm && from === tree.root)
      : {
          states: [from.state, ...knots.map(({ state }) => state)],
          free: [],
          links: knots.map(({ duration }, i) => ({ from: i, to: i + 1, duration, weight: 1 })),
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
