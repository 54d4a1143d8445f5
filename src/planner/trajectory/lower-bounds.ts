import type { Limits } from '../../world/level.js';
import { gapBetween, speedOf, type NodeState } from './edge.js';

/** A lower bound on the time between two states, s. Times ρ, it bounds the cost. */
export const leastTime = (limits: Limits, from: NodeState, to: NodeState): number =>
  gapBetween(from, to) / Math.max(limits.velocity, speedOf(from));

export const leastCost = ({ limits, rho }: { limits: Limits; rho: number }, from: NodeState, to: NodeState): number =>
  rho * leastTime(limits, from, to);
