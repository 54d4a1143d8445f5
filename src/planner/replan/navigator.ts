import { restingAt } from '../../math/trajectory.js';
import { addScaled, boxContains, clamp, distance, type Vec3 } from '../../math/vec3.js';
import type { CellTree } from '../guide/cell-tree.js';
import { CourseRoute } from '../guide/course-route.js';
import { Route } from '../guide/route.js';
import { WorkShare } from '../optimizer/improver.js';
import type { Composition } from '../presets.js';
import type { TreeNode } from '../std-trees/tree.js';
import { positionOf, speedOf, toNodeState, velocityOf, type NodeState } from '../trajectory/edge.js';
import type { Course } from './course.js';
import { NAVIGATOR } from './tuning.js';

/** The stretch of the route that the tree's goal was last moved along. */
interface Leg {
  route: Route;
  /** The node at which it begins; absent if it begins at the root. */
  begins: TreeNode | undefined;
  /** The station on the whole route at which it ends, m. */
  ends: number;
  isFinal: boolean;
  /** Seeds that have failed on it. */
  failures: number;
  wasCutShort: boolean;
}

/**
 * Leads the tree along a course: finds the guide, and moves the tree's goal along it a leg at a time. With a seeder it
 * also lays a branch along each leg; otherwise the tree has to grow there.
 */
export class Navigator {
  private legEnd: TreeNode;
  private furthest: TreeNode;
  private guide: CourseRoute | undefined = undefined;
  /** The gates that had been passed when the guide began. */
  private firstGate = 0;
  /** The node at which the route begins; absent if that is the root. */
  private origin: TreeNode | undefined = undefined;
  private leg: Leg | undefined = undefined;
  /** Samples lie around it. */
  private samplingRoute: Route;
  /** Whether the destination has moved since the guide's end was laid. */
  private hasMoved = false;
  private readonly unguided: WorkShare;

  constructor(
    private readonly parts: Composition,
    private readonly cells: CellTree,
    private course: Course,
    /** The work that the guide gets before the tree begins to grow beside it. */
    headStart: number,
  ) {
    const { tree, problem } = parts;
    tree.setGates(course.gates);
    this.furthest = tree.root;
    this.legEnd = tree.add(toNodeState(course.destination), course.gates.length);
    this.samplingRoute = new Route([positionOf(tree.root.state), course.destination.position]);
    this.unguided = new WorkShare(problem.meter, 'tree', NAVIGATOR.unguidedShare, problem.meter.total + headStart);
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
    return this.leg !== undefined;
  }

  /** Whether the guide has found no way to the next goal. */
  get noPath(): boolean {
    return this.guide !== undefined && this.guide.isBlocked && this.guide.stations.length === 0;
  }

  /** Whether it has found none to a later one. */
  get isBlockedAhead(): boolean {
    return this.guide?.isBlocked ?? false;
  }

  /** Whether the route has been followed as far as it goes. */
  get isAtRouteEnd(): boolean {
    const { guide, leg } = this;
    if (!guide || !leg) return false;
    return guide.isBlocked ? leg.ends >= guide.route.length : leg.isFinal && !this.hasMoved;
  }

  get isRouting(): boolean {
    return !this.leg && !this.noPath;
  }

  /** Whether the tree holds a way to the destination. */
  get isComplete(): boolean {
    const { leg, legEnd, course } = this;
    return this.isSolved && (leg ? leg.isFinal : distance(positionOf(legEnd.state), course.destination.position) === 0);
  }

  /** Whether it is left to the tree to grow to this leg's end. */
  get isGrowing(): boolean {
    return this.leg !== undefined && this.leg.failures >= (this.parts.seeder?.attempts ?? 0);
  }

  /** Forgets the route. The next steps look for another, from wherever the root is then. */
  reroute(): void {
    this.guide = this.leg = this.origin = undefined;
    this.hasMoved = false;
  }

  /** The same from a branch's tip. Until there is a way on from it, the drone flies the branch. */
  rerouteFrom(tip: TreeNode): void {
    this.reroute();
    this.parts.tree.cut(this.legEnd);
    this.origin = this.furthest = tip;
  }

  begin(course: Course): void {
    this.course = course;
    this.parts.tree.setGates(course.gates);
    this.reroute();
  }

  /** For a destination that has moved a little. The search and the tree go on. */
  moveDestination(course: Course): void {
    this.course = course;
    this.hasMoved = this.guide !== undefined;
    if (this.guide?.isBlocked) this.reroute();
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
    this.parts.problem.meter.as('tree', () => this.parts.grow(this.samplingRoute, this.legEnd));
  }

  /** One short piece of work towards a plan that reaches `legLength` (m) further. */
  step(legLength: number): void {
    const { leg } = this;
    const guide = (this.guide ??= this.createGuide());
    if (guide.isComplete && this.hasMoved && (!leg || this.isSolved)) this.followDestination(guide);
    else if (!leg || (this.isSolved && !this.isAtRouteEnd)) {
      if (guide.fallsShortOf((leg?.ends ?? 0) + 1.5 * legLength)) this.route(guide);
      else if (!this.noPath) this.beginLeg(guide, legLength);
    } else if (!this.isSolved && !this.isGrowing) this.seed(leg);
    else if (!this.improve()) this.grow();
    this.furthest = this.front;
  }

