import { setpointAt, slicePieces, totalDuration } from '../../math/trajectory.js';
import { bySource, type Source } from '../meter.js';
import { SafetyPolicy } from '../safety/policy.js';
import { limitsWithin } from '../swarm/range.js';
import type { PlannerContext, Replanner, ReplannerFactory, ReplanRequest, ReplanResult, TreeView } from '../types.js';
import { pointToWatch } from './gaze.js';
import { OptimisticPlanner } from './optimistic-planner.js';
import { statusOf } from './status.js';
import { SwarmReplanner } from './swarm-replanner.js';
import { planningState } from './tracking.js';
import { VantageSeeker } from './vantage-seeker.js';

/** One tick: brings the optimistic plan up to date, and lets the safety policy decide how much of it is flown. */
export class TickReplanner implements Replanner {
  /** For the benchmark: the ticks flown on each source's edges. */
  readonly ticksFlown = bySource();
  readonly safety: SafetyPolicy;
  private readonly planner: OptimisticPlanner;
  /** How long the last commitment follows the plan, s. */
  private onPlanFor = 0;
  private time = 0;
  private ticks = 0;

  constructor(private readonly context: PlannerContext) {
    this.planner = new OptimisticPlanner(context);
    const { problem, map } = this.planner.ingredients;
    this.safety = new SafetyPolicy(problem, context, map);
  }

  /** And the work that each has spent, with what the ticks' budgets had left. */
  get workSpent(): Record<Source | 'unspent', number> {
    const { problem, settings } = this.planner.ingredients;
    return { ...problem.meter.spent, unspent: Math.max(0, this.ticks * settings.workPerTick - problem.meter.total) };
  }

  treeView(): TreeView {
    return this.planner.treeView();
  }

  replan({ time, period, state: actual, goals, movers = [] }: ReplanRequest): ReplanResult {
    const { context, safety, planner } = this;
    const { meter } = planner.ingredients.problem;
    const workBefore = meter.total;
    const elapsed = time - this.time;
    this.time = time;
    this.ticks++;

    const flown = safety.commitment.pieces;
    const tracking = planningState(actual, flown.length > 0 ? setpointAt(flown, elapsed) : undefined, context);
    const { state } = tracking;
    const onPlan = tracking.isTracking && elapsed <= this.onPlanFor + 1e-9;
    const plan = planner.update({ state, elapsed, onPlan }, goals, movers);

    const { noPath, hasMapChanged, source } = planner;
    const commitment = safety.commit({ ...tracking, elapsed, period, hasMapChanged }, plan, noPath);
    const { pieces, kind } = commitment;
    this.onPlanFor = kind === 'plan' ? Math.min(period, totalDuration(plan)) : -1;
    if (kind === 'plan' && source) this.ticksFlown[source]++;
    return {
      pieces,
      ...statusOf(commitment, state, { hasGoal: goals.length > 0, hasPlan: plan.length > 0, noPath }),
      plan,
      fallback: kind === 'plan' ? slicePieces(pieces, period) : pieces,
      lookAt: planner.ingredients.map.aimsSensor
        ? pointToWatch(kind === 'retreat' ? pieces : plan, state, context)
        : undefined,
      cost: planner.costToGo(plan, goals[0]),
      nodes: planner.nodes,
      work: meter.total - workBefore,
    };
  }
}

export const createReplanner: ReplannerFactory = (context) => {
  const { swarm, limits, radius, narrowView } = context;
  const planner = swarm
    ? new SwarmReplanner({ ...context, limits: limitsWithin(swarm, limits, radius) }, swarm)
    : new TickReplanner(context);
  return narrowView?.isFixed
    ? new VantageSeeker(planner, context, narrowView, planner instanceof TickReplanner ? planner.safety : undefined)
    : planner;
};
