import { createEdge, solveEdge, type Edge, type NodeState } from './edge.js';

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
}

/** Changes the free states in place, and the durations too if the deformation is spatio-temporal. */
export type PatchOptimizer = (patch: Patch) => void;

export const patchEdges = ({ states, links }: Patch): Edge[] =>
  links.map(({ from, to, duration }) => solveEdge(createEdge(), states[from], states[to], duration));
