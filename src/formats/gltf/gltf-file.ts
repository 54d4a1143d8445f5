// Opens a .gltf or .glb for glTF-Transform, which trusts a file's sizes and links: they are checked here first.
import { GLB_BUFFER, type JSONDocument } from '@gltf-transform/core';
import { InputError } from '../../world/input-error.js';
import { readJson } from '../../world/input/read-json.js';
import { fieldError } from '../../world/input/schema-message.js';
import { grouped, quoted } from '../../world/text.js';
import { MAP_LIMITS, type MapOptions } from '../map-options.js';
import { counted, cutShort } from '../meshes/mesh.js';
import { viewOf } from '../scalars.js';
import { COMPONENT_BYTES, COMPONENTS, itemOf, parseGltf, type GltfJson, type Meshopt } from './gltf-schema.js';

const GLB_MAGIC = 0x46546c67;
const BINARY_CHUNK = 0x004e4942;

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

async function unpackMeshopt(packed: Uint8Array, { count, byteStride, mode, filter }: Meshopt): Promise<Uint8Array> {
  const { MeshoptDecoder } = await import('meshoptimizer/decoder');
  await MeshoptDecoder.ready;
  const data = new Uint8Array(count * byteStride);
  MeshoptDecoder.decodeGltfBuffer(data, count, byteStride, packed, mode, filter);
  return data;
}

/** The bytes of each bufferView. A buffer is loaded when it is first used, so an uncompressed fallback never is. */
async function loadViews(json: GltfJson, load: (uri: string | undefined) => Uint8Array): Promise<Uint8Array[]> {
  const buffers: Uint8Array[] = [];
  const views: Uint8Array[] = [];
  let unpackedBytes = 0;
  for (const view of json.bufferViews) {
    const meshopt = view.extensions?.EXT_meshopt_compression ?? view.extensions?.KHR_meshopt_compression;
    const { buffer, byteOffset, byteLength } = meshopt ?? view;
    const data = (buffers[buffer] ??= load(itemOf(json.buffers, buffer, 'buffer').uri));
    const end = byteOffset + byteLength;
    if (end > data.length)
      throw cutShort(`${counted(end, 'byte')} in buffer ${buffer}`, `that holds ${grouped(data.length)}`);
    if (meshopt && meshopt.count * meshopt.byteStride !== view.byteLength) {
      throw new InputError(`the header is wrong: bufferView ${views.length} does not unpack to its byteLength`);
    }
    unpackedBytes += meshopt ? view.byteLength : 0;
    if (unpackedBytes > MAP_LIMITS.fileBytes) throw new InputError('unpacked, its data is past the size limit');
    const stored = data.subarray(byteOffset, end);
    views.push(meshopt ? await unpackMeshopt(stored, meshopt) : stored);
  }
  return views;
}

function checkSizes({ accessors, bufferViews }: GltfJson): void {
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

export interface GltfFile {
  json: GltfJson;
  views: Uint8Array[];
  /** Just the accessors, for glTF-Transform to decode. */
  document: JSONDocument;
}

export async function openGltf(bytes: Uint8Array, readResource: MapOptions['readResource']): Promise<GltfFile> {
  const [text, binary = new Uint8Array(0)] = isGlb(bytes) ? splitGlb(bytes) : [bytes];
  if (text.length > MAP_LIMITS.gltfTextBytes)
    throw new InputError('its JSON is past the size limit; save it as a .glb');
  const json = parseGltf(readJson(text, 'glTF'));
  checkSizes(json);
  checkNodes(json);
  const views = await loadViews(json, (uri) => (uri === undefined ? binary : loadBuffer(uri, readResource)));
  const buffers = views.map(({ byteLength }, i) => ({ uri: `${GLB_BUFFER}${i}`, byteLength }));
  const bufferViews = json.bufferViews.map(({ byteLength, byteStride }, buffer) => ({
    buffer,
    byteLength,
    byteStride,
  }));
  const resources = Object.fromEntries(buffers.map(({ uri }, i) => [uri, views[i] as Uint8Array<ArrayBuffer>]));
  const document = { json: { asset: { version: '2.0' }, accessors: json.accessors, bufferViews, buffers }, resources };
  return { json, views, document };
}
