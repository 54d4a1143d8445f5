import { isAtRest, type Piece, type State } from '../../math/trajectory.js';
import { add, distance, lerp, type Vec3 } from '../../math/vec3.js';
import type { Goal } from '../../world/mission/goal.js';
import { limitVelocity } from '../../world/speed-limit.js';
import type { Round, Wish } from '../commit/commitment.js';
import { Committer } from '../commit/committer.js';
import { aimedFor, pointSteeredFor, pointToWatch, unseenToWatch } from '../goals/gaze.js';
import { Geofence } from '../goals/geofence.js';
import { chasingVelocity, type MovingTarget, type Pursuit } from '../goals/pursuit.js';
import type { Source } from '../meter.js';
import { setUpPlanner, type Setup } from '../presets.js';

import { mapKindOf } from '../settings.js';
import { stoppingDistance } from '../stopping.js';
import { limitsWithin } from '../swarm/range.js';
import { stateOn } from '../swarm/timed-path.js';
import { straightMove } from '../trajectory/rest-to-rest.js';
import {
  noTree,
  type Broadcast,
  type PlannerContext,
  type Replanner,
  type ReplannerFactory,
  type ReplanRequest,
  type ReplanResult,
  type TreeView,
} from '../types.js';
import { flightChoice } from './flight-choice.js';
import { Router } from './router.js';
import { Stick, unchecked } from './stick.js';
import { STICK } from './tuning.js';

/**
 * What a drone may be told in place of goals. A range finder has found room for the last two: a `line` runs from rest to
 * rest, and a `dock` keeps to a point just over a deck.
 */
export type Manoeuvre =
  | { type: 'velocity'; velocity: Vec3 }
  | { type: 'follow'; target: MovingTarget; pursuit: Pursuit }
  | { type: 'line'; from: Vec3; to: Vec3 }
  | { type: 'dock'; target: MovingTarget };

/** The built-in planner's tick. Goals, a stick, a target and a landing each make a wish, and one committer grants it. */
export class Autopilot implements Replanner {
  private readonly setup: Setup;
  private readonly committer: Committer;
  private readonly router: Router;
  private readonly stick: Stick;
  private readonly geofence: Geofence;
  /** The one that the committer was last asked to fly. */
  private line: Manoeuvre | undefined = undefined;

  /** A `predecessor` flew the same drone on another map. Its news is kept, and its claim unless the drone has jumped. */
  constructor(given: PlannerContext, predecessor?: Autopilot, hasJumped = false) {
    const { swarm, radius, choice } = given;
    const limits = swarm ? limitsWithin(swarm, given.limits, radius) : given.limits;
    const context = { ...given, limits, choice: flightChoice(choice, mapKindOf(given), limits) };
    if (swarm && predecessor) context.swarm = { ...swarm, peers: [] };
    this.setup = setUpPlanner(context);
    const committer = (this.committer = new Committer(this.setup.problem, context));
    this.router = new Router(this.setup, committer);
    this.stick = new Stick(this.setup.problem);
    this.geofence = new Geofence(this.setup.problem, context.margin);
    committer.neighbours.hear(predecessor?.heard ?? []);
    if (predecessor && !hasJumped) committer.inherit(predecessor.committer);
  }

  /** The work that each part has spent. */
  get workSpent(): Readonly<Record<Source, number>> {
    return this.setup.problem.meter.spent;
  }

  /** The last message of each other drone. */
  get heard(): readonly Broadcast[] {
    return this.committer.neighbours.all;
  }

  treeView(): TreeView {
    return this.router.planner.search?.treeView() ?? noTree();
  }

  /** Where the drone stands at a time (s), if it has come to rest and is to stay. */
  restingPlace(time: number): Vec3 | undefined {
    return this.committer.restingPlace(this.clockAt(time));
  }

  /** For a tick in which the drone is flown by other means, or stands on something and goes along these pieces. */
  standBy({ time, inbox = [] }: ReplanRequest, pieces?: Piece[]): void {
    this.committer.neighbours.hear(inbox);
    this.committer.overrule(pieces && { begins: this.clockAt(time), pieces });
  }

  replan(request: ReplanRequest, manoeuvre?: Manoeuvre): ReplanResult {
    const { committer, router } = this;
    const { problem } = this.setup;
    const { time, period, state, movers = [] } = request;
    const [now, workBefore] = [this.clockAt(time), problem.meter.total];
    const round = committer.beginTick(now, request, manoeuvre?.type === 'line');
    if (round) this.obeyZones(round, request);
    const { exit } = this.geofence;
    // Sliding gets a chase round a trunk, but round a house it needs a route.
    const detour =
      manoeuvre?.type === 'follow'
        ? manoeuvre.pursuit.detour(manoeuvre.target, time, state.position, problem)
        : undefined;
    const steered = exit || detour ? undefined : manoeuvre;
    const goals = exit ? [{ position: exit }] : steered ? [] : (detour ?? request.goals);
    if (round) {
      const { position } = round.state;
      problem.caution.moveTo(position, time + round.begins - now, movers, request.mayHideMovers, goals[0]?.speed);
      committer.commit(round, steered ? this.wishOf(steered, round, period) : router.wish(round, goals), period);
    }

    const result = this.resultOf(now, request, goals, steered);
    result.work = problem.meter.total - workBefore;
    return result;
  }

