import type { Mover } from '../../field/mover.js';
import { Random } from '../../math/random.js';
import { isAtRest, slicePieces, totalDuration, type Piece, type State } from '../../math/trajectory.js';
import { distance, type Vec3 } from '../../math/vec3.js';
import type { Goal } from '../../world/level.js';
import { SafetyPolicy, type Commitment } from '../safety/policy.js';
import { Forecast } from '../space/forecast.js';
import { ClaimCutter, type Cut } from '../swarm/claim-cutter.js';
import { Claims } from '../swarm/claims.js';
import { dronesAsMovers, moverAfter } from '../swarm/forecasts.js';
import { Neighbours, type Identity } from '../swarm/neighbours.js';
import { RightOfWay } from '../swarm/right-of-way.js';
import { hoverAt, remainder, stateOn } from '../swarm/timed-path.js';
import { CLAIMS, RIGHT_OF_WAY } from '../swarm/tuning.js';
import { mapKindOf } from '../tuning.js';
import type {
  Claim,
  Membership,
  PlannerContext,
  Replanner,
  ReplanRequest,
  ReplanResult,
  TimedPath,
  TreeView,
} from '../types.js';
import { pointToWatch } from './gaze.js';
import { goalsAfter, nextStop } from './goals-ahead.js';
import { OptimisticPlanner, reachableFrom } from './optimistic-planner.js';
import { statusOf } from './status.js';
import { planningState } from './tracking.js';

/** What came of one round of planning. */
interface Round {
  /** When its plan begins, s. */
  begins: number;
  plan: TimedPath | undefined;
  /** Until when the drone's claim follows that plan, s. */
  followed: number;
  kind: Commitment['kind'];
  givesWay: boolean;
  cost: number | undefined;
}

/**
 * One drone of a swarm. It flies nothing but its claim. Every few ticks it plans from where that claim will be when the
 * others can have answered, and proposes the plan's first part as its next claim.
 */
export class SwarmReplanner implements Replanner {
  private readonly planner: OptimisticPlanner;
  /** Of what moves and is no drone. The safety policy swerves from these alone. */
  private readonly hazards: Forecast;
  private readonly safety: SafetyPolicy;
  private readonly random: Random;
  private readonly self: Identity;
  private readonly neighbours: Neighbours;
  private readonly cutter: ClaimCutter;
  private readonly rightOfWay: RightOfWay;
  private claims: Claims | undefined = undefined;
  private claimKind: Commitment['kind'] = 'stop';
  private round: Round;
  private nextRound = -Infinity;
  private intent: TimedPath | undefined = undefined;
  /** The goal at which the drone is next to stop, and the place that the last claim was made for. */
  private destination: Vec3 | undefined = undefined;
  private aim: Vec3 | undefined = undefined;
  private station: Goal[] = [];

  constructor(
    private readonly context: PlannerContext,
    private readonly swarm: Membership,
  ) {
    const { radius, margin, seed } = context;
    this.planner = new OptimisticPlanner(context);
    const { problem, map } = this.planner.ingredients;
    this.hazards = new Forecast(radius + margin, problem.limits, problem.rho, problem.meter);
    this.safety = new SafetyPolicy({ ...problem, forecast: this.hazards }, context, map);
    this.random = new Random(seed, `swarm ${swarm.id}`);
    this.self = { from: swarm.id, lot: this.random.next(), radius: radius + CLAIMS.margins * margin };
    this.neighbours = new Neighbours(this.self, swarm);
    this.cutter = new ClaimCutter(this.safety.stops, this.neighbours, problem.limits);
    this.rightOfWay = new RightOfWay(this.self, problem);
    const begins = swarm.epoch;
    this.round = { begins, plan: undefined, followed: -Infinity, kind: 'stop', givesWay: false, cost: undefined };
  }

  treeView(): TreeView {
    return this.planner.treeView();
  }

