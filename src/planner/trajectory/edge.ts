// The paper's "Tree Edge Representation" for the third-order integrator (s = 3).
import { doubles } from '../../math/doubles.js';
import { rootsBetween } from '../../math/roots.js';
import type { Piece, State } from '../../math/trajectory.js';
import { length3, type Vec3 } from '../../math/vec3.js';
import type { Limits } from '../../world/level.js';
import { TREE_VIEW_STRIDE } from '../types.js';

/** Position, velocity and acceleration: nine numbers. */
export type NodeState = Float64Array;

/** The duration, then six ascending coefficients for each of x, y and z. */
export type Edge = Float64Array;

/** s. Over a shorter edge, rounding in the end positions would show as jerk. */
export const MIN_DURATION = 0.05;

export const createEdge = (): Edge => doubles(TREE_VIEW_STRIDE);

export function stateOf(position: Vec3, velocity: Vec3, acceleration?: Vec3): NodeState {
  const state = doubles(9);
  for (let axis = 0; axis < 3; axis++) {
    state[axis] = position[axis];
    state[3 + axis] = velocity[axis];
    if (acceleration) state[6 + axis] = acceleration[axis];
  }
  return state;
}

export const toNodeState = ({ position, velocity, acceleration }: State): NodeState =>
  stateOf(position, velocity, acceleration);

export function copyOf(state: NodeState): NodeState {
  const copy = doubles(9);
  copy.set(state);
  return copy;
}

export const positionOf = (state: NodeState): Vec3 => [state[0], state[1], state[2]];
export const velocityOf = (state: NodeState): Vec3 => [state[3], state[4], state[5]];
export const speedOf = (state: NodeState): number => length3(state[3], state[4], state[5]);
export const gapBetween = (a: NodeState, b: NodeState): number => length3(a[0] - b[0], a[1] - b[1], a[2] - b[2]);

export function toPiece(edge: Edge): Piece {
  const axis = (o: number): number[] => [edge[o], edge[o + 1], edge[o + 2], edge[o + 3], edge[o + 4], edge[o + 5]];
  return { duration: edge[0], coeffs: [axis(1), axis(7), axis(13)] };
}

export function toEdge({ duration, coeffs }: Piece, edge: Edge = createEdge()): Edge {
  edge[0] = duration;
  for (let axis = 0; axis < 3; axis++) {
    for (let power = 0; power < 6; power++) edge[1 + 6 * axis + power] = coeffs[axis][power];
  }
  return edge;
}

/** c = A_b(T)·d: the quintic that joins two states in a given time. */
export function solveEdge(edge: Edge, from: NodeState, to: NodeState, duration: number): Edge {
  const rate = 1 / duration;
  edge[0] = duration;
  for (let axis = 0, o = 1; axis < 3; axis++, o += 6) {
    const v = from[3 + axis];
    const a = from[6 + axis];
    // What coasting at constant acceleration would miss by, each as an acceleration.
    const missP = ((to[axis] - from[axis]) * rate - v) * rate - a / 2;
    const missV = (to[3 + axis] - v) * rate - a;
    const missA = to[6 + axis] - a;
    edge[o] = from[axis];
    edge[o + 1] = v;
    edge[o + 2] = a / 2;
    edge[o + 3] = (10 * missP - 4 * missV + missA / 2) * rate;
    edge[o + 4] = (-15 * missP + 7 * missV - missA) * rate * rate;
    edge[o + 5] = (6 * missP - 3 * missV + missA / 2) * rate * rate * rate;
  }
  return edge;
}

/** J_s(c, T) = ρT + ½·cᵀQ(T)c. */
export function edgeCost(edge: Edge, rho: number): number {
  const t = edge[0];
  let meanSquare = 0;
  for (let o = 1; o < 19; o += 6) {
    const j0 = 6 * edge[o + 3];
    const j1 = 24 * edge[o + 4] * t;
    const j2 = 60 * edge[o + 5] * t * t;
    meanSquare += j0 * j0 + j0 * j1 + (j1 * j1 + 2 * j0 * j2) / 3 + (j1 * j2) / 2 + (j2 * j2) / 5;
  }
  return t * (rho + meanSquare / 2);
}

const scratchEdge = createEdge();

export const piecesCost = (pieces: readonly Piece[], rho: number): number =>
  pieces.reduce((sum, piece) => sum + edgeCost(toEdge(piece, scratchEdge), rho), 0);

/** One coordinate of the position; `offset` is 1, 7 or 13 for x, y or z. */
export const coordinateAt = (edge: Edge, offset: number, t: number): number =>
  edge[offset] +
  t *
    (edge[offset + 1] +
      t * (edge[offset + 2] + t * (edge[offset + 3] + t * (edge[offset + 4] + t * edge[offset + 5]))));

export const pointOn = (edge: Edge, t: number): Vec3 => [
  coordinateAt(edge, 1, t),
  coordinateAt(edge, 7, t),
  coordinateAt(edge, 13, t),
];

