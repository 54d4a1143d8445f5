// Worlds as they are published: with included models, and meshes in files of their own.
import { expect, it } from 'vitest';
import { importMap } from '../../src/formats/import-map.js';
import { boxAround, shapeBounds } from '../../src/world/geometry.js';
import { collada, CUBE, diskOf, include, sdf } from './disk-fixtures.js';
import { model, obj, stl, world } from './fixtures.js';

const BALL = '<sphere><radius>0.5</radius></sphere>';
const PLACES = { start: [-9, 0, 1], goal: [-9, 1, 1] };
const load = (inside, files, options) =>
  importMap(world(inside), 'a.world', { disk: diskOf(files), ...PLACES, ...options });
const boxOf = ({ level }) => boxAround(level.obstacles.flatMap((each) => Object.values(shapeBounds(each))));
const ball = (x) => sdf(model('ball', BALL, [`<pose>${x} 0 0 0 0 0</pose>`]));
const mesh = (uri, more = '') => `<mesh><uri>${uri}</uri>${more}</mesh>`;

it.each([
  ['model://ball', '/repo/worlds/ball'],
  ['model://ball', '/repo/models/ball'],
  ['model://ball/', '/library/ball'],
  ['file://models/ball', '/repo/models/ball'],
  ['file:///opt/ball/model.sdf', '/opt/ball'],
  ['../things/ball', '/repo/things/ball'],
  ['package://repo/things/ball', '/repo/things/ball'],
  ['https://fuel.example/1.0/Maker/models/Big%20Ball', '/fuel/fuel.example/maker/models/big ball/10'],
  ['https://fuel.example/1.0/Maker/models/ball', '/repo/models/ball'],
])('%s is found in %s', async (uri, folder) => {
  const files = { '/fuel/fuel.example/maker/models/big ball/9/model.sdf': ball(9), [`${folder}/model.sdf`]: ball(3) };
  expect((await load(include(uri), files)).level.obstacles).toEqual([
    { type: 'sphere', center: [3, 0, 0], radius: 0.5, id: 'ball' },
  ]);
});

it('takes the newest description that model.config lists', async () => {
  const config = '<model><sdf version="1.9">a.sdf</sdf><sdf version="1.10">b.sdf</sdf></model>';
  const files = { '/library/m/model.config': config, '/library/m/a.sdf': ball(1), '/library/m/b.sdf': ball(2) };
  expect((await load(include('model://m'), files)).level.obstacles).toMatchObject([{ center: [2, 0, 0] }]);
});

const AT = '<pose>1 2 3 0 0 0</pose>';
const files = {
  '/library/ball/model.sdf': ball(7),
  '/library/post/model.sdf': sdf(model('post', BALL, ['<frame name="foot"><pose>0 0 -3 0 0 0</pose></frame>'])),
  '/library/pair/model.sdf': sdf(`<model name="pair">${include('model://ball', '<pose>0 2 0 0 0 0</pose>')}</model>`),
  '/library/frame/model.sdf': sdf(`<model name="m"><frame name="f">${AT}</frame></model>`),
};
it.each([
  ["its own pose, in place of the model's", include('model://ball', AT)],
  ['a model round it', `<model name="a"><pose frame="">-6 2 3 0 0 0</pose>${include('model://ball')}</model>`],
  ['another include', include('model://pair', '<pose>1 0 3 0 0 0</pose>')],
  ['a placement frame', include('model://post', '<placement_frame>foot</placement_frame><pose>1 2 0 0 0 0</pose>')],
  [
    'the state, by its new name',
    `${include('model://ball', '<name>b</name>')}<state><model name="b">${AT}</model></state>`,
  ],
  ["an included model's frame", include('model://frame') + include('model://ball', '<pose relative_to="m::f"/>')],
  [
    "a merged model's frame",
    model('a', BALL, ['<include merge="true"><uri>model://frame</uri></include>', '<pose relative_to="f"/>']),
  ],
])('an included model is placed by %s', async (_, inside) => {
  expect((await load(inside, files)).level.obstacles).toMatchObject([{ center: [1, 2, 3] }]);
});

