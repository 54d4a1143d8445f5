import { describe, expect, test } from 'vitest';
import { safeFieldValue, VOXEL } from '../../src/field/distance-field.js';
import { KnownMap } from '../../src/field/known-map.js';
import { Random } from '../../src/math/random.js';
import { add, boxContains, growBox, type Vec3 } from '../../src/math/vec3.js';
import { signedDistance } from '../../src/world/geometry.js';
import { ObstacleIndex } from '../../src/world/obstacle-index.js';
import { cornerValues, countDifferences, knownMapDrift, pointIn, randomShape, ROOM, SHAPES } from './cases.js';

const mapOf = (list, bounds = ROOM, radius = 0.2) =>
  new KnownMap({ obstacles: new ObstacleIndex(list), bounds, radius });
const clutter = (random, count) => Array.from({ length: count }, () => randomShape(random, growBox(ROOM, 0.6)));

function occupied(map, box = ROOM): Vec3[] {
  const flat = map.occupiedVoxels(box);
  return Array.from({ length: flat.length / 3 }, (_, i) => [...flat.subarray(3 * i, 3 * i + 3)] as Vec3);
}

/** Whether a cube holds a point within 0.5 mm of the shape, by halving. */
function cubeMeets(shape, [x, y, z], half = VOXEL / 2) {
  const distance = signedDistance(shape, x, y, z);
  if (distance > half * Math.sqrt(3)) return false;
  if (distance < 5e-4) return true;
  const h = half / 2;
  return [0, 1, 2, 3, 4, 5, 6, 7].some((n) =>
    cubeMeets(shape, [x + (n & 1 ? h : -h), y + (n & 2 ? h : -h), z + (n & 4 ? h : -h)], h),
  );
}

describe('occupancy', () => {
  test.each(SHAPES)('a %s occupies the voxels that it overlaps and no others', (type) => {
    const random = new Random(1, type);
    const box = { min: [-0.55, -0.55, 0.75], max: [0.55, 0.55, 1.85] } as typeof ROOM;
    let count = 0;
    for (let trial = 0; trial < 15; trial++) {
      const shape = randomShape(random, box, type, 0.9);
      const marked = new Set(occupied(mapOf([shape]), box).map((p) => p.map((x) => Math.floor(x * 10)).join()));
      count += marked.size;
      const wrong = [];
      for (let n = 0; n < 12 ** 3; n++) {
        const voxel = [(n % 12) - 6, (Math.floor(n / 12) % 12) - 6, Math.floor(n / 144) + 7];
        const centre = voxel.map((x) => (x + 0.5) / 10) as Vec3;
        // A cube shrunk by 1 mm that meets the shape proves an overlap.
        if (marked.has(voxel.join()) ? !cubeMeets(shape, centre) : cubeMeets(shape, centre, 0.049)) wrong.push(voxel);
      }
      expect(wrong, JSON.stringify(shape)).toEqual([]);
    }
    expect(count).toBeGreaterThan(100);
  });

  test('faces on voxel boundaries do not spill over, and flat things there still count', () => {
    expect(occupied(mapOf([{ type: 'box', min: [0.1, 0.3, 0.7], max: [0.3, 0.6, 1.1] }]))).toHaveLength(2 * 3 * 4);
    expect(mapOf([{ type: 'ground', z: 0.3 }]).field.distance(0.33, 0.1, 0.55)).toBeCloseTo(0.25, 4);
    for (const z of [1.4, 1.4 + 1e-7, 1.4 - 1e-7]) {
      const triangle = { type: 'triangle', a: [-1, -1, z], b: [1, -1, z], c: [0, 1, z] };
      expect(mapOf([triangle]).field.distance(0, 0, 1.7)).toBeCloseTo(0.3, 4);
    }
  });
});

