import type { WorldMap } from '../../field/distance-field.js';
import { restingAt } from '../../math/trajectory.js';
import { addScaled, boxContains, type Vec3 } from '../../math/vec3.js';
import { Guide } from '../guide/guide.js';
import { Route } from '../guide/route.js';
import type { Composition } from '../presets.js';
import { iterateStdTrees } from '../std-trees/std-trees.js';
import type { TreeNode } from '../std-trees/tree.js';
import { positionOf, speedOf, toNodeState, velocityOf, type NodeState } from '../trajectory/edge.js';
import { NAVIGATOR } from './tuning.js';

/**
 * Leads the tree to a goal: finds the guide, and moves the tree's goal along it a leg at a time. With a seeder it also
 * lays a branch along each leg; otherwise the tree has to grow there.
 */
export class Navigator {
  private legEnd: TreeNode;
  private furthest: TreeNode;
  private isOnRoute = false;
  private guide: Guide | undefined = undefined;
  /** Samples lie around it. */
  private samplingRoute: Route;
  /** The station on the guide's route at which the tree's goal lies, m. */
  private reached = 0;
  private failures = 0;
  private isFinalLeg = false;
  private leg = new Route([[0, 0, 0]]);
  /** The node at which the leg begins; absent if it begins at the root. */
  private legBegins: TreeNode | undefined = undefined;

  constructor(
    private readonly parts: Composition,
    private readonly map: WorldMap,
    private destination: NodeState,
  ) {
    const { tree } = parts;
    this.furthest = tree.root;
    this.legEnd = tree.add(destination);
    this.samplingRoute = new Route([positionOf(tree.root.state), positionOf(destination)]);
  }

  /** The tree's goal: the end of the present leg. */
  get goal(): TreeNode {
    return this.legEnd;
  }

  /** The furthest node that leads the right way: the tree's goal, or one before it while that is unconnected. */
  get front(): TreeNode {
    return this.isSolved ? this.legEnd : this.furthest;
  }

  get isSolved(): boolean {
    return this.legEnd.isReachable;
  }

  /** Whether the tree's goal lies on the present route. */
  get hasLeg(): boolean {
    return this.isOnRoute;
  }

  get noPath(): boolean {
    return this.guide?.noPath ?? false;
  }

  get isRouting(): boolean {
    return this.guide?.isSearching ?? true;
  }

  /** Whether the tree holds a way to the real goal. */
  get isComplete(): boolean {
    return this.isFinalLeg && this.isSolved;
  }

  /** Whether it is left to the tree to grow to this leg's end. */
  get isGrowing(): boolean {
    return this.isOnRoute && this.failures >= (this.parts.seeder?.attempts ?? 0);
  }

  /** Forgets the route. The next steps look for another, from wherever the root is then. */
  reroute(destination: NodeState): void {
    this.destination = destination;
    this.guide = undefined;
    this.isOnRoute = this.isFinalLeg = false;
  }

  /** To be told how far the path is still whole. */
  fallBackTo(node: TreeNode): void {
    this.furthest = node;
  }

  /** Gives an improver its turn on the best path. False if none is due. */
  improve(): boolean {
    const path = this.parts.tree.pathTo(this.legEnd);
    return this.isSolved && this.parts.improvers.some((improver) => improver.improve(path));
  }

  grow(): void {
    iterateStdTrees(this.parts, this.samplingRoute, this.legEnd);
  }

  /** One short piece of work. `legLength` (m) is how much further the tree's goal should move, if at all. */
  step(legLength: number): void {
    if (this.isRouting) return this.route();
    if (!this.isOnRoute || (this.isSolved && !this.isFinalLeg && legLength > 0)) this.beginLeg(legLength);
    else if (!this.isSolved && !this.isGrowing) this.seed();
    else if (!this.improve()) this.grow();
    this.furthest = this.front;
  }

  private route(): void {
    const { problem, tree } = this.parts;
    const { leadTime, runUpTime } = NAVIGATOR;
    this.guide ??= new Guide(
      problem,
      this.map,
      this.runUp(tree.root.state, leadTime),
      this.runUp(this.destination, -runUpTime),
    );
    this.guide.step();
  }

  /** Where a moving state coasts to in this time, or from, if the way is open. */
  private runUp(state: NodeState, time: number): Vec3 {
    const { space } = this.parts.problem;
    const here = positionOf(state);
    const there = addScaled(here, velocityOf(state), time);
    return boxContains(space.bounds, there) && space.isSegmentFree(here, there, 0.02) ? there : here;
  }

  private beginLeg(legLength: number): void {
    const { problem, tree, connector } = this.parts;
    const here = positionOf(tree.root.state);
    // A search too large to finish leaves the samples a straight line to follow.
    const route = this.guide?.route ?? new Route([here, positionOf(this.destination)]);
    const isFirst = !this.isOnRoute;
    const from = isFirst ? route.stationNear(here, 1 + speedOf(tree.root.state)) : this.reached;
    let to = from + legLength;
    // Not a stub of a last leg, and not an end that is hard to stop at.
    if (to > route.length - legLength / 4) to = route.length;
    while (to < route.length && problem.space.room(...route.pointAt(to)) < 0.05) to += 0.2;
    this.isFinalLeg = to >= route.length;
    this.reached = to;
    this.isOnRoute = true;
    this.failures = 0;
    this.leg = new Route([...route.between(from, to), ...(this.isFinalLeg ? [positionOf(this.destination)] : [])]);
    this.legBegins = isFirst ? undefined : this.legEnd;
    const before = isFirst ? [here] : tree.pathTo(this.legEnd).map((node) => positionOf(node.state));
    this.samplingRoute = new Route([...before.slice(-8), ...this.leg.points]);
    const end = this.isFinalLeg ? this.destination.slice() : toNodeState(restingAt(route.pointAt(to)));
    if (end.some((x, i) => x !== this.legEnd.state[i])) this.legEnd = tree.add(end);
    connector.tryConnectGoal(this.legBegins ?? tree.root, this.legEnd);
    if (this.isSolved) this.seed();
  }

  private seed(): void {
    const { tree, seeder } = this.parts;
    const path = this.legBegins?.isReachable ? tree.pathTo(this.legBegins) : [tree.root];
    seeder?.seed(path, this.leg, this.legEnd, this.failures++);
  }
}
