import { expect, it } from 'vitest';
import { Random } from '../../src/math/random.js';
import { Meter } from '../../src/planner/meter.js';
import { moverCost } from '../../src/planner/objective/movers.js';
import { GaussNewton } from '../../src/planner/solver/gauss-newton.js';
import { Forecast } from '../../src/planner/space/forecast.js';
import { withinLimits } from '../../src/planner/trajectory/bezier-bounds.js';
import { createEdge, pointOn, solveEdge, stateAt } from '../../src/planner/trajectory/edge.js';
import { steerTowards } from '../../src/planner/trajectory/steer.js';

const LIMITS = { velocity: 5, acceleration: 7, jerk: 15 };
const EVERYWHERE = { min: [-99, -99, -99], max: [99, 99, 99] };
const CERTAIN = { position: 0, velocity: 0, acceleration: 0 };

/** A ball of 0.3 m that goes straight and is at a point at a time. */
const ballThrough = (point, time, velocity, uncertainty = CERTAIN) => ({
  id: 0,
  shape: { type: 'sphere', center: point.map((x, i) => x - velocity[i] * time), radius: 0.3 },
  offset: [{ duration: 4, coeffs: velocity.map((v) => [0, v]) }],
  uncertainty,
});

function forecastOf(movers) {
  const meter = new Meter({ work: 0 });
  const forecast = new Forecast(0.2, LIMITS, 100, meter);
  forecast.update(movers, EVERYWHERE);
  return { forecast, meter };
}

const cruising = (x, y = 0) => Float64Array.of(x, y, 0, 4, 0, 0, 0, 0, 0);

it('finds every contact that dense sampling does, at up to 60 m/s, and no near miss', () => {
  const random = new Random(1);
  const any = (size) => [0, 1, 2].map(() => random.between(-size, size));
  let contacts = 0;
  for (let i = 0; i < 300; i++) {
    const edge = solveEdge(createEdge(), cruising(0), Float64Array.of(6, ...any(1).slice(1), ...any(3), 0, 0, 0), 1.5);
    const [begins, t, velocity] = [random.between(0, 2), random.between(0, 1.5), any(i % 2 ? 35 : 2)];
    const ball = ballThrough(
      pointOn(edge, t).map((x) => x + random.between(-0.8, 0.8)),
      begins + t,
      velocity,
    );
    let least = Infinity;
    for (let s = 0; s <= 1.5; s += 2e-4) {
      const away = pointOn(edge, s).map((x, axis) => x - ball.shape.center[axis] - velocity[axis] * (begins + s));
      least = Math.min(least, Math.hypot(...away) - 0.5);
    }
    const contact = forecastOf([ball]).forecast.firstContact([edge], begins);
    if (least < 0) contacts++;
    if (least < 0 || least > 0.02) expect(contact < Infinity).toBe(least < 0);
  }
  expect(contacts).toBeGreaterThan(50);
});

it('grows a shape with its uncertainty, and holds it where its prediction ends', () => {
  const hover = Float64Array.of(4, 0.56, ...Array(17).fill(0));
  const doubtful = ballThrough([0, 0, 0], 0, [0, 0, 0], { position: 0, velocity: 0, acceleration: 1 });
  expect(forecastOf([{ ...doubtful, uncertainty: CERTAIN }]).forecast.firstContact([hover])).toBe(Infinity);
  expect(forecastOf([doubtful]).forecast.firstContact([hover])).toBeCloseTo(Math.sqrt(2 * 0.045), 1);
  const stopping = {
    ...ballThrough([-5, 0, 0], 0, [0, 0, 0]),
    offset: [{ duration: 1, coeffs: [[0, 5.5], [0], [0]] }],
  };
  expect(forecastOf([stopping]).forecast.firstContact([hover], 3)).toBe(3);
});

it('has the gradient of finite differences, by the states and by every earlier duration', () => {
  const problem = forecastOf([
    ballThrough([6, 0.5, 0.2], 1.45, [0.5, -1.5, 0]),
    ballThrough([10.3, -0.4, 0], 2.6, [-2, 1, 0]),
  ]);
  const patch = {
    states: [cruising(0), cruising(4, 0.1), cruising(8, -0.1), cruising(12)],
    free: [false, true, true, false],
    links: [0.95, 1.03, 1.01].map((duration, i) => ({ from: i, to: i + 1, duration, weight: 1 })),
    begins: 0.013,
  };
  const solver = new GaussNewton({ ...problem, rho: 100, objective: { terms: [moverCost(problem.forecast)] } }, true);
  // A round of no steps only evaluates.
  const valueOf = (chain) => solver.minimize(chain, { stiffness: 1, onset: 1, buffer: 0, steps: 0 });
  expect(valueOf(patch)).toBeGreaterThan(valueOf({ ...patch, begins: undefined }) + 1);
  valueOf(patch);
  const gradient = [...solver.gradient];
  const expectSlope = (column, change) => {
    const [up, down] = [1e-6, -1e-6].map((by) => {
      const changed = structuredClone(patch);
      change(changed, by);
      return valueOf(changed);
    });
    const slope = (up - down) / 2e-6;
    expect(Math.abs(slope)).toBeGreaterThan(1e-3);
    expect(gradient[column] / slope).toBeCloseTo(1, 2);
  };
  for (const i of [0, 1, 2]) expectSlope(10 * i, ({ links }, by) => (links[i].duration *= 1 + by));
  for (const i of [1, 2])
    for (let k = 0; k < 9; k++) expectSlope(10 * i - 9 + k, ({ states }, by) => (states[i][k] += by));
});

it.each([LIMITS, { velocity: 15, acceleration: 20, jerk: 100 }, { velocity: 5, acceleration: 7, jerk: 2 }])(
  'steers to a velocity within %j, and settles on it',
  (limits) => {
    let state = new Float64Array(9);
    for (const velocity of [
      [3, 2, 0],
      [-2, 1, 1],
      [0, 0, 0],
    ]) {
      for (let step = 0; step < 30; step++) {
        const edge = steerTowards(state, velocity, 0.4, limits);
        expect(withinLimits(edge, limits)).toBe(true);
        state = stateAt(edge, 0.4);
      }
      [...velocity, 0, 0, 0].forEach((x, i) => expect(state[3 + i]).toBeCloseTo(x, 9));
    }
  },
);

it('a berth makes a near pass dear without forbidding it, and costs nothing beyond itself', () => {
  const edge = solveEdge(createEdge(), cruising(0), cruising(6), 1.5);
  const passing = (room, berth) => forecastOf([{ ...ballThrough([3, 0.5 + room, 0], 0, [0, 0, 0]), berth }]).forecast;
  expect(passing(0.6, undefined).exposure([edge])).toBe(0);
  expect(passing(0.6, 0.7).exposure([edge])).toBeGreaterThan(0);
  expect(passing(0.6, 0.7).firstContact([edge])).toBe(Infinity);
  expect(passing(1.2, 0.7).exposure([edge])).toBe(0);
});
