import { describe, expect, it } from 'vitest';
import { recordSnapshots } from '../../src/sim/record/record.js';
import { thorough } from '../thorough.js';
import { rectangle } from './mission-support.js';
import { fly, gap, hall, open, shipped, size, stepUntil } from './support.js';

const RESTS = { planner: { rests: true } };
const GROUND = { type: 'ground', z: 0 };
const LIDAR = { type: 'lidar', range: 6, resolution: 0.04 };
const END = { position: [12, 0, 1.5] };
const at = (time, action) => ({ when: { time }, ...action });
const mission = (name, set = []) => fly(shipped(`missions/${name}`, ['planner.rests=true', ...set]));
const headingOf = ({ attitude: [x, y, z, w] }) => Math.atan2(2 * (w * z + x * y), 1 - 2 * (y * y + z * z));
const statesOf = ({ goals }) => goals.map(({ state }) => state);

it('holds at each goal facing the mast, which counts as no wait, and a record tells the same', async () => {
  const { flight, trace, result, snapshots } = await mission('hold');
  for (const { position, hold } of flight.level.goals.slice(0, 2)) {
    const isFacing = (row) => Math.cos(headingOf(row) - Math.atan2(-row.position[1], -row.position[0])) > Math.cos(0.1);
    const rows = trace.filter((row) => gap(row.position, position) <= 0.1 && size(row.velocity) < 0.2 && isFacing(row));
    expect(rows.length / 100).toBeGreaterThanOrEqual(hold);
    expect(rows.length / 100).toBeLessThan(hold + 0.5);
  }
  expect(result.waited).toBeLessThan(1);
  expect(result.stops[0].why).toBe('it is holding at its goal');
  expect(recordSnapshots(flight.record()).at(-1).waited).toBeCloseTo(snapshots.at(-1).waited, 1);
});

it('starts with the heading that it is given', async () => {
  const flight = await open(hall({ start: { position: [0, 0, 1.5], yaw: 2 } }));
  expect(headingOf(flight.snapshot.vehicle)).toBeCloseTo(2, 6);
});

it('keeps to the lines of a survey, but to pass the pole', async () => {
  const { trace, result } = await mission('survey-lines');
  const offLine = ([x, y, z]) =>
    Math.hypot(Math.min(12 - Math.abs(x), ...[-9, -3, 3, 9].map((row) => Math.abs(y - row))), z - 2);
  const strays = trace.filter(({ position }) => offLine(position) > 0.3);
  expect(Math.max(...strays.map(({ position }) => gap(position, [2, -3, 2])))).toBeLessThan(2.5);
  expect(result.passed).toBe(true);
});

it('flies a leg at its speed', async () => {
  const { trace } = await fly(hall({ ...RESTS, goals: [{ ...END, speed: 2 }] }));
  expect(size(trace.find(({ position }) => position[0] > 6).velocity)).toBeCloseTo(2, 0.7);
});

