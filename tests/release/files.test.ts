import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { readOptions } from '../../src/app/address.js';
import { createFlight, readLevel, writeRecord } from '../../src/exports/simulation.js';
import { decodeLink, encodeLink } from '../../src/formats/link.js';
import { droneRecords, readRecord, recordSnapshots, recordTrace } from '../../src/sim/record/record.js';
import { parseCampaign } from '../../src/stress/campaign/campaign-schema.js';
import { expandLevel } from '../../src/world/expand.js';
import { RELEASE } from '../../src/world/release.js';
import { pinned, RELEASES } from './stored.js';

const digest = (value: unknown): string => createHash('sha256').update(JSON.stringify(value)).digest('hex');

test('the release is the version of the packages', () => {
  expect(readFileSync('python/pyproject.toml', 'utf8')).toContain(`\nversion = "${RELEASE}"\n`);
  expect(RELEASE).toBe(JSON.parse(readFileSync('package-lock.json', 'utf8')).version);
  expect(RELEASE).toBe(JSON.parse(readFileSync('package.json', 'utf8')).version);
});

describe.each(RELEASES)('release $release', ({ release, levels, stored, storedJson }) => {
  const links = storedJson('links.json');

  test.each(levels)('the level %s opens whole', (file) => {
    const content = storedJson(file);
    delete content.$schema;
    expect(readLevel(stored(file), file)).toMatchObject(content);
  });

  test("a level's defaults stand", () => {
    expect(readLevel(stored('hop.json'), 'hop.json')).toMatchObject(storedJson('hop.read.json'));
  });

  test.each(Object.entries(storedJson('choices.json')))('%s keeps its choices', (path, choices) => {
    for (const choice of choices) {
      const level = readLevel(stored('every-key.json'), 'level', [`${path}=${choice}`]);
      expect(path.split('.').reduce((value, key) => value[key], level)).toBe(choice);
    }
  });

  test.each(storedJson('worlds.json'))(
    'the $name has the same obstacles',
    ({ level, seed, obstacles, sha256, routes }) => {
      const text = typeof level === 'string' ? stored(level) : JSON.stringify(level);
      const { obstacles: grown, drones } = expandLevel(readLevel(text, 'world'), seed);
      const sorted = grown.map((each) => Object.entries(each).sort(([a], [b]) => (a < b ? -1 : 1)));
      expect(grown).toHaveLength(obstacles);
      expect(digest(sorted)).toBe(sha256);
      const places = drones?.map(({ start, goals }) => [start, ...goals].map(({ position }) => position));
      expect(places && digest(places)).toBe(routes);
    },
  );

  test('the campaign opens whole', () => {
    expect(parseCampaign(storedJson('campaign.json'), 'campaign')).toMatchObject(storedJson('campaign.json'));
  });

  test('the record opens whole, and shows the flight that it holds', () => {
    const record = readRecord(stored('record.json'));
    expect(record).toMatchObject({ ...storedJson('record.json'), release });
    const snapshots = recordSnapshots(record);
    expect(snapshots).toHaveLength(record.result.ticks + 1);
    expect(snapshots.at(-1)).toMatchObject({ outcome: 'reached', hash: record.result.hash });
    const [x, y, z] = recordTrace(record).at(-1).position;
    expect(Math.hypot(x, y - 0.5, z - 1.5)).toBeLessThan(0.1001);
    expect(readRecord(writeRecord(record)).release).toBe(release);
  });

  test("the link holds the record's flight, which still reaches its last goal", async () => {
    const { level, set, seed, inputs, hash, release: linked } = decodeLink(links.data);
    const record = storedJson('record.json');
    expect([seed, inputs, hash, linked]).toEqual([record.seed, record.inputs, record.result.hash, release]);
    const flight = await createFlight(readLevel(JSON.stringify(level), 'link', set), { seed });
    expect(flight.level).toMatchObject(record.level);
    while (!flight.outcome) {
      for (const { tick, action } of inputs) if (tick === flight.snapshot.tick) flight.apply(action);
      flight.step();
    }
    expect(flight.outcome).toBe('reached');
    expect(Math.abs(flight.snapshot.vehicle.position[1] - 0.5)).toBeLessThan(0.1001);
    expect(flight.record().release).toBe(RELEASE);
  });

  test("links name a shipped level or a file, and the page's parameters keep their values", () => {
    expect(decodeLink(links.level)).toMatchObject({ level: 'forest', seed: 2 });
    expect(decodeLink(links.file).level).toEqual({ file: 'large map.json' });
    const { view, camera, quality, field, overlays, t, paused } = links.options;
    for (const name of view) expect(readOptions(`#view=${name}`).view.tab).toBe(name);
    for (const name of camera) expect(readOptions(`#camera=${name}`).view.camera).toBe(name);
    for (const name of quality) expect(readOptions(`#quality=${name}`).view.quality).toBe(name);
    for (const name of field) expect(readOptions(`#field=${name}`).field).toBe(name);
    expect(readOptions(`#overlays=${overlays}`).view.overlays.join()).toBe(overlays);
    expect(readOptions(`#t=${t}`)).toMatchObject({ tick: 75, paused: true });
    expect(readOptions(`#paused=${paused}`).paused).toBe(true);
    for (const [fragment, view] of Object.entries(links.views ?? {}))
      expect(readOptions(fragment).view).toMatchObject(view);
  });

  test('a link names its release, and one typed by hand is of this release', () => {
    expect(encodeLink({ level: 'forest', set: [], seed: 1, inputs: [] })).toContain(`&release=${RELEASE}`);
    expect(encodeLink(decodeLink(links.level))).toContain(`&release=${release}`);
    expect(decodeLink('#level=forest').release).toBeUndefined();
  });

  test('a release that is no version is refused', () => {
    expect(() => decodeLink('#level=forest&release=<b>')).toThrow(/release: expected a version/);
    expect(() => readRecord(JSON.stringify({ ...storedJson('record.json'), release: 'x' }))).toThrow(/release/);
  });
});

test.each(['swarm-record.json', 'episode.json'])('the %s of 0.2.0 opens whole, and shows each drone', (file) => {
  const { stored, storedJson } = pinned('0.2.0');
  const record = readRecord(stored(file));
  expect(record).toMatchObject(storedJson(file));
  const drones = droneRecords(record);
  expect(drones).toHaveLength(record.level.drones?.length ?? 1);
  for (const drone of drones) {
    const snapshots = recordSnapshots(drone);
    expect(snapshots.map(({ hash }) => hash)).toEqual(record.hashes);
    expect(snapshots[0].vehicle.position).toEqual(drone.level.start.position);
  }
});
