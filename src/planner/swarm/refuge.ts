import { VOXEL } from '../../field/distance-field.js';
import { forEachIndex } from '../../field/lattice.js';
import { MinHeap } from '../../math/min-heap.js';
import { addScaled, clampToBox, distance, scale, sub, type Vec3 } from '../../math/vec3.js';
import { WORK } from '../meter.js';
import type { Problem } from '../objective/problem.js';
import { CLAIMS, REFUGE } from './tuning.js';

/** Another drone that stands in the way. Passing it costs `toll`, m. */
export interface Body {
  position: Vec3;
  /** Between the two centres, m. */
  clearance: number;
  toll: number;
}

interface Place {
  /** In voxels. */
  corner: Vec3;
  point: Vec3;
  cost: number;
  parent: Place | undefined;
}

const STEPS: Vec3[] = [];
forEachIndex({ min: [-1, -1, -1], max: [1, 1, 1] }, (x, y, z) => {
  if (x !== 0 || y !== 0 || z !== 0) STEPS.push([x, y, z]);
});

function wayTo(place: Place): Vec3[] {
  const way: Vec3[] = [];
  for (let at: Place | undefined = place; at; at = at.parent) way.push(at.point);
  return way.reverse();
}

/** The tolls of the bodies that a step runs into. */
function tollOf(bodies: readonly Body[], from: Vec3, to: Vec3): number {
  let sum = 0;
  for (const { position, clearance, toll } of bodies) {
    if (distance(to, position) < clearance && distance(from, position) >= clearance) sum += toll;
  }
  return sum;
}

/**
 * The cheapest way to a place at which a drone can wait, by Dijkstra's search over voxel corners, in longer steps where
 * there is room. Absent if none is found.
 */
export function findRefuge(
  { space, meter }: Pick<Problem, 'space' | 'meter'>,
  from: Vec3,
  others: readonly Body[],
  isRefuge: (point: Vec3, way: () => Vec3[]) => boolean,
): { route: Vec3[]; cost: number } | undefined {
  const bodies = others.map((body) => ({
    ...body,
    clearance: Math.min(body.clearance + REFUGE.berth, distance(from, body.position) - REFUGE.approach),
  }));
  const origin = scale(from, 1 / VOXEL).map(Math.round) as Vec3;
  const places: Place[] = [{ corner: origin, point: from, cost: 0, parent: undefined }];
  const costs = new Map<number, number>();
  const keyOf = ([x, y, z]: Vec3): number => ((x - origin[0]) * 0x4000 + y - origin[1]) * 0x4000 + z - origin[2];
  const open = new MinHeap();
  open.push(0, 0);
  for (let visited = 0; open.size > 0 && visited < REFUGE.mostPlaces;) {
    const place = places[open.pop()];
    const { corner, point, cost, parent } = place;
    if (parent && cost > (costs.get(keyOf(corner)) as number)) continue;
    visited++;
    meter.add(STEPS.length * WORK.latticeNeighbour);
    const room = space.room(...point);
    if ((!parent || room >= CLAIMS.restingRoom) && isRefuge(point, () => wayTo(place)))
      return { route: wayTo(place), cost };
    let stride = 1;
    while (stride < REFUGE.longestStride && 2 * stride * VOXEL <= Math.min(room, cost)) stride *= 2;
    const aligned = corner.map((x) => stride * Math.round(x / stride)) as Vec3;
    for (const step of parent ? STEPS : [sub(aligned, aligned), ...STEPS]) {
      const next = addScaled(aligned, step, stride);
      const exact = scale(next, VOXEL);
      const to = clampToBox(exact, space.bounds);
      const length = distance(point, to);
      const known = costs.get(keyOf(next)) ?? Infinity;
      if (cost + length >= known || distance(exact, to) > 0.7 * stride * VOXEL) continue;
      const total = cost + length + tollOf(bodies, point, to);
      if (total >= known || (length > room && !space.isSegmentFree(point, to))) continue;
      costs.set(keyOf(next), total);
      open.push(places.push({ corner: next, point: to, cost: total, parent: place }) - 1, total);
    }
  }
  return undefined;
}
