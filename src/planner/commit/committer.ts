import { aged } from '../../field/mover.js';
import { Random } from '../../math/random.js';
import { isAtRest, setpointAt, slicePieces, totalDuration, type Piece, type State } from '../../math/trajectory.js';
import { distance, norm, type Vec3 } from '../../math/vec3.js';
import type { Problem } from '../objective/problem.js';
import { mapKindOf } from '../settings.js';
import { Forecast, reachableFrom } from '../space/forecast.js';
import type { FreeSpace } from '../space/free-space.js';
import { stoppingTime } from '../stopping.js';
import { Claims } from '../swarm/claims.js';
import { Neighbours, type Identity } from '../swarm/neighbours.js';
import { SampledPath, samplesOf, STEP, stepAt } from '../swarm/samples.js';
import { endsAlike, hoverAt, remainder, stateOn } from '../swarm/timed-path.js';
import { CLAIMS } from '../swarm/tuning.js';
import { toEdge } from '../trajectory/edge.js';
import type { Claim, Membership, PlannerContext, ReplanRequest, ReplanResult, TimedPath } from '../types.js';
import { ClaimCutter } from './claim-cutter.js';
import type { Commitment, Round, Wish } from './commitment.js';
import { Fallbacks } from './fallbacks.js';
import { StopFinder } from './stop-finder.js';
import { planningState } from './tracking.js';
import { RETREAT } from './tuning.js';

const ALONE: Membership = { id: 0, epoch: 0, delay: 0, range: Infinity, peers: [] };

/**
 * Turns what a drone would like to fly into what it may. The drone flies nothing but its claim, which ends in a checked
 * stop. A claim is proposed a `lead` before it begins, so that others can object. With nobody to ask the lead is none,
 * and each tick is a round.
 */
export class Committer {
  readonly self: Identity;
  readonly neighbours: Neighbours;
  readonly claims: Claims;
  /** Of what moves and is no drone. */
  readonly hazards: Forecast;
  /** The last round's. */
  plan: SampledPath | undefined = undefined;
  /** The plan that the drone expects to fly. Absent if it is about to stop. */
  private intent: TimedPath | undefined = undefined;
  /** What the claim and the proposal stand for, and what they lead to. */
  private present: Commitment & Pick<Wish, 'aim'> = { pieces: [], kind: 'stop' };
  private proposed = this.present;
  private readonly stops: StopFinder;
  private readonly fallbacks: Fallbacks;
  private readonly cutter: ClaimCutter;
  private readonly random: Random;
  /** Whether the drone has flown something else since its claim began. */
  private isAstray = true;
  private givesWay = false;
  private isHindered = false;
  /** On the swarm's clock: when the last round began, until when the claim follows its plan, and when the next is due, s. */
  private began: number | undefined = undefined;
  private followed = -Infinity;
  private nextRound = -Infinity;
  /** When the claim runs into something that the map has gained since it was made, s. */
  private impact = Infinity;
  /** The map's at the last round, and at the last tick. */
  private readonly revisions: { round: number; tick: number };
  private workBefore = 0;

  constructor(
    private readonly problem: Problem,
    private readonly context: PlannerContext,
  ) {
    const { radius, margin, seed, map, swarm = ALONE } = context;
    this.random = new Random(seed, `swarm ${swarm.id}`);
    this.self = { from: swarm.id, lot: this.random.next(), radius: radius + CLAIMS.margins * margin };
    this.neighbours = new Neighbours(this.self, swarm);
    this.claims = new Claims(this.neighbours, context.swarm, this.self.radius);
    this.hazards = new Forecast(radius + margin, problem.limits, problem.rho, problem.meter);
    this.stops = new StopFinder(problem, context);
    this.fallbacks = new Fallbacks({ ...problem, forecast: this.hazards }, this.stops);
    this.cutter = new ClaimCutter(this.stops, this.neighbours, problem);
    this.revisions = { round: map.revision, tick: map.revision };
  }

  get kind(): Commitment['kind'] {
    return this.present.kind;
  }

  get isBackingOff(): boolean {
    return (
      this.fallbacks.isAskedBack ||
      this.present.overrulesPlan === true ||
      (this.claims.proposal !== undefined && this.proposed.overrulesPlan === true)
    );
  }

