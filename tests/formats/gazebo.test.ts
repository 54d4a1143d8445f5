import { expect, it } from 'vitest';
import { nodeHavok } from '../../src/cli/node-havok.js';
import { importMap } from '../../src/formats/import-map.js';
import { Random } from '../../src/math/random.js';
import { growBox } from '../../src/math/vec3.js';
import { createFlight } from '../../src/sim/flight.js';
import { signedDistance } from '../../src/world/geometry.js';
import { ObstacleIndex } from '../../src/world/obstacle-index.js';
import { model, world } from './fixtures.js';

const load = (inside, options) => importMap(world(inside), 'a.world', options);
const obstaclesOf = async (inside) => (await load(inside)).level.obstacles;
const pose = (text, attributes = '') => `<pose ${attributes}>${text}</pose>`;
const BALL = '<sphere><radius>0.5</radius></sphere>';
const BOX = '<box><size>4 2 1</size></box>';
const POST = '<cylinder><radius>0.5</radius><length>4</length></cylinder>';
const QUARTER = Math.PI / 2;

it('reads each kind of collision, by the name of its model', async () => {
  const { level, notes } = await load(
    model('floor', '<plane><normal>0 0 1</normal><size>9 9</size></plane>', [pose('0 0 -1 0 0 0')]) +
      model('crate', BOX, [pose(`5 0 0 0 0 ${QUARTER}`)]) +
      model('post', POST, [pose('1 2 1 0 0 2')]) +
      model('ball', BALL) +
      model('pill', '<capsule><radius>0.1</radius><length>2</length></capsule>', [pose(`0 5 0 0 ${QUARTER} 0`)]),
  );
  expect(level.obstacles).toEqual([
    { id: 'floor', type: 'ground', z: -1 },
    { id: 'crate', type: 'box', min: [4, -2, -0.5], max: [6, 2, 0.5] },
    { id: 'post', type: 'cylinder', base: [1, 2, -1], radius: 0.5, height: 4 },
    { id: 'ball', type: 'sphere', center: [0, 0, 0], radius: 0.5 },
    { id: 'pill', type: 'capsule', from: [-1, 5, 0], to: [1, 5, 0], radius: 0.1 },
  ]);
  expect(notes[0]).toContain('1 plane, 1 box, 1 cylinder, 1 sphere, 1 capsule');
});

const [turned, ahead] = [`1 0 0 0 0 ${QUARTER}`, pose('2 0 3 0 0 0')];
it.each([
  ['model and link', model('a', BALL, [pose(turned), ahead])],
  ['link and collision', model('a', BALL, ['', pose(turned), ahead])],
  ['nested models', `<model name="outer">${pose(turned)}${model('a', BALL, [ahead])}</model>`],
  ['degrees', model('a', BALL, [pose('1 0 0 0 0 90', 'degrees="true"'), ahead])],
  ['a quaternion', model('a', BALL, [pose('1 0 0 0 0 1 1', 'rotation_format="quat_xyzw"'), ahead])],
  ['a frame', `${model('a', BALL, [pose('2 0 3 0 0 0', 'relative_to="f"')])}<frame name="f">${pose(turned)}</frame>`],
  [
    'a joint',
    model('a', BALL, [
      `<link name="base">${pose(turned)}</link><joint name="j"><child>base</child></joint>`,
      pose('2 0 3 0 0 0', 'relative_to="j"'),
    ]),
  ],
  [
    "the state's model",
    `${model('a', BALL, [pose('9 9 9 0 0 0'), ahead])}<state><model name="a">${pose(turned)}</model></state>`,
  ],
  [
    "the state's link",
    `${model('a', BALL, ['', '', ahead])}<state><model name="a">${pose('9 9 9 0 0 0')}<link name="l">${pose(turned)}</link></model></state>`,
  ],
  [
    "SDFormat 1.6's frame",
    model('a', BALL, [`<link name="base">${pose(turned)}</link>`, pose('2 0 3 0 0 0', 'frame="base"')]),
  ],
  [
    'a placement frame',
    model('a" placement_frame="f', BALL, [
      `${pose('1 0 0 0 0 0')}<frame name="f">${pose(`-2 0 -3 0 0 ${QUARTER}`)}</frame>`,
      pose('-4 0 0 0 0 0'),
    ]),
  ],
  [
    "SDFormat 1.12's state",
    `${model('a', BALL, ['', '', ahead])}<state><model_state name="a"><link_state name="l">${pose(turned)}</link_state></model_state></state>`,
  ],
  [
    "the state's outer model",
    `<model name="outer">${model('a', BALL, [ahead])}</model><state><model name="outer">${pose(turned)}</model></state>`,
  ],
  [
    'what the state inserts and deletes',
    `${model('a', BALL)}<state><deletions><name>a</name></deletions><insertions>${model('b', BALL, [pose(turned), ahead])}</insertions></state>`,
  ],
])('composes poses through %s', async (_, inside) => {
  expect(await obstaclesOf(inside)).toMatchObject([{ center: [1, 2, 3] }]);
});

it('scales each shape about its own centre, as Gazebo does for a state', async () => {
  const state = '<state><model name="a"><scale>2 1 3</scale></model></state>';
  const raised = model('a', BOX, ['', '', pose('0 0 1 0 0 0')]);
  expect(await obstaclesOf(raised + state)).toMatchObject([{ min: [-4, -1, -0.5], max: [4, 1, 2.5] }]);
});

