import { expect, it } from 'vitest';
import { Random } from '../../src/math/random.js';
import { createProblem } from '../../src/planner/objective/problem.js';
import { chainPatch } from '../../src/planner/trajectory/patch.js';
import { EdgeModel, TIME } from '../../src/planner/objective/edge-model.js';
import { GaussNewton } from '../../src/planner/solver/gauss-newton.js';
import { PenaltyMethod } from '../../src/planner/solver/penalty-method.js';
import { randomState, setUp } from './support.js';

const ENVELOPE = { acceleration: 9, gravity: 9.81, thrust: 15, fall: 4, lean: 0.7, diveDrag: 0.6 };
const WALKER = {
  shape: { type: 'sphere', center: [0, 0, 0], radius: 1 },
  offset: [{ duration: 1, coeffs: [[0, 2], [0], [0]] }],
  uncertainty: { velocity: 0 },
};

it.each([
  ['on a known map', {}],
  ['on a sensed map', { exactDistance: undefined }],
  ['with a fixed camera', { exactDistance: undefined, narrowView: { above: 0.5, below: 0.1, isFixed: true } }],
  [
    "with a user's terms",
    { terms: [{ distance: ([x, y]) => 0.6 * x + 0.8 * y + 1, residual: ([, , z], [vx]) => z * vx }] },
  ],
  [
    'for a quadrotor with a coarse sensor in a crowd',
    { exactDistance: undefined, rayDensity: 1500 },
    ENVELOPE,
    [WALKER],
  ],
  ['for a quadrotor whose body rate bounds its jerk', {}, { ...ENVELOPE, jerk: 40 }],
])('has the gradient that finite differences give, %s', (_, knowledge, envelope = undefined, movers = []) => {
  const { context } = setUp('benchmark/forest-dense-1');
  context.limits = { ...context.limits, verticalVelocity: 2, envelope };
  const problem = createProblem({ ...context, ...knowledge }, 100);
  problem.caution.moveTo([0, 0, 0], 9, movers, movers.length > 0);
  const model = new EdgeModel(problem);
  model.setPenalties({ stiffness: 10, onset: 0.99, buffer: 0.025 });
  const random = new Random(1);
  let penalised = 0;
  for (let trial = 0; trial < 60; trial++) {
    const variables = [...randomState(random, [3, 4, 4]), ...randomState(random, [3, 4, 4]), 0];
    const duration = random.between(0.8, 3);
    const value = (x, derive) =>
      model.evaluate(
        Float64Array.from(x.slice(0, 9)),
        Float64Array.from(x.slice(9, 18)),
        duration * (1 + x[TIME]),
        0,
        { samples: 40, speed: 3, isPinned: false, gates: [], movers: [] },
        derive,
      );
    value(variables, true);
    if (model.penalty > 0) penalised++;
    const gradient = [...model.gradient].slice(0, TIME + 1);
    const size = Math.hypot(...gradient);
    gradient.forEach((slope, i) => {
      const [up, down] = [1e-7, -1e-7].map((h) => value(variables.with(i, variables[i] + h), false));
      expect(Math.abs((up - down) / 2e-7 - slope)).toBeLessThan(1e-5 * size);
    });
  }
  expect(penalised).toBeGreaterThan(30);
});

it('deforms a crooked path in free space into the closed-form optimum', () => {
  const { context } = setUp('edge/start-too-fast');
  const problem = createProblem({ ...context, limits: { velocity: 50, acceleration: 50, jerk: 500 } }, 100);
  const at = (x, y) => Float64Array.of(x, y, 2, 0, 0, 0, 0, 0, 0);
  const knots = [at(-8, 1), at(-5, -2), at(-2, 0)].map((state) => ({ state, duration: 1.5 }));
  const patch = chainPatch(at(-10, 0), knots, 1.5);
  const cost = new GaussNewton(problem, true).minimize(patch, {
    stiffness: 1,
    onset: 1,
    buffer: 0,
    steps: 100,
    tolerance: 1e-12,
  });
  // Rest to rest over a distance d: J = ρT + 360·d²/T⁵, least at T⁶ = 1800·d²/ρ.
  expect(cost).toBeCloseTo(1.2 * 100 * (18 * 64) ** (1 / 6), 3);
});

it('goes on with a deformation that the budget has cut short, and ends about where an unbroken one does', () => {
  const solveInTurnsOf = (work) => {
    const { context } = setUp('edge/start-too-fast');
    const problem = createProblem({ ...context, limits: { velocity: 2, acceleration: 3, jerk: 9 } }, 100);
    const at = (x, y) => Float64Array.of(x, y, 2, 0, 0, 0, 0, 0, 0);
    const knots = [at(-8, 1), at(-5, -2), at(-2, 0)].map((state) => ({ state, duration: 3 }));
    const [patch, progress] = [chainPatch(at(-10, 0), knots, 1), { round: 0, isCutShort: false }];
    const solver = new PenaltyMethod(problem, true);
    for (let turns = 1; turns < 100; turns++) {
      problem.meter.stopAt(problem.meter.total + work);
      const edges = solver.solve(patch, 'optimal', Infinity, progress);
      if (Array.isArray(edges)) return { turns, time: edges.reduce((sum, edge) => sum + edge[0], 0) };
      expect(progress.isCutShort).toBe(true);
    }
  };
  const [whole, broken] = [Infinity, 60].map(solveInTurnsOf);
  expect(broken.turns).toBeGreaterThan(2);
  expect(broken.time / whole.time).toBeCloseTo(1, 1);
});
