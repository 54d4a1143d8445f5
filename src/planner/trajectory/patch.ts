import { createEdge, solveEdge, type Edge, type NodeState } from './edge.js';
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
