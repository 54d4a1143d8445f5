import type { Objective, TermChoice } from '../objective/objective.js';
import { durationOf } from '../trajectory/chain.js';
import type { Edge } from '../trajectory/edge.js';
import { edgesOf, type Tree, type TreeNode } from './tree.js';

/** The best branch, as the rival of some edges that would take the place of a stretch of it. */
export interface Rival {
  /** What those edges must cost less than. */
  toBeat: number;
  /**
   * Whether the whole branch would be cheaper by them, by this share of the stretch. They shift all later times, and so
   * the meetings with movers. If it would, they count as taken.
   */
  yieldsTo(edges: readonly Edge[], leastGain?: number): boolean;
}

/** Ranks whole branches by the objective. Nothing changes the best branch without asking here. */
export class Ranking {
  /** All that the changes so far have saved, for the scheduler to reward. */
  saved = 0;

  constructor(
    private readonly objective: Objective,
    private readonly tree: Tree,
  ) {}

  /**
   * For edges from any reachable node to another. Absent unless that one is on the best branch. A term without a slope
   * would only veto a solver's progress at random, so edges that merely deform the branch are ranked by the `smooth` ones.
   */
  rivalOf(from: TreeNode, to: TreeNode, terms: TermChoice): Rival | undefined {
    const { objective, tree } = this;
    const best = tree.bestBranch;
    const rejoin = best.indexOf(to);
    if (rejoin < 0) return undefined;
    const trunk = tree.pathTo(from);
    const fork = trunk.findLastIndex((node, i) => node === best[i]);
    const costOf = (path: TreeNode[]): number => objective.costOf(edgesOf(path), best[fork].time, terms);
    const toBeat = costOf(best.slice(fork, rejoin + 1)) - costOf(trunk.slice(fork));
    const restFrom = (time: number): number => objective.timedCostOf(edgesOf(best.slice(rejoin)), time);
    return {
      toBeat,
      yieldsTo: (edges, leastGain = 0) => {
        const shift = restFrom(from.time + durationOf(edges)) - restFrom(to.time);
        const saving = toBeat - objective.costOf(edges, from.time, terms) - shift;
        if (saving > leastGain * toBeat) this.saved += saving;
        return saving > leastGain * toBeat;
      },
    };
  }
}
