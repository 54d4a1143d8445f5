import { addScaled, distance, norm, type Vec3 } from '../../math/vec3.js';
import { Autopilot } from '../../planner/flight/autopilot.js';
import { placeOf } from '../../planner/goals/pursuit.js';
import type { PlannerContext, ReplanRequest, ReplanResult, TreeView } from '../../planner/types.js';
import type { Mode, Order } from '../../world/control.js';
import type { Goal } from '../../world/level.js';
import type { Aircraft } from '../aircraft.js';
import { GOAL_DISTANCE, REST_SPEED } from '../goals/itinerary.js';
import type { VehicleSample } from '../types.js';
import type { World } from '../world.js';
import { goesOn, HOVER, leadsAway, MODE_OF, taskOf, type Task } from './task.js';
import { VerticalFlight } from './vertical-flight.js';

/** How far ahead the bounds must reach, s. */
const FORESIGHT = 3;

/** What flies a drone's goals in place of the autopilot. It answers itself, or gives the autopilot goals of its own. */
export interface Commander {
  replan(request: ReplanRequest): ReplanResult | readonly Goal[];
  treeView?(): TreeView;
}

/** The one part that decides who flies a drone: the autopilot by the last order, a user's planner, or nobody once it has landed. */
export class Pilot {
  autopilot: Autopilot;
  task: Task = { type: 'goals' };
  /** What a user has told it to look at. */
  sight: Vec3 | undefined;
  readonly vertical: VerticalFlight;
  private commander: Commander | undefined;
  private wasCommanded = true;
  /** Whether it has been sent anywhere since it was put where it is. */
  private hasFlown = false;
  /** Whether it has taken up a payload, and has not been sent anywhere since. */
  private hasGrown = false;
  /** Whether its speed limit has been lowered, and it is still faster. A plan would keep that speed for long. */
  private isSpeeding = false;

  /** `giveUp` is told why a landing cannot be made. */
  constructor(
    public context: PlannerContext,
    world: World,
    giveUp: (why: string) => void,
    private readonly createCommander?: (context: PlannerContext) => Commander,
  ) {
    this.vertical = new VerticalFlight(this, world, giveUp);
    this.autopilot = new Autopilot(context);
    this.commander = createCommander?.(context);
  }

  get mode(): Mode | undefined {
    const { phase } = this.vertical;
    if (phase === 'airborne') return MODE_OF[this.task.type];
    return phase === 'lifting-off' ? 'taking-off' : 'landed';
  }

  /** For views: the last message of each other drone. */
  get heard(): Autopilot['heard'] {
    return this.autopilot.heard;
  }

  treeView(): TreeView {
    return this.commander?.treeView?.() ?? this.autopilot.treeView();
  }

  /** For another map, other bounds, other settings or another clock. */
  refit(context: PlannerContext, hasJumped: boolean): void {
    this.isSpeeding ||= context.limits.velocity < this.context.limits.velocity;
    this.hasGrown ||= context.radius > this.context.radius;
    this.context = context;
    this.autopilot = new Autopilot(context, this.autopilot, hasJumped);
    this.commander = this.createCommander?.(context);
    this.wasCommanded = false;
    this.hasFlown &&= !hasJumped;
  }

  /** Where the order leads in the next seconds. */
  placesAhead({ position, velocity: own, time }: VehicleSample): Vec3[] {
    const { task, context, vertical } = this;
    if (vertical.phase === 'landed' && norm(own) > 0) return [addScaled(position, own, FORESIGHT)];
    if (task.type === 'follow') return [placeOf(task.target, time + FORESIGHT)];
    if (task.type === 'take-off') return [addScaled(position, [0, 0, 1], task.height)];
    if (task.type === 'land' && vertical.isSeeking) return task.landing.placesAhead(vertical.finder, position);
    const { velocity, acceleration } = context.limits;
    if (task.type === 'sticks') return [addScaled(position, own, FORESIGHT + norm(own) / acceleration)];
    if (task.type !== 'velocity') return [];
    const share = Math.min(1, velocity / norm(task.velocity));
    return [addScaled(position, task.velocity, share * (FORESIGHT + velocity / acceleration))];
  }

  order(order: Order | { type: 'goals' }, time: number): void {
    const { task, vertical } = this;
    if (goesOn(task, order, this.mode === 'landed')) return;
    if (order.type === 'teleport' && order.landed) vertical.land();
    else if (order.type === 'teleport' || order.type === 'cut-motors') vertical.upset();
    else vertical.interrupt(order.type === 'take-off' || (order.type === 'land' && !order.on) ? order.type : 'other');
    this.task = taskOf(order, task, time);
  }

  answer(request: ReplanRequest, aircraft: Aircraft): ReplanResult {
    const { autopilot, commander, wasCommanded, vertical } = this;
    this.wasCommanded = false;
    if (this.mustLiftOff(request, aircraft.sample.position)) vertical.phase = 'landed';
    const straight = vertical.answer(request, aircraft);
    if (straight) return straight;
    const { task } = this;
    if (task.type === 'sticks') return task.sticks.fly(request, aircraft, this);
    this.isSpeeding &&= norm(request.state.velocity) > this.context.limits.velocity;
    if (task.type !== 'goals' || this.isSpeeding)
      return autopilot.replan(request, task.type === 'velocity' || task.type === 'follow' ? task : HOVER);
    if (!commander) return autopilot.replan(request);

    // One that was not asked for a while is told all that it has missed.
    const news = request.inbox?.filter(({ from }) => from !== this.context.swarm?.id);
    const inbox = news && (wasCommanded ? news : [...autopilot.heard, ...news]);
    const answer = commander.replan({ ...request, inbox });
    this.wasCommanded = true;
    if ('pieces' in answer) {
      autopilot.standBy(request);
      return answer;
    }
    const own = autopilot.replan({ ...request, goals: answer });
    // No way to the commander's goal says nothing of the level's, so the flight goes on.
    return own.status === 'no-path' && answer !== request.goals ? { ...own, status: 'holding' } : own;
  }

  /**
   * A sensor with a blind side may not see what the drone sits on, and a payload's sphere reaches into what it has been
   * picked up from. So the range finder gets the drone clear first.
   */
  private mustLiftOff({ state, goals }: ReplanRequest, position: Vec3): boolean {
    const { context, task, vertical } = this;
    const away = task.type === 'goals' && !this.commander ? distance(goals[0]?.position ?? position, position) : 0;
    const isBlind = away > 1 && !this.hasFlown && context.narrowView !== undefined;
    const isLoaded = this.hasGrown && (leadsAway(task) || away > GOAL_DISTANCE);
    this.hasFlown ||= away > 1;
    this.hasGrown &&= !isLoaded;
    if (vertical.phase !== 'airborne' || norm(state.velocity) >= REST_SPEED) return false;
    const { finder } = vertical;
    return (isBlind && finder.isOnSurface(position, context.margin)) || (isLoaded && finder.isCramped(position));
  }
}
