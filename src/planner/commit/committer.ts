import { aged } from '../../field/mover.js';
import { Random } from '../../math/random.js';
import { isAtRest, slicePieces, totalDuration, type Piece, type State } from '../../math/trajectory.js';
import { distance, type Vec3 } from '../../math/vec3.js';
import type { Problem } from '../objective/problem.js';
import { mapKindOf } from '../settings.js';
import { Forecast, reachableFrom } from '../space/forecast.js';
import { Claims } from '../swarm/claims.js';
import { dronesAsMovers, fallingDrones, isFalling, type Outlook } from '../swarm/forecasts.js';
import { Neighbours, type Identity } from '../swarm/neighbours.js';
import { SampledPath } from '../swarm/samples.js';
import { endsAlike, hoverAt, remainder, stateOn } from '../swarm/timed-path.js';
import { CLAIMS } from '../swarm/tuning.js';
import type { Claim, Membership, PlannerContext, ReplanRequest, TimedPath } from '../types.js';
import { ClaimCutter } from './claim-cutter.js';
import type { Answer, Commitment, Round, Wish } from './commitment.js';
import { Fallbacks } from './fallbacks.js';
import { RoundClock } from './round-clock.js';
import { StopFinder } from './stop-finder.js';
import { planningState } from './tracking.js';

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
  /** What the claim and the proposal stand for. */
  private present: Commitment = { pieces: [], kind: 'stop' };
  private proposed = this.present;
  private readonly stops: StopFinder;
  private readonly fallbacks: Fallbacks;
  private readonly cutter: ClaimCutter;
  private readonly clock: RoundClock;
  /** Whether the drone has flown something else since its claim began. The first claim stands for none. */
  private isAstray = true;
  private isHindered = false;
  /** On the swarm's clock: when the last round began, and until when the claim follows its plan, s. */
  private began: number | undefined = undefined;
  private followed = -Infinity;
  private mutedUntil = -Infinity;
  /** The map's, at the last round. */
  private revision: number;
  private workBefore = 0;

  constructor(
    private readonly problem: Problem,
    private readonly context: PlannerContext,
  ) {
    const { radius, downwash, margin, seed, map, swarm = ALONE } = context;
    const random = new Random(seed, `swarm ${swarm.id}`);
    this.self = {
      from: swarm.id,
      lot: random.next(),
      radius: radius + CLAIMS.margins * margin,
      ...(downwash && { downwash: downwash + 2 * CLAIMS.margins * margin }),
    };
    this.neighbours = new Neighbours(this.self, swarm);
    const hover = { begins: 0, pieces: hoverAt([0, 0, 0]) };
    this.claims = new Claims(hover, this.neighbours, context.swarm, this.self.radius);
    this.hazards = new Forecast(radius + margin, problem.limits, problem.rho, problem.meter);
    this.stops = new StopFinder(problem, context);
    const amongHazards = { ...problem, forecast: this.hazards };
    this.cutter = new ClaimCutter(this.stops, this.neighbours, amongHazards, CLAIMS.horizon[mapKindOf(context)]);
    this.fallbacks = new Fallbacks(amongHazards, context, this.stops, this.cutter);
    this.clock = new RoundClock(problem, map, random);
    this.revision = map.revision;
  }

  get kind(): Commitment['kind'] {
    return this.present.kind;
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
    [this.isAstray, this.followed] = [!path, -Infinity];
    this.claims.proposal = this.intent = this.plan = undefined;
    this.clock.restart();
  }

  /** Hears the others, and returns a round if one is due. With `holdsCourse` a tracking error is left to the controller. */
  beginTick(
    now: number,
    { state: actual, period, inbox = [], movers = [], isOffAir }: ReplanRequest,
    holdsCourse = false,
  ): Round | undefined {
    const { claims, context, clock } = this;
    this.workBefore = this.problem.meter.total;
    this.neighbours.hear(inbox);
    if (isOffAir && context.swarm) {
      // The others stop waiting for it, so it proposes nothing until all are sure to have heard it again.
      claims.proposal = undefined;
      this.mutedUntil = now + context.swarm.delay + this.neighbours.mostLost + 2 * period;
    } else this.neighbours.noteMute(now, actual.position, context.limits);
    if (this.neighbours.those(isFalling).length > 0) clock.due = now;
    const verdict = claims.settle(now);
    if (verdict === 'taken') this.take(this.proposed);
    if (verdict === 'dropped') [clock.due, this.isHindered] = [now, true];

    const lead = claims.lead(period);
    const expected = this.isAstray ? undefined : stateOn(claims.claim, now);
    let tracking = planningState(holdsCourse && expected ? expected : actual, expected, context);
    // A retreat leaves no trail, or the drone would go back and forth along it.
    if (this.kind === 'line' || this.kind === 'retreat') this.fallbacks.retreat.forget();
    // Only a sensed map closes behind the drone, or is peeked at.
    else if (mapKindOf(context) === 'sensed') this.fallbacks.retreat.remember(tracking.state.position);
    const isHit = lead > 0 && this.kind !== 'line' && clock.isHit(claims, now, tracking.state, verdict === 'taken');
    if (isHit || (lead > 0 && !tracking.canRegain)) this.stopAtOnce(now, tracking.state);
    if (claims.proposal || now < Math.max(clock.due, this.mutedUntil) - 1e-6) return undefined;

    this.neighbours.forgetSilent(now);
    const begins = now + lead;
    if (lead > 0) tracking = { state: stateOn(claims.claim, begins), isTracking: true, canRegain: true };
    const { state, isTracking, canRegain } = tracking;
    const { claim } = claims;
    const elapsed = Math.max(0, begins - (this.began ?? begins));
    const changes = context.map.revision === this.revision ? [] : context.map.changesSince(this.revision);
    const planEnds = this.plan ? this.plan.begins + totalDuration(this.plan.pieces) : -Infinity;
    const onPlan = isTracking && begins <= Math.min(this.followed, planEnds) + 1e-6;
    const rest = canRegain ? slicePieces(claim.pieces, begins - claim.begins) : [];
    [this.revision, this.began] = [context.map.revision, begins];
    this.hazards.update(
      lead > 0 ? [...movers.map((mover) => aged(mover, lead)), ...fallingDrones(this.neighbours, begins)] : movers,
      reachableFrom(state.position, context.limits),
    );
    this.cutter.beginRound(claims.reach(now, begins));
    const interval = lead > 0 ? Math.max(lead, CLAIMS.round) : period;
    return { now, begins, state, elapsed, interval, ticks: elapsed / period, onPlan, isTracking, rest, changes };
  }

  /** Gives the objective its forecast for a round: the movers, and the drones that come near a path. */
  forecastAlong({ state }: Round, own: Outlook): void {
    const drones = dronesAsMovers(this.self, own, this.neighbours);
    this.problem.forecast.update(drones, reachableFrom(state.position, this.problem.limits), this.hazards);
  }

  /** Ends a round: chooses what to fly, and takes it up or proposes it. */
  commit(round: Round, wish: Wish, period: number): void {
    const { claims, cutter } = this;
    const { now, begins, interval } = round;
    const plan = wish.plan.length > 0 ? new SampledPath(begins, wish.plan) : undefined;
    if (!(plan && this.plan && begins <= this.followed && endsAlike(plan, this.plan))) this.followed = -Infinity;
    this.plan = plan;

    const brakesIn = (claims.claim.brakes ?? Infinity) - begins;
    const last = { ...this.present, brakesIn, keepsToPlanFor: this.followed - begins };
    const chosen = this.fallbacks.choose(round, wish, plan, last);
    const brakes = chosen.follows === undefined ? undefined : begins + chosen.follows;
    const next = new SampledPath(begins, chosen.pieces, brakes);
    if (begins === now) return this.adopt(next, chosen);

    const stays = (path: TimedPath): boolean => distance(stateOn(path, Infinity).position, round.state.position) < 1e-9;
    const isHover = isAtRest(round.state) && stays(next) && stays(claims.claim);
    const isKept =
      chosen.pieces === round.rest || (chosen.kind !== 'peek' && (isHover || endsAlike(next, claims.claim)));
    const isNew = chosen.kind === 'plan' || !isKept;
    if (isNew && cutter.admits(next)) [claims.proposal, this.proposed] = [Object.assign(next, { made: now }), chosen];
    const { proposal, claim } = claims;
    const latest = ((proposal ?? claim).brakes ?? Infinity) - begins;
    if (latest < interval || (isAtRest(round.state) && !proposal) || !wish.aim) this.intent = undefined;
    else if (proposal) this.intent = plan;
    this.isHindered = cutter.isHindered;
    const isPressed = wish.isPressed || !this.hazards.isEmpty || round.changes.length > 0;
    const isCalm = (proposal || this.followed > begins || !plan) && !this.isHindered && !chosen.givesWay;
    const work = this.problem.meter.total - this.workBefore;
    // A stick is answered as soon as the last answer is settled.
    if (wish.aim && !wish.isSearching)
      this.clock.rest(now, isPressed ? 'pressed' : isCalm ? 'calm' : 'troubled', work, latest - period);
  }

  /** What to fly from now, and why the drone is not flying on if it is not. */
  answer(now: number): Answer {
    const { claim, proposal } = this.claims;
    const { self, intent, plan: last } = this;
    const pieces = remainder(claim, now);
    const brakes = Math.min(claim.brakes ?? Infinity, claim.begins + totalDuration(claim.pieces));
    const kind = now < brakes - 1e-9 ? this.kind : 'stop';
    const ahead = last && now < last.begins + totalDuration(last.pieces) ? remainder(last, now) : [];
    return {
      pieces,
      plan: last ? [...slicePieces(pieces, 0, last.begins - now), ...ahead] : [],
      fallback: kind === 'plan' ? slicePieces(pieces, brakes - now) : pieces,
      kind,
      heading: kind === 'peek' ? this.present.heading : undefined,
      givesWay: this.fallbacks.gaveWay || (kind === 'stop' && (this.isHindered || proposal !== undefined)),
      broadcast: this.context.swarm && { ...self, sent: now, claim, proposal, intent },
    };
  }

  private adopt(claim: Claim, commitment: Commitment): void {
    this.claims.replace(claim);
    this.take(commitment);
  }

  private take(commitment: Commitment): void {
    [this.present, this.isAstray] = [commitment, false];
    this.followed = commitment.kind === 'plan' ? (this.claims.claim.brakes ?? Infinity) : -Infinity;
  }

  /** The drone breaks its word. Nobody has agreed to this claim, but it keeps clear of the others' if it can. */
  private stopAtOnce(now: number, state: State): void {
    const isWelcome = (stop: Piece[]): boolean =>
      this.neighbours.firstConflict(new SampledPath(now, stop)) === Infinity;
    const pieces = isAtRest(state) ? hoverAt(state.position) : this.stops.emergencyStop(state, [], [], isWelcome);
    this.adopt(new SampledPath(now, pieces, now), { pieces, kind: 'stop' });
    this.intent = undefined;
    this.clock.restart();
  }
}
