import type { Limits } from '../../world/level.js';
import { gapBetween, speedOf, type NodeState } from './edge.js';

/** A lower bound on the time between two states, s. Times ρ, it bounds the cost. */
export const leastTime = (limits: Limits, from: NodeState, to: NodeState): number =>
  Math.max(
    gapBetween(from, to) / Math.max(limits.velocity, speedOf(from)),
    Math.abs(to[2] - from[2]) / Math.max(limits.verticalVelocity ?? Infinity, Math.abs(from[5])),
  );

export const leastCost = ({ limits, rho }: { limits: Limits; rho: number }, from: NodeState, to: NodeState): number =>
  rho * leastTime(limits, from, to);