describe('a blocked goal', () => {
  const rock = { type: 'sphere', center: [6, 1, 1.5], radius: 0.8 };
  const past = (onBlocked, fields) =>
    fly(
      hall({
        ...RESTS,
        timeout: 20,
        obstacles: [rock],
        goals: [{ position: [6, 0.7, 1.5], onBlocked }, END],
        ...fields,
      }),
    );

  it.each([undefined, LIDAR])('is skipped, with the cause: %o', async (sensor) => {
    const { result } = await past('skip', { sensor });
    expect(result.goals).toMatchObject([
      { state: 'skipped', why: 'an obstacle leaves no room there' },
      { state: 'reached', time: result.time },
    ]);
    expect(result.goals[0].time > 1).toBe(sensor !== undefined);
  });

  it.each([undefined, LIDAR])('is moved to the nearest place with room: %o', async (sensor) => {
    const { result, trace } = await past('nearest', { sensor });
    const { movedTo } = result.goals[0];
    // The rock's surface is 0.5 m away, and the radius is 0.2 m.
    expect(gap(movedTo, [6, 0.7, 1.5])).toBeLessThan(1.1);
    expect(Math.min(...trace.map(({ position }) => gap(position, movedTo)))).toBeLessThan(0.1);
    expect(result.outcome).toBe('reached');
  });

  it('ends the flight only once a sensor could have shown it', async () => {
    const [blocked, free] = [
      await past('fail', { sensor: LIDAR, obstacles: [{ ...rock, center: [12, 0.9, 1.5] }] }),
      await past('fail', { sensor: LIDAR, obstacles: [] }),
    ];
    expect(blocked.result).toMatchObject({ outcome: 'goal-blocked', why: 'goal 1: an obstacle leaves no room there' });
    expect(blocked.trace.slice(0, 150)).toEqual(free.trace.slice(0, 150));
  });

  it.each([
    ['skip', { state: 'skipped', why: 'there is no way to it' }],
    ['nearest', { state: 'reached', movedTo: [expect.closeTo(9, -0.3), expect.any(Number), expect.any(Number)] }],
  ])('behind a wall is given up too: %s', async (onBlocked, report) => {
    const obstacles = [{ type: 'box', min: [10, -9, -1], max: [10.2, 9, 9] }];
    const { result } = await fly(hall({ ...RESTS, obstacles, goals: [{ ...END, onBlocked }] }));
    expect(result).toMatchObject({ outcome: 'reached', goals: [report] });
  });

  thorough('is given up from where the drone is, also from the gap between a rock and the ground', async () => {
    const { result } = await fly(shipped('missions/skip-blocked', ['vehicle.model=quadrotor']));
    expect(result).toMatchObject({ passed: true, goals: [{}, { state: 'skipped' }, { state: 'reached' }] });
  });

  it('may lie in a keep-out zone', async () => {
    const { result } = await past('skip', {
      obstacles: [],
      zones: [{ type: 'keep-out', polygon: rectangle(5, 0.5, 7, 2) }],
    });
    expect(result.goals[0].why).toBe('it is inside keep-out zone 0');
  });
});

describe('a landing', () => {
  it('is made below its goal, and the drone flies on to a moving deck', async () => {
    const motion = {
      path: [
        { time: 0, offset: [0, 0, 0] },
        { time: 30, offset: [9, 0, 0] },
      ],
    };
    const obstacles = [GROUND, { type: 'box', min: [5, -1, 0], max: [7, 1, 0.5], id: 'cart', motion }];
    const goals = [
      { position: [2, 0, 1], land: true },
      { land: 'cart', hold: 1 },
    ];
    const { result, trace } = await fly(hall({ ...RESTS, obstacles, goals }));
    const [first, second] = result.goals.map(({ time }) => trace[Math.round(100 * time)]);
    expect(gap(first.position, [2, 0, 0.2])).toBeLessThan(0.11);
    expect(trace.slice(-100).every(({ position }) => Math.abs(position[2] - 0.7) < 0.025)).toBe(true);
    expect(Math.abs(second.position[0] - 6 - 0.3 * second.time)).toBeLessThan(1);
    expect(result.outcome).toBe('reached');
  });

  it('with nothing to land on says so, or is skipped', async () => {
    const over = (onBlocked) =>
      fly(hall({ ...RESTS, goals: [{ position: [1, 0, 1], land: true, onBlocked }, { position: [3, 0, 1] }] }));
    expect((await over('fail')).result).toMatchObject({
      outcome: 'goal-blocked',
      why: expect.stringContaining('no obstacle under'),
    });
    expect(statesOf((await over('skip')).result)).toEqual(['skipped', 'reached']);
  });
});