  /** Sends a drone at rest back along its way (m), whatever it plans. Returns where it will stop, if it can go. */
  backOff(length: number): Vec3 | undefined {
    return this.fallbacks.backOff(length);
  }

  /** Goes on with the claim that was made for the same drone on another map. */
  inherit({ claims, present, isAstray }: Committer): void {
    if (!isAstray) this.adopt(claims.claim, { ...present, kind: present.kind === 'line' ? 'line' : 'stop' });
  }

  /** Where the drone stands at a time, if its claim has ended there and no other is proposed. */
  restingPlace(time: number): Vec3 | undefined {
    const { claim, proposal } = this.claims;
    const [state, end] = [time, Infinity].map((each) => stateOn(claim, each));
    return !this.isAstray && !proposal && isAtRest(state) && distance(state.position, end.position) < 1e-6
      ? end.position
      : undefined;
  }

  /** To be told that the drone is flown by other means: along a path that ends at rest, or else by who knows what. */
  overrule(path?: TimedPath): void {
    if (path) this.adopt(new SampledPath(path.begins, path.pieces), { pieces: [...path.pieces], kind: 'line' });
    [this.isAstray, this.followed, this.intent, this.plan, this.nextRound] = [
      !path,
      -Infinity,
      undefined,
      undefined,
      -Infinity,
    ];
    this.claims.proposal = undefined;
  }

  /** Hears the others, and returns a round if one is due. With `holdsCourse` a tracking error is left to the controller. */
  beginTick(
    now: number,
    { state: actual, period, inbox = [], movers = [] }: ReplanRequest,
    holdsCourse = false,
  ): Round | undefined {
    const { claims, context, revisions } = this;
    this.workBefore = this.problem.meter.total;
    this.neighbours.hear(inbox);
    const verdict = claims.settle(now);
    if (verdict === 'taken') this.take(this.proposed);
    if (verdict === 'dropped') [this.nextRound, this.isHindered] = [now, true];

    const lead = claims.lead(period);
    const expected = this.isAstray ? undefined : stateOn(claims.claim, now);
    let tracking = planningState(holdsCourse && expected ? expected : actual, expected, context);
    if (lead > 0 && (!tracking.canRegain || this.isHit(now, tracking.state, verdict === 'taken')))
      this.stopAtOnce(now, tracking.state);
    if (claims.proposal || now < this.nextRound - 1e-6) return undefined;

    this.neighbours.forgetSilent(now);
    const begins = now + lead;
    if (lead > 0) tracking = { state: stateOn(claims.claim, begins), isTracking: true, canRegain: true };
    const { state, isTracking, canRegain } = tracking;
    const { claim } = claims;
    const elapsed = Math.max(0, begins - (this.began ?? begins));
    const changes = context.map.revision === revisions.round ? [] : context.map.changesSince(revisions.round);
    const planEnds = this.plan ? this.plan.begins + totalDuration(this.plan.pieces) : -Infinity;
    const onPlan = isTracking && begins <= Math.min(this.followed, planEnds) + 1e-6;
    const rest = canRegain ? slicePieces(claim.pieces, begins - claim.begins) : [];
    if (!isTracking || this.kind === 'line') this.fallbacks.remember(undefined);
    else if (this.kind !== 'retreat' && !(isAtRest(state) && isAtRest(stateOn(claim, begins - elapsed))))
      this.fallbacks.remember(slicePieces(remainder(claim, begins - elapsed), 0, elapsed));
    [revisions.round, this.began] = [context.map.revision, begins];
    this.hazards.update(
      lead > 0 ? movers.map((mover) => aged(mover, lead)) : movers,
      reachableFrom(state.position, context.limits),
    );
    this.cutter.beginRound(claims.reach(now, begins));
    const interval = lead > 0 ? Math.max(lead, CLAIMS.round) : period;
    return { now, begins, state, elapsed, interval, ticks: elapsed / period, onPlan, isTracking, rest, changes };
  }

