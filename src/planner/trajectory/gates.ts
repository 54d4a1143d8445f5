import { clamp, distance, dot, sub, type Vec3 } from '../../math/vec3.js';
import { pointOn, positionOf, stateAt, velocityOf, type Edge } from './edge.js';

/** A ball that a trajectory must touch: a waypoint that is passed without stopping. Lengths are in metres. */
export interface Gate {
  center: Vec3;
  radius: number;
}

/** Where a chain of edges comes nearest to a gate. */
export interface GatePassage {
  /** The edge's place in the chain, and the share of its duration. */
  index: number;
  share: number;
  gap: number;
}

const SAMPLES = 8;
const scratchState = new Float64Array(9);

/** The nearest approach of an edge to a point, at or after a share of its duration. */
export function nearestApproach(edge: Edge, point: Vec3, from = 0): Omit<GatePassage, 'index'> {
  const gapAt = (share: number): number => distance(pointOn(edge, share * edge[0]), point);
  let [share, gap] = [from, Infinity];
  for (let k = 0; k <= SAMPLES; k++) {
    const other = from + ((1 - from) * k) / SAMPLES;
    const otherGap = gapAt(other);
    if (otherGap < gap) [share, gap] = [other, otherGap];
  }
  // Then along the tangent, to the foot of the perpendicular.
  for (let step = 0; step < 3; step++) {
    const state = stateAt(edge, share * edge[0], scratchState);
    const velocity = velocityOf(state);
    const ahead = dot(sub(point, positionOf(state)), velocity) / (dot(velocity, velocity) + 1e-9);
    const other = clamp(share + ahead / edge[0], from, 1);
    const otherGap = gapAt(other);
    if (otherGap >= gap) break;
    [share, gap] = [other, otherGap];
  }
  return { share, gap };
}

/**
 * For each gate in turn, its passage, which is never before the last one's. The first approach that comes within
 * `capture` (m) of a gate is taken, so that a path which comes by twice is not matched on its way back.
 */
export function passagesOf(edges: readonly Edge[], gates: readonly Gate[], capture: number): GatePassage[] {
  let last: GatePassage = { index: 0, share: 0, gap: 0 };
  return gates.map(({ center, radius }) => {
    let best: GatePassage = { ...last, gap: Infinity };
    for (let index = last.index; index < edges.length; index++) {
      const { share, gap } = nearestApproach(edges[index], center, index === last.index ? last.share : 0);
      if (gap < best.gap) best = { index, share, gap };
      else if (best.gap <= radius + capture) break;
    }
    return (last = best);
  });
}

/** For each edge, how many of the gates have been passed at its end, up to the first that is missed. */
export function gatesMet(edges: readonly Edge[], gates: readonly Gate[]): number[] {
  const passages = passagesOf(edges, gates, 0);
  const missed = passages.findIndex(({ gap }, i) => gap > gates[i].radius);
  const met = missed < 0 ? passages : passages.slice(0, missed);
  return edges.map((_, index) => met.findLastIndex((passage) => passage.index <= index) + 1);
}

export const passesGates = (edges: readonly Edge[], gates: readonly Gate[]): boolean =>
  gates.length === 0 || gatesMet(edges, gates).at(-1) === gates.length;
