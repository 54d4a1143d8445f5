import { PREDICTION_TIME } from '../../field/mover.js';
import { isAtRest, setpointAt, slicePieces, totalDuration, type Piece, type State } from '../../math/trajectory.js';
import { boxContains, clamp, distance, growBox, type Vec3 } from '../../math/vec3.js';
import type { Goal, Limits } from '../../world/level.js';
import { bySource, type Source } from '../meter.js';
import { ingredientsOf, type Ingredients } from '../presets.js';
import { SafetyPolicy } from '../safety/policy.js';
import { ESCAPE_REACH } from '../space/escape-path.js';
import { piecesCost } from '../trajectory/edge.js';
import type { PlannerContext, Replanner, ReplannerFactory, ReplanRequest, ReplanResult, TreeView } from '../types.js';
import { anchorsOf, courseFor } from './course.js';
import { pointToWatch } from './gaze.js';
import { GoalTracker } from './goal-tracker.js';
import type { HorizonPlanner, TickUpdate } from './horizon-planner.js';
import { PlanAtRest } from './plan-at-rest.js';
import { RecedingHorizon } from './receding-horizon.js';
import { planningState } from './tracking.js';

/**
 * A plan's jerk peaks near √(2ρ), so the paper's ρ = 100 suits its limit of 15 m/s³. A more agile vehicle needs a
 * larger ρ, or it would never use its agility.
 */
const flightRho = ({ jerk }: Limits): number => clamp((100 * jerk * jerk) / (15 * 15), 100, 2000);

/** One tick: brings the optimistic plan up to date, and lets the safety policy decide how much of it is flown. */
export class TickReplanner implements Replanner {
  /** For the benchmark: the ticks flown on each source's edges. */
  readonly ticksFlown = bySource();
  private readonly ingredients: Ingredients;
  private readonly safety: SafetyPolicy;
  private readonly goals: GoalTracker;
  private planner: HorizonPlanner | undefined = undefined;
  /** How long the last commitment follows the plan, s. */
  private onPlanFor = 0;
  private time = 0;
  private revision: number;
  /** Where the drone last stood still, or strayed into the margin of the bounds. */
  private departure: Vec3 | undefined = undefined;

  constructor(private readonly context: PlannerContext) {
    const { choice, limits } = context;
    this.ingredients = ingredientsOf({ ...context, choice: { ...choice, rho: choice.rho ?? flightRho(limits) } });
    this.safety = new SafetyPolicy(this.ingredients.problem, context, this.ingredients.map);
    this.goals = new GoalTracker((from, goals) => courseFor(this.ingredients, from, goals), context.margin);
    this.revision = context.map.revision;
  }

  /** And the work that each has spent. */
  get workSpent(): Record<Source, number> {
    return this.ingredients.problem.meter.spent;
  }

  treeView(): TreeView {
    return this.planner?.treeView() ?? { edges: new Float64Array(0), costs: new Float32Array(0) };
  }

  replan({ time, period, state: actual, goals, movers = [] }: ReplanRequest): ReplanResult {
    const { context, safety } = this;
    const { meter, forecast, limits } = this.ingredients.problem;
    const workBefore = meter.total;
    const elapsed = time - this.time;
    this.time = time;
    const changes = context.map.revision === this.revision ? [] : context.map.changesSince(this.revision);
    this.revision = context.map.revision;

    this.ingredients.cells.noteChanges();

    const flown = safety.commitment.pieces;
    const tracking = planningState(actual, flown.length > 0 ? setpointAt(flown, elapsed) : undefined, context);
    const { state } = tracking;
    forecast.update(movers, growBox({ min: state.position, max: state.position }, limits.velocity * PREDICTION_TIME));
    const onPlan = tracking.isTracking && elapsed <= this.onPlanFor + 1e-9;
    const plan = goals.length > 0 ? this.updatePlan({ state, elapsed, onPlan, changes }, goals) : [];

    const noPath = this.planner?.noPath ?? false;
    const situation = { ...tracking, elapsed, period, hasMapChanged: changes.length > 0 };
    const { pieces, kind, givesWay } = safety.commit(situation, plan, noPath);
    this.onPlanFor = kind === 'plan' ? Math.min(period, totalDuration(plan)) : -1;
    if (kind === 'plan' && this.planner?.source) this.ticksFlown[this.planner.source]++;
    const stopped = noPath && goals.length > 0 ? 'no-path' : isAtRest(state) ? 'holding' : 'braking';
    return {
      pieces,
      status: kind === 'stop' ? stopped : 'flying',
      waiting: givesWay
        ? 'giving-way'
        : kind !== 'stop' || goals.length === 0
          ? undefined
          : noPath
            ? 'blocked'
            : plan.length > 0
              ? 'looking'
              : 'searching',
      plan,
      fallback: kind === 'plan' ? slicePieces(pieces, period) : pieces,
      lookAt: this.ingredients.map.aimsSensor ? pointToWatch(kind === 'retreat' ? pieces : plan, state) : undefined,
      cost: plan.length > 0 ? this.costToGo(plan, goals[0]) : undefined,
      nodes: this.planner?.nodes,
      work: meter.total - workBefore,
    };
  }

  private updatePlan(update: Omit<TickUpdate, 'course' | 'passed' | 'goalChange'>, goals: readonly Goal[]): Piece[] {
    const { ingredients, context } = this;
    const { problem, settings } = ingredients;
    const { state, changes } = update;
    problem.risk.moveTo(state.position);
    const goalChange = this.goals.update(state.position, goals, this.planner?.isStruggling ?? false);
    const { course, passed } = this.goals;
    if (this.moveDeparture(state) || goalChange !== 'none' || changes.length > 0) {
      problem.space.setAnchors([...(this.departure ? [this.departure] : []), ...anchorsOf(course, passed, context)]);
    }
    this.planner ??=
      settings.search === 'astar' ? new PlanAtRest(ingredients) : new RecedingHorizon(ingredients, state, course);
    return this.planner.update({ ...update, course, passed, goalChange });
  }

  /** Returns whether it moved. */
  private moveDeparture(state: State): boolean {
    const before = this.departure;
    const gap = before ? distance(before, state.position) : Infinity;
    const isStray = !boxContains(this.ingredients.problem.space.bounds, state.position);
    if (gap > 0 && (!this.planner || isAtRest(state) || isStray)) this.departure = state.position;
    else if (gap > 2 * ESCAPE_REACH) this.departure = undefined;
    return this.departure !== before;
  }

  /** Beyond the plan's end, the straight line at the speed limit. */
  private costToGo(plan: readonly Piece[], goal: Goal): number {
    const { rho, limits } = this.ingredients.problem;
    const beyond = distance(setpointAt(plan, Infinity).position, goal.position);
    return piecesCost(plan, rho) + (rho * beyond) / limits.velocity;
  }
}

export const createReplanner: ReplannerFactory = (context) => new TickReplanner(context);
