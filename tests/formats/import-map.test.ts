import { WebIO } from '@gltf-transform/core';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { importMap } from '../../src/formats/import-map.js';
import { Random } from '../../src/math/random.js';
import { lerp } from '../../src/math/vec3.js';
import { boxAround, signedDistance } from '../../src/world/geometry.js';
import { InputError } from '../../src/world/input-error.js';
import { ObstacleIndex } from '../../src/world/obstacle-index.js';
import { edited, glb, gltfDocument, las, model, obj, octomap, pcd, ply, stl, world } from './fixtures.js';
import { mutations } from './mutations.js';

const ends = { start: [-9, 0, 1], goal: [9, 0, 1] };
const load = (bytes, name, options = {}) => importMap(bytes, name, { ...ends, ...options });
const extentOf = ({ obstacles }) => boxAround(obstacles.flatMap(({ min, max }) => [min, max]));

/** Every voxel of every box, so that overlaps would show. */
function voxelsOf({ obstacles }) {
  const voxels = [];
  for (const box of obstacles) {
    const [min, max] = [box.min, box.max].map((p) => p.map((x) => Math.round(10 * x)));
    expect([min, max].map((p) => p.map((x) => x / 10))).toEqual([box.min, box.max]);
    for (let i = min[0]; i < max[0]; i++) {
      for (let j = min[1]; j < max[1]; j++) for (let k = min[2]; k < max[2]; k++) voxels.push([i, j, k].join());
    }
  }
  return voxels.sort();
}
const voxelsHolding = (points) => [...new Set(points.map((p) => p.map((x) => Math.floor(10 * x)).join()))].sort();

const random = new Random(1);
const cloud = (count, reach) =>
  Array.from({ length: count }, () => [0, 1, 2].map(() => Math.fround(random.between(-reach, reach))));
const points = cloud(40, 2);
const quad = [[0, 0, 0.05], [7, 0, 2], [7, 5, 4], [0, 5, 2.05]]; // prettier-ignore

describe('point clouds', () => {
  const withNan = [[NaN, NaN, NaN], ...points, [0, NaN, 0]];
  it.each([
    ['a.pcd', pcd(withNan, 'ascii')],
    ['a.pcd', edited(pcd(withNan, 'ascii'), '\n', '\r\n')],
    ['a.pcd', Buffer.from(`\uFEFF${pcd(withNan, 'ascii')}`, 'utf16le')],
    ['A.PCD', pcd(withNan, 'binary')],
    ['a.pcd', Buffer.concat([pcd(withNan, 'binary'), Buffer.alloc(3000)])],
    ['misnamed.csv', pcd(withNan, 'binary_compressed')],
    ['a.ply', ply(withNan, [], 'ascii')],
    [
      'a.ply',
      edited(ply(withNan, [], 'ascii'), '\n9 ', ' 9 ')
        .toString()
        .replace('end_header ', 'end_header\n'),
    ],
    ['a.xyz', withNan.map((p) => p.join(' ')).join('\n')],
    ['a.obj', obj(withNan, [])],
    ['a.ply', ply(withNan, [], 'binary_little_endian')],
    ['a.ply', ply(withNan, [], 'binary_big_endian')],
  ])("case %#: %s becomes exactly its points' voxels, with NaN counted", async (name, bytes) => {
    const { level, notes } = await load(Buffer.from(bytes), name);
    expect(voxelsOf(level)).toEqual(voxelsHolding(points));
    expect(notes.join(' ')).toMatch(/Read 42 points.*Skipped 2 points with NaN/);
  });

  it('merges a dense cloud without gaining or losing a voxel', async () => {
    const dense = cloud(6000, 0.6);
    const { level } = await load(pcd(dense, 'binary'), 'a.pcd');
    expect(voxelsOf(level)).toEqual(voxelsHolding(dense));
    expect(level.obstacles.length).toBeLessThan(voxelsHolding(dense).length / 5);
  });

  it.each(['ascii', 'binary', 'binary_compressed'])('keeps UTM coordinates in %s doubles', async (encoding) => {
    const far = points.map(([x, y, z]) => [x + 512_345, y + 5_412_345, z + 300]);
    const { level } = await importMap(pcd(far, encoding, 8), 'a.pcd');
    expect(voxelsOf(level)).toEqual(voxelsHolding(far));
  });

  it('turns y-up files, scales units, coarsens and crops', async () => {
    const file = pcd([[125, 250, 375], [9000, 0, 0]], 'ascii'); // prettier-ignore
    const bounds = { min: [-10, -10, 0], max: [10, 10, 5] };
    const { level } = await load(file, 'a.pcd', { up: 'y', unit: 'cm', voxel: 0.2, bounds });
    expect(level.obstacles).toEqual([{ type: 'box', min: [1.2, -3.8, 2.4], max: [1.4, -3.6, 2.6] }]);
    expect(level.bounds).toEqual(bounds);
  });

  it('bounds the map, the start and the goal, and chooses free ones if need be', async () => {
    const file = pcd([[0, -3, 0], [1, 3, 2]], 'ascii'); // prettier-ignore
    expect((await load(file, 'a.pcd')).level.bounds).toEqual({ min: [-10, -3, 0], max: [10, 3, 2] });
    expect((await load(file, 'a.pcd', { goal: [1, 3, 2] })).notes.join()).toContain('goal-blocked');
    for (const reach of [0.3, 3]) {
      const { level } = await importMap(pcd(cloud(300, reach), 'binary'), 'a.pcd');
      const index = new ObstacleIndex(level.obstacles);
      for (const { position } of [level.start, level.goals[0]]) expect(index.distance(position)).toBeGreaterThan(0.5);
    }
  });
});