  replan(request: ReplanRequest): ReplanResult {
    const { neighbours, planner, self } = this;
    const { problem, map } = planner.ingredients;
    const workBefore = problem.meter.total;
    const now = this.swarm.epoch + request.time;
    neighbours.hear(request.inbox ?? []);
    const claims = (this.claims ??= new Claims(
      this.stopAtOnce(now, request.state),
      neighbours,
      this.swarm,
      self.radius,
    ));
    const verdict = claims.settle(now);
    if (verdict === 'taken') [this.round.followed, this.claimKind] = [claims.claim.brakes ?? Infinity, this.round.kind];
    if (verdict === 'dropped') [this.nextRound, this.round.givesWay] = [now, true];
    const tracking = planningState(request.state, stateOn(claims.claim, now), this.context);
    if (!tracking.canRegain) claims.replace(this.stopAtOnce(now, tracking.state));
    if (!claims.proposal && now >= this.nextRound - 1e-6) this.planRound(now, request, claims);

    const { claim, proposal } = claims;
    const { round, claimKind, intent } = this;
    const pieces = remainder(claim, now);
    const state = stateOn(claim, now);
    const isUnderWay = now < Math.min(claim.brakes ?? Infinity, claim.begins + totalDuration(claim.pieces));
    const kind = isUnderWay || claimKind === 'retreat' ? claimKind : 'stop';
    const plan = round.plan
      ? [...slicePieces(pieces, 0, round.begins - now), ...slicePieces(round.plan.pieces, now - round.begins)]
      : [];
    const givesWay = this.rightOfWay.refuge !== undefined || (kind === 'stop' && round.givesWay);
    const outlook = {
      hasGoal: request.goals.length > 0,
      hasPlan: plan.length > 0,
      noPath: planner.noPath && !givesWay,
    };
    return {
      pieces,
      ...statusOf({ kind, givesWay }, state, outlook),
      plan,
      fallback: kind === 'plan' ? slicePieces(pieces, (claim.brakes ?? Infinity) - now) : pieces,
      lookAt: map.aimsSensor ? pointToWatch(kind === 'retreat' ? pieces : plan, state) : undefined,
      cost: round.cost,
      nodes: planner.nodes,
      work: problem.meter.total - workBefore,
      broadcast: { ...self, sent: now, claim, proposal, intent, way: this.rightOfWay.way },
    };
  }

  /** For a drone that has no claim that it can fly. Nobody has agreed to this one. */
  private stopAtOnce(now: number, state: State): Claim {
    [this.nextRound, this.claimKind, this.round.followed] = [now, 'stop', -Infinity];
    const pieces = isAtRest(state) ? hoverAt(state.position) : this.safety.stops.emergencyStop(state, [], []);
    return { begins: now, pieces, brakes: now };
  }

