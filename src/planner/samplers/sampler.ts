import type { SamplerName } from '../meter.js';
import type { Problem } from '../objective/problem.js';
import type { Chain, Outcome } from '../std-trees/branch-deformer.js';
import type { Sample } from '../std-trees/std-trees.js';
import { edgesOf, type TreeNode } from '../std-trees/tree.js';
import { edgeCost } from '../trajectory/edge.js';
import { MENDING } from './tuning.js';

/**
 * How soon a sampler wants its turn. `immediate`: whatever the budget. `urgent`: the drone lacks a plan, so a round may
 * overspend. `pressing`: before any that is routine. `routine`: by its share of what is left.
 */
export const NEEDS = ['immediate', 'urgent', 'pressing', 'routine'] as const;
export type Need = (typeof NEEDS)[number];

/** The samples of one turn. The sampler is told what became of each, and may then offer another. */
export type Samples = Generator<Sample, void, Outcome>;

/** What was the best branch, until the map or a departure from the plan cut it. */
export interface CutBranch {
  path: readonly TreeNode[];
  /** The first and the last node that has lost its edge. */
  first: number;
  last: number;
  /** How much of the first edge's time has passed without the root moving along it, s. */
  late: number;
}

/** Proposes states, or chains of them. It reads the tree, but neither changes it nor chooses a plan. */
export interface Sampler {
  readonly name: SamplerName;
  /** The weight with which it begins among the routine ones. */
  readonly share?: number;
  /** Absent: it has nothing to offer now. */
  need(): Need | undefined;
  propose(): Samples;
  /** Its one turn after a cut. */
  mend?(cut: CutBranch): Samples;
  /** In flight, to be called once the root has moved. */
  beginRound?(hasMapChanged: boolean): void;
}

/** A chain across a cut, with a ceiling: beyond it another route is likely to be better. */
export function mending({ objective, rho }: Problem, { path }: CutBranch, chain: Chain): Chain {
  const replaced = edgesOf(path.slice(path.indexOf(chain.from), path.indexOf(chain.to) + 1));
  // The lack of room that has cut it is left out.
  const cost = replaced.reduce(
    (sum, edge) => sum + edgeCost(edge, rho),
    objective.timedCostOf(replaced, chain.from.time),
  );
  const ceiling = MENDING.allowance * (cost + rho / 2);
  return { ...chain, aim: chain.aim === 'warm' ? 'warm' : 'optimal', ceiling, isAlternative: false };
}

/** The nodes that give way round a cut: enough to swerve and to come back. */
export const stretchRound = ({ path, first, last }: CutBranch): TreeNode[] =>
  path.slice(Math.max(0, first - MENDING.before), last + MENDING.after + 1);
