import { isAtRest, type Piece, type State } from '../../math/trajectory.js';
import { boxContains, distance, type Vec3 } from '../../math/vec3.js';
import type { Goal } from '../../world/level.js';
import { anchorsOf } from '../goals/course.js';
import { GoalTracker } from '../goals/goal-tracker.js';
import { courseFor, type Setup } from '../presets.js';
import { ESCAPE_REACH } from '../space/escape-path.js';
import { RoundBudget } from './budget.js';
import type { HorizonPlanner, RoundUpdate } from './horizon-planner.js';
import { PlanAtRest } from './plan-at-rest.js';
import { RecedingHorizon } from './receding-horizon.js';

/** Keeps a plan to the goals up to date with the map and the movers. It takes unknown space to be free. */
export class OptimisticPlanner {
  private readonly budget: RoundBudget;
  private active: { goals: GoalTracker; planner: HorizonPlanner } | undefined = undefined;
  /** Where the drone last stood still, or strayed into the margin of the bounds. */
  private departure: Vec3 | undefined = undefined;

  /** `restingRoom` (m): a place with this much room needs no escape path. */
  constructor(
    private readonly setup: Setup,
    private readonly restingRoom = Infinity,
  ) {
    this.budget = new RoundBudget(setup.problem.meter, setup.settings);
  }

  /** Absent while there is no goal. */
  get search(): Omit<HorizonPlanner, 'update'> | undefined {
    return this.active?.planner;
  }

  /** The plan from the state. It may stop short of the goal, or be empty. */
  update(
    progress: Pick<RoundUpdate, 'state' | 'elapsed' | 'ticks' | 'onPlan' | 'changes'>,
    goals: readonly Goal[],
  ): Piece[] {
    const { setup, budget, active } = this;
    const { problem, settings, context } = setup;
    const { state, changes } = progress;
    if (goals.length === 0) {
      this.active = this.departure = undefined;
      return [];
    }
    const tracker = active?.goals ?? new GoalTracker((from, left) => courseFor(setup, from, left), context.margin);
    const goalChange = tracker.update(state.position, goals, active?.planner.isStruggling ?? false);
    const { course, passed } = tracker;
    if (this.moveDeparture(state) || goalChange !== 'none' || changes.length > 0) {
      const anchors = [
        ...(this.departure ? [this.departure] : []),
        ...anchorsOf(course, passed, problem.space, context.radius),
      ];
      problem.space.setAnchors(anchors.filter((anchor) => !this.isRestingPlace(anchor)));
    }
    const { planner } = (this.active ??= {
      goals: tracker,
      planner:
        settings.search === 'astar' ? new PlanAtRest(setup, budget) : new RecedingHorizon(setup, budget, state, course),
    });
    return planner.update({ ...progress, course, passed, goalChange });
  }

  /** Drones of a swarm wait in lanes, where an escape path would lead into a wall. */
  private isRestingPlace(point: Vec3): boolean {
    const { space } = this.setup.problem;
    return boxContains(space.innerBounds, point) && space.roomOnField(...point) >= this.restingRoom;
  }

  /** Returns whether it moved. */
  private moveDeparture(state: State): boolean {
    const before = this.departure;
    const gap = before ? distance(before, state.position) : Infinity;
    const isStray = !boxContains(this.setup.problem.space.bounds, state.position);
    if (gap > 0 && (!this.active || isAtRest(state) || isStray)) this.departure = state.position;
    else if (gap > 2 * ESCAPE_REACH) this.departure = undefined;
    return this.departure !== before;
  }
}
