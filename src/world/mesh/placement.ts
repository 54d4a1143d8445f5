import { add, cross, dot, scale, sub, type Box3, type Vec3 } from '../../math/vec3.js';

/** An affine map from a mesh's own frame into the world, or into its parent's: where its three axes and its origin go. */
export interface Placement {
  axes: [Vec3, Vec3, Vec3];
  origin: Vec3;
}

/** Numbers that one takes in a flat list: the axes, then the origin. */
export const PLACEMENT_SIZE = 12;

export function placementAt(numbers: ArrayLike<number>, index: number): Placement {
  const vector = (at: number): Vec3 => [numbers[at], numbers[at + 1], numbers[at + 2]];
  const at = PLACEMENT_SIZE * index;
  return { axes: [vector(at), vector(at + 3), vector(at + 6)], origin: vector(at + 9) };
}

/** From 4 × 4 numbers, column by column, with a last row of 0 0 0 1. */
export const fromMatrix = (matrix: readonly number[]): Placement =>
  placementAt(
    matrix.filter((_, at) => at % 4 < 3),
    0,
  );

/** Scales, then turns by a quaternion (x, y, z, w), then moves. */
export function compose(translation = [0, 0, 0], rotation = [0, 0, 0, 1], sizes = [1, 1, 1]): Placement {
  const [x, y, z, w] = rotation;
  return {
    axes: [
      scale([1 - 2 * (y * y + z * z), 2 * (x * y + w * z), 2 * (x * z - w * y)], sizes[0]),
      scale([2 * (x * y - w * z), 1 - 2 * (x * x + z * z), 2 * (y * z + w * x)], sizes[1]),
      scale([2 * (x * z + w * y), 2 * (y * z - w * x), 1 - 2 * (x * x + y * y)], sizes[2]),
    ],
    origin: translation as Vec3,
  };
}

export const place = ({ axes: [x, y, z], origin }: Placement, p: Vec3): Vec3 => [
  origin[0] + x[0] * p[0] + y[0] * p[1] + z[0] * p[2],
  origin[1] + x[1] * p[0] + y[1] * p[1] + z[1] * p[2],
  origin[2] + x[2] * p[0] + y[2] * p[1] + z[2] * p[2],
];

/** Where a direction goes. */
const turn = ({ axes }: Placement, direction: Vec3): Vec3 => place({ axes, origin: [0, 0, 0] }, direction);

/** As `place`, but rounded once only at the size of the origin, which in a map's file may be far off. */
export const placeFar = (placement: Placement, point: Vec3): Vec3 => add(turn(placement, point), placement.origin);

/** First `inner`, then `outer`. */
export const product = (outer: Placement, inner: Placement): Placement => ({
  axes: inner.axes.map((axis) => turn(outer, axis)) as Placement['axes'],
  origin: placeFar(outer, inner.origin),
});

/** The least box round a placed box. */
export function placeBox({ axes, origin }: Placement, { min, max }: Box3): Box3 {
  const box: Box3 = { min: [...origin], max: [...origin] };
  for (let to = 0; to < 3; to++) {
    for (let from = 0; from < 3; from++) {
      const low = axes[from][to] * min[from];
      const high = axes[from][to] * max[from];
      box.min[to] += Math.min(low, high);
      box.max[to] += Math.max(low, high);
    }
  }
  return box;
}

/** Not finite where the placement flattens space. */
export function inverse({ axes: [x, y, z], origin }: Placement): Placement {
  const volume = dot(x, cross(y, z));
  const rows = [cross(y, z), cross(z, x), cross(x, y)].map((row) => scale(row, 1 / volume));
  const axes = [0, 1, 2].map((i) => rows.map((row) => row[i])) as Placement['axes'];
  return { axes, origin: sub([0, 0, 0], place({ axes, origin: [0, 0, 0] }, origin)) };
}

/** No length grows by more than this factor (Gershgorin's bound). It is exact for a rotation after or before a scaling. */
export function mostStretch({ axes }: Placement): number {
  const rows = [0, 1, 2].map((i) => axes.map((axis) => axis[i]) as Vec3);
  const bound = (vectors: Vec3[]): number =>
    Math.max(...vectors.map((a) => vectors.reduce((sum, b) => sum + Math.abs(dot(a, b)), 0)));
  return Math.sqrt(Math.min(bound(axes), bound(rows)));
}
