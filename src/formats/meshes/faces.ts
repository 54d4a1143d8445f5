import earcut from 'earcut';
import { add, cross, dot, sub, type Vec3 } from '../../math/vec3.js';
import { NumberList } from '../number-list.js';
import { checkCount } from './mesh.js';

/** Cutting ears can take quadratic time. A polygon with more corners becomes a fan, which covers at least all of it. */
const MOST_CORNERS = 1000;

/** Which corners make a polygon's triangles, such that a notch, like a doorway in a wall, stays open. */
function cutEars(corners: Vec3[]): number[] {
  const spokes = corners.map((corner) => sub(corner, corners[0]));
  const normal = spokes.reduce((sum, spoke, i) => add(sum, cross(spokes.at(i - 1)!, spoke)), [0, 0, 0]);
  const sizes = normal.map(Math.abs);
  const across = sizes.indexOf(Math.max(...sizes));
  const ears = across < 0 ? [] : earcut(spokes.flatMap((spoke) => spoke.toSpliced(across, 1)));
  // earcut winds all its triangles one way, whichever way the polygon faces.
  let facing = 0;
  for (let at = 0; at < ears.length; at += 3) {
    const [a, b, c] = [spokes[ears[at]], spokes[ears[at + 1]], spokes[ears[at + 2]]];
    facing += dot(normal, cross(sub(b, a), sub(c, a)));
  }
  return facing < 0 ? ears.reverse() : ears;
}

/** A mesh's polygons, which a file may list before their vertices. */
export class Faces {
  private readonly corners = new NumberList();
  /** Where each polygon's corners begin. */
  private readonly starts = new NumberList();
  private triangleCount = 0;

  /** `place` counts a polygon's corners from 0. */
  addCorner(vertex: number, place: number): void {
    if (place === 0) this.starts.push(this.corners.length);
    if (place >= 2) checkCount(++this.triangleCount, 'triangles');
    this.corners.push(vertex);
  }

  triangles(vertices: Float64Array): Uint32Array {
    const [corners, starts] = [this.corners.all, this.starts.all];
    const triangles = new Uint32Array(3 * this.triangleCount);
    const vertex = (i: number): Vec3 => [vertices[3 * i], vertices[3 * i + 1], vertices[3 * i + 2]];
    let at = 0;
    starts.forEach((start, face) => {
      const polygon = corners.subarray(start, starts[face + 1]);
      const ears = polygon.length > 3 && polygon.length <= MOST_CORNERS ? cutEars(Array.from(polygon, vertex)) : [];
      // Fewer ears mean that the polygon is folded or flattened, and that they may not cover it.
      if (ears.length === 3 * (polygon.length - 2)) return ears.forEach((ear) => (triangles[at++] = polygon[ear]));
      for (let i = 2; i < polygon.length; i++) {
        for (const corner of [0, i - 1, i]) triangles[at++] = polygon[corner];
      }
    });
    return triangles;
  }
}
