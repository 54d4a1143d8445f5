import { expect, test } from 'vitest';
import { createScale } from '../../src/charts/scale.js';

test('a linear scale rounds its data outwards', () => {
  const scale = createScale({}, [0.3, NaN, 9.2], [300, 0]);
  expect([scale.domain, scale.ticks, scale(5)]).toEqual([[0, 10], [0, 2, 4, 6, 8, 10], 150]);
});

test.each([[[]], [[0]], [[7, 7]]])('the values %j still give an axis', (values) => {
  for (const log of [false, true]) {
    const { domain, ticks } = createScale({ log }, values, [0, 300]);
    expect(domain[1]).toBeGreaterThan(domain[0]);
    expect(ticks.length).toBeGreaterThan(1);
  }
});

test.each([2, 5, 30, 100, 3000, 1e6])('a logarithmic axis from 1 to %d has room for its labels', (high) => {
  const scale = createScale({ log: true, domain: [1, high] }, [], [0, 440]);
  expect(scale(Math.sqrt(high))).toBeCloseTo(220, 6);
  expect(scale.ticks.length).toBeGreaterThan(2);
  scale.ticks.slice(1).forEach((tick, i) => expect(scale(tick) - scale(scale.ticks[i])).toBeGreaterThan(25));
});