it('names what is missing with where it was looked for, and what is broken with its cause', async () => {
  const far = 'https://fuel.example/1.0/SomeLongNamedMaker/models/Construction Cone With Stripes';
  const { level, notes } = await load(
    ['model://ball', 'model://oak', far, 'model://cut', 'model://loop'].map((uri) => include(uri)).join('') +
      model('a', mesh('a.stl')),
    {
      ...files,
      '/library/cut/model.sdf': ball(1).slice(0, -20),
      '/library/loop/model.sdf': sdf(`<model name="loop">${include('model://loop')}</model>`),
    },
  );
  expect(level.obstacles).toHaveLength(1);
  const said = notes.join('\n');
  expect(said).toContain(`models that were not found (2): "model://oak", "${far}"`);
  expect(said).toMatch(/"model:\/\/cut" \(.*(cut short|not valid XML).*"model:\/\/loop" \(it includes itself\)/);
  expect(said).toContain('meshes that were not found (1): "a.stl"');
  expect(said).toMatch(/Looked in \/repo\/worlds, .*\/repo\/models, \/library.*\/fuel.*Nothing is fetched/);
});

it('refuses includes that multiply without end', async () => {
  const doubling = Array.from({ length: 25 }, (_, i) => [
    `/library/m${i}/model.sdf`,
    sdf(`<model name="m">${include(`model://m${i + 1}`).repeat(2)}</model>`),
  ]);
  await expect(load(include('model://m0'), Object.fromEntries(doubling))).rejects.toThrow('limit of 1,000,000');
});

const SLOPE = [[0, 0, 0], [1, 0, 0], [0, 1, 1]]; // prettier-ignore
it.each([
  [
    'model://crate/meshes/a.DAE',
    collada({ asset: '<unit meter="0.01"/>', nodes: `<node><scale>100 100 100</scale>${CUBE}</node>` }),
  ],
  ['meshes/a.stl', stl([SLOPE], false)],
  ['file://crate/meshes/a.obj', obj(SLOPE, [[0, 1, 2]])],
])('the mesh %s is scaled, then placed', async (uri, bytes) => {
  const crate = {
    '/library/crate/model.sdf': sdf(model('crate', mesh(uri, '<scale>1 2 3</scale>'))),
    [`/library/crate/meshes/${uri.split('/').at(-1)}`]: bytes,
  };
  const imported = await load(include('model://crate', `<pose>10 0 0 0 0 ${Math.PI / 2}</pose>`), crate);
  expect(boxOf(imported)).toEqual({ min: [8, 0, 0], max: [10, 1, 3] });
});

it('stands a mesh on its up axis and says so, unless the axis is given', async () => {
  const tall = {
    '/repo/worlds/a.dae': collada({
      asset: '<up_axis>Y_UP</up_axis>',
      nodes: `<node><scale>1 4 1</scale>${CUBE}</node>`,
    }),
  };
  const turned = await load(model('a', mesh('a.dae')), tall);
  expect([boxOf(turned).max, turned.notes.join()]).toEqual([[1, 0, 4], expect.stringContaining('turned from y up')]);
  expect(boxOf(await load(model('a', mesh('a.dae')), tall, { up: 'z' })).max).toEqual([1, 4, 1]);
});

it('takes a submesh, centred if it asks, and knows the inside of a closed one', async () => {
  const nodes = `<node name="a">${CUBE}</node><node name="b"><translate>5 0 0</translate><scale>4 4 4</scale>${CUBE}</node>`;
  const part = mesh('a.dae', '<submesh><name>b</name><center>true</center></submesh>');
  const imported = await load(model('a', part), { '/repo/worlds/a.dae': collada({ nodes }) }, { start: [0, 0, 0] });
  expect(boxOf(imported)).toEqual({ min: [-2, -2, -2], max: [2, 2, 2] });
  expect(imported.notes.filter((note) => note.includes('inside'))).toEqual([
    'Warning: the start is inside an obstacle.',
  ]);
});
