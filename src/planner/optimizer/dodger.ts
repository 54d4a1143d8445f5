import { PREDICTION_TIME } from '../../field/mover.js';
import { Route } from '../guide/route.js';
import type { Problem } from '../space/problem.js';
import { edgesOf, type Tree, type TreeNode } from '../std-trees/tree.js';
import { gapBetween, positionOf, speedOf } from '../trajectory/edge.js';
import { gatesPassed } from '../trajectory/gates.js';
import { knotsOf } from '../trajectory/knots.js';
import type { PathDeformer } from './path-deformer.js';
import { tautRoute } from './taut-route.js';
import { cruiseKnots } from './time-allocation.js';
import { TimedBranches } from './timed-branches.js';
import { DODGER, DODGING_BEAM, SEEDING, TIMED_BRANCHES } from './tuning.js';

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

  /**
   * Once a tick: deforms a path that movers have come near, and looks for another if that leaves it in their way.
   * `grant` gives the meter its limit for one deformation.
   */
  review(goal: TreeNode, grant: () => void): void {
    const { forecast, meter, rho } = this.problem;
    this.ticksSinceBranching++;
    if (forecast.isEmpty || !goal.parent || !goal.isReachable) return;
    let exposure = this.deformer.exposureTo(goal);
    this.tolerated = Math.min(this.tolerated, exposure);
    if (exposure > DODGER.growth * this.tolerated + DODGER.noticed * rho) {
      grant();
      meter.as('deformation', () => this.deform(goal));
      this.tolerated = exposure = this.deformer.exposureTo(goal);
    }
    if (!this.growsBranches || (exposure < DODGER.worthBranching * rho && !(exposure > 0 && this.isSlow(goal)))) return;
    const contact = forecast.firstContact(edgesOf(this.tree.pathTo(goal)));
    if (this.ticksSinceBranching < Math.min(DODGER.longestPause, contact * DODGER.pausePerSecond)) return;
    this.ticksSinceBranching = 0;
    if (meter.as('tree', () => this.branch(goal, grant))) this.tolerated = this.deformer.exposureTo(goal);
  }

  /** Runs work that changes a path a stretch at a time, and so shifts all later times. If that did harm it is undone. */
  guard(goal: TreeNode, work: () => void): void {
    if (this.problem.forecast.isEmpty || !goal.parent || !goal.isReachable) return work();
    const knots = knotsOf(this.tree.pathTo(goal).slice(1)).map(({ state, duration }) => ({
      state: state.slice(),
      duration,
    }));
    const [cost, exposure] = [this.costTo(goal), this.deformer.exposureTo(goal)];
    work();
    const harm = goal.isReachable ? this.deformer.exposureTo(goal) - exposure : Infinity;
    const noticed = DODGER.noticed * this.problem.rho;
    if (harm > noticed && harm > Math.max(0, cost - this.costTo(goal)) + noticed)
      this.deformer.tryAsLaid(this.tree.root, knots, goal);
  }

  /** With the haste, or a path that slows down to its cruise would count as worse. */
  private costTo(goal: TreeNode): number {
    return goal.cost + this.problem.risk.haste(edgesOf(this.tree.pathTo(goal)));
  }

  private isSlow(goal: TreeNode): boolean {
    const path = this.tree.pathTo(goal);
    const beyond = path.findIndex(({ time }) => time > PREDICTION_TIME);
    if (beyond < 0) return false;
    const possible = path[beyond].time * this.problem.risk.cruise;
    return gapBetween(path[0].state, path[beyond].state) < DODGER.slow * possible;
  }

  private deform(goal: TreeNode): void {
    const path = this.tree.pathTo(goal);
    const beyond = path.findIndex(({ time }) => time > PREDICTION_TIME + DODGER.settling);
    const stretch = beyond < 0 ? path : path.slice(0, beyond + 1);
    // Warm, since soft rounds would let the movers push it far past the limits.
    this.deformer.tryInstead(stretch, knotsOf(stretch.slice(1)), 'clearance', { warm: true });
  }

  /** Grows timed branches. The best is taken if it beats the path, and is joined to it beyond the prediction. */
  private branch(goal: TreeNode, grant: () => void): boolean {
    const { problem, tree } = this;
    const path = tree.pathTo(goal);
    const route = tautRoute(problem, path);
    const branches = new TimedBranches(problem, route, DODGING_BEAM);
    const toBeat = branches.estimate(tree.root.state, edgesOf(path)) - DODGING_BEAM.leastGain * problem.rho;
    const branch = branches.grow(tree.root.state, toBeat);
    const tip = branch.at(-1);
    if (!tip) return false;
    const merges = tip.mark * TIMED_BRANCHES.spacing + DODGING_BEAM.lookAhead;
    const stationOf = ({ state }: TreeNode): number => route.stationNear(positionOf(state), Infinity);
    const isFarEnough = (node: TreeNode): boolean => {
      const squares = Math.abs(speedOf(node.state) * speedOf(node.state) - speedOf(tip.state) * speedOf(tip.state));
      return node.time > PREDICTION_TIME && stationOf(node) > merges + squares / problem.limits.acceleration;
    };
    const to = path.find(isFarEnough) ?? goal;
    const ends = to === goal ? route.length : stationOf(to);
    const onward = new Route([
      positionOf(tip.state),
      ...route.between(Math.min(merges, ends), ends).slice(0, -1),
      positionOf(to.state),
    ]);
    if (onward.length === 0) return false;
    // The join has to pass those gates that the branch does not.
    const [edges, gates] = [branch.map(({ edge }) => edge!), tree.gatesBetween(tree.root, to)];
    let passed: number[] | undefined;
    for (let count = gates.length; !passed; count--) passed = gatesPassed(edges, gates.slice(0, count));
    const from = tree.addBranch(branch, passed);
    return SEEDING.paces.slice(0, DODGER.joins).some((pace) => {
      grant();
      const knots = cruiseKnots(problem, tip.state, onward, to.state, pace);
      return this.deformer.tryPath(from, knots, to, { feasibleOnly: true });
    });
  }
}
