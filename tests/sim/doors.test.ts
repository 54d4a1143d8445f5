// Doors, among walkers who are known only from scans.
import { expect, it } from 'vitest';
import { expectSoundTrace, fly, hall } from './support.js';

/** A wall at x = 6, with a door of 1.4 by 2.2 m at y = 0. */
const WALL = [
  { type: 'box', min: [5.9, -4, 0], max: [6.1, -0.7, 4] },
  { type: 'box', min: [5.9, 0.7, 0], max: [6.1, 4, 4] },
  { type: 'box', min: [5.9, -0.7, 2.2], max: [6.1, 0.7, 4] },
];
const CAMERA = { type: 'depth', resolution: 0.02, rate: 12 };
const LIDAR = { type: 'lidar', range: 8, resolution: 0.03 };

/** Takes a time and a place on the floor for each key. */
const walker = (...keys) => ({
  type: 'capsule',
  from: [0, 0, 0.25],
  to: [0, 0, 1.55],
  radius: 0.25,
  motion: { path: keys.map(([time, x, y]) => ({ time, offset: [x, y, 0] })) },
});

const rooms = (start, sensor, fields = {}, walkers = []) =>
  hall({
    planner: { rests: true },
    bounds: { min: [0, -3, 0], max: [10, 3, 3.2] },
    start: { position: start },
    goals: [{ position: [8.5, 0, 2.3] }],
    limits: { velocity: 4 },
    obstacles: [...WALL, ...walkers],
    sensor,
    movers: 'sensed',
    ...fields,
  });

const crossingOf = (trace) => trace.find(({ position }) => position[0] >= 6);
const leastX = (trace) => Math.min(...trace.map(({ position }) => position[0]));

it('takes a run-up to a door that a camera begins beside, and so misses one who follows', async () => {
  const flown = await fly(rooms([4.4, 0.3, 2.3], CAMERA, {}, [walker([0, 2.6, 0], [6, 11, 0], [30, 60, 0])]));
  expect(flown.result.outcome).toBe('reached');
  const { time } = crossingOf(flown.trace);
  const before = flown.trace.find((row) => row.time >= time - 2.4);
  expect(6 - before.position[0]).toBeGreaterThan(3);
  expect(Math.abs(before.position[1])).toBeLessThan(1.5);
});

it.each([
  ['a camera that comes from afar', 1, CAMERA, {}],
  ['a lidar', 4.4, LIDAR, {}],
  ['a camera that is told of all movers', 4.4, CAMERA, { movers: 'state' }],
  ['a camera that could outrun nobody', 4.4, CAMERA, { limits: { velocity: 1.2 } }],
])('needs no run-up with %s', async (_, x, sensor, fields) => {
  const flown = await fly(rooms([x, 0, 2.3], sensor, fields));
  expectSoundTrace(flown);
  const turned = flown.trace.filter((row, i) => leastX(flown.trace.slice(i, i + 200)) < row.position[0] - 0.3);
  expect(turned).toEqual([]);
});

it('waits over head height while somebody paces beside a door, and says why', async () => {
  const pacing = [0, 1, 2, 3, 4].map((time) => [time, 5.3, (time % 2) - 0.5]);
  const { trace, result } = await fly(rooms([2, 0, 2.3], LIDAR, {}, [walker(...pacing, [30, 5.3, -30])]));
  expect(result.outcome).toBe('reached');
  expect(trace.find(({ position }) => position[2] < 2).time).toBeGreaterThan(4);
  expect(result.waitedFor['giving-way']).toBeGreaterThan(0.5);
});

it('passes a door in the end, though somebody never leaves it', async () => {
  const pacing = Array.from({ length: 40 }, (_, time) => [time, 5.4, 0.9 + 0.7 * (time % 2)]);
  const { trace, result } = await fly(rooms([2, 0, 2.3], LIDAR, {}, [walker(...pacing)]));
  expect(result.outcome).toBe('reached');
  expect(crossingOf(trace).time).toBeLessThan(20);
});

it('keeps a run-up within the bounds', async () => {
  const flown = await fly(rooms([4.4, 0, 2.3], CAMERA, { bounds: { min: [2, -3, 0], max: [10, 3, 3.2] } }));
  expectSoundTrace(flown);
  expect(leastX(flown.trace)).toBeLessThan(3.2);
});

it('takes no beam for a door', async () => {
  const obstacles = [{ type: 'box', min: [5.9, -4, 2.2], max: [6.1, 4, 4] }];
  const flown = await fly(rooms([4.4, 0, 2.3], CAMERA, { obstacles }));
  expectSoundTrace(flown);
  expect(leastX(flown.trace)).toBeGreaterThan(4);
});

it('peeks from over head height where walkers may be hidden', async () => {
  const level = rooms(
    [3, 0, 2.3],
    { ...CAMERA, type: 'realsense-d435' },
    {
      bounds: { min: [0, -3, 0], max: [6, 3, 5] },
      goals: [{ position: [3, 0, 4.2] }],
      obstacles: [],
    },
  );
  const { trace, result } = await fly(level);
  expect(result.outcome).toBe('reached');
  expect(result.waitedFor.looking).toBeGreaterThan(0);
  expect(Math.min(...trace.map(({ position }) => position[2]))).toBeGreaterThan(2);
});

it('watches from just over head height before a Mid-360 comes down among walkers', async () => {
  const ceiling = { type: 'box', min: [0, -3, 4], max: [10, 3, 4.2] };
  const fields = {
    bounds: { min: [0, -3, 0], max: [10, 3, 4.2] },
    goals: [{ position: [9.3, 0, 1.8] }],
    obstacles: [ceiling],
  };
  const { trace, result } = await fly(rooms([1, 0, 2.6], { type: 'livox-mid-360', range: 8 }, fields));
  expect(result.outcome).toBe('reached');
  const over = trace.slice(
    0,
    trace.findIndex(({ position }) => position[2] < 2),
  );
  const watching = over.filter(({ position, velocity }) => position[2] < 2.15 && Math.hypot(...velocity) < 0.1);
  expect(watching.length / 100).toBeGreaterThan(1.5);
});
