import type { Vec3 } from '../../math/vec3.js';
import { Route } from '../guide/route.js';
import type { Problem } from '../space/problem.js';
import { edgesOf, type TreeNode } from '../std-trees/tree.js';
import { outlineOf } from '../trajectory/chain.js';
import { gapBetween, positionOf, speedOf } from '../trajectory/edge.js';
import { knotsOf } from '../trajectory/knots.js';
import type { PathDeformer } from './path-deformer.js';
import { cruiseKnots, meanAcceleration, stopAndGoKnots } from './time-allocation.js';
import { SEEDING } from './tuning.js';

/** Lays a first branch along a stretch of the guide, and deforms it until it is valid. */
export class Seeder {
  /** Each pace in turn, and then one that stops at every corner. */
  readonly attempts = SEEDING.paces.length + 1;

  constructor(
    private readonly problem: Problem,
    private readonly deformer: PathDeformer,
    private readonly isTemporal: boolean,
  ) {}

  /** `path` leads from the root to where the leg begins, and `attempt` counts the failures on this leg so far. */
  seed(path: readonly TreeNode[], leg: Route, goal: TreeNode, attempt: number): void {
    const { problem } = this;
    const tip = path[path.length - 1];
    // The root may have moved along the leg.
    const onward = leg.between(leg.stationNear(positionOf(tip.state), 1 + speedOf(tip.state)), leg.length);
    if (attempt >= SEEDING.paces.length) return this.seedStopAndGo(tip, onward, goal);
    // The last leg's stop is no longer needed, so its braking is laid again, and the nodes before it give way.
    const brakingTime = speedOf(tip.state) > 0 ? 0 : problem.limits.velocity / meanAcceleration(problem) + 0.5;
    let kept = path.length - 1;
    for (let time = 0; kept > 0 && time < brakingTime;) time += path[kept--].edge[0];
    const first = Math.max(0, kept - 2);
    const braking = outlineOf(edgesOf(path.slice(kept)));
    const route = new Route([positionOf(path[kept].state), ...braking, ...onward]);
    const pace = (this.isTemporal ? 1 : SEEDING.fixedTimePace) * SEEDING.paces[attempt];
    const knots = [
      ...knotsOf(path.slice(first + 1, kept + 1)),
      ...cruiseKnots(problem, path[kept].state, route, goal.state, pace),
    ];
    this.deformer.tryPath(path[first], knots, goal, { toBeat: goal.cost - path[first].cost, feasibleOnly: true });
  }

  private seedStopAndGo(from: TreeNode, onward: Vec3[], goal: TreeNode): void {
    const { problem } = this;
    const knots = stopAndGoKnots(problem, new Route([positionOf(from.state), ...onward]), goal.state);
    this.deformer.tryAsLaid(from, knots, goal);
  }

  /** Bends the end of a path to a goal that lies near its last node. */
  redirect(path: readonly TreeNode[], goal: TreeNode): boolean {
    const first = Math.max(0, path.length - 1 - SEEDING.redirectedEdges);
    const knots = knotsOf(path.slice(first + 1));
    const last = knots.pop();
    if (!last) return false;
    const duration = last.duration + gapBetween(last.state, goal.state) / this.problem.limits.velocity;
    return this.deformer.tryPath(path[first], [...knots, { state: goal.state, duration }], goal, {});
  }
}
