import { describe, expect, test } from 'vitest';
import keepAway from '../../examples/keep-away.mjs';
import { createPlanner, setpointAt } from '../../src/exports/planner.js';
import { createFlight, InputError } from '../../src/exports/simulation.js';
import { gap, measure, size, stepUntil } from './support.js';
import { drone } from './swarm-support.js';

/** What the example forbids. */
const BALL = { type: 'sphere', center: [0, 0, 1.5], radius: 3 };
const PRESETS = ['fast', 'paper'];
const bounds = { min: [-5, -5, 0], max: [5, 5, 3] };

/** 8 m, straight through the ball. */
const crossing = (preset = 'fast', fields = {}) => ({
  version: 1,
  bounds,
  ...(!fields.drones && drone([-4, 0.2, 1.5], [4, 0, 1.5])),
  planner: { preset, rests: true, workPerTick: 100 },
  timeout: 20,
  ...fields,
});

/** Flies to the end, or under an order for some seconds. */
async function fly(level, terms, order, seconds = Infinity) {
  const flight = await createFlight(level, { terms, keepFlying: order !== undefined });
  if (order) flight.apply(order);
  stepUntil(flight, ({ vehicle }) => vehicle.time >= seconds);
  flight.dispose();
  return flight;
}

/** The least distance from any drone's path to a shape, m. */
const nearest = ({ traces }, shape = BALL) => Math.min(...traces.map((trace) => measure(trace, [shape]).clearance));

/** The flight with the example, once it has been seen to keep it, and to break it without. */
async function expectKept(level, order, seconds) {
  expect(nearest(await fly(level, [], order, 1.6))).toBeLessThan(-0.5);
  const flight = await fly(level, [keepAway], order, seconds);
  expect(nearest(flight)).toBeGreaterThanOrEqual(0);
  return flight;
}

const samplesOf = ({ pieces, duration }) =>
  Array.from({ length: 1001 }, (_, i) => setpointAt(pieces, (duration * i) / 1000));

describe.each(PRESETS)('under %s, the example holds', (preset) => {
  test.each([
    ['on a known map', {}],
    ['with a lidar', { sensor: { type: 'lidar', range: 5, rate: 5 } }],
    ['in a swarm', { drones: [drone([-4, 0.2, 1.5], [4, 0.5, 1.5]), drone([4, -0.3, 1.5], [-4, -0.6, 1.5])] }],
  ])('%s', async (_, fields) => {
    expect((await expectKept(crossing(preset, fields))).outcome).toBe('reached');
  });

  test('under a stick that is driven straight at it', async () => {
    const level = crossing(preset, { start: { position: [-4.8, 0, 1.5] } });
    expect(nearest(await expectKept(level, { type: 'velocity', velocity: [5, 0, 0] }, 3))).toBeLessThan(0.5);
  });

  test('when following a target through it', async () => {
    const order = { type: 'follow', position: [-3.5, 0.2, 1.5], velocity: [2, 0, 0] };
    expect((await expectKept(crossing(preset), order, 6)).snapshot.vehicle.position[0]).toBeGreaterThan(3);
  });

  test('for a landing into it', async () => {
    const level = crossing(preset, {
      bounds: { min: [-2, -2, -1], max: [2, 2, 6] },
      ...drone([0.5, 0, 5.2], [1, 0, 5.2]),
      obstacles: [{ type: 'ground', z: 0 }],
    });
    const flight = await expectKept(level, { type: 'land' }, 4);
    expect(flight.snapshot.mode).toBe('hovering');
    expect(flight.record().events.map(({ type }) => type)).toEqual(['land', 'no-ground']);
  });

  test('for a take-off into it', async () => {
    const level = crossing(preset, {
      bounds: { min: [-2, -2, -4], max: [2, 2, 3] },
      ...drone([0, 0, -3], [1, 0, -3]),
      obstacles: [{ type: 'ground', z: -3.5 }],
    });
    const flight = await expectKept(level, { type: 'take-off', height: 5 }, 4);
    expect([flight.snapshot.mode, nearest(flight) < 0.1]).toEqual(['hovering', true]);
  });

  test('in a single plan', () => {
    const [free, kept] = [[], [keepAway]].map((terms) =>
      createPlanner(crossing(preset), { terms }).plan({ budget: { iterations: 200 } }),
    );
    const least = (plan) => Math.min(...samplesOf(plan).map(({ position }) => gap(position, BALL.center)));
    expect([free.status, kept.status]).toEqual(['solved', 'solved']);
    expect(least(free)).toBeLessThan(2.5);
    expect(least(kept)).toBeGreaterThanOrEqual(3);
  });
});

