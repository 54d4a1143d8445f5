import { describe, expect, test } from 'vitest';
import { nodeHavok } from '../../src/cli/node-havok.js';
import { Random } from '../../src/math/random.js';
import { readRecord, recordSnapshots, writeRecord } from '../../src/sim/record/record.js';
import { replay } from '../../src/sim/record/replay.js';
import { headingOf } from '../../src/vehicle/quaternion.js';
import { gap, hall, measure, open, size } from './support.js';

const GROUND = { type: 'ground', z: 0 };
const WALL = { type: 'box', min: [5, -40, 0], max: [6, 40, 9] };
const FIELD = { bounds: { min: [-30, -30, 0], max: [30, 30, 6] }, goals: [{ position: [2, 0, 1.5] }] };
const MODELS = ['chain', 'quadrotor'];

async function start(fields = {}) {
  const flight = await open(hall({ ...FIELD, ...fields }), { lazyField: true });
  /** Makes the action, if there is one, flies on, and gives the last snapshot. */
  const run = (action, seconds) => {
    if (action) flight.apply(action);
    for (let tick = 0; tick < Math.round(50 * seconds); tick++) flight.step();
    return flight.snapshot;
  };
  return { flight, run };
}
const stick = (...velocity) => ({ type: 'velocity', velocity });

describe('a stick', () => {
  test('takes effect in the next tick, is held, and is limited', async () => {
    const { flight, run } = await start();
    expect(run(stick(0, 3, 0), 0.02).vehicle.acceleration[1]).toBeGreaterThan(0.25);
    expect(gap(run(undefined, 1.5).vehicle.velocity, [0, 3, 0])).toBeLessThan(0.01);
    expect(run(stick(-50, 0, 0), 0.02).vehicle.acceleration[0]).toBeLessThan(-0.1);
    expect(gap(run(undefined, 2.5).vehicle.velocity, [-5, 0, 0])).toBeLessThan(0.06);
    expect(run({ type: 'stop' }, 1.5)).toMatchObject({ mode: 'hovering', status: 'holding', outcome: undefined });
    measure(flight.trace).peaks.forEach((peak, i) => expect(peak).toBeLessThan(1.001 * [5, 7, 15][i]));
  });

  test.each(MODELS)('stops a %s before a wall, and slides it along at the speed along the wall', async (model) => {
    const { run } = await start({ obstacles: [WALL], vehicle: { model } });
    const { position, velocity } = run(stick(5, 0, 0), 5).vehicle;
    expect([position[0] > 4.4, position[0] < 4.8, Math.abs(position[1]) < 0.01]).toEqual([true, true, true]);
    expect(size(velocity)).toBeLessThan(0.02);
    expect(gap(run(stick(3, 3, 0), 3).vehicle.velocity, [0, 3, 0])).toBeLessThan(0.1);
    expect(run(stick(-3, 0, 0), 1.2).vehicle.velocity[0]).toBeLessThan(-2);
  });

  test('slides along a wall that is askew to the voxels, and along the bounds', async () => {
    const wall = [{ type: 'triangle', a: [-36, -80, -20], b: [44, 80, -20], c: [4, 0, 90] }];
    const { run } = await start({ obstacles: wall });
    // The part of (4, 0) that lies along (1, 2).
    expect(gap(run(stick(4, 0, 0), 6).vehicle.velocity, [0.8, 1.6, 0])).toBeLessThan(0.25);
    expect(gap(run(stick(-2, 0, 3), 4).vehicle.velocity, [-2, 0, 0])).toBeLessThan(0.1);
  });

  test.each([
    [1, {}],
    [2, { vehicle: { model: 'quadrotor' }, wind: { mean: [3, 0, 0], gust: 1 } }],
    [3, { sensor: { type: 'depth' } }],
  ])('at full speed in random directions touches nothing in a forest: %i %j', async (seed, fields) => {
    const bounds = { min: [-9, -9, 0], max: [9, 9, 4] };
    const { flight, run } = await start({ ...fields, bounds, forest: { density: 0.2, seed } });
    const random = new Random(seed);
    for (let i = 0; i < 4; i++) run(stick(...[50, 50, 10].map((reach) => random.between(-reach, reach))), 2);
    expect(flight.outcome).toBeUndefined();
    expect(measure(flight.trace, flight.level.obstacles).clearance).toBeGreaterThan(0.2);
    expect(flight.result().length).toBeGreaterThan(8);
  });

  test('leaves a start that is nearer to a wall than the map allows', async () => {
    const { run } = await start({ obstacles: [WALL], start: { position: [4.79, 0, 1.5] } });
    expect(run(stick(1, 2, 0), 4)).toMatchObject({ outcome: undefined });
    expect(run(undefined, 0).vehicle.position[1]).toBeGreaterThan(3);
  });

  test('keeps clear of a mover and of another drone, and hands back to the planner at speed', async () => {
    const path = [0, 20].map((time) => ({ time, offset: [-time, 0, 0] }));
    const at = (x) => ({ start: { position: [x, 0, 1.5] }, goals: [{ position: [x, 0, 1.5] }] });
    const { flight, run } = await start({
      start: undefined,
      goals: undefined,
      drones: [at(0), at(6)],
      obstacles: [{ type: 'sphere', center: [18, 0.05, 1.5], radius: 0.6, motion: { path } }],
    });
    flight.apply({ type: 'stop', drone: 1 });
    run(stick(5, 0.05, 0), 3);
    run({ type: 'goals', goals: [{ position: [20, 0, 1.5] }] }, 9);
    expect(flight.outcome).toBeUndefined();
    expect(gap(flight.snapshot.vehicle.position, [20, 0, 1.5])).toBeLessThan(0.1);
  });
});

