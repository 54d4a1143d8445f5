import { describe, expect, it } from 'vitest';
import { Random } from '../../src/math/random.js';
import { add, addScaled, boxContains, boxesOverlap, distance, growBox, lerp, sub } from '../../src/math/vec3.js';
import { shapeBounds, signedDistance } from '../../src/world/geometry.js';
import { ObstacleIndex } from '../../src/world/obstacle-index.js';

const point = (random, reach) => [0, 1, 2].map(() => random.between(-reach, reach));

function randomShape(random, reach) {
  const at = point(random, reach);
  const near = () => add(at, point(random, 1));
  const size = () => random.between(0.1, 1);
  return [
    { type: 'sphere', center: at, radius: size() },
    { type: 'capsule', from: at, to: near(), radius: size() },
    { type: 'cylinder', base: at, radius: size(), height: size() },
    { type: 'box', min: at, max: add(at, [size(), size(), size()]) },
    { type: 'triangle', a: at, b: near(), c: near() },
  ][random.index(5)];
}

/** A point of the solid, from three numbers in [0, 1]. */
function pointOf(shape, [u, v, w]) {
  const [cos, sin] = [Math.cos(2 * Math.PI * u), Math.sin(2 * Math.PI * u)];
  const outwards = [cos * Math.sin(Math.PI * v), sin * Math.sin(Math.PI * v), Math.cos(Math.PI * v)];
  if (shape.type === 'sphere') return addScaled(shape.center, outwards, shape.radius);
  if (shape.type === 'capsule') return addScaled(lerp(shape.from, shape.to, w), outwards, shape.radius);
  if (shape.type === 'box') return shape.min.map((x, i) => x + [u, v, w][i] * (shape.max[i] - x));
  if (shape.type === 'triangle') return lerp(lerp(shape.a, shape.b, u), shape.c, v);
  return add(shape.base, [v * shape.radius * cos, v * shape.radius * sin, w * shape.height]);
}

describe('signedDistance', () => {
  it('agrees with the nearest of many points of each shape, all within its bounds', () => {
    const random = new Random(1);
    const steps = Array.from({ length: 25 }, (_, i) => i / 24);
    for (let trial = 0; trial < 40; trial++) {
      const shape = randomShape(random, 1);
      const points = steps.flatMap((u) => steps.flatMap((v) => steps.map((w) => pointOf(shape, [u, v, w]))));
      const bounds = growBox(shapeBounds(shape), 1e-9);
      expect(points.every((p) => boxContains(bounds, p))).toBe(true);
      for (const from of [point(random, 4), point(random, 4)]) {
        const exact = signedDistance(shape, ...from);
        if (exact < 0.3) continue;
        const sampled = points.reduce((least, p) => Math.min(least, distance(p, from)), Infinity);
        expect(exact).toBeLessThanOrEqual(sampled + 1e-9);
        expect(exact).toBeGreaterThan(sampled - 0.04);
      }
    }
  });

  it.each([
    [{ type: 'ground', z: 1 }, -1],
    [{ type: 'box', min: [-1, -2, -0.25], max: [1, 2, 3] }, -0.25],
    [{ type: 'cylinder', base: [0.5, 0, -3], radius: 1, height: 6 }, -0.5],
    [{ type: 'capsule', from: [0, 0, 0.5], to: [0, 0, 0.5], radius: 2 }, -1.5],
    [{ type: 'triangle', a: [-1, 2, 0], b: [0, 2, 0], c: [1, 2, 0] }, 2],
  ])('is right inside solids and for degenerate shapes: %j', (shape, expected) => {
    expect(signedDistance(shape, 0, 0, 0)).toBeCloseTo(expected, 12);
  });
});

describe('ObstacleIndex', () => {
  it('agrees with brute force while obstacles come and go', () => {
    const random = new Random(2);
    const some = (count) =>
      Array.from({ length: count }, () => ({ ...randomShape(random, 8), id: `group-${random.index(30)}` }));
    let list = [
      { type: 'ground', z: -7, id: 'group-3' },
      { type: 'sphere', center: [0, 0, -107], radius: 101 },
      ...some(300),
    ];
    const index = new ObstacleIndex(list);
    for (let step = 0; step < 80; step++) {
      if (random.next() < 0.5) {
        const added = some(random.index(40));
        index.add(added);
        list = list.concat(added);
      } else {
        const id = `group-${random.index(30)}`;
        expect(index.remove(id)).toEqual(list.filter((o) => o.id === id));
        list = list.filter((o) => o.id !== id);
      }
      expect(index.all.length === list.length && index.all.every((o, i) => o === list[i])).toBe(true);
      for (let query = 0; query < 5; query++) {
        const p = point(random, query === 0 ? 100 : 9);
        expect(index.distance(p)).toBe(Math.min(...list.map((o) => signedDistance(o, ...p))));
        const box = { min: sub(p, [1, 2, 1]), max: p };
        expect(index.overlapping(box)).toEqual(list.filter((o) => boxesOverlap(shapeBounds(o), box)));
      }
    }
  });

  it('is infinitely far from nothing, and copes with many obstacles in one place', () => {
    expect(new ObstacleIndex([]).distance([0, 0, 0])).toBe(Infinity);
    const same = Array.from({ length: 5000 }, () => ({ type: 'sphere', center: [3, 0, 0], radius: 1 }));
    expect(new ObstacleIndex(same).distance([0, 0, 0])).toBe(2);
  });

  it('looks at as few obstacles on a long course as on a short one', () => {
    const looks = (count) => {
      let seen = 0;
      const trunk = (i) => ({
        type: 'sphere',
        center: [i % 7, i, 0],
        get radius() {
          seen++;
          return 0.2;
        },
      });
      const index = new ObstacleIndex(Array.from({ length: count }, (_, i) => trunk(i)));
      seen = 0;
      for (let y = 0; y < 100; y++) index.distance([3, y, 1]);
      return seen;
    };
    expect(looks(20_000)).toBeLessThan(1.5 * looks(200));
  });
});
