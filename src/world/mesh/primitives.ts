// A mesh that draws a box, a ball or a cylinder is one solid obstacle, and not hundreds of triangles. They are known by
// their vertices alone, so that it makes no difference who built them. A mesh's own y is up.
import { addScaled, dot, length3, lerp, norm, scale, sub, type Vec3 } from '../../math/vec3.js';
import type { Shape } from '../obstacle.js';
import { place, placeBox, type Placement } from './placement.js';
import { areaVector, type Corners, type TriangleMesh } from './triangle-mesh.js';

/** `facets` is how far the flat faces lie inside the round shape, as a share of its radius. */
export type Primitive = { type: 'box' } | { type: 'sphere' | 'cylinder'; radius: number; facets: number };

/** Float32 vertices and matrices are right to this share of a size. */
const TOLERANCE = 1e-5;
/** A round shape stands for its facets if they lie within this share of its radius, or within this many metres. */
const FACETS = { share: 0.02, depth: 0.03 };
/** A flat rectangle becomes a box this thick, m: Havok makes none that is thinner. */
const SHEET = 0.001;

/** Visits each triangle about the mesh's centre, with its area vector, until a visit returns false. */
function everyTriangle(mesh: TriangleMesh, visit: (corners: Corners, area: Vec3) => boolean): boolean {
  const centre = lerp(mesh.bounds.min, mesh.bounds.max, 0.5);
  for (let i = 0; i < mesh.count; i++) {
    const corners = mesh.corners(i).map((corner) => sub(corner, centre)) as Corners;
    if (!visit(corners, scale(areaVector(corners), 0.5))) return false;
  }
  return true;
}

/** Each face must be covered, with its triangles balanced about its middle. */
function asBox(mesh: TriangleMesh, half: Vec3): Primitive | undefined {
  const near = TOLERANCE * norm(half);
  const faces = Array.from({ length: 6 }, () => ({ area: 0, moment: [0, 0, 0] as Vec3 }));
  const isOnFaces = everyTriangle(mesh, (corners, area) => {
    const sideOf = (face: number): number => (face & 1 ? 1 : -1) * half[face >> 1];
    const on = faces.findIndex((_, face) => corners.every((at) => Math.abs(at[face >> 1] - sideOf(face)) <= near));
    if (on < 0) return false;
    faces[on].area += norm(area);
    for (const corner of corners) faces[on].moment = addScaled(faces[on].moment, corner, norm(area) / 3);
    return true;
  });
  const flatAxis = half.findIndex((x) => x <= near);
  const isCovered = ({ area, moment }: (typeof faces)[number], face: number): boolean => {
    const [u, v] = [1, 2].map((turn) => ((face >> 1) + turn) % 3);
    const layers = area / (4 * half[u] * half[v]);
    const isBalanced = length3(moment[u], moment[v], 0) <= 100 * near * area;
    return isBalanced && (Math.abs(layers - 1) < 1e-4 || (flatAxis >= 0 && Math.abs(layers - 2) < 1e-4));
  };
  const isWhole = flatAxis >= 0 ? isCovered(faces[2 * flatAxis], 2 * flatAxis) : faces.every(isCovered);
  return isOnFaces && isWhole ? { type: 'box' } : undefined;
}

/** Every vertex is on the round surface or on an end, and the facets close round the largest such shape inside them. */
function asRound(mesh: TriangleMesh, half: Vec3, type: 'sphere' | 'cylinder'): Primitive | undefined {
  const out = ([x, y, z]: Vec3): number => length3(x, type === 'sphere' ? y : 0, z);
  const radius = Math.max(half[0], half[2], type === 'sphere' ? half[1] : 0);
  const near = 10 * TOLERANCE * norm(half);
  let [inner, round, ends] = [radius, 0, 0];
  let gap: Vec3 = [0, 0, 0];
  const isOnSurface = everyTriangle(mesh, (corners, area) => {
    gap = addScaled(gap, area, 1);
    const isOnEnd = (side: number): boolean =>
      corners.every((at) => Math.abs(at[1] - side * half[1]) <= near && out(at) <= radius + near);
    if (type === 'cylinder' && (isOnEnd(1) || isOnEnd(-1))) return (ends += norm(area)) > 0;
    round += norm(area);
    // Slivers at a pole have no direction to speak of.
    if (norm(area) > near * radius) inner = Math.min(inner, Math.abs(dot(corners[0], area)) / norm(area));
    return corners.every((at) => Math.abs(out(at) - radius) <= near);
  });
  const isClosed =
    norm(gap) <= 1e-3 * round &&
    (type === 'sphere'
      ? round >= 4 * Math.PI * inner * inner
      : round >= 4 * Math.PI * inner * half[1] && ends >= 2 * Math.PI * inner * inner);
  return isOnSurface && isClosed ? { type, radius, facets: 1 - inner / radius } : undefined;
}

export function primitiveOf(mesh: TriangleMesh): Primitive | undefined {
  const half = scale(sub(mesh.bounds.max, mesh.bounds.min), 0.5);
  return asBox(mesh, half) ?? asRound(mesh, half, 'sphere') ?? asRound(mesh, half, 'cylinder');
}

/**
 * The obstacle for a primitive in this place. There is none for a box that is askew, a ball or cylinder that is
 * squashed or leans, or one that is not solid, such as a room.
 */
export function primitiveShape(
  primitive: Primitive,
  { bounds }: TriangleMesh,
  placement: Placement,
  isSolid: boolean,
): Shape | undefined {
  const { axes } = placement;
  const box = placeBox(placement, bounds);
  const isAlong = (axis: Vec3, i: number): boolean =>
    length3(axis[(i + 1) % 3], axis[(i + 2) % 3], 0) <= TOLERANCE * Math.abs(axis[i]);
  if (primitive.type === 'box') {
    const isFlat = sub(box.max, box.min).some((side) => side < SHEET);
    if (!(isSolid || isFlat) || !axes.every((axis) => [0, 1, 2].some((i) => isAlong(axis, i)))) return undefined;
    return { type: 'box', min: box.min.map((low, i) => Math.min(low, box.max[i] - SHEET)) as Vec3, max: box.max };
  }
  const round = primitive.type === 'sphere' ? axes : [axes[0], axes[2]];
  const squared = dot(axes[0], axes[0]);
  const isUndistorted = round.every((a) =>
    axes.every((b) => Math.abs(dot(a, b) - (a === b ? squared : 0)) <= 10 * TOLERANCE * norm(a) * norm(b)),
  );
  const radius = primitive.radius * Math.sqrt(squared);
  const isSmooth = primitive.facets <= FACETS.share || primitive.facets * radius <= FACETS.depth;
  if (!isSolid || !isUndistorted || !isSmooth || !(radius > 0)) return undefined;
  const center = place(placement, lerp(bounds.min, bounds.max, 0.5));
  if (primitive.type === 'sphere') return { type: 'sphere', center, radius };
  if (!isAlong(axes[1], 2)) return undefined;
  return { type: 'cylinder', base: [center[0], center[1], box.min[2]], radius, height: box.max[2] - box.min[2] };
}
