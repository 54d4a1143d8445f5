import { expect, test } from 'vitest';
import { Wind } from '../../src/vehicle/wind.js';

// MIL-F-8785C at low altitude, for a height of 10 ft.
const FACTOR = 0.177 + 0.000823 * 10;
const LENGTHS = [3.048 / FACTOR ** 1.2, 3.048 / FACTOR ** 1.2, 3.048];
const DEVIATIONS = [2, 2, 2 * FACTOR ** 0.4];

/** Gusts along the wind, across it and upward, as met while hovering in 5 m/s along y. */
function gusts(seed, count, dt) {
  const wind = new Wind({ mean: [0, 5, 0], gust: 2 }, seed);
  return Array.from({ length: count }, () => {
    wind.advance([0, 0, 0], dt);
    return [wind.velocity[1] - 5, wind.velocity[0], wind.velocity[2]];
  });
}
const mean = (values) => values.reduce((sum, x) => sum + x, 0) / values.length;

test("gusts have Dryden's variance and autocorrelation", () => {
  const dt = 0.3;
  const samples = gusts(1, 150_000, dt);
  for (const axis of [0, 1, 2]) {
    const series = samples.map((gust) => gust[axis] / DEVIATIONS[axis]);
    expect(Math.abs(mean(series))).toBeLessThan(0.05);
    for (const lag of [0, 1, 4, 15, 40]) {
      const s = (5 * lag * dt) / LENGTHS[axis];
      const wanted = (axis === 0 ? 1 : 1 - s / 2) * Math.exp(-s);
      expect(Math.abs(mean(series.slice(lag).map((x, i) => x * series[i])) - wanted)).toBeLessThan(0.05);
    }
  }
});

test("they are at full strength from the first instant, and stay so at a flight's small steps", () => {
  const runs = Array.from({ length: 1500 }, (_, seed) => gusts(seed, 60, 0.01));
  for (const row of [0, 59]) {
    DEVIATIONS.forEach((deviation, axis) => {
      expect(Math.sqrt(mean(runs.map((run) => run[row][axis] ** 2))) / deviation).toBeCloseTo(1, 1);
    });
  }
});

test('a seed repeats its gusts, and a steady wind has none', () => {
  expect(gusts(3, 10, 0.01)).toEqual(gusts(3, 10, 0.01));
  expect(gusts(3, 10, 0.01)).not.toEqual(gusts(4, 10, 0.01));
  const steady = new Wind({ mean: [1, 2, 0], gust: 0 }, 1);
  steady.advance([5, 0, 0], 1);
  expect(steady.velocity).toEqual([1, 2, 0]);
});
