import { isAtRest, setpointAt, totalDuration, type Piece } from '../../math/trajectory.js';
import type { Problem } from '../objective/problem.js';
import { SampledPath } from '../swarm/samples.js';
import { hoverAt } from '../swarm/timed-path.js';
import type { PlannerContext } from '../types.js';
import type { ClaimCutter } from './claim-cutter.js';
import type { Commitment, Round, Standing, Wish } from './commitment.js';
import { GiveWay } from './give-way.js';
import { Peeker } from './peeker.js';
import { Retreat } from './retreat.js';
import type { StopFinder } from './stop-finder.js';
import { GIVE_WAY, PEEK, RETREAT } from './tuning.js';

const whole = (pieces: Piece[], kind: Commitment['kind']): Commitment => ({
  pieces,
  kind,
  follows: totalDuration(pieces),
});

/** The ordered list of what a drone may fly. */
export class Fallbacks {
  /** Whether a mover was the reason for the last choice. */
  gaveWay = false;
  readonly retreat: Retreat;
  private readonly giveWay: GiveWay;
  /** Absent unless the sensor is fixed to the body. */
  private readonly peeker: Peeker | undefined;

  /** The problem's forecast holds the movers that claim nothing. */
  constructor(
    private readonly problem: Problem,
    context: PlannerContext,
    private readonly stops: StopFinder,
    private readonly cutter: ClaimCutter,
  ) {
    this.giveWay = new GiveWay(problem, stops);
    this.retreat = new Retreat(problem, Math.max(RETREAT.tolerance, context.margin / 2));
    this.peeker = problem.view && new Peeker(problem, context, this.retreat);
  }

  /** `last` is the present commitment. Its `rest` is returned as the pieces if nothing is better. */
  choose(round: Round, wish: Wish, plan: SampledPath | undefined, last: Standing): Commitment {
    const wanted =
      this.goOnPeeking(round, wish, last) ??
      (plan && this.cutter.cut(plan, round, wish, last)) ??
      this.peek(round, wish) ??
      this.wayOut(round, wish, last) ??
      this.stop(round, wish, last);
    const chosen = this.problem.forecast.isEmpty ? wanted : this.amongMovers(round, wish.plan, wanted);
    this.gaveWay = chosen.givesWay === true;
    return chosen;
  }

  private goOnPeeking(
    { state, isTracking, rest }: Round,
    { mayPeek, plan }: Wish,
    last: Standing,
  ): Commitment | undefined {
    if (last.kind !== 'peek' || !mayPeek || !isTracking) return undefined;
    const needed = Math.min(PEEK.release, totalDuration(plan));
    const peeker = this.peeker!;
    const goesOn =
      peeker.isOfUse || peeker.hasSunkTo(state.position) || this.stops.seenFor(plan, needed) < needed - 1e-6;
    return goesOn && this.retreat.isPassable(rest) ? { ...whole(rest, 'peek'), heading: last.heading } : undefined;
  }

  private peek(round: Round, { mayPeek, plan }: Wish): Commitment | undefined {
    if (!mayPeek || plan.length === 0) return undefined;
    const { stops, cutter } = this;
    const peek = this.peeker?.begin(
      round,
      plan,
      ({ pieces, fresh }) => stops.isSafe(fresh) && cutter.admits(new SampledPath(round.begins, pieces)),
    );
    return peek && { ...whole(peek.pieces, 'peek'), heading: peek.heading };
  }

  /** Back out of where the map has shut the drone in, or go on to the end of a move that has left the plan. */
  private wayOut(
    { state, isTracking, rest }: Round,
    { isShutIn, mustStop }: Wish,
    last: Standing,
  ): Commitment | undefined {
    if (!isTracking || mustStop) return undefined;
    if (last.kind === 'retreat' || (last.kind === 'peek' && !isAtRest(state)))
      return this.retreat.isPassable(rest) ? { ...whole(rest, last.kind), heading: last.heading } : undefined;
    const pieces = isShutIn && isAtRest(state) ? this.retreat.wayBack(state.position) : [];
    return pieces.length > 0 ? whole(pieces, 'retreat') : undefined;
  }

  private stop({ begins, state, rest, changes, isTracking }: Round, wish: Wish, last: Standing): Commitment {
    const { stops, cutter } = this;
    const isAdmitted = (pieces: Piece[]): boolean =>
      stops.isSeen(pieces) && cutter.admits(new SampledPath(begins, pieces));
    const stopBy = (pieces: Piece[]): Commitment => ({ pieces, kind: 'stop', follows: 0 });
    if (isAtRest(state)) {
      for (const hop of (cutter.isHindered && wish.escapes?.()) || []) if (isAdmitted(hop)) return stopBy(hop);
      return stopBy(hoverAt(state.position));
    }
    const isUnderWay = isTracking && last.brakesIn > 1e-6;
    const sooner = wish.mustStop && isUnderWay ? stops.stopFrom(state, rest) : undefined;
    if (sooner && isAdmitted(sooner)) return stopBy(sooner);
    // A checked stop that the controller can regain is safer than an unchecked one from the true state.
    const isChecked = changes.length === 0 && last.kind !== 'line';
    if (rest.length > 0 && (isChecked || stops.isClear(rest))) return stopBy(rest);
    const plan = wish.plan.length > 0 && !wish.isMeasured && isAtRest(setpointAt(wish.plan, Infinity)) ? wish.plan : [];
    const pieces = stops.emergencyStop(state, rest, plan);
    return pieces === plan ? { pieces, kind: 'plan' } : stopBy(pieces);
  }

  /** A stop is not safe for ever among movers, so the choice is checked against the forecast, and may give way to a swerve. */
  private amongMovers({ state, rest: lastStop }: Round, plan: Piece[], wanted: Commitment): Commitment {
    const { giveWay, stops, gaveWay } = this;
    const yielding = (pieces: Piece[]): Commitment => ({ pieces, kind: 'stop', follows: 0, givesWay: true });
    const isOnPlan = wanted.kind === 'plan' || wanted.kind === 'line';
    if (isOnPlan && giveWay.isSafePlan(plan)) return { ...wanted, givesWay: giveWay.isBiding(plan) };
    // A drone that gives way waits for a safe plan, and does not edge back along one that is not.
    if (!(isOnPlan && gaveWay) && giveWay.isSafeStop(wanted.pieces))
      return { ...wanted, givesWay: gaveWay && !isOnPlan };
    const rest = isAtRest(state) ? hoverAt(state.position) : lastStop;
    const stop = rest.length > 0 && stops.isClear(rest) ? yielding(rest) : undefined;
    if (stop && giveWay.isSafeStop(rest)) return stop;
    const own = Math.min(
      giveWay.exposureOf(wanted.pieces),
      isOnPlan ? GIVE_WAY.loyalty * giveWay.exposureOf(plan) : Infinity,
    );
    const onStop = stop ? giveWay.exposureOf(rest) : Infinity;
    const swerve = giveWay.swerve(state, Math.min(own, onStop));
    return swerve ? yielding(swerve) : stop && onStop < own ? stop : wanted;
  }
}
