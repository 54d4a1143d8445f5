import type { Objective } from '../objective/objective.js';
import { durationOf } from '../trajectory/chain.js';
import type { Edge } from '../trajectory/edge.js';
import { edgesOf, type Tree, type TreeNode } from './tree.js';

/** The best branch, as the rival of some edges that would take the place of a stretch of it. */
export interface Rival {
  /** What those edges must cost less than. */
  toBeat: number;
  /** What the whole branch would save by them. They shift all later times, and so the meetings with movers. */
  savingBy(edges: readonly Edge[]): number;
}

/** Ranks whole branches by the objective. Nothing changes the best branch without asking here. */
export class Ranking {
  /** All that the changes so far have saved, for the scheduler to reward. */
  saved = 0;

  constructor(
    private readonly objective: Objective,
    private readonly tree: Tree,
  ) {}

  /** For edges from any reachable node to another. Absent unless that one is on the best branch. */
  rivalOf(from: TreeNode, to: TreeNode): Rival | undefined {
    const { objective, tree } = this;
    const best = tree.bestBranch;
    const rejoin = best.indexOf(to);
    if (rejoin < 0) return undefined;
    const trunk = tree.pathTo(from);
    const fork = trunk.findLastIndex((node, i) => node === best[i]);
    const costOf = (path: TreeNode[]): number => objective.costOf(edgesOf(path), best[fork].time);
    const toBeat = costOf(best.slice(fork, rejoin + 1)) - costOf(trunk.slice(fork));
    const restFrom = (time: number): number => objective.timedCostOf(edgesOf(best.slice(rejoin)), time);
    return {
      toBeat,
      savingBy: (edges) =>
        toBeat - objective.costOf(edges, from.time) + restFrom(to.time) - restFrom(from.time + durationOf(edges)),
    };
  }

  /** Whether such edges leave the best branch no worse. If so they count as taken. */
  admits(from: TreeNode, edges: readonly Edge[], to: TreeNode): boolean {
    const saving = this.rivalOf(from, to)?.savingBy(edges) ?? 0;
    this.saved += Math.max(0, saving);
    return saving >= 0;
  }
}
