// The default scene of a glTF 2.0 file, in its rest pose, as one mesh.
import {
  Logger,
  MathUtils,
  Primitive,
  WebIO,
  type Accessor,
  type mat4,
  type vec3,
  type vec4,
} from '@gltf-transform/core';
import { InputError } from '../../world/input-error.js';
import { grouped } from '../../world/text.js';
import { itemOf, openGltf, type GltfJson } from './gltf-file.js';
import type { MapOptions } from '../map-options.js';
import { checkCount, type Mesh } from './mesh.js';

const { POINTS, LINES, LINE_LOOP, LINE_STRIP, TRIANGLES, TRIANGLE_FAN } = Primitive.Mode;

/** Column by column, as in the file. */
type Matrix = readonly number[];

/** One primitive at one place in the scene. */
interface Placement {
  positions: Accessor;
  indices: Accessor | undefined;
  mode: number;
  matrix: Matrix;
}

function compose(translation = [0, 0, 0], rotation = [0, 0, 0, 1], scale = [1, 1, 1]): Matrix {
  return MathUtils.compose(translation as vec3, rotation as vec4, scale as vec3, [] as unknown as mat4);
}

const product = (a: Matrix, b: Matrix): Matrix =>
  a.map((_, at) => [0, 1, 2, 3].reduce((sum, k) => sum + a[4 * k + (at & 3)] * b[(at & 12) + k], 0));

const cornerCount = ({ positions, indices }: Placement): number => (indices ?? positions).getCount();

function triangleCount(placement: Placement): number {
  const corners = cornerCount(placement);
  const { mode } = placement;
  if (mode === POINTS) return 0;
  if (mode === LINES || mode === TRIANGLES) return Math.floor(corners / (mode === LINES ? 2 : 3));
  return Math.max(0, corners - (mode === LINE_LOOP ? 0 : mode === LINE_STRIP ? 1 : 2));
}

/** Which of a primitive's corners make its i-th triangle. A line is a triangle with no width. */
function triangleCorners(placement: Placement, i: number): number[] {
  switch (placement.mode) {
    case TRIANGLES:
      return [3 * i, 3 * i + 1, 3 * i + 2];
    case TRIANGLE_FAN:
      return [0, i + 1, i + 2];
    case LINES:
      return [2 * i, 2 * i, 2 * i + 1];
    case LINE_LOOP:
    case LINE_STRIP:
      return [i, i, (i + 1) % cornerCount(placement)];
    default:
      return [i, i + 1, i + 2];
  }
}

/** Where a node's mesh is drawn: once, or once for each of its instances. */
function* instanceMatrices(node: GltfJson['nodes'][number], world: Matrix, accessors: Accessor[]): Generator<Matrix> {
  const { TRANSLATION, ROTATION, SCALE } = node.extensions?.EXT_mesh_gpu_instancing?.attributes ?? {};
  const parts = [TRANSLATION, ROTATION, SCALE].map((i) => (i === undefined ? i : itemOf(accessors, i, 'accessor')));
  const count = parts.find(Boolean)?.getCount() ?? 1;
  for (let i = 0; i < count; i++)
    yield product(world, compose(...parts.map((part) => part?.getElement(i, [] as number[]))));
}

function placementsOf(json: GltfJson, accessors: Accessor[]): Placement[] {
  const children = new Set(json.nodes.flatMap((node) => node.children));
  const orphans = [...json.nodes.keys()].filter((index) => !children.has(index));
  const roots = json.scenes.length > 0 ? itemOf(json.scenes, json.scene ?? 0, 'scene').nodes : orphans;
  const pending = roots.map((index) => ({ index, parent: compose() }));
  const placements: Placement[] = [];
  let [points, triangles] = [0, 0];
  for (const { index, parent } of pending) {
    const node = json.nodes[index];
    const world = product(parent, node.matrix ?? compose(node.translation, node.rotation, node.scale));
    for (const child of node.children) pending.push({ index: child, parent: world });
    if (node.mesh === undefined) continue;
    for (const primitive of itemOf(json.meshes, node.mesh, 'mesh').primitives) {
      if (primitive.attributes.POSITION === undefined) continue;
      const positions = itemOf(accessors, primitive.attributes.POSITION, 'accessor');
      if (positions.getType() !== 'VEC3') throw new InputError(`the positions of mesh ${node.mesh} are not VEC3`);
      const indices = primitive.indices === undefined ? undefined : itemOf(accessors, primitive.indices, 'accessor');
      for (const matrix of instanceMatrices(node, world, accessors)) {
        placements.push({ positions, indices, mode: primitive.mode ?? TRIANGLES, matrix });
        checkCount((points += positions.getCount()), 'points');
        checkCount((triangles += triangleCount(placements.at(-1)!)), 'triangles');
      }
    }
  }
  return placements;
}

function flatten(placements: Placement[]): Mesh {
  const total = (count: (placement: Placement) => number): number => placements.reduce((sum, p) => sum + count(p), 0);
  const vertices = new Float64Array(3 * total(({ positions }) => positions.getCount()));
  const triangles = new Uint32Array(3 * total(triangleCount));
  let [vertexAt, cornerAt] = [0, 0];
  const p = [0, 0, 0];
  for (const placement of placements) {
    const { positions, indices, matrix: m } = placement;
    const [first, count] = [vertexAt / 3, positions.getCount()];
    for (let i = 0; i < count; i++) {
      positions.getElement(i, p);
      for (let row = 0; row < 3; row++)
        vertices[vertexAt++] = m[row] * p[0] + m[4 + row] * p[1] + m[8 + row] * p[2] + m[12 + row];
    }
    for (let i = 0, last = triangleCount(placement); i < last; i++) {
      for (const corner of triangleCorners(placement, i)) {
        const vertex = indices ? indices.getScalar(corner) : corner;
        if (!(vertex >= 0 && vertex < count))
          throw new InputError(`a face uses vertex ${vertex} of a mesh with ${grouped(count)}`);
        triangles[cornerAt++] = first + vertex;
      }
    }
  }
  return { vertices, triangles, notes: [] };
}

export async function readGltf(bytes: Uint8Array, readResource: MapOptions['readResource']): Promise<Mesh> {
  try {
    const [json, data] = openGltf(bytes, readResource);
    const document = await new WebIO().setLogger(new Logger(Logger.Verbosity.SILENT)).readJSON(data);
    return flatten(placementsOf(json, document.getRoot().listAccessors()));
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`not valid glTF: ${(error as Error).message}`, { cause: error });
  }
}
