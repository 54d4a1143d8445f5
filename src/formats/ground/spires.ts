// Birds, wires and treetops that a scan's classifier took for ground. Each would raise a column to its own height.
import type { Vec3 } from '../../math/vec3.js';
import { Surfaces, triangulate } from './triangulation.js';

/** A rise is steep past this step (m) and slope. Between scattered ground points, a slope is seldom over 45°. */
const STEEP = { step: 1.5, slope: 1 };
/** A raised surface of more points is a rock, a bank or a bridge. */
const MOST_POINTS = 8;
/** A spire drops steeply along this share of the edges that leave it. The rest lead to others, or far along the rim. */
const STEEP_SHARE = 0.5;
/** Spires hide lower ones beside them. */
const ROUNDS = 4;

function withoutHighest(points: Vec3[]): Vec3[] {
  const edges = triangulate(points).edges();
  const usual = Float64Array.from(edges, ({ reach }) => reach).sort()[edges.length >> 1];
  const steepOver = (reach: number): number => STEEP.step + STEEP.slope * reach;
  const surfaces = new Surfaces(points.length);
  for (const { from, to, offset, reach } of edges) {
    if (Math.abs(offset[2]) <= steepOver(Math.min(reach, 2 * usual))) surfaces.join(from, to);
  }
  const [sizes, leaving, drops] = [0, 1, 2].map(() => new Int32Array(points.length));
  points.forEach((_, i) => sizes[surfaces.of(i)]++);
  for (const { from, to, offset, reach } of edges) {
    const [low, high] = (offset[2] > 0 ? [from, to] : [to, from]).map((point) => surfaces.of(point));
    if (low === high) continue;
    leaving[low]++;
    leaving[high]++;
    if (Math.abs(offset[2]) > steepOver(reach)) drops[high]++;
  }
  const isSpire = (surface: number): boolean =>
    sizes[surface] <= MOST_POINTS && drops[surface] > 0 && drops[surface] >= STEEP_SHARE * leaving[surface];
  return points.filter((_, i) => !isSpire(surfaces.of(i)));
}

/** The points but for those that stand, alone or a few together, steeply above all round them. */
export function withoutSpires(points: Vec3[]): Vec3[] {
  for (let round = 0, before = Infinity; round < ROUNDS && points.length < before; round++) {
    before = points.length;
    points = withoutHighest(points);
  }
  return points;
}