describe('a failure', () => {
  const pair = (events, fields = {}, options = {}) => {
    const drones = [0, 12].map((x) => ({ start: { position: [x, 0, 1.5] }, goals: [{ position: [12 - x, 0, 1.5] }] }));
    return fly(
      hall({ ...RESTS, start: undefined, goals: undefined, drones, obstacles: [GROUND], events, ...fields }),
      options,
    );
  };

  it('of one drone leaves the others to arrive', async () => {
    const { result } = await mission('one-falls');
    expect(result.drones.map(({ outcome }) => outcome)).toEqual(['reached', 'failed', 'reached', 'reached']);
    expect(result).toMatchObject({ outcome: 'reached', passed: true });
    expect(result.drones[1].why).toBe('its motors failed');
  });

  it.each([[{}, 1], ...[1, 2, 3].map((seed) => [{ delay: 0.06, loss: 0.1, range: 14 }, seed])])(
    'of a radio for good makes an obstacle of the drone: %o, seed %i',
    async (radio, seed) => {
      const { result } = await pair([at(0.1, { type: 'fail', part: 'radio', drone: 1 })], { radio }, { seed });
      expect(result.drones).toMatchObject([{ outcome: 'reached' }, { outcome: 'failed', why: 'its radio failed' }]);
      expect(result.minSeparation).toBeGreaterThan(0.4);
    },
  );

  it('of motors overhead is dodged', async () => {
    const drones = [1, 6].map((z) => ({ start: { position: [0, 0, z] }, goals: [{ position: [0, 0, z], hold: 3 }] }));
    const bounds = { min: [-3, -3, 0], max: [3, 3, 7] };
    const { result } = await pair([at(1, { type: 'fail', part: 'motors', drone: 1 })], { drones, bounds });
    expect(result).toMatchObject({ outcome: 'reached', drones: [{ outcome: 'reached' }, { outcome: 'failed' }] });
  });

  it.each([0.3, 2])('of motors for %f s ends, and the drone flies on', async (duration) => {
    const { result, trace } = await fly(
      hall({
        ...RESTS,
        obstacles: [GROUND],
        bounds: { min: [-2, -3, 0], max: [14, 3, 9] },
        start: { position: [0, 0, 4] },
        events: [at(0.5, { type: 'fail', part: 'motors', duration })],
      }),
    );
    expect(trace[75].velocity[2] - trace[55].velocity[2]).toBeCloseTo(-0.2 * 9.81, 0);
    expect(result.outcome).toBe('reached');
  });

  it('of a sensor keeps the drone in what it has seen', async () => {
    const blind = (duration) =>
      fly(hall({ ...RESTS, sensor: LIDAR, events: [at(0.3, { type: 'fail', part: 'sensor', duration })] }));
    const [forGood, forAWhile] = [await blind(undefined), await blind(5)];
    expect(forGood.result).toMatchObject({ outcome: 'failed', why: 'its sensor failed' });
    expect(forGood.trace.at(-1).position[0]).toBeLessThan(LIDAR.range);
    expect(forAWhile.result).toMatchObject({ outcome: 'reached', stops: [{ why: 'its sensor failed' }] });
  });
});

it('says why two drones with one goal time out', async () => {
  const drones = [0, 2].map((y) => ({ start: { position: [0, y, 1.5] }, goals: [{ position: [3, y, 1.5] }] }));
  const events = [at(0, { type: 'goals', goals: drones[0].goals, drone: 1 })];
  const { result } = await fly(hall({ ...RESTS, start: undefined, goals: undefined, drones, events, timeout: 6 }));
  expect(result).toMatchObject({ outcome: 'timeout', why: expect.stringContaining('has a goal in the same place') });
});

it('keeps the result of a mission that succeeded, however long the drone then waits', async () => {
  const flight = await open(hall({ ...RESTS, timeout: 5 }), { keepFlying: true });
  stepUntil(flight, ({ vehicle }) => vehicle.time > 6);
  expect(flight.result()).toMatchObject({ outcome: 'reached', passed: true });
});

it("tells of the trees that waypoints' clearings leave out", async () => {
  const goals = [2, 4, 6, 8, 10, 12].map((x) => ({ position: [x, 0, 1.5] }));
  const { placed } = (await open(hall({ goals, forest: { density: 0.3, clearing: 2.5 } }))).result();
  expect(placed.trees.placed).toBeLessThan(0.7 * placed.trees.asked);
});
