import { restingAt } from '../../math/trajectory.js';
import { addScaled, boxContains, clamp, distance, type Vec3 } from '../../math/vec3.js';
import type { CellTree } from '../guide/cell-tree.js';
import { CourseRoute } from '../guide/course-route.js';
import { Route } from '../guide/route.js';
import type { Problem } from '../objective/problem.js';
import type { Connector } from '../std-trees/connector.js';
import type { Tree, TreeNode } from '../std-trees/tree.js';
import { positionOf, speedOf, toNodeState, velocityOf, type NodeState } from '../trajectory/edge.js';
import type { Course } from './course.js';
import { LOCAL_GOAL } from './tuning.js';

/** The stretch of the guide that the tree's goal was last moved along. */
export interface Leg {
  route: Route;
  /** The node at which it begins; absent if it begins at the root. */
  begins: TreeNode | undefined;
  /** The station on the whole route at which it ends, m. */
  ends: number;
  isFinal: boolean;
  /** Whether it only follows a destination that has moved a little. */
  isShift: boolean;
  /** The chains that have been laid along it. */
  attempts: number;
}

export interface Horizon {
  /** The tree's goal stays at least this far ahead, s. */
  time: number;
  /** The length of a route's first leg, and of each later one, m. */
  firstLeg: number;
  nextLeg: number;
}

/** Says where the tree grows to: it finds the guide, and moves the tree's goal along it a leg at a time. */
export class LocalGoal {
  leg: Leg | undefined = undefined;
  /** The last leg, and the way to it. */
  samplingRoute: Route;
  /** The circumstances in which the present route was looked for, and how often they have shown that there is none. */
  routing = { atRest: false, hasMapChanged: false, refuted: 0 };
  /** Whether the drone is at rest now. */
  isResting = true;
  private furthest: TreeNode;
  private guide: CourseRoute | undefined = undefined;
  /** The gates that had been passed when the guide began. */
  private firstGate = 0;
  /** The node at which the route begins; absent if that is the root. */
  private origin: TreeNode | undefined = undefined;
  /** Whether the destination has moved since the guide's end was laid. */
  private hasMoved = false;

  /** `attempts` is how many chains a sampler lays along a leg. */
  constructor(
    private readonly problem: Problem,
    private readonly tree: Tree,
    private readonly connector: Connector,
    private readonly cells: CellTree,
    public course: Course,
    private readonly horizon: Horizon,
    private readonly attempts: number,
  ) {
    tree.setGates(course.gates);
    tree.goal = tree.add(toNodeState(course.destination), course.gates.length);
    this.furthest = tree.root;
    this.samplingRoute = new Route([positionOf(tree.root.state), course.destination.position]);
  }

  /** The furthest node that leads the right way: the tree's goal, or one before it while that is unconnected. */
  get front(): TreeNode {
    return this.tree.isSolved ? this.tree.goal : this.furthest;
  }

  /** Whether the guide has found no way to the next goal. */
  get noPath(): boolean {
    return this.guide !== undefined && this.guide.isBlocked && this.guide.stations.length === 0;
  }

  get isGoalWalledIn(): boolean {
    return this.guide?.isGoalWalledIn ?? false;
  }

  /** Whether it has found none to a later one. */
  get isBlockedAhead(): boolean {
    return this.guide?.isBlocked ?? false;
  }

  get isRouting(): boolean {
    return !this.leg && !this.noPath;
  }

  /** Whether the tree holds a way to the destination. */
  get isComplete(): boolean {
    return this.tree.isSolved && this.leg?.isFinal === true;
  }

  /** Whether it is left to the tree to grow to this leg's end. */
  get isExhausted(): boolean {
    return !this.tree.isSolved && this.leg !== undefined && this.leg.attempts >= this.attempts;
  }

  /** What grows from a moving root is cut off by the next round, so it is better to lay chains along a new route, if any are laid. */
  get growsInMotion(): boolean {
    return this.attempts === 0;
  }

  /** Whether single states are worth sampling now, to reach the goal. */
  get mayGrow(): boolean {
    return this.isResting || this.growsInMotion;
  }

  /** Whether the goal has to move on. */
  get isDue(): boolean {
    const { guide, leg, tree } = this;
    if (!guide || !leg) return !this.noPath;
    const isAtEnd = guide.isBlocked ? leg.ends >= guide.route.length : leg.isFinal && !this.hasMoved;
    return tree.isSolved && !isAtEnd && tree.goal.time < this.horizon.time;
  }

  /** Forgets the route. The next steps look for another, from wherever the root is then. */
  reroute(refuted = 0): void {
    this.guide = this.leg = this.origin = undefined;
    this.hasMoved = false;
    this.routing = { atRest: this.isResting, hasMapChanged: false, refuted };
  }

