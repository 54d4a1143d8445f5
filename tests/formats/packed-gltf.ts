// Two triangles in a compressed .gltf: its JSON, and the buffer that it calls "a".
import draco3d from 'draco3dgltf';
import { MeshoptEncoder } from 'meshoptimizer/encoder';
import { binary } from './fixtures.js';

const POSITIONS = [0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 2];
const INDICES = [0, 1, 2, 0, 2, 3];

const packedFile = (extension, bufferViews, buffers, primitive) => ({
  asset: { version: '2.0' },
  extensionsRequired: [extension],
  buffers,
  bufferViews,
  accessors: [
    { bufferView: bufferViews[1] && 0, componentType: 5126, type: 'VEC3', count: 4 },
    { bufferView: bufferViews[1] && 1, componentType: 5125, type: 'SCALAR', count: 6 },
  ],
  meshes: [{ primitives: [{ attributes: { POSITION: 0 }, indices: 1, ...primitive }] }],
  nodes: [{ mesh: 0 }],
});

export async function dracoFile() {
  const draco = await draco3d.createEncoderModule();
  const [builder, mesh, packed] = [new draco.MeshBuilder(), new draco.Mesh(), new draco.DracoInt8Array()];
  builder.AddFacesToMesh(mesh, 2, new Uint32Array(INDICES));
  const id = builder.AddFloatAttribute(mesh, draco.POSITION, 4, 3, new Float32Array(POSITIONS));
  const byteLength = new draco.ExpertEncoder(mesh).EncodeToDracoBuffer(true, packed);
  const extensions = { KHR_draco_mesh_compression: { bufferView: 0, attributes: { POSITION: id } } };
  const json = packedFile('KHR_draco_mesh_compression', [{ buffer: 0, byteLength }], [{ uri: 'a', byteLength }], {
    extensions,
  });
  return [json, Uint8Array.from({ length: byteLength }, (_, i) => packed.GetValue(i))];
}

export async function meshoptFile(extension) {
  await MeshoptEncoder.ready;
  const parts = [];
  const view = (values, type, byteStride, mode) => {
    const plain = new Uint8Array(binary(values, type));
    const count = plain.length / byteStride;
    const byteOffset = Buffer.concat(parts).length;
    parts.push(MeshoptEncoder.encodeGltfBuffer(plain, count, byteStride, mode));
    const packing = { buffer: 0, byteOffset, byteLength: parts.at(-1).length, byteStride, count, mode };
    return { buffer: 1, byteLength: plain.length, extensions: { [extension]: packing } };
  };
  const views = [view(POSITIONS, 'Float32', 12, 'ATTRIBUTES'), view(INDICES, 'Uint32', 4, 'TRIANGLES')];
  const data = Buffer.concat(parts);
  return [packedFile(extension, views, [{ uri: 'a', byteLength: data.length }, { byteLength: 72 }]), data];
}
