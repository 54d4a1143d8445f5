// Cut, flipped and swollen copies of our own files give a result or one clear message. MUTATIONS sets how many of each.
import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { importMap } from '../../src/formats/import-map.js';
import { readRecord, recordSnapshots } from '../../src/sim/record/record.js';
import { parseCampaign } from '../../src/stress/campaign/campaign-schema.js';
import { InputError } from '../../src/world/input-error.js';
import { readJson } from '../../src/world/input/read-json.js';
import { readLevel } from '../../src/world/input/read-level.js';
import { collada, CUBE, diskOf, include, missionItem, missionPlan, sdf } from './disk-fixtures.js';
import { binary, las, model, STEPS, world } from './fixtures.js';
import { mutations } from './mutations.js';

const stored = (file) => readFileSync(`tests/release/0.1.0/stored/${file}`);
const MESH = collada({
  nodes: `<node name="a"><rotate>0 0 1 30</rotate><matrix>1 0 0 2 0 1 0 0 0 0 1 0 0 0 0 1</matrix>${CUBE}</node>`,
});
const CRATE = sdf(
  model('crate" placement_frame="f', '<mesh><uri>a.dae</uri><scale>1 2 1</scale></mesh>', [
    '<frame name="f"><pose>0 0 -1 0 0 0</pose></frame>',
  ]),
);
const FILES = {
  '/library/crate/model.config': '<model><sdf version="1.9">a.sdf</sdf></model>',
  '/library/crate/a.sdf': CRATE,
  '/library/crate/a.dae': MESH,
};
const WORLD = world(
  include('model://ground_plane') +
    include('model://crate', '<name>a</name><pose>1 2 0 0 0 1</pose>') +
    model('b', '<plane><normal>1 0 0</normal></plane>', ['<pose frame="a::f">-9 0 0 0 0 0</pose>']) +
    '<state><model name="a"><pose>1 1 1 0 0 0</pose><scale>1 1 2</scale></model><deletions><name>c</name></deletions></state>',
);
const SYSTEM =
  'COMPD_CS["a",PROJCS["b",GEOGCS["c",UNIT["degree",0.017]],UNIT["metre",1]],VERT_CS["d",UNIT["foot",0.3048]]]';
const KEYS = binary([1, 1, 0, 2, 3072, 0, 1, 26910, 4099, 0, 1, 9002], 'Uint16');

const PLACES = { start: [4, 4, 2], goal: [4, 5, 2] };
const map = (name, options) => async (bytes) => (await importMap(bytes, name, options)).level;
const withFile = (path) => (bytes) => map('a.world', { ...PLACES, disk: diskOf({ ...FILES, [path]: bytes }) })(WORLD);
const record = (bytes) => recordSnapshots(readRecord(bytes)).length;

it.each([
  ['a world', WORLD, map('a.world', { ...PLACES, disk: diskOf(FILES) })],
  ...Object.entries(FILES).map(([path, text]) => [path, Buffer.from(text), withFile(path)]),
  ['COLLADA', Buffer.from(MESH), map('a.dae', { ...PLACES, bounds: { min: [-5, -5, -5], max: [5, 5, 5] } })],
  [
    'a mission',
    missionPlan([missionItem(22, [0, 0, 9]), missionItem(16, [60.001, 10, 9]), missionItem(20)]),
    map('a.plan'),
  ],
  ['PTS', Buffer.from('2\n0 0 0 -512 9 9 9\n1 1 1 -512 9 9 9\n1\n2 2 0 -512 9 9 9\n'), map('a.pts', PLACES)],
  ['a coordinate system', las(STEPS.slice(0, 3), { records: [[2112, Buffer.from(SYSTEM)], [34735, KEYS]] }), map('a.las', { ground: 'none' })], // prettier-ignore
  ['a level', stored('every-key.json'), (bytes) => readLevel(bytes, 'a.json')],
  ['a campaign', stored('campaign.json'), (bytes) => parseCampaign(readJson(bytes, 'a.json'), 'a.json')],
  ['a record', stored('record.json'), record],
  ['a gzipped record', gzipSync(stored('record.json')), record],
])('%s', async (_, bytes, read) => {
  await read(bytes);
  const property = fc.asyncProperty(mutations(bytes), async (mutated) => {
    const result = await (async () => read(mutated))().catch((error) => error);
    if (!(result instanceof Error)) return void expect(JSON.stringify(result)).not.toMatch(/[:,[]null/);
    expect(result, result.stack).toBeInstanceOf(InputError);
    expect(result.message).toMatch(/^.{10,2000}$/);
  });
  await fc.assert(property, { seed: 1, numRuns: Number(process.env.MUTATIONS ?? 25), endOnFailure: true });
});
