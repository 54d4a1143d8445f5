import { expect, it } from 'vitest';
import { Random } from '../../src/math/random.js';
import { createSearch } from '../../src/planner/search/query.js';
import { pointOn, toPiece } from '../../src/planner/trajectory/edge.js';
import { chainPatch } from '../../src/planner/trajectory/patch.js';
import { patchEdges } from '../../src/planner/trajectory/patch.js';
import { canSlowDown, leastSlowDown, slowDown } from '../../src/planner/trajectory/slow-down.js';
import { expectSound, measure, randomState, setUp } from './support.js';

const limits = { velocity: 5, acceleration: 7, jerk: 15 };
const FACTORS = Array.from({ length: 60 }, (_, i) => 1.05 ** i);

function randomChain(random, end = randomState(random, [4, 0, 0])) {
  const states = [randomState(random), randomState(random), end];
  const knots = states.map((state) => ({ state, duration: random.between(0.6, 1.5) }));
  return chainPatch(randomState(random, [4, 0, 0]), knots, 1);
}

/** By sampling: the factor at which the nearest limit is just met. */
const neededFor = (edges) =>
  Math.max(...Object.values(limits).map((limit, k) => (measure(edges.map(toPiece)).peaks[k] / limit) ** (1 / (k + 1))));

it('finds the least factor that meets the limits, and keeps the curve', () => {
  const random = new Random(1);
  for (let trial = 0; trial < 30; trial++) {
    const patch = randomChain(random);
    const before = patchEdges(patch);
    const factor = leastSlowDown(before, limits, FACTORS);
    expect(factor).toBeGreaterThanOrEqual(neededFor(before));
    expect(factor).toBeLessThan(1.06 * neededFor(before));
    expect(leastSlowDown(before, limits, [factor / 1.1])).toBeUndefined();

    expect(canSlowDown(patch)).toBe(true);
    slowDown(patch, factor);
    const after = patchEdges(patch);
    expect(neededFor(after)).toBeCloseTo(neededFor(before) / factor, 1);
    after.forEach((edge, i) =>
      pointOn(edge, 0.3 * edge[0]).forEach((x, axis) =>
        expect(x).toBeCloseTo(pointOn(before[i], 0.3 * before[i][0])[axis], 9),
      ),
    );
  }
});

it('leaves alone a chain that ends in motion', () => {
  const random = new Random(2);
  expect(canSlowDown(randomChain(random, randomState(random)))).toBe(false);
});

it('gives a sound first plan in an open forest without a step of deformation', () => {
  const prepared = setUp('benchmark/forest-sparse-2');
  const search = createSearch(prepared.context, prepared.level.start, prepared.level.goals);
  while (!search.best) search.iterate();
  expectSound(prepared, search.best);
  // One step of Gauss–Newton on this path alone takes about 50.
  expect(search.setup.problem.meter.spent.deformation).toBeLessThan(30);
});
