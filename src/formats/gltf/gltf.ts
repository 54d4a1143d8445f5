// The default scene of a glTF 2.0 file, before any animation, as one mesh.
import { Logger, Primitive, WebIO, type Accessor } from '@gltf-transform/core';
import { InputError } from '../../world/input-error.js';
import { grouped } from '../../world/text.js';
import { compose, fromMatrix, product, type Placement } from '../../world/mesh/placement.js';
import type { MapOptions } from '../map-options.js';
import { checkCount, type Mesh } from '../meshes/mesh.js';
import { openGltf } from './gltf-file.js';
import { itemOf, type GltfJson } from './gltf-schema.js';
import { jointPlacements, morphed, rigid, skinned, type VertexReader } from './vertices.js';

const { POINTS, LINES, LINE_LOOP, LINE_STRIP, TRIANGLES, TRIANGLE_FAN } = Primitive.Mode;

/** One primitive at one place in the scene. */
interface PlacedPrimitive {
  positions: Accessor;
  indices: Accessor | undefined;
  mode: number;
  vertexAt: VertexReader;
}

const cornerCount = ({ positions, indices }: PlacedPrimitive): number => (indices ?? positions).getCount();

function triangleCount(placed: PlacedPrimitive): number {
  const corners = cornerCount(placed);
  const { mode } = placed;
  if (mode === POINTS) return 0;
  if (mode === LINES || mode === TRIANGLES) return Math.floor(corners / (mode === LINES ? 2 : 3));
  return Math.max(0, corners - (mode === LINE_LOOP ? 0 : mode === LINE_STRIP ? 1 : 2));
}

/** Which of a primitive's corners make its i-th triangle. A line is a triangle with no width. */
function triangleCorners(placed: PlacedPrimitive, i: number): number[] {
  switch (placed.mode) {
    case TRIANGLES:
      return [3 * i, 3 * i + 1, 3 * i + 2];
    case TRIANGLE_FAN:
      return [0, i + 1, i + 2];
    case LINES:
      return [2 * i, 2 * i, 2 * i + 1];
    case LINE_LOOP:
    case LINE_STRIP:
      return [i, i, (i + 1) % cornerCount(placed)];
    default:
      return [i, i + 1, i + 2];
  }
}

/** Where a node's mesh is drawn: once, or once for each of its instances. */
function* instancePlacements(
  node: GltfJson['nodes'][number],
  world: Placement,
  accessors: Accessor[],
): Generator<Placement> {
  const { TRANSLATION, ROTATION, SCALE } = node.extensions?.EXT_mesh_gpu_instancing?.attributes ?? {};
  const parts = [TRANSLATION, ROTATION, SCALE].map((i) => (i === undefined ? i : itemOf(accessors, i, 'accessor')));
  const count = parts.find(Boolean)?.getCount() ?? 1;
  for (let i = 0; i < count; i++)
    yield product(world, compose(...parts.map((part) => part?.getElement(i, [] as number[]))));
}

/** Some nodes and all below them, each with its place in the world. */
function worldPlacements({ nodes }: GltfJson, roots: number[]): Map<number, Placement> {
  const worlds = new Map<number, Placement>();
  const pending = roots.map((index) => ({ index, parent: compose() }));
  for (const { index, parent } of pending) {
    if (worlds.has(index)) continue;
    const { matrix, translation, rotation, scale, children } = nodes[index];
    const world = product(parent, matrix ? fromMatrix(matrix) : compose(translation, rotation, scale));
    worlds.set(index, world);
    for (const child of children) pending.push({ index: child, parent: world });
  }
  return worlds;
}

function placedPrimitives(json: GltfJson, accessors: Accessor[]): PlacedPrimitive[] {
  const children = new Set(json.nodes.flatMap((node) => node.children));
  const orphans = [...json.nodes.keys()].filter((index) => !children.has(index));
  const roots = json.scenes.length > 0 ? itemOf(json.scenes, json.scene ?? 0, 'scene').nodes : orphans;
  const everyNode = worldPlacements(json, json.skins.length > 0 ? orphans : []);
  const skins: Placement[][] = [];
  const primitives: PlacedPrimitive[] = [];
  let [points, triangles] = [0, 0];
  const place = (placed: PlacedPrimitive): void => {
    primitives.push(placed);
    checkCount((points += Math.max(1, placed.positions.getCount())), 'points');
    checkCount((triangles += triangleCount(placed)), 'triangles');
  };
  for (const [index, world] of worldPlacements(json, roots)) {
    const node = json.nodes[index];
    if (node.mesh === undefined) continue;
    const mesh = itemOf(json.meshes, node.mesh, 'mesh');
    for (const primitive of mesh.primitives) {
      if (primitive.attributes.POSITION === undefined) continue;
      const positions = itemOf(accessors, primitive.attributes.POSITION, 'accessor');
      if (positions.getType() !== 'VEC3') throw new InputError(`the positions of mesh ${node.mesh} are not VEC3`);
      const indices = primitive.indices === undefined ? undefined : itemOf(accessors, primitive.indices, 'accessor');
      const shape = { positions, indices, mode: primitive.mode ?? TRIANGLES };
      const local = morphed(primitive, node.weights ?? mesh.weights ?? [], accessors);
      if (node.skin !== undefined && primitive.attributes.JOINTS_0 !== undefined) {
        const joints = (skins[node.skin] ??= jointPlacements(
          itemOf(json.skins, node.skin, 'skin'),
          everyNode,
          accessors,
        ));
        place({ ...shape, vertexAt: skinned(local, primitive, joints, accessors) });
      } else {
        for (const instance of instancePlacements(node, world, accessors))
          place({ ...shape, vertexAt: rigid(local, instance) });
      }
    }
  }
  return primitives;
}

function flatten(primitives: PlacedPrimitive[]): Mesh {
  const total = (count: (placed: PlacedPrimitive) => number): number =>
    primitives.reduce((sum, p) => sum + count(p), 0);
  const vertices = new Float64Array(3 * total(({ positions }) => positions.getCount()));
  const triangles = new Uint32Array(3 * total(triangleCount));
  let [vertexAt, cornerAt] = [0, 0];
  for (const placed of primitives) {
    const { positions, indices } = placed;
    const [first, count] = [vertexAt / 3, positions.getCount()];
    for (let i = 0; i < count; i++, vertexAt += 3) vertices.set(placed.vertexAt(i), vertexAt);
    for (let i = 0, last = triangleCount(placed); i < last; i++) {
      for (const corner of triangleCorners(placed, i)) {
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
    const { json, views, document } = await openGltf(bytes, readResource);
    const read = await new WebIO().setLogger(new Logger(Logger.Verbosity.SILENT)).readJSON(document);
    const accessors = read.getRoot().listAccessors();
    const primitives = json.meshes.flatMap((mesh) => mesh.primitives);
    if (primitives.some(({ extensions }) => extensions?.KHR_draco_mesh_compression)) {
      await (await import('./draco.js')).unpackDraco(primitives, views, accessors);
    }
    const mesh = flatten(placedPrimitives(json, accessors));
    if (json.scenes.length > 1)
      mesh.notes.push(`Warning: of its ${json.scenes.length} scenes, only the default is read.`);
    return mesh;
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`not valid glTF: ${(error as Error).message}`, { cause: error });
  }
}