  /** The same from a branch's tip. Until there is a way on from it, the drone flies the branch. */
  rerouteFrom(tip: TreeNode): void {
    this.reroute();
    this.tree.cut(this.tree.goal);
    this.origin = this.furthest = tip;
  }

  begin(course: Course): void {
    this.course = course;
    this.tree.setGates(course.gates);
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

  /** One short piece of work towards the next leg. */
  advance(): void {
    const { leg, horizon } = this;
    const guide = (this.guide ??= this.createGuide());
    const length = leg ? horizon.nextLeg : horizon.firstLeg;
    if (guide.isComplete && this.hasMoved) this.followDestination(guide);
    else if (guide.fallsShortOf((leg?.ends ?? 0) + 1.5 * length)) guide.step();
    else if (!this.noPath) this.beginLeg(guide, length);
  }

  private createGuide(): CourseRoute {
    const { problem, tree } = this;
    const { gates, destination, tolerance } = this.course;
    const center = this.runUp(toNodeState(destination), -LOCAL_GOAL.runUpTime);
    const end = { center, radius: distance(center, destination.position) > 0 ? 0 : tolerance };
    const { state, nextGate } = this.origin ?? tree.root;
    const ahead = gates.slice((this.firstGate = nextGate));
    // The lead must not carry the route's start past a gate.
    const toGate = ahead.length > 0 ? distance(positionOf(state), ahead[0].center) : Infinity;
    const lead = Math.min(LOCAL_GOAL.leadTime, toGate / problem.limits.velocity);
    return new CourseRoute(problem, this.cells, this.runUp(state, lead), [...ahead, end]);
  }

  /** Where a moving state coasts to in this time, or from, if the way is open. */
  private runUp(state: NodeState, time: number): Vec3 {
    const { space } = this.problem;
    const here = positionOf(state);
    const there = addScaled(here, velocityOf(state), time);
    return boxContains(space.bounds, there) && space.isSegmentFree(here, there, 0.02) ? there : here;
  }

  private followDestination(guide: CourseRoute): void {
    const { goal } = this.tree;
    const state = toNodeState(this.course.destination);
    this.hasMoved = false;
    if (!guide.moveEnd(this.runUp(state, -LOCAL_GOAL.runUpTime))) return this.reroute();
    if (!this.leg?.isFinal) return;
    const route = new Route([positionOf(goal.state), positionOf(state)]);
    this.moveGoal(
      { route, begins: goal, ends: guide.route.length, isFinal: true, isShift: true, attempts: 0 },
      state,
      goal.nextGate,
    );
  }

  private beginLeg(guide: CourseRoute, length: number): void {
    const { problem, tree } = this;
    const { route, stations } = guide;
    const { state } = this.origin ?? tree.root;
    const from = this.leg?.ends ?? route.stationNear(positionOf(state), Math.min(stations[0], 1 + speedOf(state)));
    let ends = from + length;
    // A leg through many gates would be one hard problem, and is several easy ones.
    const gate = stations.filter((station) => station > from).at(LOCAL_GOAL.gatesInLeg - 1) ?? Infinity;
    if (gate < ends && gate < route.length) ends = gate;
    // Not a stub of a last leg, and not an end that is hard to stop at.
    else if (ends > route.length - length / 4) ends = route.length;
    while (ends < route.length && problem.space.room(...route.pointAt(ends)) < 0.05) ends += 0.2;
    const isFinal = guide.isComplete && ends >= route.length;
    const end = isFinal ? this.finalState(route.end) : toNodeState(restingAt(route.pointAt(ends)));
    const begins = this.leg ? tree.goal : this.origin;
    const way = new Route([...route.between(from, ends), positionOf(end)]);
    const passed = this.firstGate + stations.findLastIndex((station) => station <= ends) + 1;
    const nextGate = clamp(passed, tree.root.nextGate, this.course.gates.length);
    this.moveGoal({ route: way, begins, ends, isFinal, isShift: false, attempts: 0 }, end, nextGate);
    if (begins?.isReachable !== false) this.connector.tryConnectGoal(begins ?? tree.root);
  }

  private moveGoal(leg: Leg, state: NodeState, nextGate: number): void {
    const { tree } = this;
    const before = tree.pathTo(leg.begins ?? tree.root).slice(-LOCAL_GOAL.sampledNodes);
    this.leg = leg;
    this.furthest = this.front;
    this.samplingRoute = new Route([...before.map((node) => positionOf(node.state)), ...leg.route.points]);
    if (nextGate !== tree.goal.nextGate || state.some((x, i) => x !== tree.goal.state[i]))
      tree.goal = tree.add(state, nextGate);
  }

  /** The destination, or rest at the route's end if that could only come within the tolerance of it. */
  private finalState(routeEnd: Vec3): NodeState {
    const { destination, tolerance } = this.course;
    const isReached = tolerance === 0 || this.problem.space.isSegmentFree(routeEnd, destination.position);
    return toNodeState(isReached ? destination : restingAt(routeEnd));
  }
}
