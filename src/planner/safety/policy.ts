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
import type { Problem } from '../space/problem.js';
import type { MapTuning } from '../tuning.js';
import type { PlannerContext } from '../types.js';
import { Retreat } from './retreat.js';
import { StopFinder } from './stop-finder.js';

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
}

const hover = (state: State): Piece[] => [constantJerkPiece(restingAt(state.position), [0, 0, 0], 1)];

/**
 * The drone flies a tick of the optimistic plan only if a safe stop follows that tick. Otherwise it flies the stop that
 * the last tick left it, or backs out of where the map has shut it in.
 */
export class SafetyPolicy {
  private readonly stops: StopFinder;
  private readonly retreat: Retreat | undefined;
  private last: Commitment = { pieces: [], kind: 'stop' };

  constructor(problem: Problem, context: PlannerContext, { retreats }: Pick<MapTuning, 'retreats'>) {
    this.stops = new StopFinder(problem, context);
    this.retreat = retreats ? new Retreat(problem, this.stops, context.radius) : undefined;
  }

  get commitment(): Commitment {
    return this.last;
  }

  /** `isShutIn`: the map shows no way to the goal. */
  commit(situation: Situation, plan: Piece[], isShutIn: boolean): Commitment {
    const safe = plan.length > 0 ? this.stops.commitment(plan, situation.period) : undefined;
    const wayBack = this.wayBack(situation, isShutIn);
    if (safe) return (this.last = { pieces: safe, kind: 'plan' });
    if (wayBack.length > 0 && this.retreat?.passableFor(wayBack) === totalDuration(wayBack)) {
      return (this.last = { pieces: wayBack, kind: 'retreat' });
    }
    const pieces = this.stop(situation, plan);
    return (this.last = { pieces, kind: pieces === plan ? 'plan' : 'stop' });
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