describe('meshes', () => {
  it.each(['ascii', 'binary_big_endian'])('a PLY quad in %s is covered, and no more than that', async (format) => {
    const { level } = await load(ply(quad, [[0, 1, 2, 3]], format), 'a.ply');
    const index = new ObstacleIndex(level.obstacles);
    for (let i = 0; i < 500; i++) {
      const u = random.next();
      const on = lerp(lerp(quad[0], quad[1], u), lerp(quad[3], quad[2], u), random.next());
      expect(index.distance(on)).toBeLessThan(1e-5);
    }
    const halves = [1, 2].map((i) => ({ type: 'triangle', a: quad[0], b: quad[i], c: quad[i + 1] }));
    const centres = voxelsOf(level).map((key) => key.split(',').map((i) => (+i + 0.5) / 10));
    expect(Math.max(...centres.map((c) => Math.min(...halves.map((h) => signedDistance(h, ...c)))))).toBeLessThan(
      0.087,
    );
  });

  const wall = { min: [5, 0, 1], max: [5.1, 2, 3] };
  it('a GLB is placed by its nodes and turned z-up', async () => {
    expect(extentOf((await load(await glb(), 'a.glb')).level)).toEqual(wall);
  });

  it('a .gltf may have its data inside or beside it, instances, and textures that are not there', async () => {
    const { json, resources } = await new WebIO().writeJSON(gltfDocument());
    const file = (change) => Buffer.from(JSON.stringify({ ...json, images: [{ uri: 'gone.png' }], ...change }));
    const readResource = (path) => resources[path];
    expect(extentOf((await load(file(), 'a.gltf', { readResource })).level)).toEqual(wall);
    await expect(load(file(), 'a.gltf')).rejects.toThrow('save it as one .glb');

    const uri = `data:application/octet-stream;base64,${Buffer.from(resources['wall data.bin']).toString('base64')}`;
    const buffers = [{ ...json.buffers[0], uri }];
    const attributes = { TRANSLATION: json.meshes[0].primitives[0].attributes.POSITION };
    const nodes = json.nodes.with(0, { ...json.nodes[0], extensions: { EXT_mesh_gpu_instancing: { attributes } } });
    expect(extentOf((await load(file({ buffers, nodes }), 'a.gltf')).level)).toEqual({ ...wall, max: [5.1, 4, 5] });

    const refusals = [
      [{ extensionsRequired: ['CESIUM_RTC'] }, '"CESIUM_RTC", which may change its shapes'],
      [{ nodes: [{ children: [1] }, { children: [0] }] }, "also another node's child"],
      [{ accessors: json.accessors.map((a) => ({ ...a, count: 1e6 })) }, 'its header is wrong'],
      [{ buffers: [{ uri: 'file:///wall.bin', byteLength: 1 }] }, 'not opened from here'],
    ];
    for (const [change, message] of refusals) {
      await expect(load(file(change), 'a.gltf', { readResource })).rejects.toThrow(message);
    }
  });
});

const leaves = [
  { cell: [3, -2, 7], edge: 1, occupied: true },
  { cell: [-4, 8, 0], edge: 4, occupied: true },
  { cell: [0, 0, 16], edge: 16, occupied: false },
];

describe('OctoMaps', () => {
  it('keep occupied leaves of any size, and are bounded by the free ones too', async () => {
    const { level } = await load(octomap(leaves), 'a.bt');
    expect(level.obstacles).toEqual([
      { type: 'box', min: [0.3, -0.2, 0.7], max: [0.4, -0.1, 0.8] },
      { type: 'box', min: [-0.4, 0.8, 0], max: [0, 1.2, 0.4] },
    ]);
    expect(level.bounds.max[2]).toBe(3.2);
  });

  it('may have header lines that are not known', async () => {
    const { level } = await load(edited(octomap(leaves), 'id OcTree', 'made by me\nid OcTree'), 'a.bt');
    expect(level).toEqual((await load(octomap(leaves), 'a.bt')).level);
  });

  it('are covered at a resolution that is off the lattice', async () => {
    const { level } = await load(octomap(leaves.slice(0, 1), 0.15), 'a.bt');
    expect(extentOf(level)).toEqual({ min: [0.4, -0.3, 1], max: [0.6, -0.1, 1.2] });
  });
});

