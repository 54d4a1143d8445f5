// Opens a .gltf or .glb for glTF-Transform, which trusts a file's sizes and links: they are checked here first.
import { GLB_BUFFER, type JSONDocument } from '@gltf-transform/core';
import * as z from 'zod';
import { InputError } from '../../world/input-error.js';
import { readJson } from '../../world/input/read-json.js';
import { fieldError, parseWith } from '../../world/input/schema-message.js';
import { grouped, quoted } from '../../world/text.js';
import { MAP_LIMITS, type MapOptions } from '../map-options.js';
import { counted, cutShort } from './mesh.js';
import { viewOf } from '../scalars.js';

const GLB_MAGIC = 0x46546c67;
const BINARY_CHUNK = 0x004e4942;
const COMPONENT_BYTES = { 5120: 1, 5121: 1, 5122: 2, 5123: 2, 5125: 4, 5126: 4 };
const COMPONENTS = { SCALAR: 1, VEC2: 2, VEC3: 3, VEC4: 4, MAT2: 4, MAT3: 9, MAT4: 16 };
/** Required extensions that change nothing we read, or that we follow. */
const HARMLESS = /^KHR_(materials|texture|lights|mesh_quantization)|^EXT_(texture|mesh_gpu_instancing)/;

const whole = z.int().min(0);
const numbers = (length: number): z.ZodOptional<z.ZodArray<z.ZodNumber>> =>
  z.array(z.number()).length(length).optional();
const list = <T extends z.ZodType>(item: T): z.ZodPrefault<z.ZodArray<T>> => z.array(item).prefault([]);
const componentType = z.literal([5120, 5121, 5122, 5123, 5125, 5126]);
const inView = { bufferView: whole, byteOffset: whole.default(0) };
const instancing = z.object({
  attributes: z.object({ TRANSLATION: whole.optional(), ROTATION: whole.optional(), SCALE: whole.optional() }),
});

/** Only what holds geometry; parsing drops the rest, such as textures, whose files then need not be there. */
const geometrySchema = z.object({
  asset: z.object({ version: z.literal('2.0') }),
  extensionsRequired: list(z.string()),
  buffers: list(z.object({ uri: z.string().optional(), byteLength: whole })),
  bufferViews: list(
    z.object({ buffer: whole, byteOffset: whole.default(0), byteLength: whole, byteStride: whole.min(4).optional() }),
  ),
  accessors: list(
    z.object({
      ...inView,
      bufferView: whole.optional(),
      componentType,
      type: z.enum(Object.keys(COMPONENTS) as (keyof typeof COMPONENTS)[]),
      count: whole.max(3 * MAP_LIMITS.triangles),
      normalized: z.boolean().optional(),
      sparse: z
        .object({ count: whole, indices: z.object({ ...inView, componentType }), values: z.object(inView) })
        .optional(),
    }),
  ),
  meshes: list(
    z.object({
      primitives: list(
        z.object({
          attributes: z.object({ POSITION: whole.optional() }),
          indices: whole.optional(),
          mode: whole.max(6).optional(),
        }),
      ),
    }),
  ),
  nodes: list(
    z.object({
      mesh: whole.optional(),
      children: list(whole),
      matrix: numbers(16),
      translation: numbers(3),
      rotation: numbers(4),
      scale: numbers(3),
      extensions: z.object({ EXT_mesh_gpu_instancing: instancing.optional() }).optional(),
    }),
  ),
  scenes: list(z.object({ nodes: list(whole) })),
  scene: whole.optional(),
});
export type GltfJson = z.output<typeof geometrySchema>;

export const isGlb = (bytes: Uint8Array): boolean =>
  bytes.length >= 4 && viewOf(bytes).getUint32(0, true) === GLB_MAGIC;

/** A GLB's JSON, and its binary chunk if it has one. */
function splitGlb(bytes: Uint8Array): [Uint8Array, Uint8Array | undefined] {
  const word = (at: number): number => {
    if (at + 4 > bytes.length) throw cutShort('another chunk', 'it ends');
    return viewOf(bytes).getUint32(at, true);
  };
  const upTo = (end: number): Uint8Array => {
    if (end > bytes.length) throw cutShort(counted(end, 'byte'), `it holds ${grouped(bytes.length)}`);
    return bytes.subarray(0, end);
  };
  if (word(4) !== 2) throw new InputError(`this is GLB version ${word(4)}; only version 2 is read`);
  const { length } = upTo(word(8));
  const jsonEnd = 20 + word(12);
  const hasBinary = jsonEnd < length && word(jsonEnd + 4) === BINARY_CHUNK;
  return [upTo(jsonEnd).subarray(20), hasBinary ? upTo(jsonEnd + 8 + word(jsonEnd)).subarray(jsonEnd + 8) : undefined];
}

