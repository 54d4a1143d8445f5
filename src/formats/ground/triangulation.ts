// Scattered points' neighbours as seen from above, and the planes that they make.
import Delaunator from 'delaunator';
import { length3, sub, type Vec3 } from '../../math/vec3.js';

export interface Edge {
  from: number;
  to: number;
  offset: Vec3;
  /** Its length as seen from above. */
  reach: number;
}

export interface Triangulation {
  /** Three points' numbers each. */
  triangles: Uint32Array;
  hull: Uint32Array;
  /** Each once. */
  edges(): Edge[];
}

export function triangulate(points: Vec3[]): Triangulation {
  const [x, y] = points[0];
  const { triangles, halfedges, hull } = Delaunator.from(
    points,
    (point: Vec3) => point[0] - x,
    (point: Vec3) => point[1] - y,
  );
  const edges = (): Edge[] => {
    const found: Edge[] = [];
    triangles.forEach((from, side) => {
      if (halfedges[side] > side) return;
      const to = triangles[side % 3 === 2 ? side - 2 : side + 1];
      const offset = sub(points[to], points[from]);
      found.push({ from, to, offset, reach: length3(offset[0], offset[1], 0) });
    });
    return found;
  };
  return { triangles, hull, edges };
}

/** The least-squares plane through a point's neighbours, in a frame with the point at its origin. */
export interface Plane {
  height: number;
  slopeX: number;
  slopeY: number;
  /** The neighbours' mean distance. */
  reach: number;
}

const SUMS = 10;

/** For each point, the sums over its neighbours from which their plane follows. */
export class Slopes {
  private readonly sums: Float64Array;

  constructor(points: number) {
    this.sums = new Float64Array(SUMS * points);
  }

  add({ from, to, offset: [x, y, z], reach }: Edge): void {
    this.addNeighbour(from, x, y, z, reach);
    this.addNeighbour(to, -x, -y, -z, reach);
  }

  /** Undefined with fewer than three neighbours. */
  planeAt(point: number): Plane | undefined {
    const count = this.sums[SUMS * point];
    if (count < 3) return undefined;
    const mean = (sum: number): number => this.sums[SUMS * point + sum] / count;
    const [reach, x, y, z] = [mean(1), mean(2), mean(3), mean(4)];
    const [xx, xy, yy, xz, yz] = [mean(5) - x * x, mean(6) - x * y, mean(7) - y * y, mean(8) - x * z, mean(9) - y * z];
    // Neighbours in a row fix no plane, so it is held slightly towards the level.
    const damping = 0.01 * (xx + yy);
    const determinant = (xx + damping) * (yy + damping) - xy * xy;
    const slopeX = (xz * (yy + damping) - yz * xy) / determinant;
    const slopeY = (yz * (xx + damping) - xz * xy) / determinant;
    return { height: z - slopeX * x - slopeY * y, slopeX, slopeY, reach };
  }

  private addNeighbour(point: number, x: number, y: number, z: number, reach: number): void {
    const terms = [1, reach, x, y, z, x * x, x * y, y * y, x * z, y * z];
    for (let sum = 0; sum < SUMS; sum++) this.sums[SUMS * point + sum] += terms[sum];
  }
}

/** Sets of points, merged one pair at a time. */
export class Surfaces {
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