  private obeyZones(round: Round, { time, zones = this.setup.context.zones }: ReplanRequest): void {
    const lacksWay = this.router.planner.search?.noPath === true;
    const changes = zones ? this.geofence.update(zones, time, round.state.position, lacksWay) : [];
    this.setup.cells.noteChanges(changes);
    round.changes = round.changes.concat(changes);
  }

  private wishOf(manoeuvre: Manoeuvre, round: Round, period: number): Wish {
    const { committer } = this;
    const { problem } = this.setup;
    const { now, begins, state, rest } = round;
    this.router.release(round);
    if (manoeuvre.type === 'line') {
      const { from, to } = manoeuvre;
      const isUnderWay = this.line === manoeuvre && committer.kind === 'line' && !isAtRest(state);
      const canBegin = isAtRest(state) && distance(state.position, from) < 1e-6;
      // A line that is longer than the radio's range allows is flown in parts.
      const share = Math.min(1, (0.9 * committer.claims.reach(now, begins)) / distance(from, to));
      this.line = manoeuvre;
      const limits = problem.space.slow.limitsNear(from, distance(from, to), problem.limits);
      const plan = isUnderWay ? rest : canBegin ? [straightMove(from, lerp(from, to, share), limits)] : [];
      return { plan, isMeasured: true, mustStop: true };
    }
    const [command, until] = [this.commandOf(manoeuvre, problem.caution.time, state), begins - now + period];
    if (manoeuvre.type === 'dock') {
      const velocity = limitVelocity(
        command,
        problem.space.slow.limitsNear(state.position, stoppingDistance(problem.limits), problem.limits),
        STICK.pace,
      );
      return { plan: unchecked(state, velocity, until, problem.limits), isMeasured: true, mustStop: true };
    }
    const nowhere: Vec3 = [Infinity, 0, 0];
    committer.forecastAlong(round, { path: committer.claims.claim, begins, aim: nowhere, awaits: () => false });
    return {
      plan: this.stick.plan(round, command, until),
      mustStop: true,
      mayPeek: manoeuvre.type === 'follow',
    };
  }

  private commandOf(manoeuvre: Exclude<Manoeuvre, { type: 'line' }>, time: number, state: State): Vec3 {
    return manoeuvre.type === 'velocity'
      ? manoeuvre.velocity
      : chasingVelocity(manoeuvre.target, time, state, this.setup.problem);
  }

  private resultOf(
    now: number,
    request: ReplanRequest,
    goals: readonly Goal[],
    manoeuvre: Manoeuvre | undefined,
  ): ReplanResult {
    const { planner, rightOfWay, dips, cost } = this.router;
    const { context, problem } = this.setup;
    const { pieces, plan, fallback, kind, heading, givesWay, broadcast } = this.committer.answer(now);
    const state = stateOn({ begins: 0, pieces }, 0);
    // For a way out of a zone that fails, there is another to try.
    const lacksWay = planner.search?.noPath === true && !this.geofence.exit;
    // A way that only other drones bar may open.
    const awaitsOthers =
      (rightOfWay?.refuge ?? dips.place) !== undefined || (lacksWay && problem.space.blockages.length > 0);
    const isBlocked = lacksWay && !awaitsOthers;
    const isKeptBack = kind === 'peek' || (kind === 'stop' && (goals.length > 0 || plan.length > 0));
    const reason =
      isBlocked || manoeuvre?.type === 'line' ? 'blocked' : plan.length > 0 || heading ? 'looking' : 'searching';
    const halt = isBlocked && goals.length > 0 ? 'no-path' : isAtRest(state) ? 'holding' : 'braking';
    const isHeldBySight = isKeptBack && plan.length > 0;
    let lookAt: Vec3 | undefined;
    if (heading) lookAt = add(state.position, heading);
    else if (!manoeuvre && mapKindOf(context) === 'sensed')
      lookAt =
        (isHeldBySight ? undefined : dips.sightFrom(state.position)) ??
        pointToWatch(kind === 'retreat' ? pieces : plan, state, context);
    else if (manoeuvre && manoeuvre.type !== 'line')
      lookAt =
        unseenToWatch(plan, state, context) ??
        pointSteeredFor(request.state, this.commandOf(manoeuvre, request.time, request.state));
    if (broadcast) broadcast.way = rightOfWay?.way;
    return {
      pieces,
      status: kind === 'stop' ? halt : 'flying',
      waiting: givesWay || awaitsOthers ? 'giving-way' : isKeptBack ? reason : undefined,
      plan: manoeuvre?.type === 'line' ? pieces : plan,
      fallback,
      lookAt: lookAt && aimedFor(state.position, lookAt, context.narrowView?.yaw),
      cost,
      nodes: planner.search?.nodes,
      ...(broadcast && { broadcast }),
    };
  }

  /** The swarm's clock at a time of the drone's own, s. */
  private clockAt(time: number): number {
    return (this.setup.context.swarm?.epoch ?? 0) + time;
  }
}

export const createReplanner: ReplannerFactory = (context) => new Autopilot(context);
