// Ways that the voxels, a fixed sensor or a shut door seem to bar.
import { expect, it } from 'vitest';
import { createPlanner } from '../../src/exports/planner.js';
import { measure as measurePlan } from '../planner/support.js';
import { thorough } from '../thorough.js';
import { distanceTo, expectSoundTrace, fly, hall, shipped } from './support.js';
import { surroundings } from './surroundings.js';
import { parseLevel } from '../../src/world/input/read-level.js';

const RESTING = { planner: { rests: true } };

const slotted = (y, width) => [
  { type: 'box', min: [3, -9, -1], max: [3.23, y - width / 2, 9] },
  { type: 'box', min: [3, y + width / 2, -1], max: [3.23, 9, 9] },
];

it.each([0, 0.013, 0.05, 0.077])(
  'plans through a slot 6 cm wider than the vehicle at y = %f, and none narrower',
  (y) => {
    const planThrough = (width) =>
      createPlanner(hall({ obstacles: slotted(y, width) })).plan({ budget: { work: 60_000 } });
    const { status, pieces } = planThrough(0.46);
    expect(status).toBe('solved');
    const gaps = measurePlan(pieces).points.flatMap((point) => slotted(y, 0.46).map((box) => distanceTo(box, point)));
    expect(Math.min(...gaps)).toBeGreaterThan(0.2);
    expect(planThrough(0.4).status).toBe('no-path');
  },
);

it('flies by lidar through a slot that its voxels close', async () => {
  const goals = [{ position: [5, 0, 1.5] }];
  expectSoundTrace(await fly(hall({ ...RESTING, goals, obstacles: slotted(0.03, 0.56), sensor: { type: 'lidar' } })));
});

it.each([11, 174, 325, 1393, 1942])('leaves start %i, which is hemmed in within centimetres', async (seed) => {
  expectSoundTrace(await fly(parseLevel(surroundings(seed))));
});

thorough.each([
  ['realsense-d435', 1, 3.5],
  ['livox-mid-360', 3.5, 2],
])('with a %s, goes straight from z = %f to %f', async (type, from, to) => {
  const level = hall({
    ...RESTING,
    bounds: { min: [-4, -4, 0], max: [4, 4, 5] },
    start: { position: [0, 0, from] },
    goals: [{ position: [0, 0, to] }],
    sensor: { type, resolution: 0.025 },
    timeout: 30,
  });
  expectSoundTrace(await fly(level));
});

thorough('says no-path at once where that is certain, and otherwise when its patience ends', async () => {
  const shut = { ...RESTING, obstacles: slotted(0, 0), sensor: { type: 'lidar', resolution: 0.03 } };
  const [quick, patient] = [await fly(hall(shut)), await fly(hall({ ...shut, patience: 3 }))];
  expect([quick.result.outcome, patient.result.outcome]).toEqual(['no-path', 'no-path']);
  expect(patient.result.time - quick.result.time).toBeGreaterThanOrEqual(3);
  expect(patient.result.time - quick.result.time).toBeLessThan(6);
});

it('flies more slowly for a thinner branch', async () => {
  const topSpeed = async (thinnest) => {
    const { trace } = await fly(hall({ ...RESTING, sensor: { type: 'lidar', range: 8, resolution: 0.04, thinnest } }));
    return Math.max(...trace.map(({ velocity }) => Math.hypot(...velocity)));
  };
  expect(await topSpeed(0.002)).toBeLessThan(0.7 * (await topSpeed(0.1)));
});

it('misses a branch of 7 cm that a lidar shows late at 15 m/s', async () => {
  const level = shipped('forest', ['sensor.type=lidar', 'limits.velocity=15', 'forest.density=0.2']);
  const { result } = await fly(level, { seed: 108 });
  expect(result.outcome).toBe('reached');
  expect(result.minClearance).toBeGreaterThan(0.2);
});

it.each([
  ['at eye level under a ceiling', [{ type: 'box', min: [-2, -3, 3.2], max: [14, 3, 3.4] }], [1.2, 1.85]],
  ['over head height in the open', [], [2, 3]],
])('flies a Mid-360 among walkers %s', async (_, ceiling, [lowest, highest]) => {
  const path = [0, 9].map((time) => ({ time, offset: [0, 0.1 * time, 0] }));
  const walker = { type: 'capsule', from: [-8, 0, 0.25], to: [-8, 0, 1.55], radius: 0.25, motion: { path } };
  const sensor = { type: 'livox-mid-360', range: 8 };
  const { trace, result } = await fly(hall({ ...RESTING, sensor, obstacles: [walker, ...ceiling] }));
  const heights = trace.filter(({ position: [x] }) => x > 4 && x < 6).map(({ position }) => position[2]);
  expect(result.outcome).toBe('reached');
  expect(Math.min(...heights)).toBeGreaterThan(lowest);
  expect(Math.max(...heights)).toBeLessThan(highest);
});
