import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Latencies } from '../../src/sim/judging/tally.js';
import {
  expectSoundTrace,
  fly,
  gap,
  hall,
  hovering,
  open,
  restToRest,
  scripted,
  shipped,
  size,
  stepUntil,
} from './support.js';

const trunk = (x, y = 0, more = {}) => ({ type: 'cylinder', base: [x, y, 0], radius: 0.4, height: 6, ...more });
const wall = (x, id) => ({ type: 'box', min: [x, -4, -1], max: [x + 0.3, 4, 4], id });
const blind = scripted([restToRest([0, 0, 1.5], [12, 0, 1.5], 5)]);
const typesOf = (events) => events.map(({ type }) => type);
const goalsAt = (...positions) => ({ type: 'goals', goals: positions.map((position) => ({ position })) });

describe('edge levels', () => {
  const names = readdirSync(new URL('../../levels/edge', import.meta.url)).map((file) => file.replace('.json', ''));
  test.each(names)('%s ends as expected', async (name) => {
    const level = shipped(`edge/${name}`);
    const flown = await fly(level);
    expect(flown.result).toMatchObject({ outcome: level.expect.outcome, passed: true });
    if (level.expect.outcome === 'reached') expectSoundTrace(flown);
    else expect(size(flown.trace.at(-1).velocity)).toBeLessThan(0.01);
  });
});

describe('outcomes', () => {
  test.each(['chain', 'quadrotor'])('a blind %s hits a trunk, and Havok says where', async (model) => {
    const { result, trace } = await fly(hall({ obstacles: [trunk(6)], vehicle: { model } }), { planner: blind });
    expect(result).toMatchObject({ outcome: 'collided', passed: false });
    expect(gap(result.impactAt, [5.6, 0, 1.5])).toBeLessThan(0.01);
    expect(trace.at(-2).position[0]).toBeLessThan(5.401);
    expect(trace.at(-1).position[0]).toBeGreaterThan(5.4);
  });

  test('at 15 m/s, a 2 mm wire is hit when a millimetre too near, and missed when a millimetre clear', async () => {
    const planner = scripted([{ duration: 9, coeffs: [[0, 15], [0], [1.5]] }]);
    for (const [z, outcome] of [
      [1.7, 'collided'],
      [1.702, 'out-of-bounds'],
    ]) {
      const obstacles = [{ type: 'capsule', from: [6.07, -3, z], to: [6.07, 3, z], radius: 0.001 }];
      const start = { position: [0, 0, 1.5], velocity: [15, 0, 0] };
      const { result } = await fly(hall({ obstacles, start, limits: { velocity: 15 } }), { planner });
      expect(result.outcome).toBe(outcome);
      expect(result.minClearance).toBeCloseTo(z - 1.501, 3);
    }
  });

  test('an obstacle that appears round a hovering drone is a collision', async () => {
    const events = [{ when: { time: 0.5 }, type: 'add', obstacles: [trunk(0)] }];
    const { result } = await fly(hall({ events }), { planner: hovering([0, 0, 1.5]) });
    expect(result).toMatchObject({ outcome: 'collided', time: 0.51 });
  });

  test('a flight times out, and each criterion of `expect` can fail it', async () => {
    expect((await fly(hall({ timeout: 1 }), { planner: blind })).result).toMatchObject({
      outcome: 'timeout',
      ticks: 50,
    });
    const passes = async (wanted) =>
      (await fly(hall({ obstacles: [trunk(6, 1)], expect: wanted }), { planner: blind })).result.passed;
    expect(await passes({ maxTime: 5, minClearance: 0.59 })).toBe(true);
    expect(await passes({ maxTime: 4 })).toBe(false);
    expect(await passes({ minClearance: 0.61 })).toBe(false);
  });
});

test('the same level and seed give the same hash, with or without history and views', async () => {
  const level = hall({ obstacles: [trunk(6)], vehicle: { model: 'quadrotor' }, wind: { gust: 1 }, timeout: 1.5 });
  const { hash } = (await fly(level)).result;
  const watched = await open(level, { history: false });
  stepUntil(watched, () => void (watched.treeView(), watched.result()));
  expect(watched.result().hash).toBe(hash);
  expect(() => watched.trace).toThrow(/history: false/);
  expect((await fly(level, { seed: 2 })).result.hash).not.toBe(hash);
});

test("a level's own margin is kept beyond the radius", async () => {
  const { result } = await fly(
    hall({ goals: [{ position: [4, 0, 1.5] }], obstacles: [trunk(2)], vehicle: { margin: 0.4 } }),
  );
  expect(result.outcome).toBe('reached');
  expect(result.minClearance).toBeGreaterThan(0.6);
});