const files = [
  ['a.pcd', pcd(points, 'ascii')],
  ['a.pcd', pcd(points, 'binary')],
  ['a.pcd', pcd(points, 'binary_compressed')],
  ['a.ply', ply(points.slice(0, 9), [[0, 1, 2]], 'ascii')],
  ['a.ply', ply(points.slice(0, 9), [[0, 1, 2]], 'binary_little_endian')],
  ['a.bt', octomap(leaves)],
  ['a.glb', await glb()],
  [
    'a.las',
    las(
      points.map(([x, y, z]) => [500_000 + x, 5_400_000 + y, z]),
      { format: 6, records: [[34735, Buffer.alloc(16)]] },
    ),
  ],
  ['a.stl', stl([points.slice(0, 3), points.slice(3, 6)], false)],
  ['a.stl', stl([points.slice(0, 3), points.slice(3, 6)], true)],
  [
    'a.world',
    world(
      model('a', '<box><size>1 2 3</size></box>', ['<pose>1 2 0 0 0 0.5</pose>']) +
        model('b', '<cylinder><radius>0.2</radius></cylinder>', ['<pose relative_to="a">1 2 0 0.3 0 0</pose>']) +
        model('c', '<plane><normal>0 0 1</normal></plane>'),
    ),
  ],
];

describe('damaged files', () => {
  it.each(files)('case %#: %s is refused wherever it is cut short', async (name, bytes) => {
    // A text file that loses only the end of its last number cannot be told from a whole one.
    for (let length = 0; length < bytes.length - 25; length += 7) {
      await expect(load(bytes.subarray(0, length), name), `${length} bytes`).rejects.toThrow(InputError);
    }
  });

  it.each([
    ...files.slice(0, 3).flatMap(([name, bytes]) => [
      [name, edited(bytes, ' 40\n', ' 4000000000\n')],
      [name, edited(bytes, ' 40\n', ' 20\n')],
      [name, edited(bytes, 'POINTS 40', 'POINTS 41')],
    ]),
    ...files.slice(3, 5).flatMap(([name, bytes]) => [
      [name, edited(bytes, 'vertex 9', 'vertex 9000000000')],
      [name, edited(bytes, 'face 1', 'face 0')],
    ]),
    ['a.bt', edited(octomap(leaves), 'size ', 'size 9999')],
  ])('case %#: %s with a header that lies about its size is refused', async (name, bytes) => {
    await expect(load(bytes, name)).rejects.toThrow(/^a\.\w+: .*header is wrong/);
  });

  it.each([
    ['a.pcd', pcd([[NaN, 0, 0]], 'ascii'), 'NaN'],
    ['a.pcd', pcd([[0, 0, 0], [9e4, 0, 0]], 'ascii'), 'crop it with --bounds'], // prettier-ignore
    ['a.ply', ply(quad, [[0, 1, 9]], 'ascii'), 'face 0 uses vertex 9'],
    ['a.bt', octomap([{ cell: [0, 0, 0], edge: 8192, occupied: true }]), 'too much space'],
    ['a.e57', Buffer.from('ASTM-E57'), 'not a kind of map'],
    ['a.csv', Buffer.from('PK\x03\x04'), 'save the sheet as CSV'],
  ])('case %#: %s is refused with its cause', async (name, bytes, message) => {
    await expect(load(bytes, name)).rejects.toThrow(message);
  });

  const survey = Buffer.from('Plot 1\nx (m);y (m);"dbh (cm)";height\n1,5;2;30;12\n4;-2,25;0;\n7;1;NA;9\n');
  const endless = [
    ['a.csv', survey],
    [
      'a.csv',
      Buffer.from(
        `Scan 1\nx (m);y (m);z (m);i\n${points.map((p) => `${p.join(';').replaceAll('.', ',')};7\n`).join('')}`,
      ),
    ],
    ['a.xyz', Buffer.from(points.map((p) => `${p.join(' ')}\n`).join(''))],
    ['a.obj', obj(points.slice(0, 6), [[0, 1, 2], [1, 2, 3, 4, 5]])], // prettier-ignore
  ];
  it.each([...files, ...endless])('case %#: mutated %s gives a level or an InputError', async (name, bytes) => {
    const [x, y] = name === 'a.las' ? [500_000, 5_400_000] : [0, 0];
    const bounds = { min: [x - 10, y - 5, -5], max: [x + 10, y + 5, 5] };
    const options = { bounds, start: [x - 9, y, 1], goal: [x + 9, y, 1] };
    const property = fc.asyncProperty(mutations(bytes), async (mutated) => {
      const result = await load(mutated, name, options).catch((error) => error);
      if (result instanceof Error) expect(result).toBeInstanceOf(InputError);
      else expect(JSON.stringify(result.level)).not.toContain('null');
    });
    await fc.assert(property, { seed: 1, numRuns: Number(process.env.MUTATIONS ?? 300) });
  });
});
