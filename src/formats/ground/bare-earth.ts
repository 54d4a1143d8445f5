// Tells the ground from what stands on it, among the lowest points of a grid's cells. The points are triangulated, and
// those that stand out from their neighbours are taken away, round after round. That wears down crests too, so slopes
// are then followed back up them.
import type { Vec3 } from '../../math/vec3.js';
import { Slopes, Surfaces, triangulate, type Edge } from './triangulation.js';

/** A height that is allowed over a distance: a step, m, and a slope. */
type Allowance = { step: number; slope: number };
const over = ({ step, slope }: Allowance, reach: number): number => step + slope * reach;

/** Between neighbours on one surface. */
const JOINED: Allowance = { step: 0.25, slope: 2 };
/** The same across a hole, where nothing shows that the slope is there. */
const BRIDGED: Allowance = { step: 0.25, slope: 0.3 };
/** Above the plane through a point's neighbours. More is a spike. */
const SMOOTH: Allowance = { step: 0.15, slope: 0.25 };
/** Above a neighbour's slope, for a point that continues it. Where little was taken away, it was likelier a hill. */
const CONTINUED = { wooded: { step: 0.1, slope: 0.25 }, open: { step: 0.1, slope: 0.6 }, openShare: 0.85 };
/** A surface above its surroundings is a terrace if it reaches the edge with this share of the points; else a roof. */
const TERRACE_SHARE = 0.1;
/** A surface of fewer points, below its surroundings, is noise. */
const LEAST_SURFACE = 4;
const ROUNDS = { removing: 8, restoring: 16 };

function joinedAmong(edges: Edge[]): Edge[] {
  const usual = Float64Array.from(edges, ({ reach }) => reach).sort()[edges.length >> 1];
  const allowed = (reach: number): number => Math.max(over(JOINED, Math.min(reach, 2 * usual)), over(BRIDGED, reach));
  return edges.filter(({ offset, reach }) => Math.abs(offset[2]) <= allowed(reach));
}

function withoutOutliers(points: Vec3[], dropsPits: boolean): Vec3[] {
  const triangulation = triangulate(points);
  const edges = triangulation.edges();
  const surfaces = new Surfaces(points.length);
  const slopes = new Slopes(points.length);
  for (const { from, to } of joinedAmong(edges)) surfaces.join(from, to);
  const [sizes, drops, isOutermost] = [0, 1, 2].map(() => new Int32Array(points.length));
  points.forEach((_, i) => sizes[surfaces.of(i)]++);
  for (const point of triangulation.hull) isOutermost[surfaces.of(point)] = 1;
  for (const edge of edges) {
    const { from, to, offset } = edge;
    if (surfaces.of(from) === surfaces.of(to)) slopes.add(edge);
    drops[surfaces.of(from)] -= Math.sign(offset[2]);
    drops[surfaces.of(to)] += Math.sign(offset[2]);
  }
  return points.filter((_, i) => {
    const surface = surfaces.of(i);
    const isTerrace = isOutermost[surface] && sizes[surface] >= TERRACE_SHARE * points.length;
    if ((drops[surface] > 0 && !isTerrace) || (dropsPits && sizes[surface] < LEAST_SURFACE)) return false;
    const plane = slopes.planeAt(i);
    return !plane || -plane.height <= over(SMOOTH, plane.reach);
  });
}

/** The ground's points, and those of `all` that its slopes lead up to. */
function withCrests(ground: Vec3[], all: Vec3[]): Vec3[] {
  const allowance = ground.length >= CONTINUED.openShare * all.length ? CONTINUED.open : CONTINUED.wooded;
  const known = new Set(ground);
  const isGround = all.map((point) => known.has(point));
  const slopes = new Slopes(all.length);
  let open = joinedAmong(triangulate(all).edges());
  for (let round = 0; round < ROUNDS.restoring; round++) {
    for (const edge of open) if (isGround[edge.from] && isGround[edge.to]) slopes.add(edge);
    open = open.filter(({ from, to }) => !isGround[from] || !isGround[to]);
    const found = open.flatMap(({ from, to, offset: [x, y, z], reach }) => {
      const [inner, outer, sign] = isGround[from] ? [from, to, 1] : [to, from, -1];
      const plane = isGround[inner] ? slopes.planeAt(inner) : undefined;
      if (!plane) return [];
      const excess = sign * (z - plane.slopeX * x - plane.slopeY * y);
      return excess <= over(allowance, reach) ? outer : [];
    });
    if (found.length === 0) break;
    for (const point of found) isGround[point] = true;
  }
  return all.filter((_, i) => isGround[i]);
}

/** The points that are ground. Undefined as soon as fewer than `least` are left. */
export function bareEarth(lowest: Vec3[], least: number): Vec3[] | undefined {
  let points = lowest;
  // Until the canopy is gone, true ground seen through its gaps looks like noise.
  for (let round = 1, isLast = false; points.length >= least; round++) {
    const kept = withoutOutliers(points, isLast);
    if (isLast) return kept.length >= least ? withCrests(kept, lowest) : undefined;
    isLast = round === ROUNDS.removing || kept.length === points.length;
    points = kept;
  }
  return undefined;
}
