import { distance, dot, sub, type Vec3 } from '../../math/vec3.js';
import { Route } from '../guide/route.js';
import { cruiseKnots } from '../guide/time-allocation.js';
import { WORK } from '../meter.js';
import type { Problem } from '../objective/problem.js';
import { durationOf, outlineOf } from '../trajectory/chain.js';
import { positionOf, speedOf, velocityOf, type NodeState } from '../trajectory/edge.js';
import { knotsOf } from '../trajectory/patch.js';
import { isKept, type BranchDeformer, type Chain } from './branch-deformer.js';
import type { Connector } from './connector.js';
import { edgesOf, type Tree, type TreeNode } from './tree.js';
import { BRANCHES, COMPLETION } from './tuning.js';

/** A way off a path along a branch of the tree, and straight back to it. */
export interface Detour {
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
  COMPLETION.leadTime * speedOf(state) * speedOf(state);

/** A route between two nodes of a path, as a chain. Some nodes on each side give way, so that it joins smoothly. */
export function detourChain(
  problem: Problem,
  path: readonly TreeNode[],
  { fork, rejoin, route }: Omit<Detour, 'ratio'>,
): Chain {
  const first = Math.max(0, fork - BRANCHES.context);
  const last = Math.min(path.length - 1, rejoin + BRANCHES.context);
  const knots = [
    ...knotsOf(path.slice(first + 1, fork + 1)),
    ...cruiseKnots(problem, path[fork].state, route, path[rejoin].state, 1),
    ...knotsOf(path.slice(rejoin + 1, last + 1)),
  ];
  return { from: path[first], knots, to: path[last], aim: 'polished', isAlternative: true };
}

/** Along a branch, through a state, and back to the path at node `earliest` or later. */
export function detourVia(
  { space, meter, limits }: Problem,
  path: readonly TreeNode[],
  branch: readonly TreeNode[],
  via: NodeState,
  earliest = 0,
): Detour | undefined {
  meter.add(WORK.iteration);
  const fork = branch.findLastIndex((node, i) => node === path[i]);
  const at = positionOf(via);
  const first = path.findIndex((node, i) => i > fork && i >= earliest && leads(via, node.state, 1));
  if (first < 0 || first - fork > COMPLETION.longest) return undefined;
  // A straight line would miss a gate, so it rejoins before the next that the branch has yet to pass.
  const { nextGate } = branch[branch.length - 1];
  for (let rejoin = Math.min(path.length - 1, first + COMPLETION.rejoinNodes - 1); rejoin >= first; rejoin--) {
    const back = positionOf(path[rejoin].state);
    if (path[rejoin].nextGate > nextGate || !space.isSegmentFree(at, back, -COMPLETION.graze)) continue;
    const from = positionOf(path[fork].state);
    const route = new Route([from, ...outlineOf(edgesOf(branch.slice(fork))), at, back]);
    const replaced = edgesOf(path.slice(fork, rejoin + 1));
    const length = new Route([from, ...outlineOf(replaced)]).length;
    return { fork, rejoin, route, ratio: route.length / ((length + limits.velocity * durationOf(replaced)) / 2) };
  }
  return undefined;
}

/** Completes a branch that might beat the best one, and has it deformed whole and ranked. */
export class Completion {
  /** The tips of the last branches that lost. One in sight of them would be deformed into the same path. */
  private losers: Vec3[] = [];

  constructor(
    private readonly problem: Problem,
    private readonly tree: Tree,
    private readonly connector: Connector,
    private readonly branches: BranchDeformer,
  ) {}

  /** `node` is the sample's, if an edge has reached it. If none has, deformation may yet bend one to it. */
  complete(node: TreeNode | undefined, sample: NodeState): void {
    const { problem, tree } = this;
    const [path, at] = [tree.bestBranch, positionOf(sample)];
    const tip = node ?? this.nodeInSightOf(sample);
    const detour = tip && detourVia(problem, path, tree.pathTo(tip), sample);
    if (!detour || detour.ratio > COMPLETION.promisingRatio || this.hasLost(at)) return;
    const hasWon = isKept(this.branches.add(detourChain(problem, path, detour)));
    this.losers = hasWon ? [] : [at, ...this.losers.slice(0, COMPLETION.remembered)];
  }

  private nodeInSightOf(state: NodeState): TreeNode | undefined {
    const isInSight = (node: TreeNode): boolean =>
      this.problem.space.isSegmentFree(positionOf(state), positionOf(node.state), -COMPLETION.graze);
    return this.connector.backwardNear(state).find((node) => leads(state, node.state, -1) && isInSight(node));
  }

  private hasLost(tip: Vec3): boolean {
    return this.losers.some(
      (loser) => distance(loser, tip) < COMPLETION.sameWay && this.problem.space.isSegmentFree(loser, tip),
    );
  }
}
