import {
  constantJerkPiece,
  restingAt,
  setpointAt,
  slicePieces,
  totalDuration,
  type Piece,
  type State,
} from '../../math/trajectory.js';
import { boxContains, clamp, distance, limitNorm, norm, type Box3, type Vec3 } from '../../math/vec3.js';
import type { Goal, Limits } from '../../world/level.js';
import { piecesCost } from '../trajectory/edge.js';
import type { PlanKeeper } from './horizon-planner.js';
import { QueryKeeper } from './plan-at-rest.js';
import { Retreat } from '../safety/retreat.js';
import { StopFinder } from '../safety/stop-finder.js';
import { TreeKeeper } from './receding-horizon.js';
import { goalState } from '../goal-state.js';
import { POCKET_REACH } from '../space/escape-path.js';
import { Problem } from '../space/problem.js';
import type { PlannerContext, Replanner, ReplannerFactory, ReplanRequest, ReplanResult, TreeView } from '../types.js';

/** Tracking errors beyond which the plan starts again from the true state: m (if the margin is no larger) and m/s. */
const LOST_POSITION = 0.02;
const LOST_VELOCITY = 0.5;
/** In multiples of those. */
const REGAINABLE = 2.5;
/** The sensor looks at the plan this far ahead, plus this long at the present speed: m and s. */
const LOOK_DISTANCE = 0.7;
const LOOK_TIME = 0.7;

/**
 * A plan's jerk peaks near √(2ρ), so the paper's ρ = 100 suits its limit of 15 m/s³. A more agile vehicle needs a
 * larger ρ, or it would never use its agility.
 */
const flightRho = ({ jerk }: Limits): number => clamp((100 * jerk * jerk) / (15 * 15), 100, 2000);

const isAtRest = ({ velocity, acceleration }: State): boolean => norm(velocity) < 1e-6 && norm(acceleration) < 1e-6;
const hover = (state: State): Piece[] => [constantJerkPiece(restingAt(state.position), [0, 0, 0], 1)];

/**
 * Plans hopefully, and commits warily: the drone flies a tick of the plan only if a safe stop follows that tick.
 * Otherwise it flies the stop that the last tick left it.
 */
class SafeReplanner implements Replanner {
  private readonly problem: Problem;
  private readonly stops: StopFinder;
  private readonly retreat: Retreat;
  private isRetreating = false;
  private keeper: PlanKeeper | undefined = undefined;
  private committed: Piece[] = [];
  /** How long the committed pieces follow the plan, s. */
  private onPlanFor = 0;
  private time = 0;
  private revision: number;
  private target: { goals: readonly Goal[]; state: State } | undefined = undefined;
  /** Where the drone last stood still, or strayed into the margin of the bounds. */
  private departure: Vec3 | undefined = undefined;

  constructor(private readonly context: PlannerContext) {
    this.problem = new Problem({
      ...context,
      choice: { ...context.choice, rho: context.choice.rho ?? flightRho(context.limits) },
    });
    this.stops = new StopFinder(this.problem);
    this.retreat = new Retreat(this.problem, this.stops);
    this.revision = context.map.revision;
  }

  treeView(): TreeView {
    return this.keeper?.treeView() ?? { edges: new Float64Array(0), costs: new Float32Array(0) };
  }

  replan({ time, period, state: trueState, goals }: ReplanRequest): ReplanResult {
    const { problem, context } = this;
    const workBefore = problem.meter.total;
    const elapsed = time - this.time;
    this.time = time;
    const changes = context.map.revision === this.revision ? [] : context.map.changesSince(this.revision);
    this.revision = context.map.revision;

    const expected = this.committed.length > 0 ? setpointAt(this.committed, elapsed) : undefined;
    const isTracking = expected !== undefined && this.strayed(trueState, expected) <= 1;
    const state = isTracking ? this.settled(expected) : this.withinLimits(trueState);
    const onPlan = isTracking && elapsed <= this.onPlanFor + 1e-9;
    const plan = goals.length > 0 ? this.keepPlan(state, elapsed, onPlan, goals, changes) : [];

    const safe = plan.length > 0 ? this.stops.commitment(plan, period) : undefined;
    // A checked stop that the controller can regain is safer than an unchecked one from the true state.
    const canRegain = expected !== undefined && this.strayed(trueState, expected) <= REGAINABLE;
    const wayBack = context.exactDistance ? undefined : this.keepRetreat(state, isTracking, elapsed, !safe);
    this.committed =
      safe ?? wayBack ?? this.stop(state, canRegain ? slicePieces(this.committed, elapsed) : [], plan, changes);
    const followsPlan = safe !== undefined || (plan.length > 0 && this.committed[0] === plan[0]);
    this.onPlanFor = followsPlan ? Math.min(period, totalDuration(plan)) : -1;
    const stopped = isAtRest(state) ? 'holding' : 'braking';
    return {
      pieces: this.committed,
      status: followsPlan || wayBack ? 'flying' : this.keeper?.noPath && goals.length > 0 ? 'no-path' : stopped,
      plan,
      fallback: followsPlan ? slicePieces(this.committed, period) : this.committed,
      lookAt: this.pointToWatch(wayBack ?? plan, state),
      cost: plan.length > 0 ? this.costToGo(plan, goals[0]) : undefined,
      nodes: this.keeper?.nodes,
      work: problem.meter.total - workBefore,
    };
  }

