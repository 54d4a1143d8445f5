import { describe, expect, it } from 'vitest';
import { Random } from '../../src/math/random.js';
import { pieceAt } from '../../src/math/trajectory.js';
import { piecesCost, toPiece } from '../../src/planner/trajectory/edge.js';
import { patchEdges } from '../../src/planner/trajectory/patch.js';
import { createProblem } from '../../src/planner/objective/problem.js';
import { UNIT_PENALTY } from '../../src/planner/solver/tuning.js';
import { createBundleOptimizer, UnitObjective } from '../../src/planner/solver/unit-objective.js';

const LIMITS = { velocity: 5, acceleration: 7, jerk: 15 };

/** A world of one ball of radius 1, with its exact distance for a field. */
function problemWith(reach = 20, limits = LIMITS) {
  const distance = (x, y, z) => Math.hypot(x, y, z) - 1;
  const distanceAndGradient = (x, y, z, gradient) => {
    gradient.set([x, y, z].map((value) => value / Math.hypot(x, y, z)));
    return distance(x, y, z);
  };
  return createProblem(
    {
      map: { field: { truncation: Infinity, work: 0, distance, distanceAndGradient } },
      bounds: { min: [-reach, -reach, -reach], max: [reach, reach, reach] },
      limits,
      radius: 0.2,
      margin: 0,
      exactDistance: (point) => distance(...point),
      choice: {},
      seed: 1,
    },
    100,
  );
}

function randomPatch(random) {
  const free = [false, true, false, false];
  const states = free.map(() => Float64Array.from({ length: 9 }, (_, i) => random.normal() * (i < 3 ? 1.5 : 3)));
  const link = (from, to) => ({ from, to, duration: random.between(0.6, 2.5), weight: 1 + random.index(20) });
  return { states, free, links: [link(0, 1), link(1, 2), link(1, 3)] };
}

/** The paper's formula, term by term, with the hinges that were active. */
function plainObjective(problem, patch, active = new Set()) {
  const total = patch.links.reduce((sum, link) => sum + link.weight, 0);
  const { max } = problem.space.bounds;
  return patchEdges(patch).reduce((sum, edge, i) => {
    const piece = toPiece(edge);
    const { buffer, onset } = UNIT_PENALTY;
    const [from, to] = [0, piece.duration].map((t) => [0, 1].map((order) => pieceAt(piece, order, t)));
    const chord = Math.hypot(...to[0].map((x, axis) => x - from[0][axis]));
    const length = Math.max(1.1 * chord, piece.duration * Math.max(Math.hypot(...from[1]), Math.hypot(...to[1])));
    const samples = Math.max(6, Math.ceil(length / 0.5));
    let penalty = 0;
    const hinge = (name, excess, weight) => {
      if (excess > 0) active.add(name);
      penalty += weight * Math.max(0, excess);
    };
    // χ = 10⁴ for the time that half a metre takes.
    const weight = (1e4 * 0.48) / Math.max(2, length / piece.duration / 1.1);
    for (let j = 1; j <= samples; j++) {
      const point = pieceAt(piece, 0, (j / samples) * piece.duration);
      hinge('room', buffer - problem.space.room(...point), weight);
      point.forEach((x, axis) => hinge('bounds', Math.abs(x) - max[axis] + buffer, weight));
    }
    for (let j = 0; j <= 10; j++) {
      Object.entries(LIMITS).forEach(([key, limit], k) => {
        const excess = Math.hypot(...pieceAt(piece, k + 1, (j / 10) * piece.duration)) / limit - onset;
        hinge(key, excess, ((j % 10 === 0 ? 0.5 : 1) * 2e4 * piece.duration) / 10);
      });
    }
    return sum + (patch.links[i].weight / total) * (piecesCost([piece], 100) + penalty);
  }, 0);
}

