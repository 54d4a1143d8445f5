import {
  constantJerkPiece,
  isAtRest,
  restingAt,
  setpointAt,
  slicePieces,
  totalDuration,
  type Piece,
  type State,
} from '../../math/trajectory.js';
import type { Vec3 } from '../../math/vec3.js';
import type { Problem } from '../space/problem.js';
import type { MapTuning } from '../tuning.js';
import type { PlannerContext } from '../types.js';
import { GiveWay } from './give-way.js';
import { Retreat } from './retreat.js';
import { StopFinder } from './stop-finder.js';
import { GIVE_WAY } from './tuning.js';

/** How the drone stands at the start of a tick. */
export interface Situation {
  state: State;
  /** Whether that is a state of the last commitment, and not the true one of a drone that has strayed. */
  isTracking: boolean;
  /** Whether the controller can still bring the drone back to the last commitment. */
  canRegain: boolean;
  /** Since the last tick, and until the next, s. */
  elapsed: number;
  period: number;
  hasMapChanged: boolean;
}

/** What the drone is to fly. It ends at rest. */
export interface Commitment {
  pieces: Piece[];
  kind: 'plan' | 'retreat' | 'stop';
  /** Whether a mover is the reason. */
  givesWay?: boolean;
  /** Whether it is flown to its end even if the plan is safe. */
  overrulesPlan?: boolean;
}

const hover = (state: State, duration = 1): Piece[] => [
  constantJerkPiece(restingAt(state.position), [0, 0, 0], duration),
];

/**
 * The drone flies a tick of the optimistic plan only if a safe stop follows that tick. Otherwise it flies the stop that
 * the last tick left it, or backs out of where the map has shut it in. Then it gives way to movers.
 */
export class SafetyPolicy {
  readonly stops: StopFinder;
  private readonly giveWay: GiveWay;
  private readonly retreat: Retreat | undefined;
  private last: Commitment = { pieces: [], kind: 'stop' };

  constructor(
    private readonly problem: Problem,
    context: PlannerContext,
    { retreats }: Pick<MapTuning, 'retreats'>,
  ) {
    this.stops = new StopFinder(problem, context);
    this.giveWay = new GiveWay(problem, this.stops);
    this.retreat = retreats ? new Retreat(problem, this.stops) : undefined;
  }

  get commitment(): Commitment {
    return this.last;
  }

  /** For when something else was flown in place of the last commitment. */
  amend(flown: Commitment): void {
    this.last = flown;
  }

  /** Sends a drone at rest back along its way (m) after a delay (s), whatever it plans. Returns where it will stop, if it can go. */
  backOff(length: number, delay: number): Vec3 | undefined {
    const pieces = this.retreat?.backOff(length) ?? [];
    if (pieces.length === 0) return undefined;
    this.last = { pieces: [...hover(setpointAt(pieces, 0), delay), ...pieces], kind: 'retreat', overrulesPlan: true };
    return setpointAt(pieces, Infinity).position;
  }

  get isBackingOff(): boolean {
    return this.last.overrulesPlan === true;
  }

  /** `isShutIn`: the map shows no way to the goal. */
  commit(situation: Situation, plan: Piece[], isShutIn: boolean): Commitment {
    const wanted = this.goOnBacking(situation) ?? this.amongStill(situation, plan, isShutIn);
    this.last = this.problem.forecast.isEmpty ? wanted : this.amongMovers(situation, plan, wanted);
    return this.last;
  }

  private goOnBacking({ isTracking, elapsed }: Situation): Commitment | undefined {
    const pieces = this.isBackingOff ? slicePieces(this.last.pieces, elapsed) : [];
    const isOpen = pieces.length > 0 && isTracking && this.retreat?.passableFor(pieces) === totalDuration(pieces);
    return isOpen ? { ...this.last, pieces } : undefined;
  }

  private amongMovers({ state, canRegain, elapsed }: Situation, plan: Piece[], wanted: Commitment): Commitment {
    const { giveWay, stops } = this;
    const isOnPlan = wanted.kind === 'plan';
    if (isOnPlan && giveWay.isSafePlan(plan)) return { ...wanted, givesWay: giveWay.isBiding(plan) };
    // A drone that gives way waits for a safe plan, and does not edge back along one that is not.
    const isYielding = isOnPlan && this.last.givesWay;
    if (!isYielding && giveWay.isSafeStop(wanted.pieces))
      return { ...wanted, givesWay: this.last.givesWay && !isOnPlan };
    const rest = isAtRest(state) ? hover(state) : canRegain ? slicePieces(this.last.pieces, elapsed) : [];
    const stop: Commitment | undefined =
      rest.length > 0 && stops.isClear(rest) ? { pieces: rest, kind: 'stop', givesWay: true } : undefined;
    if (stop && giveWay.isSafeStop(rest)) return stop;
    const own = Math.min(
      giveWay.exposureOf(wanted.pieces),
      isOnPlan ? GIVE_WAY.loyalty * giveWay.exposureOf(plan) : Infinity,
    );
    const onStop = stop ? giveWay.exposureOf(rest) : Infinity;
    const swerve = giveWay.swerve(state, Math.min(own, onStop));
    return swerve ? { pieces: swerve, kind: 'stop', givesWay: true } : stop && onStop < own ? stop : wanted;
  }

  private amongStill(situation: Situation, plan: Piece[], isShutIn: boolean): Commitment {
    const safe = plan.length > 0 ? this.stops.commitment(plan, situation.period) : undefined;
    const wayBack = this.wayBack(situation, isShutIn);
    if (safe) return { pieces: safe, kind: 'plan' };
    if (wayBack.length > 0 && this.retreat?.passableFor(wayBack) === totalDuration(wayBack)) {
      return { pieces: wayBack, kind: 'retreat' };
    }
    const pieces = this.stop(situation, plan);
    return { pieces, kind: pieces === plan ? 'plan' : 'stop' };
  }

  /** The rest of a retreat, which begins at rest. */
  private wayBack({ state, isTracking, elapsed }: Situation, isShutIn: boolean): Piece[] {
    const { retreat } = this;
    const { pieces, kind } = this.last;
    if (!isTracking) retreat?.forget();
    if (!retreat || !isTracking) return [];
    if (kind === 'retreat') return slicePieces(pieces, elapsed);
    if (!isAtRest(state) || !isAtRest(setpointAt(pieces, 0))) retreat.remember(slicePieces(pieces, 0, elapsed));
    return isShutIn && isAtRest(state) ? retreat.wayBack() : [];
  }

  private stop({ state, canRegain, elapsed, hasMapChanged }: Situation, plan: Piece[]): Piece[] {
    if (isAtRest(state)) return hover(state);
    // A checked stop that the controller can regain is safer than an unchecked one from the true state.
    const lastStop = canRegain ? slicePieces(this.last.pieces, elapsed) : [];
    if (lastStop.length > 0 && (!hasMapChanged || this.stops.isClear(lastStop))) return lastStop;
    const endsAtRest = plan.length > 0 && isAtRest(setpointAt(plan, Infinity));
    return this.stops.emergencyStop(state, lastStop, endsAtRest ? plan : []);
  }
}
