import { PREDICTION_TIME } from '../../field/mover.js';
import { distance } from '../../math/vec3.js';
import { Route } from '../guide/route.js';
import type { Problem } from '../space/problem.js';
import type { Tree, TreeNode } from '../std-trees/tree.js';
import { pointOn, positionOf, speedOf } from '../trajectory/edge.js';
import { knotsOf } from '../trajectory/knots.js';
import type { PathDeformer } from './path-deformer.js';
import { cruiseKnots } from './time-allocation.js';
import { TimedBranches } from './timed-branches.js';
import { DODGER, TIMED_BRANCHES } from './tuning.js';

/** The line that a path follows, and how far along it each node lies (m). */
function routeOf(path: readonly TreeNode[]): { route: Route; stations: number[] } {
  const points = [positionOf(path[0].state)];
  const stations = [0];
  for (const { edge } of path.slice(1)) {
    let station = stations[stations.length - 1];
    for (const share of [0.25, 0.5, 0.75, 1]) {
      const point = pointOn(edge, share * edge[0]);
      station += distance(points[points.length - 1], point);
      points.push(point);
    }
    stations.push(station);
  }
  return { route: new Route(points), stations };
}

/**
 * Keeps the best path clear of movers. A mover never cuts the path, which so stays whole however crowded it gets: it
 * makes the path dear, and the safety policy sees to it that no contact is flown.
 */
export class Dodger {
  /** The exposure that was left when the path was last deformed, or less if it has fallen since. */
  private tolerated = 0;
  private ticksSinceBranching = Infinity;

  constructor(
    private readonly problem: Problem,
    private readonly tree: Tree,
    private readonly deformer: PathDeformer,
    private readonly growsBranches: boolean,
  ) {}

  /** Once a tick: deforms a path that movers have come near, and looks for another if that leaves it in their way. */
  review(goal: TreeNode): void {
    const { forecast, meter, rho } = this.problem;
    this.ticksSinceBranching++;
    if (forecast.isEmpty || !goal.parent || !goal.isReachable) return;
    let exposure = this.exposureTo(goal);
    this.tolerated = Math.min(this.tolerated, exposure);
    if (exposure > DODGER.growth * this.tolerated + DODGER.noticed * rho) {
      meter.as('deformation', () => this.deform(goal));
      this.tolerated = exposure = this.exposureTo(goal);
    }
    if (!this.growsBranches || exposure < DODGER.worthBranching * rho) return;
    const contact = forecast.firstContact(this.edgesTo(goal));
    if (this.ticksSinceBranching < Math.min(DODGER.longestPause, contact * DODGER.pausePerSecond)) return;
    this.ticksSinceBranching = 0;
    if (meter.as('tree', () => this.branch(goal))) this.tolerated = this.exposureTo(goal);
  }

  /** Runs work that changes a path a stretch at a time, and so shifts all later times. If that did harm it is undone. */
  guard(goal: TreeNode, work: () => void): void {
    if (this.problem.forecast.isEmpty || !goal.parent || !goal.isReachable) return work();
    const knots = knotsOf(this.tree.pathTo(goal).slice(1)).map(({ state, duration }) => ({
      state: state.slice(),
      duration,
    }));
    const [cost, exposure] = [goal.cost, this.exposureTo(goal)];
    work();
    const harm = goal.isReachable ? this.exposureTo(goal) - exposure : Infinity;
    if (harm > Math.max(0, cost - goal.cost) + DODGER.noticed * this.problem.rho)
      this.deformer.tryAsLaid(this.tree.root, knots, goal);
  }

  private edgesTo(goal: TreeNode): Float64Array[] {
    return this.tree
      .pathTo(goal)
      .slice(1)
      .map((node) => node.edge);
  }

  private exposureTo(goal: TreeNode): number {
    return this.problem.forecast.exposure(this.edgesTo(goal));
  }

  private deform(goal: TreeNode): void {
    const path = this.tree.pathTo(goal);
    const beyond = path.findIndex(({ time }) => time > PREDICTION_TIME + DODGER.settling);
    const stretch = beyond < 0 ? path : path.slice(0, beyond + 1);
    this.deformer.tryInstead(stretch, knotsOf(stretch.slice(1)), 'clearance');
  }

  /** Grows timed branches, joins the best to the path further on, and hands it to deformation. */
  private branch(goal: TreeNode): boolean {
    const { problem, tree } = this;
    const path = tree.pathTo(goal);
    const { route, stations } = routeOf(path);
    const branch = new TimedBranches(problem, route).grow(tree.root.state);
    const tip = branch.at(-1);
    if (!tip) return false;
    const { lookAhead, spacing, step } = TIMED_BRANCHES;
    const merges = tip.mark * spacing + lookAhead;
    const isFarEnough = (node: TreeNode, i: number): boolean => {
      const squares = Math.abs(speedOf(node.state) * speedOf(node.state) - speedOf(tip.state) * speedOf(tip.state));
      return node.time > PREDICTION_TIME && stations[i] > merges + squares / problem.limits.acceleration;
    };
    const rejoin = path.some(isFarEnough) ? path.findIndex(isFarEnough) : path.length - 1;
    const onward = new Route([
      positionOf(tip.state),
      ...route.between(Math.min(merges, stations[rejoin]), stations[rejoin]),
    ]);
    if (onward.length === 0) return false;
    const knots = [
      ...branch.map(({ state }) => ({ state, duration: step })),
      ...cruiseKnots(problem, tip.state, onward, path[rejoin].state, 1),
    ];
    return this.deformer.tryInstead(path.slice(0, rejoin + 1), knots, 'clearance') === 'kept';
  }
}
