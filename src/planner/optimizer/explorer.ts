import { distance, dot, sub, type Vec3 } from '../../math/vec3.js';
import { Route } from '../guide/route.js';
import { WORK } from '../meter.js';
import type { Problem } from '../space/problem.js';
import { sampleDetour } from '../std-trees/detour-sampler.js';
import { iterateStdTrees, type StdTreesParts } from '../std-trees/std-trees.js';
import { edgesOf, type Tree, type TreeNode } from '../std-trees/tree.js';
import { durationOf, outlineOf } from '../trajectory/chain.js';
import { gapBetween, positionOf, speedOf, velocityOf, type NodeState } from '../trajectory/edge.js';
import type { ShareRange } from '../tuning.js';
import { EarnedShare } from './improver.js';
import type { PathDeformer } from './path-deformer.js';
import { EXPLORER } from './tuning.js';

/** A way off the best path along a branch of the tree, and straight back to it. */
interface Detour {
  /** Places in the path. */
  fork: number;
  rejoin: number;
  route: Route;
  /** Its length, as a share of that of the stretch which it would replace. Half of that one's lost time counts as length. */
  ratio: number;
}

/** Whether another state lies well ahead of a moving one (`side` 1), or well behind it (−1). */
const leads = (state: NodeState, other: NodeState, side: number): boolean =>
  side * dot(sub(positionOf(other), positionOf(state)), velocityOf(state)) >
  EXPLORER.leadTime * speedOf(state) * speedOf(state);

/**
 * Grows the tree where another way could lie. A rough branch seldom beats a deformed path as it stands, so a promising
 * one is deformed too before the two are compared.
 */
export class Explorer {
  /** The tips of the last branches that lost. One in sight of them would be deformed into the same path. */
  private losers: Vec3[] = [];
  private readonly share: EarnedShare;

  constructor(
    private readonly problem: Problem,
    private readonly tree: Tree,
    private readonly steps: StdTreesParts,
    private readonly deformer: PathDeformer,
    share: ShareRange,
  ) {
    this.share = new EarnedShare(problem, 'tree', share);
  }

  /** Takes its turn, or leaves the work unspent. */
  grow(goal: TreeNode): void {
    if (this.share.isDue) this.share.search(goal, () => this.explore(goal));
    else this.problem.meter.pause();
  }

  private explore(goal: TreeNode): void {
    const { problem, tree } = this;
    const sample = sampleDetour(problem, tree.pathTo(goal));
    if (!sample) return;
    const { state } = sample;
    const tip = iterateStdTrees(this.steps, () => sample, goal) ?? this.nodeInSightOf(state, goal);
    const path = tree.pathTo(goal);
    const detour = tip && this.detourVia(path, tip, state, 0);
    if (!detour || detour.ratio > EXPLORER.promisingRatio || this.hasLost(positionOf(state))) return;
    const hasWon = this.deformer.tryDetour(path, detour.fork, detour.route, detour.rejoin);
    this.losers = hasWon ? [] : [positionOf(state), ...this.losers.slice(0, EXPLORER.remembered)];
  }

  /** Mends a path that is cut before node `broken` with one of the branches that already lead round the cut. */
  bypass(path: readonly TreeNode[], broken: number, allowance: number): boolean {
    return this.tree.nodes
      .filter((node) => node.isReachable && !path.includes(node))
      .sort((a, b) => gapBetween(a.state, path[broken].state) - gapBetween(b.state, path[broken].state))
      .slice(0, EXPLORER.bypassCandidates)
      .flatMap((tip) => this.detourVia(path, tip, tip.state, broken) ?? [])
      .sort((a, b) => a.ratio - b.ratio)
      .slice(0, EXPLORER.bypassAttempts)
      .some(({ fork, route, rejoin }) => this.deformer.tryDetour(path, fork, route, rejoin, allowance));
  }

  /** For a sample that no edge reaches as it stands. Deformation may yet bend one to it. */
  private nodeInSightOf(state: NodeState, goal: TreeNode): TreeNode | undefined {
    const at = positionOf(state);
    return this.steps.connector
      .backwardNear(state, goal)
      .find(
        (node) =>
          leads(state, node.state, -1) && this.problem.space.isSegmentFree(at, positionOf(node.state), -EXPLORER.graze),
      );
  }

  private hasLost(tip: Vec3): boolean {
    return this.losers.some(
      (loser) => distance(loser, tip) < EXPLORER.sameWay && this.problem.space.isSegmentFree(loser, tip),
    );
  }

  /** Along the branch to `tip`, through a state, and back to the path at node `earliest` or later. */
  private detourVia(path: readonly TreeNode[], tip: TreeNode, via: NodeState, earliest: number): Detour | undefined {
    const { space, meter, limits } = this.problem;
    meter.add(WORK.iteration);
    const branch = this.tree.pathTo(tip);
    const fork = branch.findLastIndex((node, i) => node === path[i]);
    const at = positionOf(via);
    const first = path.findIndex((node, i) => i > fork && i >= earliest && leads(via, node.state, 1));
    if (first < 0) return undefined;
    for (let rejoin = Math.min(path.length - 1, first + EXPLORER.rejoinNodes - 1); rejoin >= first; rejoin--) {
      const back = positionOf(path[rejoin].state);
      if (path[rejoin].nextGate !== path[fork].nextGate || !space.isSegmentFree(at, back, -EXPLORER.graze)) continue;
      const from = positionOf(path[fork].state);
      const route = new Route([from, ...outlineOf(edgesOf(branch.slice(fork))), at, back]);
      const replaced = edgesOf(path.slice(fork, rejoin + 1));
      const length = new Route([from, ...outlineOf(replaced)]).length;
      return { fork, rejoin, route, ratio: route.length / ((length + limits.velocity * durationOf(replaced)) / 2) };
    }
    return undefined;
  }
}