describe('goals', () => {
  test('are flown in order: at rest, within a radius, at a velocity', async () => {
    const goals = [
      { position: [2, 1, 1] },
      { position: [6, -1, 2], passRadius: 0.5 },
      { position: [9, 0, 1.5], velocity: [2, 0, 0] },
      { position: [12, 0, 1.5] },
    ];
    const flown = await fly(hall({ goals }));
    const met = flown.snapshots
      .filter(({ events }) => typesOf(events).includes('goal-reached'))
      .map(({ vehicle }) => vehicle);
    expect(met).toHaveLength(4);
    [0.1, 0.5, 0.1, 0.1].forEach((within, i) => expect(gap(met[i].position, goals[i].position)).toBeLessThan(within));
    expect(size(met[0].velocity)).toBeLessThan(0.2);
    expect(size(met[1].velocity)).toBeGreaterThan(1);
    expect(gap(met[2].velocity, [2, 0, 0])).toBeLessThan(0.2);
    expect(flown.result.minClearance).toBe(Infinity);
    expect(flown.result.outcome).toBe('reached');
  });

  test('one with a velocity does not count when passed the wrong way', async () => {
    const goals = [{ position: [6, 0, 1.5], velocity: [-4.5, 0, 0] }];
    expect((await fly(hall({ goals, timeout: 5 }), { planner: blind })).result.outcome).toBe('timeout');
  });

  test("a level's own new goal in a trunk ends the flight; a user's makes the drone wait for another", async () => {
    const obstacles = [trunk(6, 2)];
    const inTrunk = goalsAt([6, 2, 1]);
    const { result } = await fly(hall({ obstacles, events: [{ when: { time: 0.5 }, ...inTrunk }] }));
    expect(result).toMatchObject({ outcome: 'goal-blocked', time: 0.52 });

    const inputs = [
      { tick: 25, action: inTrunk },
      { tick: 125, action: goalsAt([3, 0, 1]) },
    ];
    const { snapshots, trace } = await fly(hall({ obstacles }), { inputs });
    expect(snapshots[125].status).toBe('no-path');
    expect(size(snapshots[125].vehicle.velocity)).toBeLessThan(1e-3);
    expect(gap(trace.at(-1).position, [3, 0, 1])).toBeLessThan(0.1);
  });

  test('with keepFlying it hovers at the last one, with the result of the plain flight, and goes on to a new one', async () => {
    const level = hall({ goals: [{ position: [2, 0, 1.5] }] });
    const flight = await open(level, { keepFlying: true });
    stepUntil(flight, ({ tick }) => tick === 175);
    expect(flight.snapshot).toMatchObject({ outcome: undefined, standing: 'reached', status: 'holding', goals: [] });
    expect(gap(flight.snapshot.vehicle.position, [2, 0, 1.5])).toBeLessThan(1e-3);
    expect(flight.result().hash).toBe((await fly(level)).result.hash);
    expect(() => flight.apply(goalsAt([99, 0, 1]))).toThrow(/outside the level's bounds/);
    flight.apply(goalsAt([2, 2, 1]));
    expect(flight.step().standing).toBeUndefined();
    expect(stepUntil(flight, ({ standing }) => standing).at(-1).standing).toBe('reached');
    expect(gap(flight.snapshot.vehicle.position, [2, 2, 1])).toBeLessThan(0.1);
  });
});

describe('surprises', () => {
  test('it stops at a gate, resumes when it opens, and stops again at the next', async () => {
    const events = [
      { when: { time: 0.6 }, type: 'add', obstacles: [wall(4, 'first')] },
      { when: { time: 4 }, type: 'remove', id: 'first' },
      { when: { time: 4.8 }, type: 'add', obstacles: [wall(10, 'second')] },
      { when: { time: 9 }, type: 'remove', id: 'second' },
    ];
    const flown = await fly(hall({ events }));
    const speedAt = (time) => size(flown.trace[100 * time].velocity);
    expect([0.5, 4, 5, 9].map((time) => speedAt(time) > 0.01)).toEqual([true, false, true, false]);
    expect(typesOf(flown.events).join(' ')).toMatch(
      /add brake.* remove.* resume.* add brake.* remove.* resume.* goal-reached end/,
    );
    expect(flown.result.outcome).toBe('reached');
    expect(flown.result.minClearance).toBeGreaterThan(0.2);
  });

  const log = { type: 'capsule', from: [9, -3, 1.2], to: [9, 3, 1.8], radius: 0.3 };
  const sensor = { type: 'lidar', range: 6, resolution: 0.035 };

  test.each([
    ['a known map', undefined],
    ['a lidar', sensor],
  ])('a tree falls across the path, with %s', async (_, sensor) => {
    const events = [{ when: { near: [9, 0, 1.5], radius: 6 }, type: 'add', obstacles: [log] }];
    const flown = await fly(hall({ events, sensor }));
    const fall = flown.events.find(({ type }) => type === 'add');
    expect(flown.trace[Math.round(100 * fall.time)].position[0]).toBeCloseTo(3.05, 0);
    flown.flight.level.obstacles = [log];
    expectSoundTrace(flown);
  });

  test('the flight is the same with and without an obstacle until it is first sensed', async () => {
    const [empty, blocked] = await Promise.all([[], [trunk(9)]].map((obstacles) => open(hall({ obstacles, sensor }))));
    stepUntil(blocked, () => blocked.lastScanOf().ranges.some(Number.isFinite));
    const sensedAt = blocked.snapshot.tick;
    const parted = stepUntil(blocked);
    const alone = stepUntil(empty);
    expect(sensedAt).toBeGreaterThan(40);
    expect(blocked.trace.slice(0, 2 * sensedAt - 1)).toEqual(empty.trace.slice(0, 2 * sensedAt - 1));
    expect(parted[30].hash).not.toBe(alone[sensedAt + 30].hash);
    expect([empty.outcome, blocked.outcome]).toEqual(['reached', 'reached']);
  });

  test('a depth camera turns to look before the drone flies where it was not facing', async () => {
    const inputs = [{ tick: 0, action: goalsAt([0, 2.5, 1.5]) }];
    const { result, snapshots } = await fly(hall({ sensor: { type: 'depth', range: 4, resolution: 0.03 } }), {
      inputs,
    });
    expect(result.outcome).toBe('reached');
    expect(snapshots.find(({ vehicle }) => vehicle.position[1] > 1).gaze.yaw).toBeCloseTo(Math.PI / 2, 0);
  });

  test.each(['chain', 'quadrotor'])('a pushed %s replans from where it is', async (model) => {
    const events = [{ when: { time: 1 }, type: 'push', velocity: [0, 2, 0] }];
    const { result, trace } = await fly(hall({ events, vehicle: { model } }));
    expect(trace[101].velocity[1] - trace[100].velocity[1]).toBeCloseTo(2, 1);
    expect(Math.max(...trace.map(({ position }) => position[1]))).toBeGreaterThan(0.5);
    expect(result.trackingError.max).toBeLessThan(0.05);
    expect(result.outcome).toBe('reached');
  });
});

test('flights that share a simulation meet the same obstacles, whichever of them adds or removes one', async () => {
  const first = await open(hall({ obstacles: [trunk(3, 2)] }), { planner: blind });
  const second = await open(hall(), { planner: blind, shared: first.simulation });
  second.join();
  expect(second.level.obstacles).toHaveLength(1);
  const add = { type: 'add', obstacles: [trunk(6, 0, { id: 'new' })] };
  for (const [flight, action, count] of [
    [first, add, 2],
    [second, { type: 'remove', id: 'new' }, 1],
    [second, add, 2],
  ]) {
    flight.apply(action);
    first.step();
    expect(first.obstacles.all).toHaveLength(count);
  }
  expect(first.mapOf().field.distance(6, 0, 1.5)).toBeLessThan(0);
  stepUntil(first);
  expect([first.outcome, second.outcome]).toEqual(['collided', 'collided']);
});

describe("a user's module that returns nonsense is told what is wrong", () => {
  const still = { duration: 1, coeffs: [[0], [0], [1.5]] };
  test.each([
    [undefined, /replan must return \{ pieces \}, not undefined/],
    [Promise.resolve(), /not a promise/],
    [{ pieces: [] }, /pieces is empty/],
    [{ pieces: [{ ...still, duration: -1 }] }, /pieces\[0\]\.duration must be a positive number, not -1/],
    [{ pieces: [still, { ...still, coeffs: [[0], [NaN], [0]] }] }, /pieces\[1\]\.coeffs\[1\] must be .* not \[NaN\]/],
    [{ pieces: [still], status: 'lost' }, /status must be one of/],
    [{ pieces: [still], lookAt: [1, 2] }, /lookAt must be three/],
  ])('planner, case %#', async (answer, message) => {
    await expect(fly(hall(), { planner: () => ({ replan: () => answer }) })).rejects.toThrow(message);
  });

  test('controller', async () => {
    const level = hall({ vehicle: { model: 'quadrotor' } });
    const controller = () => ({ control: () => [0, 0, 0] });
    await expect(fly(level, { planner: blind, controller })).rejects.toThrow(
      /must return rotor speeds, as four finite/,
    );
    await expect(fly(level, { controller: () => ({}) })).rejects.toThrow(/an object with a control method/);
  });
});

test('the 99th percentile is within 1% of the sorted one', () => {
  const latencies = new Latencies();
  const times = Array.from({ length: 5000 }, (_, i) => 0.01 * 1.002 ** ((i * 7919) % 5000));
  for (const ms of times) latencies.add(ms);
  const { p99, max } = latencies.summary();
  times.sort((a, b) => a - b);
  expect(p99 / times[4949]).toBeGreaterThanOrEqual(1);
  expect(p99 / times[4949]).toBeLessThan(1.0101);
  expect(max).toBe(times[4999]);
});
