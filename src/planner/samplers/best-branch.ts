import { PREDICTION_TIME } from '../../field/mover.js';
import type { Problem } from '../objective/problem.js';
import { insteadOf, isKept, isResumable, type Chain } from '../std-trees/branch-deformer.js';
import { edgesOf, type Tree, type TreeNode } from '../std-trees/tree.js';
import { BRANCHES } from '../std-trees/tuning.js';
import { durationOf, stateAlong } from '../trajectory/chain.js';
import { speedOf } from '../trajectory/edge.js';
import { knotInterval, knotsOf, type Knot } from '../trajectory/patch.js';
import { mending, stretchRound, type CutBranch, type Need, type Sampler, type Samples } from './sampler.js';
import { BEST_BRANCH, EXPOSED, MENDING, STOPS } from './tuning.js';

/** Knots at equal times along the edges of a stretch. */
function respaced(stretch: readonly TreeNode[], interval: number): Knot[] {
  const edges = edgesOf(stretch);
  const parts = Math.max(2, Math.round(durationOf(edges) / interval));
  const duration = durationOf(edges) / parts;
  const inner = Array.from({ length: parts - 1 }, (_, i) => ({
    state: stateAlong(edges, (i + 1) * duration),
    duration,
  }));
  return [...inner, { state: stretch[stretch.length - 1].state, duration }];
}

/** The nodes from `first` on that take up to this long (s), and earlier ones if time is left. At least three edges. */
function stretchOf(path: readonly TreeNode[], first: number, duration: number): TreeNode[] {
  let [begin, end, left] = [first, first + 1, duration];
  const fits = (node: TreeNode): boolean => (left -= node.edge[0]) >= 0 || end - begin <= 3;
  while (end < path.length && fits(path[end])) end++;
  while (begin > 0 && fits(path[begin])) begin--;
  return path.slice(begin, end);
}

/** Proposes the best branch's own states: at once where it has changed or is cut, and now and then spaced anew. */
export class BestBranch implements Sampler {
  readonly name = 'bestBranch';
  readonly share = BEST_BRANCH.share;
  /** The nodes that deformation has done what it can for. */
  private converged = new WeakSet<TreeNode>();
  /** In knot intervals. It shrinks when a stretch is too hard, or too long for a round, and grows back. */
  private window: number = BEST_BRANCH.window;
  /** The last chain, which the end of the round may have cut short. */
  private last: Chain | undefined = undefined;

  constructor(
    private readonly problem: Problem,
    private readonly tree: Tree,
  ) {}

  /** A surface that has come too near the next edges makes the whole branch due. */
  beginRound(hasMapChanged: boolean): void {
    const { objective, rho } = this.problem;
    if (!hasMapChanged) return;
    const ahead = edgesOf(this.tree.bestBranch).slice(0, BEST_BRANCH.reviewedEdges);
    if (objective.placeCostOf(ahead, 'smooth') > BEST_BRANCH.tolerated * rho) this.converged = new WeakSet();
  }

  need(): Need | undefined {
    const path = this.tree.bestBranch;
    return path.length < 2 ? undefined : this.firstChanged(path) >= 0 ? 'pressing' : 'routine';
  }

  *propose(): Samples {
    const { random, limits, caution } = this.problem;
    const { window, leastWindow, convergedGain } = BEST_BRANCH;
    const [path, interval] = [this.tree.bestBranch, knotInterval(limits)];
    const { last } = this;
    const goesOn = last && isResumable(last) && path.includes(last.from) && path.includes(last.to);
    const changed = this.firstChanged(path);
    const first = changed < 0 ? random.index(path.length - 1) : Math.max(0, changed - BRANCHES.context);
    const stretch = goesOn
      ? path.slice(path.indexOf(last.from), path.indexOf(last.to) + 1)
      : stretchOf(path, first, this.window * interval);
    const [nodes, end] = [stretch.slice(1), stretch[stretch.length - 1]];
    const [before, cost] = [end.cost, end.cost - stretch[0].cost];
    // The pull to head height would drag a chain through a lintel in the soft rounds, and the stiff ones seldom get it back.
    const aim = caution.mayMeetHidden ? 'warm' : 'optimal';
    const fresh = (): Chain =>
      changed < 0
        ? insteadOf(stretch, respaced(stretch, random.between(0.55, 1.1) * interval), 'polished')
        : insteadOf(stretch, knotsOf(nodes), aim);
    const chain = (this.last = goesOn ? last : fresh());
    let outcome = yield chain;
    // A root that moves would outdate it.
    if (isResumable(chain) && (chain.from !== path[0] || speedOf(chain.from.state) === 0)) return;
    // A path comes to rest on its way only where no smooth one could be laid.
    const stops = !isKept(outcome) && nodes.slice(0, -1).some(({ state }) => speedOf(state) === 0);
    if (stops && this.window <= leastWindow) outcome = yield insteadOf(stretch, knotsOf(nodes), 'tight');
    if ((outcome === 'invalid' || stops) && changed >= 0 && this.window > leastWindow) {
      this.window = Math.max(leastWindow, Math.min(this.window, durationOf(edgesOf(stretch)) / interval) / 2);
      return;
    }
    if (outcome !== 'invalid' && !stops) this.window = Math.min(window, 1.25 * this.window);
    if (before - end.cost > convergedGain * cost) return;
    for (let node = end; node.parent && node !== stretch[0]; node = node.parent) this.converged.add(node);
  }

