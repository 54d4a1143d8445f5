import { describe, expect, it } from 'vitest';
import { MinHeap } from '../../src/math/min-heap.js';
import * as portable from '../../src/math/portable.js';
import { Random } from '../../src/math/random.js';
import { rootsBetween } from '../../src/math/roots.js';
import { SkylineSystem } from '../../src/math/skyline.js';
import { setpointAt, slicePieces, totalDuration } from '../../src/math/trajectory.js';

const draws = (count, draw) => Array.from({ length: count }, draw);

describe('portable functions', () => {
  it("agree with the engine's own", () => {
    const random = new Random(1);
    for (let i = 0; i < 2000; i++) {
      const [x, y] = draws(2, () => random.between(-50, 50));
      expect(portable.sin(x)).toBeCloseTo(Math.sin(x), 14);
      expect(portable.cos(x)).toBeCloseTo(Math.cos(x), 14);
      expect(portable.atan2(y, x)).toBeCloseTo(Math.atan2(y, x), 14);
      expect(portable.exp(x) / Math.exp(x)).toBeCloseTo(1, 14);
      expect(portable.log(Math.exp(x))).toBeCloseTo(x, 13);
    }
  });
});

describe('random numbers', () => {
  it('repeat for a seed and stream, and differ otherwise', () => {
    const first = (...args) => new Random(...args).next();
    expect(first(7, 'a')).toBe(first(7, 'a'));
    expect(new Set([first(7, 'a'), first(7, 'b'), first(8, 'a'), first(7 + 2 ** 32, 'a')]).size).toBe(4);
  });

  it('have the moments of a normal distribution', () => {
    const random = new Random(2);
    const values = draws(50_000, () => random.normal());
    const moment = (power) => values.reduce((sum, x) => sum + x ** power, 0) / values.length;
    expect(Math.abs(moment(1))).toBeLessThan(0.02);
    expect(Math.abs(moment(2) - 1)).toBeLessThan(0.03);
    expect(Math.abs(moment(4) - 3)).toBeLessThan(0.2);
  });
});

it('finds the roots that a polynomial was built from', () => {
  const random = new Random(3);
  for (let trial = 0; trial < 300; trial++) {
    let root = random.between(-6, 1);
    const wanted = draws(6, () => (root += random.between(0.2, 2.5)));
    const coeffs = wanted.reduce((p, r) => [...p, 0].map((c, i) => (p[i - 1] ?? 0) - r * c), [1]);
    const roots = new Float64Array(6);
    const count = rootsBetween(Float64Array.from(coeffs), 0.05, 8, roots);
    const inside = wanted.filter((r) => r > 0.05 && r < 8);
    expect(count).toBe(inside.length);
    inside.forEach((r, i) => expect(roots[i]).toBeCloseTo(r, 6));
  }
});

it('pops a heap in sorted order', () => {
  const random = new Random(4);
  const priorities = draws(1000, () => random.next());
  const heap = new MinHeap();
  priorities.forEach((priority, item) => heap.push(item, priority));
  expect(draws(1000, () => priorities[heap.pop()])).toEqual(priorities.toSorted((a, b) => a - b));
});

it('solves a skyline system', () => {
  const random = new Random(5);
  const firstColumns = draws(30, (_, row) => Math.max(0, row - random.index(8)));
  const system = new SkylineSystem();
  system.reshape(firstColumns);
  const dense = draws(30, () => new Array(30).fill(0));
  firstColumns.forEach((first, row) => {
    for (let column = first; column <= row; column++) {
      const value = column === row ? 20 : random.between(-1, 1);
      system.values[system.rowOffset[row] + column] = dense[row][column] = dense[column][row] = value;
    }
  });
  const b = Float64Array.from(draws(30, () => random.normal()));
  const x = new Float64Array(30);
  expect(system.solve(b, x)).toBe(true);
  dense.forEach((row, i) => expect(row.reduce((sum, a, j) => sum + a * x[j], 0)).toBeCloseTo(b[i], 12));
});

it('slices a trajectory without changing its curve', () => {
  const random = new Random(6);
  const pieces = draws(4, () => ({ duration: 1, coeffs: draws(3, () => draws(6, () => random.normal())) }));
  const slice = slicePieces(pieces, 0.7, 3.2);
  expect(totalDuration(slice)).toBeCloseTo(2.5, 12);
  for (const t of [0, 0.1, 0.9, 2.4]) {
    const [cut, whole] = [setpointAt(slice, t), setpointAt(pieces, t + 0.7)];
    for (const key of Object.keys(whole)) whole[key].forEach((x, i) => expect(cut[key][i]).toBeCloseTo(x, 9));
  }
});