  /** Up to 1 the drone tracks well, and planning on from the reference leaves the controller its error to correct. */
  private strayed(actual: State, expected: State): number {
    return Math.max(
      distance(actual.position, expected.position) / Math.max(LOST_POSITION, this.context.margin),
      distance(actual.velocity, expected.velocity) / LOST_VELOCITY,
    );
  }

  private settled(state: State): State {
    return isAtRest(state) ? restingAt(state.position) : state;
  }

  private withinLimits(state: State): State {
    return { ...state, acceleration: limitNorm(state.acceleration, this.context.limits.acceleration) };
  }

  private keepPlan(state: State, elapsed: number, onPlan: boolean, goals: readonly Goal[], changes: Box3[]): Piece[] {
    const { problem } = this;
    const before = this.target;
    if (!this.context.exactDistance) problem.viewpoint = state.position;
    if (goals !== before?.goals) this.target = { goals, state: goalState(problem, state.position, goals) };
    else if (this.keeper?.isStruggling && !goals[0].velocity && !isAtRest(before.state)) {
      this.target = { goals, state: restingAt(goals[0].position) };
    }
    const goal = (this.target as { state: State }).state;
    if (this.moveDeparture(state) || this.target !== before || changes.length > 0) {
      problem.space.setAnchors(this.departure ? [this.departure, goal.position] : [goal.position]);
    }
    this.keeper ??=
      problem.settings.search === 'astar' ? new QueryKeeper(problem) : new TreeKeeper(problem, state, goal);
    return this.keeper.update({ state, elapsed, onPlan, goal, changes });
  }

  /** Returns whether it moved. */
  private moveDeparture(state: State): boolean {
    const before = this.departure;
    const gap = before ? distance(before, state.position) : Infinity;
    const isStray = !boxContains(this.problem.space.bounds, state.position);
    if (gap > 0 && (!this.keeper || isAtRest(state) || isStray)) this.departure = state.position;
    else if (gap > 2 * POCKET_REACH) this.departure = undefined;
    return this.departure !== before;
  }

  /** The rest of a retreat, which begins where the map has shut the drone in. */
  private keepRetreat(state: State, isTracking: boolean, elapsed: number, isNeeded: boolean): Piece[] | undefined {
    const { retreat, committed } = this;
    let pieces: Piece[] = [];
    if (!isTracking) retreat.forget();
    else if (this.isRetreating) pieces = slicePieces(committed, elapsed);
    else {
      if (!isAtRest(state) || !isAtRest(setpointAt(committed, 0))) retreat.remember(slicePieces(committed, 0, elapsed));
      if (this.keeper?.noPath && isAtRest(state)) pieces = retreat.wayBack();
    }
    this.isRetreating = isNeeded && pieces.length > 0 && retreat.passableFor(pieces) === totalDuration(pieces);
    return this.isRetreating ? pieces : undefined;
  }

  private stop(state: State, lastStop: Piece[], plan: Piece[], changes: readonly Box3[]): Piece[] {
    if (isAtRest(state)) return hover(state);
    if (lastStop.length > 0 && (changes.length === 0 || this.stops.isClear(lastStop))) return lastStop;
    const endsAtRest = plan.length > 0 && isAtRest(setpointAt(plan, Infinity));
    return this.stops.lastResort(state, lastStop, endsAtRest ? plan : []);
  }

  private pointToWatch(plan: readonly Piece[], { position, velocity }: State): Vec3 | undefined {
    if (plan.length === 0 || this.context.exactDistance) return undefined;
    const wanted = LOOK_DISTANCE + LOOK_TIME * norm(velocity);
    const duration = totalDuration(plan);
    let point = position;
    for (let t = 0.1; t < duration + 0.1 && distance(point, position) < wanted; t += 0.1)
      point = setpointAt(plan, t).position;
    return distance(point, position) > 0.05 ? point : undefined;
  }

  /** Beyond the plan's end, the straight line at the speed limit. */
  private costToGo(plan: readonly Piece[], goal: Goal): number {
    const { settings, limits } = this.problem;
    const beyond = distance(setpointAt(plan, Infinity).position, goal.position);
    return piecesCost(plan, settings.rho) + (settings.rho * beyond) / limits.velocity;
  }
}

export const createReplanner: ReplannerFactory = (context) => new SafeReplanner(context);
