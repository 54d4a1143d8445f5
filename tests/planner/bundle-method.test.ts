import { describe, expect, it } from 'vitest';
import { Random } from '../../src/math/random.js';
import { aggregationWeights } from '../../src/planner/solver/bundle/aggregation.js';
import { BundleMethod } from '../../src/planner/solver/bundle/bundle-method.js';
import { LimitedMemoryMetric } from '../../src/planner/solver/bundle/metric.js';

// Each piece gives its value and its derivatives by two neighbouring variables.
const LQ = [(a, b) => [-a - b, -1, -1], (a, b) => [-a - b + a * a + b * b - 1, 2 * a - 1, 2 * b - 1]];
const CB3 = [
  (a, b) => [a ** 4 + b * b, 4 * a ** 3, 2 * b],
  (a, b) => [(2 - a) ** 2 + (2 - b) ** 2, 2 * a - 4, 2 * b - 4],
  (a, b) => [2 * Math.exp(b - a), -2 * Math.exp(b - a), 2 * Math.exp(b - a)],
];
const CRESCENT = [
  (a, b) => [a * a + (b - 1) ** 2 + b - 1, 2 * a, 2 * b - 1],
  (a, b) => [-a * a - (b - 1) ** 2 + b + 1, -2 * a, 3 - 2 * b],
];

const sumOfMaxima = (pieces) => (x, g) => {
  g.fill(0);
  let sum = 0;
  for (let i = 0; i + 1 < x.length; i++) {
    const [value, da, db] = pieces.map((piece) => piece(x[i], x[i + 1])).reduce((p, q) => (q[0] > p[0] ? q : p));
    sum += value;
    g[i] += da;
    g[i + 1] += db;
  }
  return sum;
};

const maximumOfSums = (pieces) => (x, g) => {
  const sums = pieces.map((piece) => sumOfMaxima([piece]));
  const values = sums.map((sum) => sum(x, g));
  return sums[values.indexOf(Math.max(...values))](x, g);
};

function maxq(x, g) {
  const largest = x.reduce((best, value, i) => (Math.abs(value) > Math.abs(x[best]) ? i : best), 0);
  g.fill(0)[largest] = 2 * x[largest];
  return x[largest] ** 2;
}

const PROBLEMS = [
  { name: 'MAXQ', evaluate: maxq, start: (i, n) => (i < n / 2 ? i + 1 : -i - 1), least: () => 0 },
  { name: 'chained LQ', evaluate: sumOfMaxima(LQ), start: () => -0.5, least: (n) => -(n - 1) * Math.SQRT2 },
  { name: 'chained CB3 I', evaluate: sumOfMaxima(CB3), start: () => 2, least: (n) => 2 * (n - 1) },
  { name: 'chained CB3 II', evaluate: maximumOfSums(CB3), start: () => 2, least: (n) => 2 * (n - 1) },
  { name: 'chained crescent I', evaluate: maximumOfSums(CRESCENT), start: (i) => (i % 2 ? 2 : -1.5), least: () => 0 },
];

describe('the bundle method', () => {
  for (const { name, evaluate, start, least } of PROBLEMS) {
    it.each([2, 10, 100])(`finds the minimum of ${name} in %i variables`, (size) => {
      const x = Float64Array.from({ length: size }, (_, i) => start(i, size));
      const result = new BundleMethod().minimize({ size, evaluate }, x);
      expect(result.value).toBe(evaluate(x, new Float64Array(size)));
      expect(Math.abs(result.value - least(size)) / (1 + Math.abs(least(size)))).toBeLessThan(1e-5);
    });
  }

  it('proves a kink to be the minimum by null steps alone', () => {
    const x = new Float64Array(2);
    const evaluate = ([a, b], g) => {
      g.set([a >= 0 ? 1 : -1, b >= 0 ? 3 : -3]);
      return Math.abs(a) + 3 * Math.abs(b);
    };
    const result = new BundleMethod().minimize({ size: 2, evaluate }, x);
    expect(result).toMatchObject({ ending: 'converged', value: 0, seriousSteps: 0 });
    expect(result.nullSteps).toBeGreaterThan(0);
  });

  it('backs away from where the function is not a number', () => {
    const x = Float64Array.of(3);
    const evaluate = ([a], g) => {
      g[0] = 100 * (1 - 1 / a);
      return 100 * (a - Math.log(a));
    };
    new BundleMethod().minimize({ size: 1, evaluate }, x);
    expect(x[0]).toBeCloseTo(1, 3);
  });

  it('stops when asked, no higher than it began', () => {
    let calls = 0;
    const x = new Float64Array(10).fill(2);
    const result = new BundleMethod({ shouldStop: () => ++calls > 3 }).minimize(
      { size: 10, evaluate: sumOfMaxima(CB3) },
      x,
    );
    expect(result.ending).toBe('stopped');
    expect(result.seriousSteps + result.nullSteps).toBe(3);
    expect(result.value).toBeLessThan(180);
  });
});

const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);

it('aggregates no worse than any point of a grid over the triangle', () => {
  const random = new Random(1);
  for (let round = 0; round < 200; round++) {
    const vectors = [0, 1, 2].map(() => [random.normal(), random.normal()]);
    if (round % 4 === 0) vectors[2] = vectors[0];
    const locality = Float64Array.of(0, random.next() / 4, random.next() / 4);
    const model = (weights) =>
      [0, 1].reduce((sum, axis) => sum + weights.reduce((s, w, i) => s + w * vectors[i][axis], 0) ** 2, 0) +
      2 * dot(weights, locality);
    const weights = new Float64Array(3);
    aggregationWeights(Float64Array.from(vectors.flatMap((a) => vectors.map((b) => dot(a, b)))), locality, weights);
    let least = Infinity;
    for (let i = 0; i <= 20; i++) {
      for (let j = 0; i + j <= 20; j++) least = Math.min(least, model([i / 20, j / 20, (20 - i - j) / 20]));
    }
    expect(Math.min(...weights)).toBeGreaterThanOrEqual(0);
    expect(dot(weights, [1, 1, 1])).toBeCloseTo(1, 12);
    expect(model(weights)).toBeLessThanOrEqual(least + 1e-12);
  }
});

it('keeps the metric positive definite and true to the last secant through BFGS and SR1 updates', () => {
  const random = new Random(2);
  const draw = () => Float64Array.from({ length: 6 }, () => random.normal());
  const metric = new LimitedMemoryMetric(6, 3);
  metric.reset(6);
  const times = (vector) => {
    const out = new Float64Array(6);
    metric.apply(out, vector);
    return out;
  };
  let sr1Updates = 0;
  for (let round = 0; round < 60; round++) {
    const aggregate = draw();
    const s = times(aggregate).map((value) => -value / 2);
    const u = s.map((value, i) => value * (i + 1) * 3);
    if (round % 3 === 0) metric.updateBfgs(s, u, true);
    else if (metric.updateSr1(s, u, times(u), aggregate)) sr1Updates++;
    else continue;
    times(u).forEach((value, i) => expect(value).toBeCloseTo(s[i], 9));
    const probe = draw();
    expect(dot(probe, times(probe))).toBeGreaterThan(0);
  }
  expect(sr1Updates).toBeGreaterThan(10);
});
