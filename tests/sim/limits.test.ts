import { expect, it } from 'vitest';
import { Random } from '../../src/math/random.js';
import { setpointAt, totalDuration } from '../../src/math/trajectory.js';
import { brake } from '../../src/planner/commit/brake.js';
import { withinLimits } from '../../src/planner/trajectory/bezier-bounds.js';
import { createEdge, solveEdge, stateAt } from '../../src/planner/trajectory/edge.js';
import { assertFlyable } from '../../src/sim/flyable.js';
import { parseAction } from '../../src/world/input/read-level.js';
import { expectSoundTrace, fly, hall, open, size } from './support.js';

const LIMITS = { velocity: 50, acceleration: 70, jerk: 1500, verticalVelocity: 2 };
const steepest = (states) => Math.max(...states.map(({ velocity }) => Math.abs(velocity[2])));

it('judges the vertical speed of an edge as sampling does', () => {
  const random = new Random(1);
  const state = () => Float64Array.from({ length: 9 }, () => random.between(-1.9, 1.9));
  const verdicts = Array.from({ length: 200 }, () => {
    const edge = solveEdge(createEdge(), state(), state(), 1.5);
    const peak = Math.max(...Array.from({ length: 301 }, (_, i) => Math.abs(stateAt(edge, i / 200)[5])));
    if (Math.abs(peak - 2) > 1e-3) expect(withinLimits(edge, LIMITS)).toBe(peak < 2);
    return peak < 2;
  });
  expect(new Set(verdicts).size).toBe(2);
});

it('keeps the vertical limit in a stop, even one that swerves upwards', () => {
  const random = new Random(2);
  const limits = { velocity: 10, acceleration: 7, jerk: 15, verticalVelocity: 1 };
  for (let trial = 0; trial < 40; trial++) {
    const climb = random.between(-1, 1);
    // No more than can be ramped down in time.
    const gain = Math.sign(climb) * Math.sqrt(15 * (1 - Math.abs(climb))) * random.next();
    const from = { position: [0, 0, 0], velocity: [random.between(0, 9), 0, climb], acceleration: [0, 1, gain] };
    const stop = brake(from, limits, { swerve: [0, 0, random.between(-6, 6)] });
    const states = Array.from({ length: 201 }, (_, i) => setpointAt(stop, (totalDuration(stop) * i) / 200));
    expect(steepest(states)).toBeLessThanOrEqual(1.001);
    expect(size(states[200].velocity)).toBeLessThan(1e-6);
  }
});

it.each([{}, { search: 'astar' }])('climbs at the vertical limit with %j', async (planner) => {
  const flown = await fly(
    hall({
      start: { position: [0, 0, 0.5] },
      goals: [{ position: [3, 0, 2.5] }],
      limits: { verticalVelocity: 0.8 },
      planner,
    }),
  );
  expectSoundTrace(flown);
  expect(steepest(flown.trace)).toBeLessThanOrEqual(0.801);
  expect(flown.result.time).toBeLessThan(2 * (2 / 0.8) + 1);
});

it.each([
  ['on the way', { goals: [{ position: [6, 0, 1.5], yaw: 1.57 }] }, 3],
  ['on the spot', { goals: [{ position: [0, 0, 1.5], yaw: -3 }], vehicle: { model: 'quadrotor' } }, 2],
  [
    'with a camera',
    { goals: [{ position: [3, 0, 1.5], yaw: 3 }], sensor: { type: 'depth', resolution: 0.03, clearStart: 1 } },
    4,
  ],
])("turns to a goal's heading %s", async (_, fields, most) => {
  const { result, trace } = await fly(hall(fields));
  const [, , z, w] = trace.at(-1).attitude;
  expect(result.outcome).toBe('reached');
  expect(Math.cos(2 * Math.atan2(z, w) - fields.goals[0].yaw)).toBeGreaterThan(Math.cos(0.101));
  expect(result.time).toBeLessThan(most);
});

it('refuses a heading at a goal that is only passed', () => {
  const goals = [{ position: [6, 0, 1.5], yaw: 1, passRadius: 1 }];
  expect(() => hall({ goals })).toThrow('goals[0].yaw: needs a goal at rest');
  expect(() => parseAction({ type: 'goals', goals })).toThrow('goals[0].yaw: needs a goal at rest');
});

it.each([
  [[6, 0, 1.5], [0, 0, -2], { limits: { verticalVelocity: 1 } }, 'descends faster than limits.verticalVelocity'],
  [
    [6, 0, 1.5],
    [30, 0, 0],
    { limits: { velocity: 40 }, vehicle: { model: 'quadrotor', preset: 'crazyflie' } },
    'quadrotor',
  ],
  [[14, 0, 1.5], [4, 0, 0], {}, 'along x to stop after it'],
  [[6, -3, 1.5], [0, 4, 0], {}, 'along y to gain that speed'],
])('refuses a goal at %j with a velocity of %j', async (position, velocity, fields, cause) => {
  const goals = [{ position, velocity }];
  const message = new RegExp(`goals\\[0\\]\\.velocity: .*${cause}`);
  await expect(async () => open(hall({ ...fields, goals }))).rejects.toThrow(message);
  const flight = await open(hall(fields));
  expect(() => flight.apply({ type: 'goals', goals })).toThrow(message);
});

// It falls at 0.75 g at most, but can lean and climb at the level's 14 m/s².
const agile = (position, velocity) => ({
  bounds: { min: [-30, -3, 0], max: [15, 3, 40] },
  obstacles: [],
  limits: { velocity: 15, acceleration: 14, jerk: 15 },
  vehicle: { model: 'quadrotor', preset: 'hummingbird' },
  goals: [{ position, velocity }],
});

// A goal of 12 m/s is met at 8.8 m/s, which takes 2.8 m to gain or lose at 14 m/s², and 5.3 m at 0.75 g.
it.each([
  [[11, 0, 20], [12, 0, 0], undefined],
  [[13, 0, 20], [12, 0, 0], 'over 2.67 m along x to stop after it'],
  [[0, 0, 4], [0, 0, 12], undefined],
  [[0, 0, 36], [0, 0, 12], 'over 5.16 m along z to stop after it'],
  [[0, 0, 4], [0, 0, -12], undefined],
  [[0, 0, 36], [0, 0, -12], 'over 5.16 m along z to gain that speed'],
])("judges a quadrotor's room at %j for %j by its acceleration that way", (position, velocity, cause) => {
  const check = expect(() => assertFlyable(hall(agile(position, velocity))));
  if (cause) check.toThrow(cause);
  else check.not.toThrow();
});
