import { WebIO } from '@gltf-transform/core';
import draco3d from 'draco3dgltf';
import fc from 'fast-check';
import { MeshoptEncoder } from 'meshoptimizer/encoder';
import { expect, it } from 'vitest';
import { readGltf } from '../../src/formats/gltf/gltf.js';
import { InputError } from '../../src/world/input-error.js';
import { binary, gltfDocument } from './fixtures.js';
import { mutations } from './mutations.js';

const POSITIONS = [0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 2];
const INDICES = [0, 1, 2, 0, 2, 3];
const TRIANGLES = ['0,0,0 0,1,2 1,1,0', '0,0,0 1,0,0 1,1,0'];

/** Each triangle as text, in an order that compression does not change. */
async function trianglesIn(json, data) {
  const { vertices, triangles } = await readGltf(Buffer.from(JSON.stringify(json)), (path) => data[path]);
  const corners = Array.from(triangles, (i) =>
    vertices
      .slice(3 * i, 3 * i + 3)
      .map((x) => +x.toFixed(3) + 0)
      .join(),
  );
  return corners
    .flatMap((_, i) =>
      i % 3
        ? []
        : corners
            .slice(i, i + 3)
            .sort()
            .join(' '),
    )
    .sort();
}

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

async function dracoFile() {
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

async function meshoptFile(extension) {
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

const packed = [
  ['Draco', ...(await dracoFile())],
  ['meshopt', ...(await meshoptFile('EXT_meshopt_compression'))],
  ["Khronos's meshopt", ...(await meshoptFile('KHR_meshopt_compression'))],
];

it.each(packed)('unpacks %s, and refuses it cut short or zeroed', async (_, json, a) => {
  expect(await trianglesIn(json, { a })).toEqual(TRIANGLES);
  await expect(trianglesIn(json, { a: a.subarray(0, -5) })).rejects.toThrow('cut short');
  await expect(trianglesIn(json, { a: new Uint8Array(a.length) })).rejects.toThrow(InputError);
});

it.each(packed.slice(0, 2))('mutated %s gives triangles or an InputError', async (_, json, data) => {
  const property = fc.asyncProperty(mutations(data), async (a) => {
    const result = await trianglesIn(json, { a }).catch((error) => error);
    expect(result).toBeInstanceOf(result instanceof Error ? InputError : Array);
  });
  await fc.assert(property, { seed: 1, numRuns: Number(process.env.MUTATIONS ?? 60) });
});

async function read(document, change = {}) {
  const { json, resources } = await new WebIO().writeJSON(document);
  return trianglesIn({ ...json, ...change }, resources);
}

it('reads a later minor version, and required extensions that hold no shape', async () => {
  const expected = await read(gltfDocument());
  for (const change of [
    { asset: { version: '2.1', minVersion: '2.0' } },
    { asset: { version: '2.1' } },
    { extensionsRequired: ['MSFT_texture_dds', 'KHR_techniques_webgl', 'EXT_lights_image_based', 'KHR_xmp_json_ld'] },
  ]) {
    expect(await read(gltfDocument(), change)).toEqual(expected);
  }
  await expect(read(gltfDocument(), { asset: { version: '2.1', minVersion: '2.1' } })).rejects.toThrow('glTF "2.1"');
  await expect(read(gltfDocument(), { asset: { version: '1.0' }, nodes: {} })).rejects.toThrow('glTF "1.0"');
});

it("places a skinned mesh by its morph weights and its joints, and not by its node's transform", async () => {
  const document = gltfDocument();
  const root = document.getRoot();
  const accessor = (type, array) =>
    document.createAccessor().setType(type).setArray(array).setBuffer(root.listBuffers()[0]);
  const four = (Type, values) => new Type(Array(4).fill(values).flat());
  const joints = [10, 20].map((x) => document.createNode().setTranslation([x, 0, 0]));
  joints.forEach((joint) => root.listScenes()[0].addChild(joint));
  const inverse = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, -1, 0, 1];
  const skin = document.createSkin().addJoint(joints[0]).addJoint(joints[1]);
  root
    .listNodes()[0]
    .setSkin(skin.setInverseBindMatrices(accessor('MAT4', new Float32Array([...inverse, ...inverse]))));
  const [primitive] = root.listMeshes()[0].setWeights([0.5]).listPrimitives();
  primitive
    .setAttribute('JOINTS_0', accessor('VEC4', four(Uint8Array, [0, 1, 0, 0])))
    .setAttribute('WEIGHTS_0', accessor('VEC4', four(Float32Array, [0.75, 0.25, 0, 0])))
    .addTarget(
      document.createPrimitiveTarget().setAttribute('POSITION', accessor('VEC3', four(Float32Array, [0, 0, 6]))),
    );
  expect(await read(document)).toEqual(['12.5,-1,3 12.5,0,3 13.5,0,3', '12.5,-1,3 13.5,-1,3 13.5,0,3']);
});
