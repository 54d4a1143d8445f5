import {
  add,
  boxContains,
  boxesOverlap,
  clampToBox,
  distance,
  growBox,
  type Box3,
  type Vec3,
} from '../../math/vec3.js';
import { boxAround, signedDistance } from '../geometry.js';
import type { Obstacle } from '../obstacle.js';
import { inverse, mostStretch, place, placeBox, type Placement } from './placement.js';
import { areaVector, type Corners, type TriangleMesh } from './triangle-mesh.js';

const IN_PLACE: Placement = { axes: [[1, 0, 0], [0, 1, 0], [0, 0, 1]], origin: [0, 0, 0] }; // prettier-ignore
/** A copy that is stretched this much more one way than another searches a shared tree slowly, and gets its own. */
const MOST_DISTORTION = 8;
/** Far more than the rounding on the way into a mesh's frame, m. */
const SLACK = 1e-6;
/** Takes a ray off the edges that a regular mesh has at round coordinates, m. */
const ASKEW: Vec3 = [1.4142e-5, 1.7321e-5, 2.2361e-5];

/** How to search the triangles. No distance in the world is under `shrink` times that in the mesh's frame. */
interface Search {
  mesh: TriangleMesh;
  toWorld: Placement;
  toMesh: Placement;
  shrink: number;
}

/** One copy of a mesh in the world. Its triangles become obstacles only when a query reaches them. */
export class PlacedMesh {
  readonly bounds: Box3;
  private prepared: Search | undefined;

  /** `isSolid`: what the mesh closes in is part of it. */
  constructor(
    private readonly mesh: TriangleMesh,
    private readonly placement: Placement,
    readonly id: string,
    private readonly isSolid: boolean,
  ) {
    this.bounds = placeBox(placement, mesh.bounds);
  }

  /** The least of `most` and the distance from a point to the triangles, m. */
  distance(point: Vec3, most: number): number {
    if (distance(point, clampToBox(point, this.bounds)) >= most) return most;
    const { mesh, toMesh, shrink } = this.search;
    let least = most;
    const distanceTo = (triangle: number): number => {
      least = Math.min(least, signedDistance(this.triangle(triangle), point[0], point[1], point[2]));
      return least / shrink;
    };
    mesh.tree.least(place(toMesh, point), distanceTo, most / shrink);
    return least;
  }

  /** Visits each triangle whose bounding box touches this one, until a visit returns true. Returns whether one did. */
  forOverlapping({ min, max }: Box3, visit: (triangle: Obstacle & { type: 'triangle' }) => boolean | void): boolean {
    const { mesh, toMesh } = this.search;
    const box = { min: clampToBox(min, this.bounds), max: clampToBox(max, this.bounds) };
    return mesh.tree.forOverlapping(placeBox(toMesh, growBox(box, SLACK)), (index) => {
      const triangle = this.triangle(index);
      return boxesOverlap(boxAround([triangle.a, triangle.b, triangle.c]), { min, max }) && visit(triangle);
    });
  }

  /** Whether the surface winds round a point: seen from it, crossings do not cancel in any of six directions. */
  encloses(centre: Vec3): boolean {
    if (!this.isSolid || !boxContains(this.bounds, centre)) return false;
    const point = add(centre, ASKEW);
    return [2, 0, 1].every((axis) =>
      [1, -1].every((sign) => {
        const end = point.with(axis, this.bounds[sign > 0 ? 'max' : 'min'][axis]) as Vec3;
        let winding = 0;
        this.forOverlapping(boxAround([point, end]), ({ a, b, c }) => {
          winding += crossing([a, b, c], point, axis, sign);
        });
        return winding !== 0;
      }),
    );
  }

  private get search(): Search {
    if (this.prepared) return this.prepared;
    const { mesh, placement } = this;
    const toMesh = inverse(placement);
    const shrink = 1 / mostStretch(toMesh);
    return (this.prepared =
      mostStretch(placement) <= MOST_DISTORTION * shrink
        ? { mesh, toWorld: placement, toMesh, shrink }
        : { mesh: mesh.mapped((point) => place(placement, point)), toWorld: IN_PLACE, toMesh: IN_PLACE, shrink: 1 });
  }

  private triangle(index: number): Obstacle & { type: 'triangle' } {
    const { mesh, toWorld } = this.search;
    const [a, b, c] = mesh.corners(index);
    return { type: 'triangle', a: place(toWorld, a), b: place(toWorld, b), c: place(toWorld, c), id: this.id };
  }
}

/** ±1, by the side that it meets, if a ray from the point along an axis crosses the triangle; otherwise 0. */
function crossing(corners: Corners, point: Vec3, axis: number, sign: number): number {
  const weights = [0, 1, 2].map((i) => areaVector([point, corners[(i + 1) % 3], corners[(i + 2) % 3]])[axis]);
  const side = Math.sign(weights[0]);
  if (weights.some((weight) => Math.sign(weight) !== side)) return 0;
  const ahead = weights.reduce((sum, weight, i) => sum + weight * (corners[i][axis] - point[axis]), 0);
  return side * sign * ahead > 0 ? side : 0;
}
