import { PREDICTION_TIME, type Mover } from '../../field/mover.js';
import { isAtRest, setpointAt, type Piece, type State } from '../../math/trajectory.js';
import { boxContains, distance, growBox, type Box3, type Vec3 } from '../../math/vec3.js';
import type { Goal, Limits } from '../../world/level.js';
import type { Source } from '../meter.js';
import { ingredientsOf, type Ingredients } from '../presets.js';
import { ESCAPE_REACH } from '../space/escape-path.js';
import { forSwiftness } from '../stopping.js';
import { CLAIMS } from '../swarm/tuning.js';
import { piecesCost } from '../trajectory/edge.js';
import { mapKindOf } from '../tuning.js';
import type { PlannerContext, TreeView } from '../types.js';
import { anchorsOf, courseFor } from './course.js';
import { GoalTracker } from './goal-tracker.js';
import type { HorizonPlanner, TickUpdate } from './horizon-planner.js';
import { PlanAtRest } from './plan-at-rest.js';
import { RecedingHorizon } from './receding-horizon.js';
import { SENSED_HASTE } from './tuning.js';

/**
 * A plan's jerk peaks near √(2ρ), so the paper's ρ = 100 suits a limit of 14 m/s³. A more agile vehicle needs a
 * larger ρ, or it would never use its agility. So does one that has far to stop on a sensed map: it must regain its
 * speed after each surprise, and a smooth plan is seldom flown to its end.
 */
function flightRho(context: PlannerContext): number {
  const { limits } = context;
  const haste = mapKindOf(context) === 'known' ? 1 : forSwiftness(SENSED_HASTE, limits);
  return Math.min(2000, haste * Math.max(100, (limits.jerk * limits.jerk) / 2));
}

/** Where the vehicle can get to while movers are predicted. */
export const reachableFrom = (position: Vec3, { velocity }: Limits): Box3 =>
  growBox({ min: position, max: position }, velocity * PREDICTION_TIME);

/** Keeps a plan to the goals up to date with the map and the movers. It takes unknown space to be free. */
export class OptimisticPlanner {
  readonly ingredients: Ingredients;
  /** Whether the last update found the map changed. */
  hasMapChanged = false;
  private readonly goals: GoalTracker;
  private planner: HorizonPlanner | undefined = undefined;
  private revision: number;
  /** Where the drone last stood still, or strayed into the margin of the bounds. */
  private departure: Vec3 | undefined = undefined;

  constructor(private readonly context: PlannerContext) {
    const { choice } = context;
    this.ingredients = ingredientsOf({ ...context, choice: { ...choice, rho: choice.rho ?? flightRho(context) } });
    this.goals = new GoalTracker((from, goals) => courseFor(this.ingredients, from, goals), context.margin);
    this.revision = context.map.revision;
  }

  get noPath(): boolean {
    return this.planner?.noPath ?? false;
  }

  get isSearching(): boolean {
    return this.planner?.isSearching ?? false;
  }

  get nodes(): number | undefined {
    return this.planner?.nodes;
  }

  /** Who made the edge that the plan begins with. */
  get source(): Source | undefined {
    return this.planner?.source;
  }

  treeView(): TreeView {
    return this.planner?.treeView() ?? { edges: new Float64Array(0), costs: new Float32Array(0) };
  }

  /** The plan from the state. It may stop short of the goal, or be empty. */
  update(
    progress: Pick<TickUpdate, 'state' | 'elapsed' | 'onPlan'>,
    goals: readonly Goal[],
    movers: readonly Mover[],
  ): Piece[] {
    const { ingredients, context } = this;
    const { problem, settings, cells } = ingredients;
    const { state } = progress;
    const changes = context.map.revision === this.revision ? [] : context.map.changesSince(this.revision);
    this.revision = context.map.revision;
    this.hasMapChanged = changes.length > 0;
    cells.noteChanges();
    problem.forecast.update(movers, reachableFrom(state.position, problem.limits));
    if (goals.length === 0) return [];

    problem.risk.moveTo(state.position, movers, progress.elapsed);
    const goalChange = this.goals.update(state.position, goals, this.planner?.isStruggling ?? false);
    const { course, passed } = this.goals;
    if (this.moveDeparture(state) || goalChange !== 'none' || changes.length > 0) {
      const anchors = [...(this.departure ? [this.departure] : []), ...anchorsOf(course, passed, context)];
      problem.space.setAnchors(context.swarm ? anchors.filter((anchor) => !this.isRestingPlace(anchor)) : anchors);
    }
    this.planner ??=
      settings.search === 'astar' ? new PlanAtRest(ingredients) : new RecedingHorizon(ingredients, state, course);
    return this.planner.update({ ...progress, changes, course, passed, goalChange });
  }

  /** Beyond the plan's end, the straight line at the speed limit. */
  costToGo(plan: readonly Piece[], goal: Goal): number | undefined {
    if (plan.length === 0) return undefined;
    const { rho, limits } = this.ingredients.problem;
    const beyond = distance(setpointAt(plan, Infinity).position, goal.position);
    return piecesCost(plan, rho) + (rho * beyond) / limits.velocity;
  }

  /** Drones of a swarm wait in lanes, where an escape path would lead into a wall. */
  private isRestingPlace(point: Vec3): boolean {
    const { field, threshold, innerBounds } = this.ingredients.problem.space;
    return boxContains(innerBounds, point) && field.distance(...point) - threshold >= CLAIMS.restingRoom;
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
}