  private createGuide(): CourseRoute {
    const { problem, tree } = this.parts;
    const { gates, destination, tolerance } = this.course;
    const center = this.runUp(toNodeState(destination), -NAVIGATOR.runUpTime);
    const end = { center, radius: distance(center, destination.position) > 0 ? 0 : tolerance };
    this.firstGate = tree.root.nextGate;
    const ahead = gates.slice(this.firstGate);
    // The lead must not carry the route's start past a gate.
    const lead = Math.min(
      NAVIGATOR.leadTime,
      ahead.length > 0 ? distance(positionOf(tree.root.state), ahead[0].center) / problem.limits.velocity : Infinity,
    );
    return new CourseRoute(problem, this.cells, this.runUp((this.origin ?? tree.root).state, lead), [...ahead, end]);
  }

  /** The tree does not wait for the guide. */
  private route(guide: CourseRoute): void {
    if (!this.isSolved && this.unguided.isDue) this.unguided.run(() => this.grow());
    this.parts.problem.meter.as('guide', () => guide.step());
  }

  /** Where a moving state coasts to in this time, or from, if the way is open. */
  private runUp(state: NodeState, time: number): Vec3 {
    const { space } = this.parts.problem;
    const here = positionOf(state);
    const there = addScaled(here, velocityOf(state), time);
    return boxContains(space.bounds, there) && space.isSegmentFree(here, there, 0.02) ? there : here;
  }

  private followDestination(guide: CourseRoute): void {
    const { problem, tree, seeder } = this.parts;
    const { leg, legEnd } = this;
    const state = toNodeState(this.course.destination);
    this.hasMoved = false;
    if (!guide.moveEnd(this.runUp(state, -NAVIGATOR.runUpTime))) return this.reroute();
    if (!leg?.isFinal) return;
    this.legEnd = tree.add(state, legEnd.nextGate);
    if (!problem.meter.as('seeding', () => seeder?.redirect(tree.pathTo(legEnd), this.legEnd))) return this.reroute();
    if (legEnd.children.length === 0) tree.remove(legEnd);
  }

  private beginLeg(guide: CourseRoute, legLength: number): void {
    const { problem, tree, connector } = this.parts;
    const { route, stations } = guide;
    const { state } = this.origin ?? tree.root;
    const here = positionOf(state);
    const from = this.leg?.ends ?? route.stationNear(here, Math.min(stations[0], 1 + speedOf(state)));
    let ends = from + legLength;
    // Not a stub of a last leg, and not an end that is hard to stop at.
    if (ends > route.length - legLength / 4) ends = route.length;
    while (ends < route.length && problem.space.room(...route.pointAt(ends)) < 0.05) ends += 0.2;
    const isFinal = guide.isComplete && ends >= route.length;
    const end = isFinal ? this.finalState(route.end) : toNodeState(restingAt(route.pointAt(ends)));
    const begins = this.leg ? this.legEnd : this.origin;
    const leg = (this.leg = {
      route: new Route([...route.between(from, ends), positionOf(end)]),
      begins,
      ends,
      isFinal,
      failures: 0,
      wasCutShort: false,
    });
    const before = begins ? tree.pathTo(begins).map((node) => positionOf(node.state)) : [here];
    this.samplingRoute = new Route([...before.slice(-8), ...leg.route.points]);
    const nextGate = clamp(
      this.firstGate + stations.findLastIndex((station) => station <= ends) + 1,
      tree.root.nextGate,
      this.course.gates.length,
    );
    if (nextGate !== this.legEnd.nextGate || end.some((x, i) => x !== this.legEnd.state[i]))
      this.legEnd = tree.add(end, nextGate);
    if (begins?.isReachable !== false) connector.tryConnectGoal(begins ?? tree.root, this.legEnd);
    if (this.isSolved) this.seed(leg);
  }

  /** The destination, or rest at the route's end if that could only come within the tolerance of it. */
  private finalState(routeEnd: Vec3): NodeState {
    const { destination, tolerance } = this.course;
    const { space } = this.parts.problem;
    const isReached = tolerance === 0 || space.isSegmentFree(routeEnd, destination.position);
    return toNodeState(isReached ? destination : restingAt(routeEnd));
  }

  private seed(leg: Leg): void {
    const { problem, tree, seeder } = this.parts;
    const path = leg.begins?.isReachable ? tree.pathTo(leg.begins) : [tree.root];
    problem.meter.as('seeding', () => seeder?.seed(path, leg.route, this.legEnd, leg.failures));
    // One that the end of the tick cut short gets the next tick too.
    leg.wasCutShort = problem.meter.isSpent() && !leg.wasCutShort;
    if (!leg.wasCutShort) leg.failures++;
  }
}
