// The guide's way is the shortest, and in clutter it winds so tightly that a fast vehicle must crawl along it. Timed
// branches are made of what the vehicle can fly at speed, so they find the straighter gaps.
import { distance } from '../../math/vec3.js';
import { Route } from '../guide/route.js';
import type { Problem } from '../space/problem.js';
import { edgesOf, type Tree, type TreeNode } from '../std-trees/tree.js';
import { gapBetween, positionOf, speedOf } from '../trajectory/edge.js';
import { forSwiftness } from '../stopping.js';
import { WorkShare } from './improver.js';
import { tautRoute } from './taut-route.js';
import { meanAcceleration } from './time-allocation.js';
import { TimedBranches } from './timed-branches.js';
import { SWERVER, SWERVING_BEAM, TIMED_BRANCHES, type Beam } from './tuning.js';

/** Branches aim far along the route. Where it folds back they would aim through a wall, and fly past the turn. */
const runsStraight = (route: Route): boolean =>
  SWERVER.sightings.every((share) => {
    const station = Math.min(route.length, share * SWERVING_BEAM.lookAhead);
    return distance(route.points[0], route.pointAt(station)) >= SWERVER.straightness * station;
  });

/** Grows a branch from the root that keeps the drone's speed. Each method returns its tip, if there is one. */
export class Swerver {
  private readonly beam: Beam;
  private readonly routine: WorkShare;
  private readonly urgent: WorkShare;
  /** The way that the drone was last going. */
  private route: Route | undefined;

  constructor(
    private readonly problem: Problem,
    private readonly tree: Tree,
  ) {
    const { limits } = problem;
    const [width, abreast] = [SWERVER.width, SWERVER.abreast].map((count) => Math.round(forSwiftness(count, limits)));
    this.beam = { ...SWERVING_BEAM, width, abreast };
    this.routine = new WorkShare(problem.meter, 'tree', forSwiftness(SWERVER.share, limits));
    this.urgent = new WorkShare(problem.meter, 'tree', SWERVER.urgentShare);
  }

  /** In place of a whole path that is slow. */
  overtake(path: readonly TreeNode[]): TreeNode | undefined {
    if (!this.routine.isDue || !this.serves(path) || !this.isSlow(path)) return undefined;
    let tip: TreeNode | undefined;
    this.routine.run(() => (tip = this.grow(tautRoute(this.problem, path), path)));
    return tip;
  }

  /** In place of a path that the map has cut. */
  bypass(path: readonly TreeNode[]): TreeNode | undefined {
    this.route = this.serves(path) ? tautRoute(this.problem, path) : undefined;
    return this.goOn();
  }

  /** The same again, while there is still no path. */
  goOn(): TreeNode | undefined {
    const { route, tree } = this;
    if (!route || !this.urgent.isDue || speedOf(tree.root.state) < SWERVER.leastSpeed) return undefined;
    const station = route.stationNear(positionOf(tree.root.state), Infinity);
    let tip: TreeNode | undefined;
    this.urgent.run(() => (tip = this.grow(new Route(route.between(station, route.length)))));
    return tip;
  }

  /** For a new goal. */
  forget(): void {
    this.route = undefined;
  }

  /** Branches know nothing of gates, and among movers the dodger grows its own. */
  private serves(path: readonly TreeNode[]): boolean {
    return this.problem.forecast.isEmpty && path.length > 1 && path[0].nextGate === path[path.length - 1].nextGate;
  }

  private grow(route: Route, rival?: readonly TreeNode[]): TreeNode | undefined {
    const { problem, tree } = this;
    if (!runsStraight(route)) return undefined;
    const branches = new TimedBranches(problem, route, this.beam);
    const present = rival ? branches.estimate(tree.root.state, edgesOf(rival)) : Infinity;
    const branch = branches.grow(tree.root.state, present - SWERVING_BEAM.leastGain * problem.rho);
    if (branch.length === 0) return undefined;
    this.route = route;
    return tree.addBranch(branch);
  }

  private isSlow(path: readonly TreeNode[]): boolean {
    const { problem } = this;
    const [root, goal] = [path[0], path[path.length - 1]];
    const beyond = path.find(({ time }) => time > SWERVING_BEAM.depth * TIMED_BRANCHES.step) ?? goal;
    const acceleration = meanAcceleration(problem);
    const top = Math.min(problem.risk.cruise, Math.sqrt(acceleration * gapBetween(root.state, goal.state)));
    const lack = Math.max(0, top - speedOf(root.state));
    const possible = Math.min(
      gapBetween(root.state, goal.state),
      top * beyond.time - (lack * lack) / (2 * acceleration),
    );
    return beyond !== goal && gapBetween(root.state, beyond.state) < SWERVER.slow * possible;
  }
}
