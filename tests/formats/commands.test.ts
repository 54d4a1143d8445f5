// `import` and `export` as a user runs them; each export is read back and compared with the flight's trace.
import { McapIndexedReader, TempBuffer } from '@mcap/core';
import { Command } from 'commander';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Papa from 'papaparse';
import { afterAll, beforeAll, expect, it, vi } from 'vitest';
import { register as registerExport } from '../../src/cli/commands/export-command.js';
import { register as registerImport } from '../../src/cli/commands/import-command.js';
import { loadLevel } from '../../src/cli/level-options.js';
import { nodeHavok } from '../../src/cli/node-havok.js';
import { writeCrazyswarm } from '../../src/formats/flights/crazyswarm.js';
import { polynomialAt } from '../../src/math/trajectory.js';
import { createFlight } from '../../src/sim/flight.js';
import { writeRecord } from '../../src/sim/record/record.js';
import { expandLevel } from '../../src/world/expand.js';

const folder = fs.mkdtempSync(join(tmpdir(), 'std-trees-formats-'));
const path = (name) => join(folder, name);
const printed = vi.spyOn(console, 'log').mockImplementation(() => {});

async function run(...args) {
  const program = new Command().exitOverride();
  registerImport(program);
  registerExport(program);
  await program.parseAsync([...args, '--json'], { from: 'user' });
  return JSON.parse(printed.mock.lastCall[0]);
}

async function exported(source, format) {
  await run('export', source, '--format', format, '--out', path(format));
  return fs.readFileSync(path(format));
}

const table = (bytes, options) =>
  Papa.parse(String(bytes), { dynamicTyping: true, skipEmptyLines: true, ...options }).data;
const worstGap = (a, b) =>
  Math.max(
    ...a.flat().map(
      (
        (flat) => (x, i) =>
          Math.abs(x - flat[i])
      )(b.flat()),
    ),
  );
const xyz = ({ x, y, z }) => [x, y, z];

let flight;
beforeAll(async () => {
  fs.writeFileSync(path('plot.csv'), 'x,y,dbh_cm\n0,0,60\n3,1,40\n2,-3,30\n-2,3,30\n');
  const events = '--set=events.0={"when":{"time":1},"type":"remove","id":"tree-2"}';
  await run('import', path('plot.csv'), '--start', '-5,0,1', '--goal', '6,1,2', '--out', path('plot.json'), events);
  flight = await createFlight(loadLevel(path('plot.json')), { havok: nodeHavok });
  while (!flight.outcome) flight.step();
  fs.writeFileSync(path('record.json'), writeRecord(flight.record()));
});
afterAll(() => fs.rmSync(folder, { recursive: true }));

it('imports a survey that can be flown', () => {
  expect(flight.level.obstacles).toHaveLength(5);
  expect(flight.outcome).toBe('reached');
});

it('exports CSV: exact from a level, and to a micrometre from a record', async () => {
  const positions = flight.trace.map(({ position }) => position);
  const flown = table(await exported(path('plot.json'), 'csv'), { header: true });
  expect(flown.map(xyz)).toEqual(positions);
  expect(flown.map(({ t }) => t)).toEqual(flight.trace.map(({ time }) => time));
  expect(
    worstGap(table(await exported(path('record.json'), 'csv'), { header: true }).map(xyz), positions),
  ).toBeLessThan(1e-6);
});

it('exports TUM with eight numbers a line and single spaces', async () => {
  const text = String(await exported(path('record.json'), 'tum'));
  expect(text).toMatch(/^((\S+ ){7}\S+\n)+$/);
  const rows = flight.trace.map(({ time, position, attitude }) => [time, ...position, ...attitude]);
  expect(worstGap(rows, table(text, { delimiter: ' ' }))).toBeLessThan(1e-3);
});

it('exports Crazyswarm pieces that follow the trace and join smoothly', async () => {
  const [header, ...rows] = table(await exported(path('record.json'), 'crazyswarm'));
  expect([header.length, header[0], header[1], header[32]]).toEqual([33, 'duration', 'x^0', 'yaw^7']);
  expect(rows.length).toBeLessThan(15);
  const at = (row, order, t) =>
    [0, 1, 2, 3].map((axis) => polynomialAt(row.slice(1 + 8 * axis, 9 + 8 * axis), order, t));
  let begins = 0;
  rows.forEach((row, i) => {
    for (const { time, position, attitude } of flight.trace.filter(
      (s) => s.time >= begins && s.time <= begins + row[0],
    )) {
      const [x, y, z, yaw] = at(row, 0, time - begins);
      expect(worstGap([x, y, z], position)).toBeLessThan(0.0031);
      // Crazyswarm's heading is square to the body's y axis, and near its x axis.
      const [qx, qy, qz, qw] = attitude;
      const bodyY = [2 * (qx * qy - qz * qw), 1 - 2 * (qx * qx + qz * qz)];
      expect(Math.abs(Math.cos(yaw) * bodyY[0] + Math.sin(yaw) * bodyY[1])).toBeLessThan(0.101);
      expect(Math.cos(yaw) * bodyY[1] - Math.sin(yaw) * bodyY[0]).toBeGreaterThan(0.5);
    }
    for (const order of i > 0 ? [0, 1, 2] : []) {
      expect(worstGap(at(rows[i - 1], order, rows[i - 1][0]), at(row, order, 0))).toBeLessThan(1e-6);
    }
    begins += row[0];
  });
  expect(begins).toBeCloseTo(flight.result().time, 9);
});