describe('following', () => {
  test.each(MODELS)('a %s keeps to a point that circles at 3 m/s', async (model) => {
    const { flight, run } = await start({ vehicle: { model } });
    const at = (t) => [8 * Math.cos((3 * t) / 8), 8 * Math.sin((3 * t) / 8), 2];
    for (let t = 0; t < 8; t += 0.1) {
      const velocity = at(t + 1e-6).map((x, i) => 1e6 * (x - at(t)[i]));
      run({ type: 'follow', position: at(t), velocity }, 0.1);
      if (t > 5) expect(gap(flight.snapshot.vehicle.position, at(t + 0.1))).toBeLessThan(0.3);
    }
  });

  test('finds its way out of a yard to a point behind its wall', async () => {
    const box = (min, max) => ({ type: 'box', min: [...min, 0], max: [...max, 9] });
    const { run } = await start({ obstacles: [box([3, -4], [4, 4]), box([-2, 3], [4, 4]), box([-2, -4], [4, -3])] });
    const { vehicle, mode, outcome } = run({ type: 'follow', position: [8, 0, 2] }, 12);
    expect([gap(vehicle.position, [8, 0, 2]) < 0.05, mode, outcome]).toEqual([true, 'following', undefined]);
  });
});

test('the nose points at what it is told to look at, and then along the flight again', async () => {
  const { flight, run } = await start();
  flight.apply({ type: 'look', at: [0, -100, 1.5] });
  expect(headingOf(run(stick(0, 1, 0), 2).vehicle.attitude)).toBeCloseTo(-Math.PI / 2, 1);
  expect(headingOf(run({ type: 'look' }, 2.5).vehicle.attitude)).toBeCloseTo(Math.PI / 2, 1);
});

