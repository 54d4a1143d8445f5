import type { Mover } from '../../field/mover.js';
import { isAtRest, setpointAt, totalDuration, type Piece, type State } from '../../math/trajectory.js';
import { distance, type Vec3 } from '../../math/vec3.js';
import type { Goal } from '../../world/level.js';
import { SafetyPolicy, type Commitment } from '../safety/policy.js';
import { Forecast } from '../space/forecast.js';
import { ClaimCutter, type Cut } from '../swarm/claim-cutter.js';
import type { Claims } from '../swarm/claims.js';
import { dronesAsMovers, moverAfter } from '../swarm/forecasts.js';
import { hops } from '../swarm/hop.js';
import type { Identity, Neighbours } from '../swarm/neighbours.js';
import { RightOfWay } from '../swarm/right-of-way.js';
import { SampledPath } from '../swarm/samples.js';
import { endsAlike, remainder, stateOn } from '../swarm/timed-path.js';
import { CLAIMS, RIGHT_OF_WAY } from '../swarm/tuning.js';
import { mapKindOf } from '../tuning.js';
import type { Claim, PlannerContext, Proposal, ReplanRequest, TimedPath } from '../types.js';
import { goalsAfter, nextStop } from './goals-ahead.js';
import { OptimisticPlanner, reachableFrom } from './optimistic-planner.js';

/** What came of one round of planning. */
export interface Round {
  /** When its plan and its proposal begin, s. */
  begins: number;
  plan?: TimedPath;
  proposal?: Proposal;
  kind: Commitment['kind'];
  /** Whether a drone or a mover keeps it from flying the plan. */
  givesWay: boolean;
  /** Whether the next round must come soon whatever this one cost, and whether it is in no hurry at all. */
  isPressed: boolean;
  isCalm: boolean;
  cost?: number;
}

/** Where and when the next claim would branch off the present one. */
interface Branch {
  begins: number;
  state: State;
  plan: SampledPath | undefined;
  aim: Vec3;
  /** The least time between two claims (s), and the longest that one may be (m). */
  interval: number;
  reach: number;
}

/** Plans for a drone of a swarm, from where its claim will have taken it when the others can have answered. */
export class RoundPlanner {
  readonly planner: OptimisticPlanner;
  readonly safety: SafetyPolicy;
  readonly rightOfWay: RightOfWay;
  last: Round = { begins: -Infinity, kind: 'stop', givesWay: false, isPressed: false, isCalm: false };
  /** The plan that the drone expects to fly. Absent if it is about to stop. */
  intent: TimedPath | undefined = undefined;
  /** Of what moves and is no drone. The safety policy swerves from these alone. */
  private readonly hazards: Forecast;
  private readonly cutter: ClaimCutter;
  /** The longest that a claim follows the plan, s. */
  private readonly horizon: number;
  /** Until when the claim follows the last plan, s. */
  private followed = -Infinity;
  /** The goal at which the drone is next to stop. */
  private destination: Vec3 | undefined = undefined;
  /** What the last plan was made for, which may be a refuge, and what the claim was. */
  private aim: Vec3 | undefined = undefined;
  private claimedAim: Vec3 | undefined = undefined;
  private isTurning = false;
  private station: Goal[] = [];

  constructor(
    private readonly context: PlannerContext,
    private readonly self: Identity,
    private readonly neighbours: Neighbours,
  ) {
    this.planner = new OptimisticPlanner(context);
    const { problem, map } = this.planner.ingredients;
    this.hazards = new Forecast(context.radius + context.margin, problem.limits, problem.rho, problem.meter);
    this.safety = new SafetyPolicy({ ...problem, forecast: this.hazards }, context, map);
    this.cutter = new ClaimCutter(this.safety.stops, neighbours, problem, mapKindOf(context) === 'known');
    this.rightOfWay = new RightOfWay(self, problem);
    this.horizon = mapKindOf(context) === 'known' ? CLAIMS.horizon : CLAIMS.sensedHorizon;
  }

