// KHR_draco_mesh_compression: fills the accessors that a compressed primitive leaves empty.
import { MathUtils, type Accessor } from '@gltf-transform/core';
import type { DecoderModule } from 'draco3d';
// The package's main file would bring its encoder too.
import createDecoder from 'draco3dgltf/draco_decoder_gltf_nodejs.js';
import { InputError } from '../../world/input-error.js';
import { checkCount } from '../meshes/mesh.js';
import { wasmAt } from '../wasm-file.js';
import { itemOf, type GltfPrimitive } from './gltf-schema.js';

const SHAPING = /^(POSITION|JOINTS_|WEIGHTS_)/;

/** The 32-bit values that `write` puts in the decoder's memory. */
function copyOut(draco: DecoderModule, count: number, write: (bytes: number, at: number) => void): ArrayBuffer {
  const at = draco._malloc(4 * count);
  write(4 * count, at);
  const { buffer } = draco.HEAPU8.slice(at, at + 4 * count);
  draco._free(at);
  return buffer;
}

function unpack(draco: DecoderModule, primitive: GltfPrimitive, views: Uint8Array[], accessors: Accessor[]): void {
  const packing = primitive.extensions?.KHR_draco_mesh_compression;
  if (!packing) return;
  const damaged = (): InputError => new InputError(`the Draco data in bufferView ${packing.bufferView} is damaged`);
  const packed = itemOf(views, packing.bufferView, 'bufferView');
  const [decoder, buffer, mesh] = [new draco.Decoder(), new draco.DecoderBuffer(), new draco.Mesh()];
  buffer.Init(new Int8Array(packed.buffer, packed.byteOffset, packed.length), packed.length);
  if (!decoder.DecodeBufferToMesh(buffer, mesh).ok()) throw damaged();
  checkCount(mesh.num_points(), 'points');
  checkCount(mesh.num_faces(), 'triangles');
  for (const [name, id] of Object.entries(packing.attributes)) {
    if (!SHAPING.test(name) || primitive.attributes[name] === undefined) continue;
    const accessor = itemOf(accessors, primitive.attributes[name], 'accessor');
    const attribute = decoder.GetAttributeByUniqueId(mesh, id);
    if (attribute.num_components() !== accessor.getElementSize()) throw damaged();
    const values = new Float32Array(
      copyOut(draco, mesh.num_points() * accessor.getElementSize(), (bytes, at) =>
        decoder.GetAttributeDataArrayForAllPoints(mesh, attribute, draco.DT_FLOAT32, bytes, at),
      ),
    );
    // Draco scales integers to ±1 itself only if it was told that they are normalised.
    const isScaled = !accessor.getNormalized() || (attribute as unknown as { normalized(): boolean }).normalized();
    const type = accessor.getComponentType();
    accessor.setArray(isScaled ? values : values.map((value) => MathUtils.decodeNormalizedInt(value, type)));
    accessor.setNormalized(false);
  }
  const corners = copyOut(draco, 3 * mesh.num_faces(), (bytes, at) => decoder.GetTrianglesUInt32Array(mesh, bytes, at));
  // The faces are triangles with indices of their own, whatever the primitive had before it was compressed.
  const indices = itemOf(accessors, primitive.attributes.POSITION, 'accessor').clone();
  primitive.indices = accessors.push(indices.setType('SCALAR').setArray(new Uint32Array(corners))) - 1;
  primitive.mode = undefined;
  for (const object of [mesh, buffer, decoder]) draco.destroy(object);
}

export async function unpackDraco(
  primitives: GltfPrimitive[],
  views: Uint8Array[],
  accessors: Accessor[],
): Promise<void> {
  const wasm = new URL('../../../node_modules/draco3dgltf/draco_decoder_gltf.wasm', import.meta.url);
  const draco = await createDecoder({ ...wasmAt(wasm), printErr: () => {} });
  for (const primitive of primitives) {
    if (primitive.attributes.POSITION !== undefined) unpack(draco, primitive, views, accessors);
  }
}
