import { cross, distance, norm, sub, type Box3, type Vec3 } from '../../math/vec3.js';
import { BoxTree } from '../box-tree.js';

export type Corners = [Vec3, Vec3, Vec3];

/** Vertices and triangles in flat arrays, in a frame of their own. Any number of placed copies share one. */
export class TriangleMesh {
  readonly count: number;
  readonly bounds: Box3 = { min: [Infinity, Infinity, Infinity], max: [-Infinity, -Infinity, -Infinity] };
  private readonly indices: Uint32Array;
  private builtTree: BoxTree | undefined;

  /** Triangles without area, or with a vertex that is missing or no number, are left out. */
  constructor(
    private readonly positions: Float32Array | Float64Array,
    indices: Uint32Array,
  ) {
    const { min, max } = this.bounds;
    const kept = (this.indices = indices.slice());
    let count = 0;
    for (let i = 0; 3 * i + 2 < kept.length; i++) {
      if (!hasArea(this.corners(i))) continue;
      for (let corner = 0; corner < 3; corner++) {
        const vertex = (kept[3 * count + corner] = kept[3 * i + corner]);
        for (let axis = 0; axis < 3; axis++) {
          min[axis] = Math.min(min[axis], positions[3 * vertex + axis]);
          max[axis] = Math.max(max[axis], positions[3 * vertex + axis]);
        }
      }
      count++;
    }
    this.count = count;
  }

  /** It is built when first needed: most meshes of a large scene are never approached. */
  get tree(): BoxTree {
    const box: Box3 = { min: [0, 0, 0], max: [0, 0, 0] };
    const { positions: p, indices } = this;
    return (this.builtTree ??= new BoxTree(this.count, (triangle) => {
      for (let axis = 0; axis < 3; axis++) {
        const a = p[3 * indices[3 * triangle] + axis];
        const b = p[3 * indices[3 * triangle + 1] + axis];
        const c = p[3 * indices[3 * triangle + 2] + axis];
        box.min[axis] = Math.min(a, b, c);
        box.max[axis] = Math.max(a, b, c);
      }
      return box;
    }));
  }

  corners(triangle: number): Corners {
    return [this.vertex(3 * triangle), this.vertex(3 * triangle + 1), this.vertex(3 * triangle + 2)];
  }

  /** A copy with every vertex moved. */
  mapped(move: (point: Vec3) => Vec3): TriangleMesh {
    const { positions: p } = this;
    const moved = new Float64Array(p.length);
    for (let at = 0; at + 2 < p.length; at += 3) moved.set(move([p[at], p[at + 1], p[at + 2]]), at);
    return new TriangleMesh(moved, this.indices.subarray(0, 3 * this.count));
  }

  private vertex(index: number): Vec3 {
    const at = 3 * this.indices[index];
    return [this.positions[at], this.positions[at + 1], this.positions[at + 2]];
  }
}

/** Normal to the triangle, and twice its area long. */
export const areaVector = ([a, b, c]: Corners): Vec3 => cross(sub(b, a), sub(c, a));

function hasArea(corners: Corners): boolean {
  const area = norm(areaVector(corners));
  return area < Infinity && area > 1e-9 * distance(corners[0], corners[1]);
}