  /** To be told the claim that the last proposal became, or that it was dropped. */
  settle(claim: Claim | undefined): void {
    if (!claim) this.last.givesWay = true;
    else [this.followed, this.claimedAim] = [claim.brakes ?? Infinity, this.aim];
  }

  /** To be told that the drone has left its claim. */
  abandon(): void {
    [this.followed, this.intent] = [-Infinity, undefined];
  }

  plan(now: number, request: ReplanRequest, claims: Claims, claimKind: Commitment['kind']): Round {
    const { planner, rightOfWay, safety, hazards, last } = this;
    const { claim } = claims;
    const lead = claims.lead(request.period);
    const begins = now + lead;
    const state = stateOn(claim, begins);
    const goals = this.goalsAt(now, begins, request.goals, claim);
    const hadRefuge = rightOfWay.refuge;
    rightOfWay.decide(now, state.position, this.neighbours.all);
    const targets = rightOfWay.refuge ? [{ position: rightOfWay.refuge }] : goals;
    const aim = (this.aim = nextStop(targets));
    const movers = (request.movers ?? []).map((mover) => moverAfter(mover, lead));
    hazards.update(movers, reachableFrom(state.position, this.context.limits));

    const isIdle = targets.length === 1 && isAtRest(state) && distance(state.position, aim) < CLAIMS.there;
    const elapsed = last.begins > -Infinity ? Math.max(0, begins - last.begins) : 0;
    const { pieces, hasMapChanged } = this.updatePlan(begins, state, elapsed, isIdle ? [] : targets, movers, claim);
    // Until the search has an answer, the tree still leads to the last aim. A drone that has to turn back stops instead.
    this.isTurning = planner.isSearching && (this.isTurning || hadRefuge !== rightOfWay.refuge);
    const plan = pieces.length > 0 && !this.isTurning ? new SampledPath(begins, pieces) : undefined;
    const isUnchanged = plan && last.plan && begins <= this.followed && endsAlike(plan, last.plan);
    if (!isUnchanged) this.followed = -Infinity;

    // With no plan, the policy says whether the claim still serves as a stop, and backs out of a trap.
    const interval = Math.max(lead, CLAIMS.round);
    safety.amend({ ...safety.commitment, pieces: remainder(claim, begins - elapsed), kind: claimKind });
    const situation = { state, isTracking: true, canRegain: true, elapsed, period: interval, hasMapChanged };
    const wanted = safety.commit(situation, plan && !hazards.isEmpty ? pieces : [], planner.noPath);
    const reach = claims.reach(now, begins);
    const next = this.nextClaim(claim, wanted, { begins, state, plan, aim, interval, reach });
    const proposal = next.claim && Object.assign(next.claim, { made: now });

    const fliesFor = ((proposal ?? claim).brakes ?? Infinity) - begins;
    if (fliesFor < interval || (isAtRest(state) && !proposal)) this.intent = undefined;
    else if (proposal) this.intent = plan;
    const outlook = { position: state.position, plan, goal: this.destination as Vec3 };
    rightOfWay.publish(now, outlook, RIGHT_OF_WAY.patience + 2 * lead, this.neighbours.all);
    const givesWay = next.isHindered || wanted.givesWay === true;
    const isPressed = !hazards.isEmpty || hasMapChanged || rightOfWay.way?.insists === true || planner.isSearching;
    const isCalm = !isPressed && !givesWay && (proposal !== undefined || this.followed > begins || isIdle);
    const cost = plan && planner.costToGo(pieces, targets[0]);
    return (this.last = { begins, plan, proposal, kind: next.kind, givesWay, isPressed, isCalm, cost });
  }

