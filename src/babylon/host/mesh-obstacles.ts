import { Matrix, Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js';
import type { Mesh } from '@babylonjs/core/Meshes/mesh.js';
import { cross, distance, norm, sub, type Box3, type Vec3 } from '../../math/vec3.js';
import { boxAround } from '../../world/geometry.js';
import type { Obstacle } from '../../world/obstacle.js';
import type { SceneFrame } from './scene-frame.js';

/** Babylon's fill modes that draw surfaces: triangles, wireframe, point cloud; then strips and fans. */
const LAST_TRIANGLE_LIST_MODE = 2;
const STRIP_MODE = 7;
const FAN_MODE = 8;
/** Vertices this near a box's corner are on it, m: float32 matrices turn a right angle no better. */
const CORNER_TOLERANCE = 1e-4;

/** Three vertex indices for each triangle that a mesh draws. Lines and points have none. */
function triangleIndices(mesh: AbstractMesh): ArrayLike<number> {
  if (mesh.getClassName().includes('Lines')) return [];
  const listed = mesh.getIndices();
  const indices = listed?.length ? listed : Array.from({ length: mesh.getTotalVertices() }, (_, i) => i);
  const mode = mesh.material?.fillMode ?? 0;
  if (mode <= LAST_TRIANGLE_LIST_MODE) return indices;
  if (mode !== STRIP_MODE && mode !== FAN_MODE) return [];
  const triangles = [];
  for (let i = 2; i < indices.length; i++) {
    triangles.push(indices[mode === FAN_MODE ? 0 : i - 2], indices[i - 1], indices[i]);
  }
  return triangles;
}

const thinInstanceCount = (mesh: AbstractMesh): number =>
  mesh.hasThinInstances ? (mesh as Mesh).thinInstanceCount : 0;

export const countTriangles = (mesh: AbstractMesh): number =>
  mesh.isDisposed() ? 0 : Math.floor(triangleIndices(mesh).length / 3) * Math.max(1, thinInstanceCount(mesh));

/** A world matrix for each copy of the mesh that is drawn. */
export function placements(mesh: AbstractMesh): Matrix[] {
  const world = mesh.getWorldMatrix();
  if (!mesh.hasThinInstances) return [world];
  // The public thinInstanceGetWorldMatrices keeps its first answer, even after the buffer is changed.
  const matrices = (mesh as Mesh)._thinInstanceDataStorage.matrixData!;
  return Array.from({ length: thinInstanceCount(mesh) }, (_, i) => Matrix.FromArray(matrices, 16 * i).multiply(world));
}

/** The box that the triangles close exactly, if they do. It is one obstacle rather than twelve, and solid. */
function exactBox(triangles: Vec3[][]): Box3 | undefined {
  if (triangles.length !== 12) return undefined;
  const box = boxAround(triangles.flat());
  const side = (point: Vec3, axis: number): number =>
    [box.min, box.max].findIndex((corner) => Math.abs(point[axis] - corner[axis]) <= CORNER_TOLERANCE);
  const halves = new Map<number, number[]>();
  for (const triangle of triangles) {
    const sides = triangle.map((point) => [0, 1, 2].map((axis) => side(point, axis)));
    if (sides.flat().includes(-1)) return undefined;
    const axis = [0, 1, 2].find((axis) => sides.every((corner) => corner[axis] === sides[0][axis]));
    if (axis === undefined) return undefined;
    // Half a face leaves out one of its four corners, numbered 0 to 3. Two halves close it if theirs are opposite.
    const leftOut = 6 - sides.reduce((sum, corner) => sum + corner[(axis + 1) % 3] + 2 * corner[(axis + 2) % 3], 0);
    const face = 2 * axis + sides[0][axis];
    halves.set(face, [...(halves.get(face) ?? []), leftOut]);
  }
  const closed = halves.size === 6 && [...halves.values()].every(([a, b]) => a + b === 3);
  return closed ? box : undefined;
}

const hasExtent = ([a, b, c]: Vec3[]): boolean => norm(cross(sub(b, a), sub(c, a))) > 1e-9 * distance(a, b);

/** A mesh as it stands in the scene, with its skeleton and morph targets applied, in the level's coordinates. */
export function meshObstacles(mesh: AbstractMesh, frame: SceneFrame, id: string): Obstacle[] {
  const positions = mesh.getPositionData(true, true);
  const indices = triangleIndices(mesh);
  if (!positions) return [];
  const obstacles: Obstacle[] = [];
  const inScene = new Vector3();
  for (const world of placements(mesh)) {
    const points = Array.from({ length: positions.length / 3 }, (_, i) => {
      Vector3.TransformCoordinatesToRef(Vector3.FromArrayToRef(positions, 3 * i, inScene), world, inScene);
      return frame.toLevel(inScene);
    });
    // Copies scaled to nothing, a common way to hide one, and vertices that are not numbers draw nothing.
    const triangles = Array.from({ length: indices.length / 3 }, (_, i) =>
      [0, 1, 2].map((corner) => points[indices[3 * i + corner]]),
    ).filter(hasExtent);
    const box = exactBox(triangles);
    if (box) obstacles.push({ type: 'box', ...box, id });
    else for (const [a, b, c] of triangles) obstacles.push({ type: 'triangle', a, b, c, id });
  }
  return obstacles;
}