  /** Ends a round: chooses what to fly, and takes it up or proposes it. */
  commit(round: Round, wish: Wish, period: number): void {
    const { claims, cutter } = this;
    const { now, begins, interval } = round;
    const plan = wish.plan.length > 0 ? new SampledPath(begins, wish.plan) : undefined;
    if (!(plan && this.plan && begins <= this.followed && endsAlike(plan, this.plan))) this.followed = -Infinity;
    this.plan = plan;

    const admits = (pieces: Piece[]): boolean => cutter.admits(new SampledPath(begins, pieces));
    const last = { ...this.present, follows: (claims.claim.brakes ?? Infinity) - begins + round.elapsed };
    const escapes = (): Iterable<Piece[]> => (cutter.isHindered && wish.escapes?.()) || [];
    const chosen = this.fallbacks.choose(round, { ...wish, escapes }, last, {
      follow: () => plan && this.follow(plan, round, wish),
      firstAdmitted: (moves) => {
        for (const pieces of moves) if (this.stops.isSeen(pieces) && admits(pieces)) return pieces;
        return undefined;
      },
    });
    const next = new SampledPath(
      begins,
      chosen.pieces,
      chosen.follows === undefined ? undefined : begins + chosen.follows,
    );
    const commitment = { ...chosen, aim: chosen.kind === 'plan' ? wish.aim : undefined };
    this.givesWay = chosen.givesWay === true;
    if (begins === now) return this.adopt(next, commitment);

    this.present.overrulesPlan &&= chosen.overrulesPlan;
    const isNew = chosen.kind === 'plan' || (chosen.pieces !== round.rest && !endsAlike(next, claims.claim));
    if (isNew && cutter.admits(next))
      [claims.proposal, this.proposed] = [Object.assign(next, { made: now }), commitment];
    const { proposal, claim } = claims;
    const latest = ((proposal ?? claim).brakes ?? Infinity) - begins;
    if (latest < interval || (isAtRest(round.state) && !proposal) || !wish.aim) this.intent = undefined;
    else if (proposal) this.intent = plan;
    this.isHindered = cutter.isHindered;
    this.nextRound = now + (wish.aim ? this.pauseAfter(round, wish, latest - period) : 0);
  }

  /** What to fly from now, and why the drone is not flying on if it is not. */
  answer(
    now: number,
  ): Pick<ReplanResult, 'pieces' | 'broadcast'> &
    Required<Pick<ReplanResult, 'plan' | 'fallback'>> &
    Pick<Commitment, 'kind' | 'givesWay'> {
    const { claim, proposal } = this.claims;
    const { self, intent, plan: last } = this;
    const pieces = remainder(claim, now);
    const brakes = Math.min(claim.brakes ?? Infinity, claim.begins + totalDuration(claim.pieces));
    const kind = now < brakes - 1e-9 ? this.kind : 'stop';
    const plan = last
      ? [
          ...slicePieces(pieces, 0, last.begins - now),
          ...(now < last.begins + totalDuration(last.pieces) ? remainder(last, now) : []),
        ]
      : [];
    return {
      pieces,
      plan,
      fallback: kind === 'plan' ? slicePieces(pieces, brakes - now) : pieces,
      kind,
      givesWay: this.givesWay || (kind === 'stop' && (this.isHindered || proposal !== undefined)),
      broadcast: this.context.swarm && {
        from: self.from,
        sent: now,
        radius: self.radius,
        lot: self.lot,
        claim,
        proposal,
        intent,
      },
    };
  }