  /** What to propose, if anything is better than the present claim. */
  private nextClaim(claim: Claim, wanted: Commitment, branch: Branch): Cut & Pick<Round, 'kind'> {
    const { cutter, hazards } = this;
    const { begins, state, plan, aim, interval, reach } = branch;
    const brakes = claim.brakes ?? Infinity;
    const isSound = wanted.kind !== 'plan' && endsAlike({ begins, pieces: wanted.pieces }, claim);
    const horizon = Math.max(hazards.isEmpty ? this.horizon : 0, 2 * interval);
    const isAmple = isSound && this.followed - begins > Math.max(horizon / 2, 2 * interval + CLAIMS.calmRound);
    const isCut = plan && !isAmple && (hazards.isEmpty || wanted.kind === 'plan');
    const cut = isCut ? cutter.cut(plan, horizon, reach) : { claim: undefined, isHindered: false };
    if (cut.claim) {
      const isApt = isSound && this.claimedAim !== undefined && distance(aim, this.claimedAim) === 0;
      const isWorse = isApt && (cut.claim.brakes ?? Infinity) < Math.min(brakes, begins + CLAIMS.ample);
      return { claim: isWorse ? undefined : cut.claim, isHindered: cut.isHindered, kind: 'plan' };
    }
    if (!isSound && wanted.kind !== 'plan') return { ...cutter.whole(begins, wanted.pieces, reach), kind: wanted.kind };
    let moves: Iterable<Piece[]> = [];
    if (!isAtRest(state)) {
      const stop = this.isTurning && begins < brakes && this.safety.stops.stopFrom(state, remainder(claim, begins));
      if (stop) moves = [stop];
    } else if (cut.isHindered && this.rightOfWay.way?.insists) {
      const hop = { from: state.position, aim, radius: this.self.radius };
      moves = hops(this.planner.ingredients.problem, hop, this.neighbours.all);
    }
    return { claim: cutter.firstOf(begins, moves, reach), isHindered: cut.isHindered, kind: 'stop' };
  }

  private updatePlan(
    begins: number,
    state: State,
    elapsed: number,
    goals: readonly Goal[],
    movers: readonly Mover[],
    claim: Claim,
  ): { pieces: Piece[]; hasMapChanged: boolean } {
    const { planner } = this;
    const { plan: before } = this.last;
    const onPlan =
      before !== undefined && begins <= Math.min(this.followed, before.begins + totalDuration(before.pieces)) + 1e-6;
    const awaits = this.rightOfWay.awaits.bind(this.rightOfWay);
    const withDronesNear = (path: TimedPath): Mover[] =>
      goals.length > 0
        ? [...movers, ...dronesAsMovers(this.self, { path, begins, aim: nextStop(goals), awaits }, this.neighbours.all)]
        : [];
    let pieces = planner.update({ state, elapsed, onPlan }, goals, withDronesNear(before ?? claim));
    const { hasMapChanged } = planner;
    if (goals.length === 0 || (before && !planner.isSearching)) return { pieces, hasMapChanged };
    // A round stands for several ticks. A drone in a lane would push a new branch into the walls, so they come last.
    const again = { state, elapsed: 0, onPlan: false };
    for (let tries = 0; tries < CLAIMS.searches && planner.isSearching; tries++) {
      pieces = planner.update(again, goals, movers);
    }
    const near = pieces.length > 0 && !planner.isSearching ? withDronesNear(new SampledPath(begins, pieces)) : [];
    return { pieces: near.length > movers.length ? planner.update(again, goals, near) : pieces, hasMapChanged };
  }

  /** The goals that will be left when a plan begins. A drone that has none keeps to where it stops. */
  private goalsAt(now: number, begins: number, goals: readonly Goal[], claim: Claim): readonly Goal[] {
    if (goals.length > 0) this.station = [];
    else if (this.station.length === 0) this.station = [{ position: setpointAt(claim.pieces, Infinity).position }];
    const left = goals.length > 0 ? goalsAfter(goals, claim, now, begins) : this.station;
    const destination = nextStop(left);
    if (!this.destination || distance(destination, this.destination) > this.self.radius) this.rightOfWay.begin(now);
    this.destination = destination;
    return left;
  }
}