it('warns when the pieces would not fit a Crazyflie', () => {
  const weave = (seconds) =>
    Array.from({ length: 100 * seconds }, (_, i) => i / 100).map((time) => ({
      time,
      position: [time, Math.sin(4 * time), 1],
      velocity: [1, 4 * Math.cos(4 * time), 0],
      acceleration: [0, -16 * Math.sin(4 * time), 0],
      attitude: [0, 0, 0, 1],
    }));
  expect(writeCrazyswarm(weave(10)).warnings).toEqual([]);
  expect(writeCrazyswarm(weave(70)).warnings).toEqual([expect.stringContaining('a Crazyflie holds 31')]);
});

/** The paths of what a JSON Schema requires and a value lacks. */
function missing(schema, value, at = '') {
  if (schema.items) return value.flatMap((item) => missing(schema.items, item, at));
  return [
    ...(schema.required ?? []).filter((key) => !(key in value)).map((key) => `${at}.${key}`),
    ...Object.entries(schema.properties ?? {}).flatMap(([key, part]) =>
      key in value ? missing(part, value[key], `${at}.${key}`) : [],
    ),
  ];
}

it("exports MCAP that its library reads back, in Foxglove's schemas", async () => {
  const reader = await McapIndexedReader.Initialize({
    readable: new TempBuffer(await exported(path('record.json'), 'mcap')),
  });
  const topics = {};
  for await (const { channelId, data, logTime } of reader.readMessages({ validateCrcs: true })) {
    const { topic, schemaId } = reader.channelsById.get(channelId);
    const [schema, message] = [reader.schemasById.get(schemaId).data, data].map((bytes) =>
      JSON.parse(Buffer.from(bytes)),
    );
    expect(missing(schema, message, topic)).toEqual([]);
    (topics[topic] ??= []).push({ ...message, time: Number(logTime) / 1e9 });
  }
  expect([...reader.schemasById.values()].map(({ name }) => name)).toContain('foxglove.PoseInFrame');
  const poses = topics['/pose'].map(({ time, pose }) => [
    time,
    ...xyz(pose.position),
    ...xyz(pose.orientation),
    pose.orientation.w,
  ]);
  expect(
    worstGap(
      flight.trace.map((s) => [s.time, ...s.position, ...s.attitude]),
      poses,
    ),
  ).toBeLessThan(1e-3);
  expect(
    worstGap(
      flight.trace.map((s) => s.velocity),
      topics['/state'].map((s) => xyz(s.velocity)),
    ),
  ).toBeLessThan(1e-3);
  const [standing, felled, removal] = topics['/scene'];
  expect(standing.entities[0].cylinders[0]).toMatchObject({
    pose: { position: { x: 0, y: 0, z: 5 } },
    size: { x: 0.6, z: 10 },
  });
  expect(removal).toMatchObject({ time: 1, deletions: [{ id: felled.entities[0].id }] });
});

it('exports a forest as the obstacles that its seed grows', async () => {
  await run('export', 'open-woodland', '--format', 'level', '--seed', '4', '--out', path('wood.json'));
  expect(loadLevel(path('wood.json'))).toEqual(expandLevel(loadLevel('open-woodland'), 4));
});

it('leaves an existing output, and its own input, intact when it fails', async () => {
  const out = path('kept.json');
  fs.writeFileSync(out, 'precious');
  fs.writeFileSync(path('bad.csv'), 'x,y,dbh\n1,2,3\n');
  await expect(run('import', path('bad.csv'), '--out', out)).rejects.toThrow('in which unit');
  await expect(run('import', path('plot.csv'), '--out', out, '--set', 'limits.jerk=0')).rejects.toThrow('limits.jerk');
  await expect(run('export', 'start-in-trunk', '--format', 'crazyswarm', '--out', out)).rejects.toThrow(
    'no trajectory',
  );
  await expect(run('export', path('record.json'), '--format', 'tum', '--seed', '2', '--out', out)).rejects.toThrow(
    '--seed',
  );
  await expect(run('export', out, '--format', 'level', '--out', out)).rejects.toThrow('this is the input file');
  expect(fs.readFileSync(out, 'utf8')).toBe('precious');
});