describe('the unit objective', () => {
  it("equals the paper's formula with every kind of hinge active", () => {
    const random = new Random(1);
    const problem = problemWith(2.5);
    const objective = new UnitObjective(problem, true);
    const active = new Set();
    for (let round = 0; round < 30; round++) {
      const patch = randomPatch(random);
      // A fixed state that is over the speed limit would be eased down.
      patch.states[0].fill(1, 3, 6);
      const expected = plainObjective(problem, patch, active);
      objective.load(patch);
      const value = objective.evaluate(new Float64Array(objective.size), new Float64Array(objective.size));
      expect(value / expected).toBeCloseTo(1, 10);
    }
    expect([...active].sort()).toEqual(['acceleration', 'bounds', 'jerk', 'room', 'velocity']);
  });

  it.each([
    ['spatio-temporal', 12],
    ['spatial', 9],
  ])('has the gradient of finite differences: %s', (deform, size) => {
    const random = new Random(2);
    const objective = new UnitObjective(problemWith(2.5), deform === 'spatio-temporal');
    for (let round = 0; round < 20; round++) {
      objective.load(randomPatch(random));
      expect(objective.size).toBe(size);
      const x = Float64Array.from({ length: size }, () => random.normal() / 2);
      const gradient = new Float64Array(size);
      const value = objective.evaluate(x, gradient);
      const valueAt = (i, step) => objective.evaluate(x.with(i, x[i] + step), new Float64Array(size));
      gradient.forEach((slope, i) => {
        const difference = (valueAt(i, 1e-6) - valueAt(i, -1e-6)) / 2e-6;
        expect(Math.abs(slope - difference)).toBeLessThan(1e-6 * Math.abs(slope) + 1e-8 * value);
      });
    }
  });
});

describe('deforming a unit by the bundle method', () => {
  const state = (...values) => Float64Array.from({ length: 9 }, (_, i) => values[i] ?? 0);
  const costOf = (patch) => piecesCost(patchEdges(patch).map(toPiece), 100);
  /** From rest to rest over 5 m, by a node off to the side. */
  const detour = (y, aside) => ({
    states: [state(-2.5, y), state(0, y + aside, 0, 2), state(2.5, y)],
    free: [false, true, false],
    links: [0, 1].map((from) => ({ from, to: from + 1, duration: 2.2, weight: 1 })),
  });
  const deformed = (problem, patch, isTemporal = true) => {
    const optimize = createBundleOptimizer(problem, isTemporal);
    for (let pass = 0; pass < 10; pass++) optimize(patch);
    return patch;
  };
  // From rest to rest over d in T, the least ½∫|jerk|² is 360·d²/T⁵.
  const restToRest = (duration) => 100 * duration + (360 * 25) / duration ** 5;

  it('finds the closed-form optimum in the open', () => {
    const problem = problemWith(20, { ...LIMITS, jerk: 30 });
    expect(costOf(deformed(problem, detour(10, 1))) / restToRest(450 ** (1 / 6))).toBeCloseTo(1, 3);
  });

  it('keeps the durations, and the fixed states, when it is spatial', () => {
    const patch = deformed(problemWith(), detour(10, 1), false);
    expect(patch.links.map((link) => link.duration)).toEqual([2.2, 2.2]);
    expect([patch.states[0], patch.states[2]]).toEqual([state(-2.5, 10), state(2.5, 10)]);
    expect(costOf(patch) / restToRest(4.4)).toBeCloseTo(1, 4);
  });

  it('tightens a way round an obstacle without breaking a constraint', () => {
    const problem = problemWith();
    const patch = deformed(problem, detour(0, 2.5));
    expect(problem.checker.areValid(patchEdges(patch))).toBe(true);
    expect(costOf(patch)).toBeLessThan(0.9 * costOf(detour(0, 2.5)));
  });

  it('counts its work, and changes nothing once the budget is spent', () => {
    const problem = problemWith();
    deformed(problem, detour(10, 1));
    expect(problem.meter.total).toBeGreaterThan(0);
    problem.meter.stopAt(problem.meter.total);
    expect(deformed(problem, detour(10, 1))).toEqual(detour(10, 1));
  });
});
