// Edges that follow one another.
import type { Vec3 } from '../../math/vec3.js';
import { pointOn, stateAt, type Edge, type NodeState } from './edge.js';

export const durationOf = (edges: readonly Edge[]): number => edges.reduce((sum, edge) => sum + edge[0], 0);

/** The state this long into at least one edge. The ends hold. */
export function stateAlong(edges: readonly Edge[], time: number): NodeState {
  let [index, left] = [0, Math.max(0, time)];
  while (index < edges.length - 1 && left > edges[index][0]) left -= edges[index++][0];
  return stateAt(edges[index], Math.min(left, edges[index][0]));
}

/** The end of each third of each edge: a line that follows them closely. */
export const outlineOf = (edges: readonly Edge[]): Vec3[] =>
  edges.flatMap((edge) => [1, 2, 3].map((third) => pointOn(edge, (edge[0] * third) / 3)));
