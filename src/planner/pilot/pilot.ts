import { isAtRest, setpointAt, slicePieces, type Piece, type State } from '../../math/trajectory.js';
import { boxContains, lerp, norm, type Vec3 } from '../../math/vec3.js';
import type { Mover } from '../../field/mover.js';
import { unseenToWatch } from '../replan/gaze.js';
import { reachableFrom } from '../replan/optimistic-planner.js';
import { planningState } from '../replan/tracking.js';
import { SafetyPolicy } from '../safety/policy.js';
import { createProblem, type Problem } from '../space/problem.js';
import { limitsWithin } from '../swarm/range.js';
import { remainder } from '../swarm/timed-path.js';
import { FORECASTS } from '../swarm/tuning.js';
import { toEdge } from '../trajectory/edge.js';
import type { PlannerContext, ReplanRequest, ReplanResult } from '../types.js';
import { stickPlan } from './stick.js';
import { straightMove } from './straight-move.js';
import { STICK } from './tuning.js';

/** The cost of a second. It only weighs one swerve against another. */
const RHO = 100;

/**
 * Flies a velocity instead of a route, behind the same safety policy. Other drones count as movers: a request's
 * `inbox` must hold the last message of each.
 */
export class Pilot {
  readonly problem: Problem;
  private readonly safety: SafetyPolicy;
  /** What is left of the move away from a surface that it was too near to. */
  private easing: Piece[] = [];
  private revision = -1;

  constructor(private readonly context: PlannerContext) {
    const { swarm, limits, radius } = context;
    this.problem = createProblem(swarm ? { ...context, limits: limitsWithin(swarm, limits, radius) } : context, RHO);
    this.safety = new SafetyPolicy(this.problem, context, { retreats: false });
  }

  /** To be told what the drone flew in the last tick, if that was not this pilot's answer. */
  takeOver(pieces: Piece[]): void {
    const endsAtRest = pieces.length > 0 && isAtRest(setpointAt(pieces, Infinity));
    this.safety.amend({ pieces: endsAtRest ? pieces : [], kind: 'stop' });
    [this.easing, this.revision] = [[], -1];
  }

  /** One tick. `commandAt` gives the wanted velocity for the state that is planned from. */
  steer(request: ReplanRequest, commandAt: (state: State) => Vec3): ReplanResult {
    const { safety, context } = this;
    const { period } = request;
    const flown = safety.commitment.pieces;
    const tracking = planningState(request.state, flown.length > 0 ? setpointAt(flown, period) : undefined, context);
    const { state, isTracking } = tracking;
    const hasMapChanged = context.map.revision !== this.revision;
    this.revision = context.map.revision;
    this.watchMovers(request);
    const command = commandAt(state);
    const isStillEasing = isTracking && safety.commitment.kind === 'plan';
    this.easing = isStillEasing ? slicePieces(this.easing, period) : [];
    if (this.easing.length > 0 && !safety.stops.isClear(this.easing)) this.easing = [];
    if (this.easing.length === 0) this.easing = this.wayOut(state, command);
    const plan = this.easing.length > 0 ? this.easing : stickPlan(state, command, this.problem, context);
    const { pieces, kind, givesWay } = safety.commit(
      { ...tracking, elapsed: period, period, hasMapChanged },
      plan,
      false,
    );
    const isUnseen = kind === 'stop' && plan.length > 0;
    return {
      pieces,
      status: kind === 'plan' ? 'flying' : isAtRest(state) ? 'holding' : 'braking',
      waiting: givesWay ? 'giving-way' : isUnseen ? 'looking' : undefined,
      plan,
      lookAt: unseenToWatch(plan, state, context),
      fallback: kind === 'plan' ? slicePieces(pieces, period) : pieces,
    };
  }

  isClear(pieces: readonly Piece[]): boolean {
    return this.safety.stops.isClear(pieces);
  }

  /** Whether a mover or another drone is predicted to touch a drone that flies these pieces from now. */
  isThreatened(request: ReplanRequest, pieces: readonly Piece[]): boolean {
    this.watchMovers(request);
    return this.problem.forecast.firstContact(pieces.map((piece) => toEdge(piece))) < Infinity;
  }

  private watchMovers({ time, state, movers = [], inbox = [] }: ReplanRequest): void {
    const now = (this.context.swarm?.epoch ?? 0) + time;
    const drones = inbox.map(({ from, radius, claim }): Mover => ({
      id: -1 - from,
      shape: { type: 'sphere', center: [0, 0, 0], radius },
      offset: remainder(claim, now),
      uncertainty: FORECASTS.uncertainty,
    }));
    this.problem.forecast.update([...movers, ...drones], reachableFrom(state.position, this.problem.limits));
  }

  /** A drone at rest inside a margin, as after a bounce, passes no check. It first backs out along an escape path. */
  private wayOut(state: State, command: Vec3): Piece[] {
    const { space, limits, checker } = this.problem;
    const { position } = state;
    const roomAt = (point: Vec3): number => space.field.distance(...point) - space.threshold;
    const isCramped = roomAt(position) < 0 && isAtRest(state) && norm(command) >= STICK.deadBand;
    space.setAnchors(
      isCramped || (roomAt(position) >= 0 && !boxContains(space.innerBounds, position)) ? [position] : [],
    );
    if (!isCramped) return [];
    const exit = space.openPointNear(position);
    const end = [0.25, 0.5].map((share) => lerp(position, exit, share)).find((at) => roomAt(at) >= STICK.easedRoom);
    const move = straightMove(position, end ?? exit, limits);
    return checker.isValid(toEdge(move)) ? [move] : [];
  }
}
