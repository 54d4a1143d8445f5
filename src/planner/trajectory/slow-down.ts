import type { VehicleLimits } from '../types.js';
import { withinLimits } from './bezier-bounds.js';
import { createEdge, type Edge, type NodeState } from './edge.js';
import type { Patch } from './patch.js';

const scratchEdge = createEdge();

/** The same curve, flown `factor` times as slowly. */
function slowed(edge: Edge, factor: number): Edge {
  scratchEdge[0] = edge[0] * factor;
  for (let power = 0, rate = 1; power < 6; power++, rate /= factor) {
    for (let o = 1; o < 19; o += 6) scratchEdge[o + power] = edge[o + power] * rate;
  }
  return scratchEdge;
}

/** The first of some ascending factors by which the edges, slowed down, keep the limits. */
export function leastSlowDown(
  edges: readonly Edge[],
  limits: VehicleLimits,
  factors: readonly number[],
): number | undefined {
  let i = 0;
  for (const edge of edges) while (i < factors.length && !withinLimits(slowed(edge, factors[i]), limits)) i++;
  return factors.at(i);
}

const isResting = (state: NodeState): boolean => state.every((x, i) => i < 3 || x === 0);

/** Only a chain from rest to rest keeps its ends when it is slowed down. */
export const canSlowDown = ({ states }: Patch): boolean => isResting(states[0]) && isResting(states[states.length - 1]);

/** Keeps the curve of such a chain, and stretches its time. */
export function slowDown({ states, free, links }: Patch, factor: number): void {
  for (const link of links) link.duration *= factor;
  states.forEach((state, i) => {
    for (let k = 3; free[i] && k < 9; k++) state[k] /= k < 6 ? factor : factor * factor;
  });
}
