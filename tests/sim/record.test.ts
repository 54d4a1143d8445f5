import { beforeAll, expect, test } from 'vitest';
import { nodeHavok as havok } from '../../src/cli/node-havok.js';
import { Random } from '../../src/math/random.js';
import { setpointAt } from '../../src/math/trajectory.js';
import {
  isRecord,
  readRecord,
  recordSnapshots,
  recordTrace,
  writeRecord,
  writeZippedRecord,
} from '../../src/sim/record/record.js';
import { replay } from '../../src/sim/record/replay.js';
import { InputError } from '../../src/world/input-error.js';
import { writeLevel } from '../../src/world/input/write-level.js';
import { fly, gap, hall, open, restToRest, scripted, stepUntil } from './support.js';

let flight, snapshots, text;

beforeAll(async () => {
  const level = hall({
    goals: [{ position: [3, 0, 1.5] }],
    forest: { density: 0.03 },
    wind: { gust: 1 },
    events: [{ when: { time: 0.3 }, type: 'push', velocity: [0, 0.6, 0] }],
  });
  flight = await open(level, { seed: 4, keepFlying: true });
  snapshots = [flight.snapshot, ...stepUntil(flight, ({ standing }) => standing)];
  flight.apply({ type: 'goals', goals: [{ position: [1, 0, 2] }] });
  snapshots.push(...stepUntil(flight, ({ vehicle }) => vehicle.position[0] < 2));
  text = writeRecord(flight.record());
});

const edited = (edit) => {
  const json = JSON.parse(text);
  edit(json);
  return JSON.stringify(json);
};

test('a record reads back as it was written, plain or gzipped, with its forest expanded', () => {
  const record = flight.record();
  expect(readRecord(text)).toEqual(record);
  expect(readRecord(writeZippedRecord(record))).toEqual(record);
  expect(record.level.forest).toBeUndefined();
  expect(record.level.obstacles.length).toBeGreaterThan(3);
  expect([text, writeZippedRecord(record), writeLevel(record.level)].map(isRecord)).toEqual([true, true, false]);
});

test('it shows each tick as it was flown', () => {
  const record = readRecord(text);
  const shown = recordSnapshots(record);
  expect(shown).toHaveLength(snapshots.length);
  let plansAlike = 0;
  snapshots.forEach(({ tick, status, goals, events, standing, hash, nodes, work, ...flown }) => {
    expect(shown[tick]).toMatchObject({ tick, status, goals, events, hash, nodes, work: Math.round(work) });
    expect(shown[tick].standing).toBe(standing);
    expect(shown[tick].clearance).toBeCloseTo(flown.clearance, 3);
    expect(gap(shown[tick].vehicle.position, flown.vehicle.position)).toBeLessThan(1e-6);
    const plans = [shown[tick].plan, flown.plan];
    if (plans.every((plan) => plan.length > 0) && gap(...plans.map((plan) => setpointAt(plan, 0.5).position)) < 0.1)
      plansAlike++;
  });
  expect(plansAlike / snapshots.length).toBeGreaterThan(0.8);
  const trace = recordTrace(record);
  flight.trace.forEach(({ time, velocity, attitude }, row) => {
    expect(trace[row].time).toBe(time);
    expect(gap(trace[row].velocity, velocity) + gap(trace[row].attitude, attitude)).toBeLessThan(2e-5);
  });
});

test('a replay is the same, and names the first tick that differs when an input is not', async () => {
  expect(await replay(readRecord(text), { havok })).toMatchObject({ same: true, ticks: snapshots.length - 1 });
  const pushed = edited((json) => json.inputs.unshift({ tick: 30, action: { type: 'push', velocity: [1e-9, 0, 0] } }));
  expect(await replay(readRecord(pushed), { havok })).toMatchObject({
    same: false,
    firstDifference: { tick: 31, time: 0.62 },
  });
});

test('flights that end in mid-tick, before the first tick, or among no obstacles are recorded and replayed', async () => {
  const planner = scripted([restToRest([0, 0, 1.5], [12, 0, 1.5], 5)]);
  const ball = (x) => [{ type: 'sphere', center: [x, 0, 1.5], radius: 0.3 }];
  const levels = [
    hall({ events: [{ when: { time: 0.1 }, type: 'add', obstacles: ball(0) }] }),
    hall({ obstacles: ball(0) }),
    hall(),
  ];
  for (const level of levels) {
    const flown = await fly(level, { planner });
    const record = readRecord(writeRecord(flown.flight.record()));
    expect(record.result).toEqual(flown.result);
    const { outcome, vehicle, clearance } = recordSnapshots(record).at(-1);
    expect([outcome, vehicle.time]).toEqual([flown.result.outcome, flown.result.time]);
    expect(clearance).toBeCloseTo(flown.snapshots.at(-1).clearance, 3);
    expect((await replay(record, { havok, planner })).same).toBe(true);
  }
});

test.each([
  ['a level', () => writeLevel(hall()), /^f\.json: this is not a flight record/],
  ['a newer version', () => edited((json) => (json.version = 2)), /version: 2 is newer than this release reads/],
  ['a torn file', () => text.slice(0, 5000), /not valid JSON/],
  ['a torn gzip', () => writeZippedRecord(flight.record()).subarray(0, 3000), /damaged or cut short/],
  ['a short column', () => edited((json) => json.ticks.wind[1].steps.pop()), /ticks\.wind: must have \d+ rows/],
  ['a late event', () => edited((json) => (json.events[0].tick = 1e6)), /events\[0\]\.tick/],
  ['a bad level', () => edited((json) => (json.level.vehicle.radius = -1)), /level: vehicle\.radius/],
])('%s is refused', (_, source, message) => {
  expect(() => readRecord(source(), 'f.json')).toThrow(message);
});

test('a record with any one value spoilt is either refused or can be shown', () => {
  const random = new Random(1);
  const spoil = (node) => {
    const keys = Object.keys(node);
    const key = keys[random.index(keys.length)];
    if (typeof node[key] === 'object' && node[key] !== null && random.next() < 0.8) spoil(node[key]);
    else node[key] = [undefined, null, -1, 1e9, 'x', [], {}][random.index(7)];
  };
  let refused = 0;
  for (let trial = 0; trial < 100; trial++) {
    try {
      expect(recordSnapshots(readRecord(edited(spoil)))).toHaveLength(snapshots.length);
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
      refused++;
    }
  }
  expect(refused).toBeGreaterThan(50);
});