it('says what it assumes of a box without a size, and of an old frame that is not there', async () => {
  const { level, notes } = await load(model('a', '<box/>', [pose('1 0 0 0 0 0', 'frame="map"')]));
  expect(level.obstacles).toMatchObject([{ min: [0.5, -0.5, -0.5], max: [1.5, 0.5, 0.5] }]);
  expect(notes.join()).toMatch(/no <size>.*"a::l".*not there.*"map"/);
});

const wall = (name, size, place) => model(name, `<box><size>${size} 4</size></box>`, [pose(`${place} 2 0 0 0`)]);
const FLOOR = model('floor', '<plane/>');

it.each([{}, { start: [-3, 0, 1.5], goal: [3, 0, 1.5] }])('case %#: a lone wall can be flown past', async (places) => {
  const { level } = await load(FLOOR + wall('a', '1 8', '0 0'), places);
  expect(level.start.position[2]).toBe(1.5);
  const flight = await createFlight(level, { havok: nodeHavok });
  while (!flight.outcome) flight.step();
  expect(flight.outcome).toBe('reached');
});

it('keeps the bounds to the walls of a maze that has a way through', async () => {
  const maze = FLOOR + wall('a', '10 0.2', '0 -3') + wall('b', '10 0.2', '0 3') + wall('c', '0.2 4', '0 -1');
  const { level } = await load(maze, { start: [-3, -2, 1.5], goal: [3, -2, 1.5] });
  expect(level.bounds).toEqual({ min: [-5, -3.1, 0], max: [5, 3.1, 4] });
});

it.each([
  [BOX, { type: 'box', min: [-2, -1, -0.5], max: [2, 1, 0.5] }, 1e-5],
  [POST, { type: 'cylinder', base: [0, 0, -2], radius: 0.5, height: 4 }, 0.005],
  ['<plane><size>4 2</size></plane>', { type: 'ground', z: 0 }, 1e-5],
])('a turned %s is as far from every place as the true shape', async (geometry, upright, tolerance) => {
  const random = new Random(1);
  for (let shape = 0; shape < 10; shape++) {
    const angles = [0, 1, 2].map(() => random.between(-3, 3));
    const { level } = await load(model('a', geometry, [pose(`0 0 0 ${angles.join(' ')}`)]), {
      bounds: growBox({ min: [0, 0, 0], max: [0, 0, 0] }, 6),
    });
    const index = new ObstacleIndex(level.obstacles);
    for (let i = 0; i < 30; i++) {
      const local = [0, 1, 2].map(() => random.between(-3, 3));
      const place = [...local];
      angles.forEach((angle, axis) => {
        const [u, v, c, s] = [(axis + 1) % 3, (axis + 2) % 3, Math.cos(angle), Math.sin(angle)];
        [place[u], place[v]] = [c * place[u] - s * place[v], s * place[u] + c * place[v]];
      });
      expect(Math.abs(index.distance(place) - Math.abs(signedDistance(upright, ...local)))).toBeLessThan(tolerance);
    }
  }
});

it('chooses no start inside a turned box, and warns of one that is given', async () => {
  const hall = model('a', '<box><size>20 10 6</size></box>', [pose('0 0 3 0 0 0.1')]);
  expect((await load(hall)).notes.join()).not.toContain('Warning');
  expect((await load(hall, { start: [0, 0, 3] })).notes.join()).toContain('the start is inside an obstacle');
});

it("names all that it leaves out, and knows Gazebo's ground plane", async () => {
  const include = (uri) => `<include><uri>${uri}</uri></include>`;
  const { level, notes } = await load(
    ['model://sun', 'model://ground_plane', 'model://oak_tree'].map(include).join('') +
      model('statue', '<mesh><uri>a.dae</uri></mesh>') +
      model('land', '<heightmap/>') +
      '<model name="ghost"><link name="l"><visual/></link></model><actor name="walker"/>',
  );
  expect(level.obstacles).toEqual([{ type: 'ground', z: 0, id: 'ground_plane' }]);
  expect(notes.join()).toMatch(/oak_tree.*meshes.*a\.dae.*"heightmap".*land.*no collision.*ghost.*actors.*walker/);
  expect(notes.join()).not.toContain('sun');
});

it('reads UTF-16, a licence above the declaration, and a model without a world', async () => {
  const text = `\uFEFF<!-- Licence -- none -->\r\n<?xml version="1.0"?>\r\n<sdf>${model('a', BALL)}</sdf>`;
  expect((await importMap(Buffer.from(text, 'utf16le'), 'model.sdf')).level.obstacles).toHaveLength(1);
});

it.each([
  [model('a', BALL, [pose('1,5 0 0 0 0 0')]), '"a": <pose> must be 6 numbers'],
  [model('a', '<sphere><radius>${r}</radius></sphere>'), '"a::l::c": <radius> must be a number'],
  [model('a', '<sphere><radius>-1</radius></sphere>'), '<radius> is negative'],
  [model('a', BALL, [pose('', 'relative_to="a"')]), 'relative to itself'],
  [model('a', BALL, [pose('', 'relative_to="b"')]), '"b", which is not in the file'],
  [model('a', '<heightmap/>'), 'left out collisions of the kind "heightmap"'],
  ['<model>\n</link>', 'line 5'],
  ['<model>'.repeat(5000) + '</model>'.repeat(5000), 'not valid XML'],
])('case %#: is refused with its cause', async (inside, message) => {
  await expect(load(inside)).rejects.toThrow(message);
});
