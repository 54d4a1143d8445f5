import { WebIO } from '@gltf-transform/core';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { readGltf } from '../../src/formats/gltf/gltf.js';
import { InputError } from '../../src/world/input-error.js';
import { gltfDocument } from './fixtures.js';
import { mutations } from './mutations.js';
import { dracoFile, meshoptFile } from './packed-gltf.js';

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
  await fc.assert(property, { seed: 1, numRuns: Number(process.env.MUTATIONS ?? 25) });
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

it.each([1, 0.5, 3])(
  'places a skinned mesh by its morphs and joints, whose weights add up to %d, and not by its node',
  async (sum) => {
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
      .setAttribute('WEIGHTS_0', accessor('VEC4', four(Float32Array, [0.75 * sum, 0.25 * sum, 0, 0])))
      .addTarget(
        document.createPrimitiveTarget().setAttribute('POSITION', accessor('VEC3', four(Float32Array, [0, 0, 6]))),
      );
    expect(await read(document)).toEqual(['12.5,-1,3 12.5,0,3 13.5,0,3', '12.5,-1,3 13.5,-1,3 13.5,0,3']);
  },
);

it('says that it reads one scene of several', async () => {
  const document = gltfDocument();
  document.createScene();
  const { notes } = await readGltf(await new WebIO().writeBinary(document), undefined);
  expect(notes).toEqual([expect.stringContaining('of its 2 scenes')]);
});