  *mend(cut: CutBranch): Samples {
    const stretch = stretchRound(cut);
    const knots = knotsOf(stretch.slice(1));
    knots[0].duration = Math.max(knots[0].duration - cut.late, knots.length === 1 ? MENDING.shortest : -Infinity);
    if (cut.late > 0 && isKept(yield mending(this.problem, cut, insteadOf(stretch, knots, 'warm')))) return;
    yield mending(this.problem, cut, insteadOf(stretch, knots, 'optimal'));
  }

  private firstChanged(path: readonly TreeNode[]): number {
    return path.findIndex((node) => node.parent && !this.converged.has(node));
  }
}

/** Proposes the stretch round a stop on the way again, by preference the next, with other nodes and another length. */
export function stopSampler({ random, limits }: Problem, tree: Tree): Sampler {
  const stopsOn = (path: TreeNode[]): TreeNode[] =>
    path.slice(1, -1).filter(({ state }) => speedOf(state) < STOPS.crawl * limits.velocity);
  return {
    name: 'stops',
    share: STOPS.share,
    need: () => (stopsOn(tree.bestBranch).length > 0 ? 'routine' : undefined),
    *propose() {
      const path = tree.bestBranch;
      const stops = stopsOn(path);
      const at = path.indexOf(stops[Math.min(random.index(stops.length), random.index(stops.length))]);
      const stretch = path.slice(Math.max(0, at - 1 - random.index(3)), at + 2 + random.index(3));
      const isTight = random.index(2) === 0;
      const interval = random.between(0.5, 1) * knotInterval(limits) * (isTight ? BRANCHES.tightInterval : 1);
      yield insteadOf(stretch, respaced(stretch, interval), isTight ? 'tight' : 'optimal');
    },
  };
}

/**
 * Proposes the best branch again once movers or a user's costs have made it dearer, for deformation to slide it clear.
 * The tree's own operations go by time and jerk, and would not look for a way that costs more of those.
 */
export function exposureSampler({ objective, rho }: Problem, tree: Tree): Sampler {
  /** What was left when it was last deformed, or less if it has fallen since. */
  let tolerated = 0;
  /** The goal's cost when it was last looked at in this round. */
  let reviewed = NaN;
  const exposure = (): number => objective.timedCostOf(edgesOf(tree.bestBranch), 0);
  return {
    name: 'exposure',
    beginRound: () => void (reviewed = NaN),
    need() {
      if (!tree.isSolved || tree.goal.cost === reviewed) return undefined;
      const now = exposure();
      tolerated = Math.min(tolerated, now);
      if (now > EXPOSED.growth * tolerated + EXPOSED.noticed * rho) return 'immediate';
      reviewed = tree.goal.cost;
      return undefined;
    },
    *propose() {
      const path = tree.bestBranch;
      const isExposed = ({ parent, edge }: TreeNode): boolean =>
        !!parent && objective.timedCostOf([edge], parent.time) > 0;
      const until = Math.max(PREDICTION_TIME, path.findLast(isExposed)?.parent!.time ?? 0) + EXPOSED.settling;
      const beyond = path.findIndex(({ time }) => time > until);
      const stretch = beyond < 0 ? path : path.slice(0, beyond + 1);
      // Warm, since soft rounds would let the movers push it far past the limits.
      yield insteadOf(stretch, knotsOf(stretch.slice(1)), 'warm');
      tolerated = exposure();
    },
  };
}