describe('field', () => {
  test.each([0.2, 1.3])('never promises more clearance than there is, for a radius of %f m', (radius) => {
    for (let seed = 0; seed < 6; seed++) {
      const random = new Random(seed);
      const obstacles = new ObstacleIndex(clutter(random, 10));
      const { field } = new KnownMap({ obstacles, bounds: ROOM, radius });
      expect(field.truncation).toBeGreaterThanOrEqual(radius + 0.55);
      let [overstated, understated] = [-1, -1];
      for (let n = 0; n < 4000; n++) {
        const point = pointIn(random, ROOM);
        const truth = Math.max(0, obstacles.distance(point));
        const value = field.distance(...point);
        overstated = Math.max(overstated, value - safeFieldValue(truth));
        if (truth > 0) understated = Math.max(understated, Math.min(truth, field.truncation) - value);
      }
      expect(overstated).toBeLessThanOrEqual(1e-6);
      expect(understated).toBeLessThan(1.5 * Math.sqrt(3) * VOXEL);
    }
  });

  test('is negative inside, and its gradient leads out', () => {
    const gradient = new Float64Array(3);
    const { field } = mapOf([{ type: 'box', min: [-1, -1, 0], max: [1, 1, 2] }]);
    expect(field.distanceAndGradient(0.65, 0.02, 1.03, gradient)).toBeCloseTo(-0.35, 4);
    [1, 0, 0].forEach((x, axis) => expect(gradient[axis]).toBeCloseTo(x, 3));
    expect(field.distance(0, 0, 1)).toBe(-field.truncation);
  });

  test('gradients agree with finite differences, beyond the bounds too', () => {
    const random = new Random(3);
    const { field } = mapOf(clutter(random, 20));
    const gradient = new Float64Array(3);
    for (let n = 0; n < 1000; n++) {
      const point = pointIn(random, growBox(ROOM, 0.7));
      expect(field.distanceAndGradient(...point, gradient)).toBeCloseTo(field.distance(...point), 12);
      for (const axis of [0, 1, 2]) {
        const at = (step) => field.distance(...(point.with(axis, point[axis] + step) as Vec3));
        expect(gradient[axis]).toBeCloseTo((at(1e-8) - at(-1e-8)) / 2e-8, 5);
      }
    }
  });

  test('is the same built in blocks, tile by tile, and at UTM coordinates', () => {
    const trunk = (at) => [{ type: 'cylinder', base: add(at, [0.33, 0.21, 0.04]), radius: 0.31, height: 1.5 }];
    const utm: Vec3 = [512_000, 5_400_000, 300];
    const built = mapOf(trunk([0, 0, 0]), growBox(ROOM, 5));
    built.build();
    const near = mapOf(trunk([0, 0, 0]));
    const far = mapOf(trunk(utm), { min: add(ROOM.min, utm), max: add(ROOM.max, utm) });
    expect(countDifferences(cornerValues(built), cornerValues(near))).toBe(0);
    expect(built.field.work).toBe(0);
    const random = new Random(4);
    for (let n = 0; n < 500; n++) {
      const point = pointIn(random, ROOM);
      expect(far.field.distance(...add(point, utm))).toBeCloseTo(near.field.distance(...point), 7);
    }
  });

  test('answers anywhere', () => {
    const { field } = mapOf([{ type: 'ground', z: 0 }]);
    expect(field.distance(NaN, 0, 1)).toBeNaN();
    expect(field.distance(1e300, -Infinity, 0.5)).toBeCloseTo(0.5, 4);
    expect(field.distance(0, 0, -50)).toBeLessThan(0);
    expect(field.cornerDistance(1e9, 1e9, 3)).toBeCloseTo(0.3, 4);
  });

  test('a huge level costs only what is asked of it, and distant tiles are not mixed up', () => {
    const posts = Array.from({ length: 40 }, (_, i) => ({ type: 'sphere', center: [i * 409.6, 50, 5], radius: 0.3 }));
    const map = mapOf(
      posts.filter((_, i) => i < 32),
      { min: [-10, 0, 0], max: [20_000, 200, 1000] },
    );
    for (const round of [0, 1]) {
      posts.forEach(({ center }, i) => expect(map.field.distance(...center) < 0, `${round} ${i}`).toBe(i < 32));
    }
    expect(map.field.work).toBeLessThan(40 * 300);
  });
});