  /** As much of the plan as a safe stop follows. Absent if that is nothing, or if the present claim serves as well. */
  private follow(
    plan: SampledPath,
    { now, begins, interval, rest, changes }: Round,
    wish: Wish,
  ): Commitment | undefined {
    const { stops, hazards, cutter, present } = this;
    if (wish.isMeasured) {
      const [from, to] = [0, Infinity].map((time) => setpointAt(plan.pieces, time).position);
      const isFree =
        this.problem.space.isPermitted(from, to) &&
        hazards.firstContact(wish.plan.map((piece) => toEdge(piece))) === Infinity;
      const isAgreed = wish.plan === rest || cutter.admits(plan);
      return isFree && isAgreed ? { pieces: wish.plan, kind: 'line', follows: totalDuration(wish.plan) } : undefined;
    }
    if (begins === now) {
      const pieces = stops.afterFollowing(wish.plan, interval);
      return pieces && { pieces, kind: 'plan', follows: interval };
    }
    // What claims nothing may turn at any time, so a claim among such things is short.
    const horizon = Math.max(hazards.isEmpty ? CLAIMS.horizon[mapKindOf(this.context)] : 0, 2 * interval);
    const isSound = hazards.isEmpty && (changes.length === 0 || stops.isClear(rest));
    if (isSound && this.followed - begins > Math.max(horizon / 2, 2 * interval + CLAIMS.calmRound)) return undefined;
    const cut = cutter.cut(plan, horizon);
    const isApt = isSound && wish.aim && present.aim && distance(wish.aim, present.aim) === 0;
    const isWorse =
      isApt && (cut?.follows ?? Infinity) < Math.min((this.claims.claim.brakes ?? Infinity) - begins, CLAIMS.ample);
    return isWorse ? undefined : cut;
  }

  /** Until the next round, s. `latest` is when the claim would begin to brake. */
  private pauseAfter({ begins, changes }: Round, wish: Wish, latest: number): number {
    const isPressed = wish.isPressed || !this.hazards.isEmpty || changes.length > 0;
    const isServed = this.claims.proposal !== undefined || this.followed > begins || wish.plan.length === 0;
    const isCalm = isServed && !isPressed && !this.isHindered && !this.givesWay;
    // At uneven times, so that two drones do not keep proposing at once.
    const pause = (isCalm ? CLAIMS.calmRound : CLAIMS.round) * this.random.between(0.7, 1.1);
    const payback = isPressed
      ? 0
      : Math.min(CLAIMS.longestRound, (this.problem.meter.total - this.workBefore) / CLAIMS.workRate);
    return latest > 0 ? Math.min(Math.max(pause, Math.min(payback, latest / 2)), latest) : pause;
  }

  private adopt(claim: Claim, commitment: Committer['present']): void {
    this.claims.replace(claim);
    this.take(commitment);
  }

  private take(commitment: Committer['present']): void {
    [this.present, this.isAstray] = [commitment, false];
    this.followed = commitment.kind === 'plan' ? (this.claims.claim.brakes ?? Infinity) : -Infinity;
  }

  /** Whether an obstacle has turned up on the claim, too near to wait for another to be agreed. */
  private isHit(now: number, state: State, isNew: boolean): boolean {
    const { map, limits } = this.context;
    const { claim, proposal } = this.claims;
    if (this.kind === 'line') return false;
    if (map.revision !== this.revisions.tick || (isNew && map.revision > 0)) {
      this.revisions.tick = map.revision;
      this.impact = impactOn(claim, now, this.problem.space);
      if (this.impact < Infinity) this.nextRound = now;
    }
    const isLast = !isAtRest(state) && this.impact - now < stoppingTime({ ...limits, velocity: norm(state.velocity) });
    return (
      isLast && !(proposal && proposal.begins < this.impact && impactOn(proposal, now, this.problem.space) === Infinity)
    );
  }

  /** The drone breaks its word. Nobody has agreed to this claim, but it keeps clear of the others' if it can. */
  private stopAtOnce(now: number, state: State): void {
    const isWelcome = (stop: Piece[]): boolean =>
      this.neighbours.firstConflict(new SampledPath(now, stop)) === Infinity;
    const pieces = isAtRest(state) ? hoverAt(state.position) : this.stops.emergencyStop(state, [], [], isWelcome);
    this.adopt(new SampledPath(now, pieces, now), { pieces, kind: 'stop' });
    [this.nextRound, this.impact, this.intent] = [now, Infinity, undefined];
  }
}

/** A surface grows a little on the map as more of it is seen, but what was seen to be free still is. */
function impactOn(claim: Claim, now: number, space: FreeSpace): number {
  const samples = samplesOf(claim);
  for (let step = Math.min(stepAt(now), samples.last); step <= samples.last; step++) {
    const spare = space.room(...samples.point(step)) + RETREAT.growth;
    if (spare < 0) return step * STEP;
    step += Math.floor(spare / (samples.stride + 1e-9));
  }
  return Infinity;
}