function loadBuffer(uri: string, readResource: MapOptions['readResource']): Uint8Array {
  if (uri.startsWith('data:')) {
    const text = atob(uri.slice(uri.indexOf(',') + 1));
    return new Uint8Array(text.length).map((_, at) => text.charCodeAt(at));
  }
  if (!readResource || /^([a-z][a-z0-9+.-]*:|[/\\])/i.test(uri)) {
    throw new InputError(`its geometry is in ${quoted(uri)}, which is not opened from here; save it as one .glb file`);
  }
  return readResource(decodeURIComponent(uri));
}

/** An item of one of the file's lists, which must exist. */
export function itemOf<T>(items: readonly T[], index: number, kind: string): T {
  if (index >= items.length) throw new InputError(`it refers to ${kind} ${index}, but has only ${items.length}`);
  return items[index];
}

function checkSizes({ accessors, bufferViews }: GltfJson, buffers: Uint8Array[]): void {
  bufferViews.forEach(({ buffer, byteOffset, byteLength }) => {
    const { length } = itemOf(buffers, buffer, 'buffer');
    if (byteOffset + byteLength <= length) return;
    throw cutShort(`${counted(byteOffset + byteLength, 'byte')} in buffer ${buffer}`, `that holds ${grouped(length)}`);
  });
  let totalBytes = 0;
  accessors.forEach((accessor, i) => {
    const { bufferView, sparse, count } = accessor;
    const itemBytes = COMPONENTS[accessor.type] * COMPONENT_BYTES[accessor.componentType];
    const checkFits = (view: number, offset: number, items: number, bytes: number): void => {
      const { byteLength, byteStride = bytes } = itemOf(bufferViews, view, 'bufferView');
      if (offset + (items - 1) * byteStride + bytes <= byteLength) return;
      throw cutShort(
        `${counted(items, 'value')} in accessor ${i}`,
        `its bufferView has ${counted(byteLength, 'byte')}`,
      );
    };
    if (bufferView !== undefined) checkFits(bufferView, accessor.byteOffset, count, itemBytes);
    if (sparse) {
      const { indices, values } = sparse;
      checkFits(indices.bufferView, indices.byteOffset, sparse.count, COMPONENT_BYTES[indices.componentType]);
      checkFits(values.bufferView, values.byteOffset, sparse.count, itemBytes);
    }
    totalBytes += count * itemBytes;
    if (totalBytes > MAP_LIMITS.fileBytes) throw fieldError('', ['accessors', i], 'the data is past the size limit');
  });
}

/** Nodes must form trees, or walking them would never end. */
function checkNodes({ nodes, scenes }: GltfJson): void {
  const hasParent = new Set<number>();
  for (const child of nodes.flatMap(({ children }) => children)) {
    itemOf(nodes, child, 'node');
    if (hasParent.has(child)) throw new InputError(`node ${child} has two parents`);
    hasParent.add(child);
  }
  for (const root of scenes.flatMap((scene) => scene.nodes)) {
    itemOf(nodes, root, 'node');
    if (hasParent.has(root)) throw new InputError(`node ${root} is a scene's root, but also another node's child`);
  }
}

/** The checked JSON, and a document of just its accessors, which glTF-Transform decodes. */
export function openGltf(bytes: Uint8Array, readResource: MapOptions['readResource']): [GltfJson, JSONDocument] {
  const [text, binary] = isGlb(bytes) ? splitGlb(bytes) : [bytes, undefined];
  if (text.length > MAP_LIMITS.gltfTextBytes)
    throw new InputError('its JSON is past the size limit; save it as a .glb');
  const json = parseWith(geometrySchema, readJson(text, 'glTF'), 'glTF');
  const unread = json.extensionsRequired.find((name) => !HARMLESS.test(name));
  if (unread) throw new InputError(`it needs the extension ${quoted(unread)}; save it without compression`);
  const buffers = json.buffers.map(({ uri }) => {
    return uri === undefined ? (binary ?? new Uint8Array(0)) : loadBuffer(uri, readResource);
  });
  checkSizes(json, buffers);
  checkNodes(json);
  const { asset, accessors, bufferViews } = json;
  const named = buffers.map((data, i) => ({ uri: `${GLB_BUFFER}${i}`, byteLength: data.length, data }));
  const resources = Object.fromEntries(named.map(({ uri, data }) => [uri, data as Uint8Array<ArrayBuffer>]));
  return [json, { json: { asset, accessors, bufferViews, buffers: named }, resources }];
}
