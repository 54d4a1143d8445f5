import { restingAt } from '../math/trajectory.js';
import { addScaled, boxContains, type Vec3 } from '../math/vec3.js';
import {
  createEdge,
  positionOf,
  solveEdge,
  speedOf,
  stateAt,
  toNodeState,
  velocityOf,
  type NodeState,
} from './trajectory/edge.js';
import { Guide } from './guide/guide.js';
import { Route } from './guide/route.js';
import { briskKnots, easyAcceleration, haltingKnots } from './optimizer/time-allocation.js';
import { areValid } from './trajectory/patch.js';
import type { Problem } from './space/problem.js';
import { knotsOf } from './trajectory/knots.js';
import type { StdTrees } from './std-trees/std-trees.js';
import type { TreeNode } from './std-trees/tree.js';

/** Shares of the speed limit at which a first branch is laid along the guide, tried in turn. */
const PACES = [1, 0.65, 0.4];
/** A moving start looks for its route from where it will be after this long, s. */
const LEAD_TIME = 0.35;
/** The route to a moving goal ends this long before it, s. */
const RUN_UP_TIME = 0.7;

/**
 * Leads the tree to a goal: finds the guide, and moves the tree's goal along it a leg at a time. With `seedFromGuide`
 * it also lays a branch along each leg; otherwise the tree has to grow there.
 */
export class Navigator {
  /** The furthest node that leads the right way: the tree's goal, or the one before it while that is unconnected. */
  front: TreeNode;
  /** Whether the tree's goal lies on the present route. */
  hasLeg = false;
  private guide: Guide | undefined = undefined;
  /** The station on the guide's route at which the tree's goal lies, m. */
  private reached = 0;
  private failures = 0;
  private isFinalLeg = false;
  private leg = new Route([[0, 0, 0]]);
  /** The node at which the leg begins; absent if it begins at the root. */
  private legBegins: TreeNode | undefined = undefined;

  constructor(
    private readonly search: StdTrees,
    private goal: NodeState,
  ) {
    this.front = search.tree.root;
  }

  private get problem(): Problem {
    return this.search.problem;
  }

  get noPath(): boolean {
    return this.guide?.noPath ?? false;
  }

  get isRouting(): boolean {
    return this.guide?.isSearching ?? true;
  }

  /** Whether the tree holds a way to the real goal. */
  get isComplete(): boolean {
    return this.isFinalLeg && this.search.isSolved;
  }

  /** Whether it is left to the tree to grow to this leg's end. */
  get isGrowing(): boolean {
    return this.hasLeg && (!this.problem.settings.seedFromGuide || this.failures > PACES.length);
  }

  /** Forgets the route. The next steps look for another, from wherever the root is then. */
  reroute(goal: NodeState = this.goal): void {
    this.goal = goal;
    this.guide = undefined;
    this.hasLeg = this.isFinalLeg = false;
  }

  /** One short piece of work. `legLength` (m) is how much further the tree's goal should move, if at all. */
  step(legLength: number): void {
    const { search } = this;
    if (this.isRouting) return this.route();
    if (!this.hasLeg || (search.isSolved && !this.isFinalLeg && legLength > 0)) this.beginLeg(legLength);
    else if (!search.isSolved && !this.isGrowing) this.seed();
    else if (!search.refine()) search.iterate();
    if (search.isSolved) this.front = search.goal;
  }

  private route(): void {
    const { problem } = this;
    if (!this.guide) {
      const { state } = this.search.tree.root;
      this.guide = new Guide(problem, this.runUp(state, LEAD_TIME), this.runUp(this.goal, -RUN_UP_TIME));
    }
    this.guide.step();
  }

  /** Where a moving state coasts to in this time, or from, if the way is open. */
  private runUp(state: NodeState, time: number): Vec3 {
    const { space } = this.problem;
    const here = positionOf(state);
    const there = addScaled(here, velocityOf(state), time);
    return boxContains(space.bounds, there) && space.isSegmentFree(here, there, 0.02) ? there : here;
  }