  private planRound(now: number, request: ReplanRequest, claims: Claims): void {
    const { planner, rightOfWay, neighbours, round: last } = this;
    const { claim } = claims;
    const { period } = request;
    neighbours.forgetSilent(now);
    const lead = claims.lead(period);
    const begins = now + lead;
    const state = stateOn(claim, begins);
    const goals = this.goalsAt(now, begins, request.goals, claim);
    rightOfWay.decide(now, state.position, neighbours.all);
    const targets = rightOfWay.refuge ? [{ position: rightOfWay.refuge }] : goals;
    const aim = nextStop(targets);
    const movers = (request.movers ?? []).map((mover) => moverAfter(mover, lead));
    this.hazards.update(movers, reachableFrom(state.position, this.context.limits));
    const isThere = targets.length === 1 && distance(stateOn(claim, Infinity).position, aim) < 1e-3;
    const isIdle = isThere && isAtRest(state) && distance(state.position, aim) < 1e-3;

    const elapsed = Math.max(0, begins - last.begins);
    const onPlan =
      last.plan !== undefined &&
      begins <= Math.min(last.followed, last.begins + totalDuration(last.plan.pieces)) + 1e-6;
    const drones: Mover[] = isIdle ? [] : dronesAsMovers(this.self, last.plan ?? claim, neighbours.all, begins);
    const pieces = planner.update({ state, elapsed, onPlan }, isIdle ? [] : targets, [...movers, ...drones]);
    const plan = pieces.length > 0 ? { begins, pieces } : undefined;

    const shortest = Math.max(lead, CLAIMS.round);
    this.safety.amend({ ...this.safety.commitment, pieces: remainder(claim, last.begins), kind: this.claimKind });
    const { hasMapChanged, noPath } = planner;
    const situation = { state, isTracking: true, canRegain: true, elapsed, period: shortest, hasMapChanged };
    const wanted = this.safety.commit(situation, pieces, noPath);
    const cut = this.claimFor(wanted, plan, begins, shortest, claims.reach(now, begins), state);
    const isOutdated =
      !this.aim ||
      distance(aim, this.aim) > 0 ||
      (hasMapChanged && !this.safety.stops.isClear(remainder(claim, begins)));
    const brakes = cut.claim?.brakes ?? Infinity;
    const isBetter =
      isOutdated || wanted.kind !== 'plan' || brakes >= Math.min(claim.brakes ?? Infinity, begins + CLAIMS.ample);
    if (cut.claim && isBetter) {
      claims.proposal = { ...cut.claim, made: now };
      this.aim = aim;
    }
    const flown = claims.proposal ?? claim;
    const fliesFor = (flown.brakes ?? Infinity) - begins;
    this.intent = fliesFor >= shortest && claims.proposal ? plan : fliesFor >= shortest ? this.intent : undefined;
    const givesWay = cut.isHindered || wanted.givesWay === true;
    const kind = plan && cut.claim && cut.claim.brakes !== begins ? 'plan' : wanted.kind;
    this.round = { begins, plan, followed: -Infinity, kind, givesWay, cost: planner.costToGo(pieces, targets[0]) };
    rightOfWay.publish(now, state.position, plan, this.destination as Vec3, RIGHT_OF_WAY.patience + 2 * lead);

    const isCalm = !givesWay && claims.proposal && this.hazards.isEmpty && !hasMapChanged;
    const pause = (isCalm ? CLAIMS.calmRound : CLAIMS.round) * this.random.between(0.7, 1.1);
    this.nextRound = now + (fliesFor > period ? Math.min(pause, fliesFor - period) : pause);
  }

  private claimFor(
    wanted: Commitment,
    plan: TimedPath | undefined,
    begins: number,
    shortest: number,
    reach: number,
    state: State,
  ): Cut {
    const isAmongHazards = !this.hazards.isEmpty;
    if (plan && (wanted.kind === 'plan' || (!isAmongHazards && wanted.kind === 'stop'))) {
      const horizon = mapKindOf(this.context) === 'known' ? CLAIMS.horizon : CLAIMS.sensedHorizon;
      const cut = this.cutter.cut(plan, Math.max(isAmongHazards ? 0 : horizon, 2 * shortest), reach);
      if (cut.claim || wanted.kind === 'plan') return cut;
    }
    const isHover =
      isAtRest(state) && distance(stateOn({ begins, pieces: wanted.pieces }, Infinity).position, state.position) === 0;
    return isHover
      ? { claim: undefined, isHindered: false }
      : this.cutter.whole(begins, wanted.pieces as Piece[], reach);
  }

  /** The goals that will be left when a plan begins. A drone that has none keeps to where it stops. */
  private goalsAt(now: number, begins: number, goals: readonly Goal[], claim: Claim): readonly Goal[] {
    if (goals.length > 0) this.station = [];
    else if (this.station.length === 0) this.station = [{ position: stateOn(claim, Infinity).position }];
    const left = goals.length > 0 ? goalsAfter(goals, claim, now, begins) : this.station;
    const destination = nextStop(left);
    if (!this.destination || distance(destination, this.destination) > this.self.radius) this.rightOfWay.begin(now);
    this.destination = destination;
    return left;
  }
}
