import type { Leg, LocalGoal } from '../goals/local-goal.js';
import { Route } from '../guide/route.js';
import { cruiseKnots, meanAcceleration, stopAndGoKnots } from '../guide/time-allocation.js';
import type { Problem } from '../objective/problem.js';
import { isKept, isResumable, type Chain } from '../std-trees/branch-deformer.js';
import { edgesOf, type Tree, type TreeNode } from '../std-trees/tree.js';
import { BRANCHES } from '../std-trees/tuning.js';
import { outlineOf } from '../trajectory/chain.js';
import { gapBetween, positionOf, speedOf } from '../trajectory/edge.js';
import { knotsOf } from '../trajectory/patch.js';
import type { Need, Sampler, Samples } from './sampler.js';
import { GUIDE_CHAIN } from './tuning.js';

/** Lays a chain along the guide, to the local goal: at each pace in turn, and then with a stop at every corner. */
export class GuideChain implements Sampler {
  static readonly attempts = GUIDE_CHAIN.paces.length + 1;
  readonly name = 'guideChain';
  /** The last chain, if the end of the round cut it short. */
  private cutShort: { chain: Chain; leg: Leg } | undefined = undefined;

  /** `pace` is a share of the usual ones. Where durations cannot be deformed, they have to be right from the start. */
  constructor(
    private readonly problem: Problem,
    private readonly tree: Tree,
    private readonly localGoal: LocalGoal,
    private readonly pace: number,
  ) {}

  need(): Need | undefined {
    const { leg } = this.localGoal;
    return leg && leg.attempts < (this.tree.isSolved ? 1 : GuideChain.attempts) ? 'urgent' : undefined;
  }

  *propose(): Samples {
    const { tree } = this;
    const leg = this.localGoal.leg!;
    const path = leg.begins?.isReachable ? tree.pathTo(leg.begins) : [tree.root];
    const last = this.cutShort?.leg === leg ? this.cutShort.chain : undefined;
    const goesOn = last !== undefined && isResumable(last);
    this.cutShort = undefined;
    if (goesOn || !(leg.isShift && leg.attempts === 0 && path.length > 1 && isKept(yield this.bent(path)))) {
      const chain = goesOn ? last : this.along(path, leg.route, leg.attempts);
      yield chain;
      // One whose root has moved meanwhile is laid anew, but only once.
      if (chain.unfinished && (goesOn || !last)) this.cutShort = { chain, leg };
    }
    if (!this.cutShort) leg.attempts++;
  }

  /** `path` leads from the root to where the leg begins. */
  private along(path: readonly TreeNode[], leg: Route, attempt: number): Chain {
    const { problem } = this;
    const [tip, to] = [path[path.length - 1], this.tree.goal];
    // The root may have moved along the leg.
    const onward = leg.between(leg.stationNear(positionOf(tip.state), 1 + speedOf(tip.state)), leg.length);
    const pace = GUIDE_CHAIN.paces.at(attempt);
    if (!pace)
      return { from: tip, knots: stopAndGoKnots(problem, new Route([positionOf(tip.state), ...onward]), to.state), to };
    // The last leg's stop is no longer needed, so its braking is laid again, and the nodes before it give way.
    const brakingTime = speedOf(tip.state) > 0 ? 0 : problem.limits.velocity / meanAcceleration(problem) + 0.5;
    let kept = path.length - 1;
    for (let time = 0; kept > 0 && time < brakingTime;) time += path[kept--].edge[0];
    const first = Math.max(0, kept - BRANCHES.context);
    const route = new Route([positionOf(path[kept].state), ...outlineOf(edgesOf(path.slice(kept))), ...onward]);
    const knots = [
      ...knotsOf(path.slice(first + 1, kept + 1)),
      ...cruiseKnots(problem, path[kept].state, route, to.state, this.pace * pace),
    ];
    return { from: path[first], knots, to, aim: 'feasible', ignoresMovers: true };
  }

  /** The end of a path, bent to a goal that lies near its last node. */
  private bent(path: readonly TreeNode[]): Chain {
    const { goal } = this.tree;
    const stretch = path.slice(-1 - GUIDE_CHAIN.bentEdges);
    const knots = knotsOf(stretch.slice(1));
    const last = knots.pop()!;
    const duration = last.duration + gapBetween(last.state, goal.state) / this.problem.limits.velocity;
    return { from: stretch[0], knots: [...knots, { state: goal.state, duration }], to: goal, aim: 'optimal' };
  }
}