describe('landing', () => {
  const TABLE = { type: 'box', min: [-1, -1, 0], max: [1, 1, 0.73], id: 'table' };

  test.each([
    {},
    { vehicle: { model: 'quadrotor' }, wind: { mean: [3, 0, 0], gust: 1 }, estimator: { drift: 0.01 } },
    { sensor: { type: 'lidar' }, latency: 0.06 },
  ])('stands on what is under it, follows that down, and takes off: %j', async (fields) => {
    const { flight, run } = await start({ ...fields, obstacles: [GROUND, TABLE] });
    const landed = run({ type: 'land' }, 3);
    expect(landed).toMatchObject({ mode: 'landed', rotorSpeeds: [0, 0, 0, 0], vehicle: { velocity: [0, 0, 0] } });
    expect(Math.abs(landed.vehicle.position[2] - 0.95)).toBeLessThanOrEqual(0.021);
    expect(run(stick(0, 0, 0), 0.5).vehicle.position).toEqual(landed.vehicle.position);
    expect(run({ type: 'remove', id: 'table' }, 3).vehicle.position[2]).toBeLessThan(0.25);
    expect(run({ type: 'take-off', height: 2 }, 1).mode).toBe('taking-off');
    expect(run(undefined, 2.5).mode).toBe('hovering');
    expect(flight.snapshot.vehicle.position[2]).toBeCloseTo(2, 0.8);
    run({ type: 'land' }, 3.5);
    run({ type: 'goals', goals: [{ position: [4, 0, 1] }] }, 8);
    expect(flight.outcome).toBe('reached');
  });

  test('says so where there is no ground, and a take-off stops under a ceiling', async () => {
    const { flight, run } = await start({ obstacles: [{ type: 'box', min: [-3, -3, 2.5], max: [3, 3, 3] }] });
    expect(run({ type: 'land' }, 1)).toMatchObject({ mode: 'hovering', vehicle: { position: [0, 0, 1.5] } });
    expect(flight.record().events.map(({ type }) => type)).toEqual(['land', 'no-ground']);
    expect(run({ type: 'take-off', height: 5 }, 3).vehicle.position[2]).toBeCloseTo(2.1, 1);
  });
});

test.each([{}, { sensor: { type: 'depth' } }])(
  'a teleport flies no way, and is refused by name: %j',
  async (fields) => {
    const { flight, run } = await start({ ...fields, obstacles: [{ ...WALL, id: 'wall' }] });
    run(stick(0, 2, 0), 1);
    const { length } = flight.result();
    expect(() => flight.apply({ type: 'teleport', position: [5.5, 0, 1] })).toThrow(/would touch "wall"/);
    expect(() => flight.apply({ type: 'teleport', position: [50, 0, 1] })).toThrow(/outside the level's bounds/);
    const { vehicle } = run({ type: 'teleport', position: [10, 0, 3] }, 0.5);
    expect([vehicle.position, flight.result().length]).toEqual([[10, 0, 3], length]);
    run({ type: 'goals', goals: [{ position: [14, 2, 3] }] }, 6);
    expect(flight.outcome).toBe('reached');
  },
);

test("a record replays every order, a user's or a level's, and keeps the modes", async () => {
  const events = [{ type: 'velocity', velocity: [1, 1, 0], when: { time: 0.2 } }];
  const { flight, run } = await start({ events, obstacles: [GROUND, WALL], vehicle: { collision: 'bounce' } });
  run({ type: 'look', at: [0, 9, 0] }, 1);
  run({ type: 'push', velocity: [12, 0, 0] }, 2);
  run({ type: 'follow', position: [0, 0, 1], velocity: [0, 1, 0] }, 1);
  run({ type: 'teleport', position: [9, 0, 0.5] }, 0.1);
  run({ type: 'land' }, 2);
  run({ type: 'take-off' }, 0.5);
  const record = readRecord(writeRecord(flight.record()));
  expect(record.result.collisions).toBeGreaterThan(0);
  expect(await replay(record, { havok: nodeHavok })).toMatchObject({ same: true, ticks: 330 });
  const modes = [undefined, 'stick', 'following', 'hovering', 'landing', 'landed', 'taking-off'];
  expect([...new Set(recordSnapshots(record).map(({ mode }) => mode))]).toEqual(modes);
});
