import { clamp } from '../../math/vec3.js';
import type { VehicleLimits } from '../types.js';
import { copyOf, createEdge, solveEdge, speedOf, stateAt, type Edge, type NodeState } from './edge.js';
import { levelAcceleration, topJerk } from './envelope.js';
import type { Gate } from './gates.js';

/** An edge between two of a patch's states. Its cost counts `weight` times. */
export interface Link {
  from: number;
  to: number;
  /** s */
  duration: number;
  weight: number;
  /** In a unit: what this edge must pass. */
  gates?: readonly Gate[];
}

/** A working copy of some nodes and edges, for an optimiser to change: a deformation unit, or a whole path. */
export interface Patch {
  states: NodeState[];
  /** Which of the states may move. */
  free: boolean[];
  links: Link[];
  /** When its first state is reached, s after the root. Without it, movers are not avoided. */
  begins?: number;
  /** For a chain: what it must pass, in order. */
  gates?: readonly Gate[];
}

export const patchEdges = ({ states, links }: Patch): Edge[] =>
  links.map(({ from, to, duration }) => solveEdge(createEdge(), states[from], states[to], duration));

/** The links of a chain from one up to another, with both ends fixed. It shares the chain's states, but not its durations. */
export function partOf({ states, links }: Patch, first: number, end: number): Patch {
  return {
    states: states.slice(first, end + 1),
    free: states.slice(first, end + 1).map((_, i) => i > 0 && i < end - first),
    links: links.slice(first, end).map(({ duration }, i) => ({ from: i, to: i + 1, duration, weight: 1 })),
  };
}

/** A state on a path, and the time that it takes to get there from the one before (s). */
export interface Knot {
  state: NodeState;
  duration: number;
}

/** The time between the nodes of a path that leaves it free enough to bend round obstacles, s. */
export function knotInterval(limits: VehicleLimits): number {
  const usual = Math.max(clamp(5.5 / limits.velocity, 0.55, 1.1), 1.5 / limits.velocity);
  // A vehicle that can turn its thrust round sooner than that needs more of them to do so.
  return Math.min(usual, Math.max(0.3, (3 * levelAcceleration(limits)) / topJerk(limits)));
}

export const knotsOf = (nodes: readonly { state: NodeState; edge: Edge }[]): Knot[] =>
  nodes.map((node) => ({ state: node.state, duration: node.edge[0] }));

const scratchEdge = createEdge();

/**
 * A patch that runs from a state through copies of the knots, with both ends fixed. Long edges are divided, and knots
 * that crowd the one before are passed over.
 */
export function chainPatch(start: NodeState, knots: readonly Knot[], interval: number, splitsFirstEdge = false): Patch {
  const patch: Patch = { states: [start], free: [false], links: [] };
  const append = (state: NodeState, duration: number): void => {
    const to = patch.states.push(state) - 1;
    patch.free.push(true);
    patch.links.push({ from: to - 1, to, duration, weight: 1 });
  };
  let passed = 0;
  knots.forEach(({ state, duration }, i) => {
    passed += duration;
    if (passed < 0.35 * interval && i < knots.length - 1) return;
    // A drone in flight needs an early node to dodge with.
    const isLongFirst = patch.links.length === 0 && speedOf(start) > 0 && passed > 0.75 * interval;
    const parts = Math.max(isLongFirst && splitsFirstEdge ? 2 : 1, Math.floor(passed / interval + 0.3));
    if (parts > 1) solveEdge(scratchEdge, patch.states[patch.states.length - 1], state, passed);
    for (let part = 1; part < parts; part++) append(stateAt(scratchEdge, (passed * part) / parts), passed / parts);
    append(copyOf(state), passed / parts);
    passed = 0;
  });
  patch.free[patch.free.length - 1] = false;
  return patch;
}