test.each([
  ['a goal inside a constraint', { goals: [{ position: [1, 0, 1.5] }] }],
  ['a way that it walls off', { bounds: { min: [-5, -2, 0], max: [5, 2, 3] } }],
])('%s gives no-path', async (_, fields) => {
  const level = crossing('fast', fields);
  const flight = await fly(level, [keepAway]);
  expect(flight.outcome).toBe('no-path');
  expect(nearest(flight)).toBeGreaterThanOrEqual(0);
  expect(createPlanner(level, { terms: [keepAway] }).plan({ budget: { iterations: 200 } }).status).toBe('no-path');
});

test('a long wall that is only a constraint is routed round, and a real one behind it', async () => {
  const wall = { type: 'box', min: [-0.1, -20, -9], max: [0.1, 6, 9] };
  const term = {
    distance(position) {
      const beyond = position.map((x, i) => Math.max(wall.min[i] - x, x - wall.max[i]));
      return size(beyond.map((x) => Math.max(0, x))) + Math.min(0, Math.max(...beyond));
    },
  };
  const level = crossing('fast', {
    bounds: { min: [-5, -8, 0], max: [5, 8, 3] },
    ...drone([-1.5, -6, 1.5], [1.5, -6, 1.5]),
    obstacles: [{ type: 'box', min: [0, 0, -1], max: [3.5, 0.3, 4] }],
  });
  // Too few for samples to find the way, so the cell search must.
  const budget = { iterations: 30 };
  expect(createPlanner(level, { terms: [term] }).plan({ budget }).status).toBe('solved');
  const flight = await fly(level, [term]);
  expect(flight.result().time).toBeLessThan(10);
  expect(flight.outcome).toBe('reached');
  expect(nearest(flight, wall)).toBeGreaterThan(0);
});

describe.each(PRESETS)('under %s, a cost', (preset) => {
  const midway = ({ trace }) => trace.find(({ position }) => position[0] >= 0);
  const level = crossing(preset);
  const flights = (term) => Promise.all([[], [term]].map((terms) => fly(level, terms)));

  test('for height lowers the flight', async () => {
    const [free, low] = await flights({ residual: ([, , z]) => 2 * Math.max(0, z - 0.5) });
    expect(low.outcome).toBe('reached');
    expect(midway(low).position[2]).toBeLessThan(midway(free).position[2] - 0.3);
  });

  test('for speed in a region slows the flight there', async () => {
    const share = (x) => Math.max(0, 1 - (x / 3) ** 2);
    const [free, slow] = await flights({ residual: ([x], velocity) => 2 * share(x) * Math.max(0, size(velocity) - 1) });
    expect(slow.outcome).toBe('reached');
    expect(size(midway(slow).velocity)).toBeLessThan(0.7 * size(midway(free).velocity));
  });
});

describe('a bad term is named by its index', () => {
  const hop = crossing('fast', { goals: [{ position: [-3, 0, 1.5] }] });
  const nowhere = { distance: () => Infinity };

  test.each([
    [null, 'a term must be an object with a method distance'],
    [() => 1, 'a term must be an object'],
    [{ cost: () => 1 }, 'a term must be an object'],
    [{ distance: 3, residual: () => 0 }, 'a term must be an object'],
    [{ distance: () => NaN }, 'distance must return a finite number, not NaN, at ['],
    [{ distance: () => -Infinity }, 'distance must return a finite number, not -Infinity'],
    [{ distance: () => '3' }, 'distance must return a finite number, not text'],
    [{ residual: () => Infinity }, 'residual must return a finite number, not Infinity'],
    [{ residual: async () => 0 }, 'residual must return a finite number, not a promise'],
    [{ residual: () => JSON.parse('') }, 'residual threw at ['],
  ])('%#: %s', async (term, cause) => {
    const terms = [nowhere, term];
    const error = await fly(hop, terms).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toContain(`terms[1]: ${cause}`);
    expect(() => createPlanner(hop, { terms }).plan({ budget: { iterations: 20 } })).toThrow(`terms[1]: ${cause}`);
  });

  test('but for one that is not in a list', async () => {
    await expect(fly(hop, keepAway)).rejects.toThrow('terms: must be a list');
  });

  test('and a distance of Infinity is none, but is counted in the record', async () => {
    const [free, bound] = [await fly(hop, []), await fly(hop, [nowhere])];
    expect(bound.outcome).toBe('reached');
    expect(bound.record().flownWith).toEqual({ ...free.record().flownWith, terms: 1 });
    expect(free.record().flownWith).not.toHaveProperty('terms');
  });
});
