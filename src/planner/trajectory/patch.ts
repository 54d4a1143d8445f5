import { createEdge, solveEdge, type Edge, type NodeState } from './edge.js';
import type { Gate } from './gates.js';

/** An edge between two of a patch's states. Its cost counts `weight` times. */
export interface Link {
  from: number;
  to: number;
  /** s */
  duration: number;
  weight: number;
}

/** A working copy of some nodes and edges, for an optimiser to change: a deformation unit, or a whole path. */
export interface Patch {
  states: NodeState[];
  /** Which of the states may move. */
  free: boolean[];
  links: Link[];
  /** For a chain: the arrival time of its first state, s. Without it, movers are not avoided. */
  begins?: number;
  /** For a chain: what it must pass, in order. */
  gates?: readonly Gate[];
}

/** Changes the free states in place, and the durations too if the deformation is spatio-temporal. */
export type PatchOptimizer = (patch: Patch) => void;

export const patchEdges = ({ states, links }: Patch): Edge[] =>
  links.map(({ from, to, duration }) => solveEdge(createEdge(), states[from], states[to], duration));