/** Writes the velocity, acceleration or jerk: `order` is 1, 2 or 3. */
export function derivativeAt(e: Edge, order: number, t: number, y: Float64Array): Float64Array {
  for (let axis = 0, o = 1; axis < 3; axis++, o += 6) {
    if (order === 1)
      y[axis] = e[o + 1] + t * (2 * e[o + 2] + t * (3 * e[o + 3] + t * (4 * e[o + 4] + t * 5 * e[o + 5])));
    else if (order === 2) y[axis] = 2 * e[o + 2] + t * (6 * e[o + 3] + t * (12 * e[o + 4] + t * 20 * e[o + 5]));
    else y[axis] = 6 * e[o + 3] + t * (24 * e[o + 4] + t * 60 * e[o + 5]);
  }
  return y;
}

export function stateAt(edge: Edge, t: number, state: NodeState = doubles(9)): NodeState {
  for (let axis = 0, o = 1; axis < 3; axis++, o += 6) {
    state[axis] = coordinateAt(edge, o, t);
    state[3 + axis] =
      edge[o + 1] + t * (2 * edge[o + 2] + t * (3 * edge[o + 3] + t * (4 * edge[o + 4] + t * 5 * edge[o + 5])));
    state[6 + axis] = 2 * edge[o + 2] + t * (6 * edge[o + 3] + t * (12 * edge[o + 4] + t * 20 * edge[o + 5]));
  }
  return state;
}

/** Drops the edge's first `time` seconds, keeping the curve. */
export function trimEdge(edge: Edge, time: number): void {
  edge[0] -= time;
  for (let o = 1; o < 19; o += 6) {
    for (let low = 0; low < 5; low++) {
      for (let i = 4; i >= low; i--) edge[o + i] += time * edge[o + i + 1];
    }
  }
}

/** Sets the end acceleration of `to` to the one that makes an edge of this duration cheapest. */
export function chooseEndAcceleration(from: NodeState, to: NodeState, duration: number): void {
  for (let axis = 0; axis < 3; axis++) {
    const pull = (8 * from[3 + axis] + 12 * to[3 + axis] - (20 * (to[axis] - from[axis])) / duration) / duration;
    to[6 + axis] = (pull + from[6 + axis]) / 3;
  }
}

const scratchPolynomial = new Float64Array(7);
const scratchRoots = new Float64Array(6);

/** J_s(d, T) = ρT + ½·dᵀM(T)d between two states, as a function of the duration T. */
export class TransitionCost {
  /** ∫|jerk|² dt = Σ energy[k]·T^(k − 5). */
  private readonly energy = new Float64Array(5);

  constructor(private readonly rho: number) {}

  /** With `freeAcceleration`, the end acceleration is whichever is cheapest at each duration. */
  between(from: NodeState, to: NodeState, freeAcceleration = false): this {
    const e = this.energy;
    e[0] = e[1] = e[2] = e[3] = e[4] = 0;
    for (let axis = 0; axis < 3; axis++) {
      const d = to[axis] - from[axis];
      const v0 = from[3 + axis];
      const v1 = to[3 + axis];
      const a0 = from[6 + axis];
      const a1 = freeAcceleration ? 0 : to[6 + axis];
      e[0] += 720 * d * d;
      e[1] -= 720 * d * (v0 + v1);
      e[2] += 192 * (v0 * v0 + v1 * v1) + 336 * v0 * v1 + 120 * d * (a1 - a0);
      e[3] += 72 * (a0 * v0 - a1 * v1) + 48 * (a0 * v1 - a1 * v0);
      e[4] += 9 * (a0 * a0 + a1 * a1) - 6 * a0 * a1;
      if (freeAcceleration) {
        // Completing the square in a1 saves (20d − wT − a0·T²)².
        const w = 8 * v0 + 12 * v1;
        e[0] -= 400 * d * d;
        e[1] += 40 * d * w;
        e[2] -= w * w - 40 * d * a0;
        e[3] -= 2 * w * a0;
        e[4] -= a0 * a0;
      }
    }
    return this;
  }

  at(duration: number): number {
    const e = this.energy;
    const r = 1 / duration;
    return this.rho * duration + (r * (e[4] + r * (e[3] + r * (e[2] + r * (e[1] + r * e[0]))))) / 2;
  }

  /** The cheapest duration from `shortest` up: that bound, or a root of T⁶·dJ/dT. */
  optimalDuration(shortest = MIN_DURATION): number {
    for (let k = 0; k < 5; k++) scratchPolynomial[k] = ((k - 5) * this.energy[k]) / 2;
    scratchPolynomial[6] = this.rho;
    let best = shortest;
    let least = this.at(shortest);
    // No duration whose time alone costs more than a known candidate can win.
    const longest = Math.min(least, this.at(shortest + 2)) / this.rho;
    const count = rootsBetween(scratchPolynomial, shortest, longest * 1.001, scratchRoots);
    for (let i = 0; i < count; i++) {
      const cost = this.at(scratchRoots[i]);
      if (cost < least) {
        least = cost;
        best = scratchRoots[i];
      }
    }
    return best;
  }
}

/** A lower bound on the time between two states, s. Times ρ, it bounds the cost. */
export const leastTime = (limits: Limits, from: NodeState, to: NodeState): number =>
  Math.max(
    gapBetween(from, to) / Math.max(limits.velocity, speedOf(from)),
    Math.abs(to[2] - from[2]) / Math.max(limits.verticalVelocity ?? Infinity, Math.abs(from[5])),
  );

export const leastCost = ({ limits, rho }: { limits: Limits; rho: number }, from: NodeState, to: NodeState): number =>
  rho * leastTime(limits, from, to);
