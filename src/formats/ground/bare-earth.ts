// Tells the ground from what stands on it, among the lowest points of a grid's cells. The points are triangulated, and
// those that stand out from their neighbours are taken away, round after round. A mistake then leaves the ground too
// high, which stops a drone, and seldom too low, which would let it fly underground.
import Delaunator from 'delaunator';
import { length3, type Vec3 } from '../../math/vec3.js';

/** Neighbours lie on one surface if they differ in height by less than a step (m) and a slope. */
const JOINED = { step: 0.25, slope: 1.5 };
/** A spike stands above the plane through its neighbours by more than a step, and a slope over their distance. */
const SPIKE = { step: 0.15, slope: 0.25 };
/** A surface above its surroundings is a terrace if it has this share of the points, and otherwise a roof or a crown. */
const TERRACE_SHARE = 0.1;
/** A surface of fewer points, below its surroundings, is noise. */
const LEAST_SURFACE = 4;
const ROUNDS = 6;

export const triangulate = (points: Vec3[]): Delaunator<ArrayLike<number>> => {
  const [x, y] = points[0];
  return Delaunator.from(
    points,
    (point) => point[0] - x,
    (point) => point[1] - y,
  );
};

/** For each point, sums over its neighbours on the same surface, from which their plane follows. */
const [COUNT, REACH, X, Y, Z, XX, XY, YY, XZ, YZ, SUMS] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10];

function addNeighbour(sums: Float64Array, at: number, x: number, y: number, z: number, reach: number): void {
  [1, reach, x, y, z, x * x, x * y, y * y, x * z, y * z].forEach((term, i) => (sums[SUMS * at + i] += term));
}

function isSpike(allSums: Float64Array, at: number): boolean {
  const mean = (sum: number): number => allSums[SUMS * at + sum] / allSums[SUMS * at + COUNT];
  if (allSums[SUMS * at + COUNT] < 3) return false;
  const [x, y, z] = [mean(X), mean(Y), mean(Z)];
  const [xx, xy, yy] = [mean(XX) - x * x, mean(XY) - x * y, mean(YY) - y * y];
  const [xz, yz] = [mean(XZ) - x * z, mean(YZ) - y * z];
  // Neighbours in a row fix no plane, so it is held slightly towards the level.
  const damping = 0.01 * (xx + yy);
  const determinant = (xx + damping) * (yy + damping) - xy * xy;
  const slopeX = (xz * (yy + damping) - yz * xy) / determinant;
  const slopeY = (yz * (xx + damping) - xz * xy) / determinant;
  return slopeX * x + slopeY * y - z > SPIKE.step + SPIKE.slope * mean(REACH);
}

/** Sets of points, merged one pair at a time. */
class Surfaces {
  private readonly parents: Uint32Array;

  constructor(count: number) {
    this.parents = new Uint32Array(count).map((_, i) => i);
  }

  /** The point that stands for a point's surface. */
  of(point: number): number {
    const { parents } = this;
    while (parents[point] !== point) point = parents[point] = parents[parents[point]];
    return point;
  }

  join(a: number, b: number): void {
    this.parents[this.of(a)] = this.of(b);
  }
}

function withoutOutliers(points: Vec3[], dropsPits: boolean): Vec3[] {
  const { triangles, halfedges, hull } = triangulate(points);
  const surfaces = new Surfaces(points.length);
  const sums = new Float64Array(SUMS * points.length);
  const cliffs: [top: number, foot: number][] = [];
  for (let edge = 0; edge < triangles.length; edge++) {
    if (halfedges[edge] > edge) continue;
    const [a, b] = [triangles[edge], triangles[edge % 3 === 2 ? edge - 2 : edge + 1]];
    const [x, y, z] = [points[b][0] - points[a][0], points[b][1] - points[a][1], points[b][2] - points[a][2]];
    const reach = length3(x, y, 0);
    if (Math.abs(z) > JOINED.step + JOINED.slope * reach) {
      cliffs.push(z < 0 ? [a, b] : [b, a]);
      continue;
    }
    surfaces.join(a, b);
    addNeighbour(sums, a, x, y, z, reach);
    addNeighbour(sums, b, -x, -y, -z, reach);
  }
  const [sizes, drops, isOutermost] = [0, 1, 2].map(() => new Int32Array(points.length));
  points.forEach((_, i) => sizes[surfaces.of(i)]++);
  for (const point of hull) isOutermost[surfaces.of(point)] = 1;
  for (const [top, foot] of cliffs) {
    drops[surfaces.of(top)]++;
    drops[surfaces.of(foot)]--;
  }
  return points.filter((_, i) => {
    const surface = surfaces.of(i);
    const isTerrace = isOutermost[surface] && sizes[surface] >= TERRACE_SHARE * points.length;
    if (drops[surface] > 0 && !isTerrace) return false;
    return !(dropsPits && sizes[surface] < LEAST_SURFACE) && !isSpike(sums, i);
  });
}

/** The points that are ground. Undefined as soon as fewer than `least` are left. */
export function bareEarth(lowest: Vec3[], least: number): Vec3[] | undefined {
  let points = lowest;
  // Until the canopy is gone, true ground seen through its gaps looks like noise.
  for (let round = 1, isLast = false; points.length >= least; round++) {
    const kept = withoutOutliers(points, isLast);
    if (isLast) return kept.length >= least ? kept : undefined;
    isLast = round === ROUNDS || kept.length === points.length;
    points = kept;
  }
  return undefined;
}