describe('changes', () => {
  test.each([0, 1, 2, 3])('after any edits the field equals one built afresh (seed %i)', async (seed) => {
    expect(await knownMapDrift(seed, 10)).toBe(0);
  });

  test('only tiles near a change are computed again', () => {
    const obstacles = new ObstacleIndex([{ type: 'ground', z: 0 }]);
    const map = new KnownMap({ obstacles, bounds: { min: [0, 0, 0], max: [20, 5, 3] }, radius: 0.2 });
    map.build();
    obstacles.add([{ type: 'sphere', center: [3, 2, 1], radius: 0.3 }]);
    map.obstaclesChanged(obstacles.all.slice(1));
    for (let x = 6.5; x < 20; x++) map.field.distance(x, 2, 1);
    expect(map.field.work).toBe(0);
    expect(map.field.distance(3, 2, 1)).toBeLessThan(0);
    expect(map.field.work).toBeGreaterThan(0);
  });

  test('a prepaid field has the values and the work of a built one, through changes', () => {
    const random = new Random(7);
    const obstacles = new ObstacleIndex(clutter(random, 6));
    const [built, prepaid] = [0, 1].map(() => new KnownMap({ obstacles, bounds: ROOM, radius: 0.2 }));
    for (let step = 0; step < 40; step++) {
      const box = { min: ROOM.min, max: pointIn(random, ROOM) };
      built.field.build(box);
      prepaid.field.prepay(box);
      const added = step % 2 ? [randomShape(random, ROOM, undefined, 0.3)] : [];
      obstacles.add(added);
      for (const map of [built, prepaid]) map.obstaclesChanged(added);
      const point = pointIn(random, ROOM);
      expect(prepaid.field.distance(...point)).toBe(built.field.distance(...point));
      expect(prepaid.field.work).toBe(built.field.work);
    }
    expect(built.field.work).toBeGreaterThan(0);
  });

  test('changesSince covers every voxel that changed, however old the revision', () => {
    const random = new Random(5);
    const obstacles = new ObstacleIndex([]);
    const map = new KnownMap({ obstacles, bounds: ROOM, radius: 0.2 });
    const history = [];
    for (let step = 0; step < 25; step++) {
      history.push({ revision: map.revision, voxels: new Set(occupied(map).map(String)) });
      const added = [randomShape(random, ROOM, undefined, 0.4)];
      obstacles.add(added);
      map.obstaclesChanged(added);
    }
    for (const { revision, voxels } of history) {
      const boxes = map.changesSince(revision);
      const missed = occupied(map).filter((p) => !voxels.has(String(p)) && !boxes.some((box) => boxContains(box, p)));
      expect(missed).toEqual([]);
    }
    expect(map.changesSince(map.revision - 2)).toHaveLength(2);
    expect(map.changesSince(map.revision)).toEqual([]);
  });

  test('a slice shows the field and leaves the work of later queries as it was', () => {
    const [watched, alone] = [0, 1].map(() => mapOf(clutter(new Random(6), 6)));
    const { columns, rows, values } = watched.slice({ min: [-2, -1], max: [2, 1] }, 1.25, 0.25);
    expect([columns, rows, watched.field.work]).toEqual([17, 9, 0]);
    values.forEach((value, i) => {
      const point: Vec3 = [-2 + 0.25 * (i % 17), -1 + 0.25 * Math.floor(i / 17), 1.25];
      expect(watched.field.distance(...point)).toBeCloseTo(value, 6);
      alone.field.distance(...point);
      expect(watched.field.work).toBe(alone.field.work);
    });
  });
});