  private beginLeg(legLength: number): void {
    const { search, problem } = this;
    const { tree } = search;
    const here = positionOf(tree.root.state);
    // A search too large to finish leaves the samples a straight line to follow.
    const route = this.guide?.route ?? new Route([here, positionOf(this.goal)]);
    const isFirst = !this.hasLeg;
    const from = isFirst ? route.stationNear(here, 1 + speedOf(tree.root.state)) : this.reached;
    let to = from + legLength;
    // Not a stub of a last leg, and not an end that is hard to stop at.
    if (to > route.length - legLength / 4) to = route.length;
    while (to < route.length && problem.space.room(...route.pointAt(to)) < 0.05) to += 0.2;
    this.isFinalLeg = to >= route.length;
    this.reached = to;
    this.hasLeg = true;
    this.failures = 0;
    this.leg = new Route([...route.between(from, to), ...(this.isFinalLeg ? [positionOf(this.goal)] : [])]);
    this.legBegins = isFirst ? undefined : search.goal;
    const before = isFirst ? [here] : tree.pathTo(search.goal).map((node) => positionOf(node.state));
    search.guide = new Route([...before.slice(-8), ...this.leg.points]);
    const end = this.isFinalLeg ? this.goal.slice() : toNodeState(restingAt(route.pointAt(to)));
    if (end.some((x, i) => x !== search.goal.state[i])) search.goal = tree.add(end);
    search.tryConnectGoal(this.legBegins ?? tree.root);
    if (problem.settings.seedFromGuide && search.isSolved) this.seed();
  }

  private seed(): void {
    const { search, problem } = this;
    const { tree, goal } = search;
    const path = this.legBegins?.isReachable ? tree.pathTo(this.legBegins) : [tree.root];
    const pace = PACES[this.failures++] as number | undefined;
    if (pace === undefined) return this.seedHalting(path[path.length - 1]);
    // The last leg's stop is no longer needed, so its braking is laid again, and the nodes before it give way.
    const brakingTime = problem.limits.velocity / easyAcceleration(problem) + 0.5;
    let kept = path.length - 1;
    for (let time = 0; kept > 0 && time < brakingTime;) time += path[kept--].edge[0];
    const first = Math.max(0, kept - 2);
    const braking = path
      .slice(kept + 1)
      .flatMap(({ edge }) => [1, 2, 3].map((third) => positionOf(stateAt(edge, (edge[0] * third) / 3))));
    const route = new Route([positionOf(path[kept].state), ...braking, ...this.legFrom(path[path.length - 1])]);
    const spatialPace = problem.settings.deform === 'spatio-temporal' ? pace : 0.8 * pace;
    const knots = briskKnots(problem, path[kept].state, route, goal.state, spatialPace);
    const toBeat = goal.cost - path[first].cost;
    search.paths.tryPath(path[first], [...knotsOf(path.slice(first + 1, kept + 1)), ...knots], goal, {
      toBeat,
      draft: true,
    });
  }

  private seedHalting(from: TreeNode): void {
    const { search, problem } = this;
    const knots = haltingKnots(problem, new Route([positionOf(from.state), ...this.legFrom(from)]), search.goal.state);
    const states = [from.state, ...knots.map((knot) => knot.state)];
    const edges = knots.map(({ duration }, i) => solveEdge(createEdge(), states[i], states[i + 1], duration));
    if (edges.length > 0 && areValid(problem, edges)) search.paths.graft(from, { states }, edges, search.goal);
  }

  /** What is left of the leg, for the root may have moved along it. */
  private legFrom({ state }: TreeNode): Vec3[] {
    const { leg } = this;
    return leg.between(leg.stationNear(positionOf(state), 1 + speedOf(state)), leg.length);
  }
}
