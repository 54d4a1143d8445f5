import { pieceAt, setpointAt, slicePieces, totalDuration, type Piece, type State } from '../../math/trajectory.js';
import {
  addScaled,
  clampToBox,
  cross,
  distance,
  leftOf,
  norm,
  normalize,
  scale,
  sub,
  type Vec3,
} from '../../math/vec3.js';
import { WORK } from '../meter.js';
import type { Problem } from '../objective/problem.js';
import { mapKindOf } from '../settings.js';
import { seenRadius } from '../space/free-space.js';
import { normBound } from '../trajectory/bezier-bounds.js';
import { createEdge, pointOn, toEdge } from '../trajectory/edge.js';
import type { PlannerContext } from '../types.js';
import { brake } from './brake.js';
import { STOP_FINDER } from './tuning.js';

/** Finds stops that keep within the limits, clear of obstacles and inside space that has been seen. */
export class StopFinder {
  private readonly edge = createEdge();

  constructor(
    private readonly problem: Problem,
    private readonly context: Pick<PlannerContext, 'map' | 'radius' | 'margin' | 'exactDistance'>,
  ) {}

  /** What to commit to: `period` seconds of a checked plan, then a safe stop. Absent if there is none. */
  afterFollowing(plan: readonly Piece[], period: number): Piece[] | undefined {
    const head = slicePieces(plan, 0, period);
    if (!this.isSeen(head)) return undefined;
    const state = setpointAt(plan, period);
    const rest = slicePieces(plan, period);
    const onCurve = this.brake(state, rest);
    const isInSight = this.isSeen(onCurve);
    if (isInSight && this.isValid(onCurve)) return [...head, ...onCurve];
    const straight = this.brake(state);
    if (this.isSeen(straight) && this.isValid(straight)) return [...head, ...straight];
    // Any later stop along the plan ends further on.
    if (!isInSight) return undefined;
    for (const delay of STOP_FINDER.delays) {
      const later = this.brake(
        setpointAt(rest.length > 0 ? rest : plan, rest.length > 0 ? delay : period),
        slicePieces(rest, delay),
      );
      const pieces = [...slicePieces(plan, 0, period + delay), ...later];
      if (this.isValid(later) && this.isSeen(pieces)) return pieces;
    }
    const endsAtRest = norm(setpointAt(plan, Infinity).velocity) < 1e-6;
    return endsAtRest && this.isSeen(plan) ? [...plan] : undefined;
  }

  /** A safe stop along a curve that begins at the state, if there is one. */
  stopFrom(state: State, along: readonly Piece[]): Piece[] | undefined {
    const pieces = this.brake(state, along);
    return this.isSafe(pieces) ? pieces : undefined;
  }

  isSafe(pieces: readonly Piece[]): boolean {
    return this.isValid(pieces) && this.isSeen(pieces);
  }

  isClear(pieces: readonly Piece[]): boolean {
    return pieces.every((piece) => this.problem.checker.isClear(toEdge(piece, this.edge)));
  }

  /** For when a surprise has left no checked stop: of several ways to brake, and the plan, the one that intrudes least. */
  emergencyStop(state: State, lastStop: Piece[], plan: Piece[], isWelcome?: (stop: Piece[]) => boolean): Piece[] {
    const { limits } = this.problem;
    const heading = normalize(state.velocity);
    const left = leftOf(heading);
    const up = cross(heading, left);
    const swerves = [0.4, 0.8].flatMap((share) =>
      [-1, 0, 1].flatMap((l) =>
        [-1, 0, 1].map((u) => scale(normalize(addScaled(scale(left, l), up, u)), share * limits.acceleration)),
      ),
    );
    const makers = [
      () => lastStop,
      () => this.brake(state, plan),
      () => this.brake(state),
      ...swerves.map((swerve) => () => this.brake(state, undefined, swerve)),
      () => plan,
    ];
    // The margin is there to be spent, so a stop that stays within it is better than one into unseen space.
    const spendable = this.context.margin + STOP_FINDER.slack;
    const blindness = STOP_FINDER.grazeSamples * spendable * spendable * spendable;
    let best: Piece[] = [];
    let least = Infinity;
    for (const make of makers) {
      const pieces = make();
      const isUnwelcome = pieces.length > 0 && isWelcome?.(pieces) === false;
      const blind = this.isSeen(pieces) ? 0 : 1 + this.unseenLength(pieces) / STOP_FINDER.grazeLength;
      const depth = this.intrusion(pieces) + blind * blindness + (isUnwelcome ? STOP_FINDER.unwelcome : 0);
      if (depth < least) [best, least] = [pieces, depth];
      if (least === 0) break;
    }
    return best;
  }

  private brake(state: State, along?: readonly Piece[], swerve?: Vec3): Piece[] {
    const pieces = brake(state, this.problem.limits, { along, swerve });
    this.problem.meter.add(pieces.length * WORK.stopPiece);
    return pieces;
  }

  private isValid(pieces: readonly Piece[]): boolean {
    return pieces.every((piece) => this.problem.checker.isValid(toEdge(piece, this.edge)));
  }

  /** From the far end, where sight fails first. */
  isSeen(pieces: readonly Piece[]): boolean {
    if (mapKindOf(this.context) === 'known') return true;
    for (let i = pieces.length - 1; i >= 0; i--) {
      const count = this.loadSteps(pieces[i]);
      for (let k = count; k > 0; k--) if (!this.isStepSeen(k, count)) return false;
    }
    return true;
  }

  /** How far into the pieces the space has been seen, up to `most`, s. */
  seenFor(pieces: readonly Piece[], most: number): number {
    if (mapKindOf(this.context) === 'known') return most;
    let time = 0;
    for (const piece of slicePieces(pieces, 0, most)) {
      const count = this.loadSteps(piece);
      for (let k = 1; k <= count; k++) if (!this.isStepSeen(k, count)) return time + (piece.duration * (k - 1)) / count;
      time += piece.duration;
    }
    return time;
  }

  /** From where the pieces first enter unseen space to their end, m. */
  unseenLength(pieces: readonly Piece[]): number {
    return distance(setpointAt(pieces, this.seenFor(pieces, Infinity)).position, setpointAt(pieces, Infinity).position);
  }

  /** Makes a piece the present edge, and returns the number of steps along it. A hover has none. */
  private loadSteps(piece: Piece): number {
    return Math.ceil((normBound(toEdge(piece, this.edge), 1) * piece.duration) / STOP_FINDER.seenSpacing);
  }

  /** A ball that moves takes in new space only with its front half. */
  private isStepSeen(step: number, count: number): boolean {
    const { edge, context } = this;
    const to = pointOn(edge, (edge[0] * step) / count);
    const towards = sub(to, pointOn(edge, (edge[0] * (step - 1)) / count));
    return norm(towards) < STOP_FINDER.leastStep || context.map.isSeen(...to, seenRadius(context), towards);
  }

  /** Grows steeply with how far the pieces go into the margins of obstacles or out of bounds. */
  private intrusion(pieces: readonly Piece[]): number {
    const { space } = this.problem;
    if (totalDuration(pieces) === 0) return Infinity;
    let sum = 0;
    for (const piece of pieces) {
      const count = Math.ceil((normBound(toEdge(piece, this.edge), 1) * piece.duration) / 0.05 + 1e-9);
      for (let k = 1; k <= count; k++) {
        const point = pieceAt(piece, 0, (piece.duration * k) / count);
        const depth = Math.max(0, -space.room(...point)) + 3 * distance(point, clampToBox(point, space.bounds));
        sum += depth * depth * depth;
      }
    }
    return sum;
  }
}
