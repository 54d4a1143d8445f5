import { describe, expect, it } from 'vitest';
import { KnownMap } from '../../src/field/known-map.js';
import { SensedMap } from '../../src/field/sensing/sensed-map.js';
import { Random } from '../../src/math/random.js';
import { Guide } from '../../src/planner/guide/guide.js';
import { Route } from '../../src/planner/guide/route.js';
import { setUpPlanner } from '../../src/planner/presets.js';
import { Sensor } from '../../src/vehicle/sensor.js';
import { ObstacleIndex } from '../../src/world/obstacle-index.js';

const box = (min, max) => ({ type: 'box', min, max });
const limits = { velocity: 5, acceleration: 7, jerk: 15 };

function on(map, bounds, radius = 0.2, margin = 0) {
  const { problem, cells } = setUpPlanner({ map, bounds, limits, radius, margin, choice: {}, seed: 1 });
  const find = (from, center, ball = 0) => {
    const before = problem.meter.total;
    const guide = new Guide(problem, cells, from, { center, radius: ball });
    while (guide.isSearching) guide.step();
    return { points: guide.points, work: problem.meter.total - before };
  };
  return { find, space: problem.space };
}

function known(shapes, bounds, radius = 0.2) {
  const obstacles = new ObstacleIndex(shapes);
  const map = new KnownMap({ obstacles, bounds, radius });
  return { obstacles, map, ...on(map, bounds, radius) };
}

const leastAlong = (points, measure) => {
  const route = new Route(points);
  let least = Infinity;
  for (let station = 0; station <= route.length; station += 0.01)
    least = Math.min(least, measure(route.pointAt(station)));
  return least;
};

const ROOM = { min: [-2.1, 0, 0], max: [2, 5, 2.2] };

/** Two walls with one small hole each, and some clutter. */
function randomShapes(random) {
  const point = () => ROOM.min.map((low, axis) => random.between(low, ROOM.max[axis]));
  const walls = [1.5, 3.5].flatMap((y) => {
    const [[x, , z], half] = [point(), random.between(0.15, 0.6)];
    const part = (x0, z0, x1, z1) => box([x0, y, z0], [x1, y + 0.13, z1]);
    return [part(-5, -5, x - half, 5), part(x + half, -5, 5, 5), part(-5, -5, 5, z - half), part(-5, z + half, 5, 5)];
  });
  const clutter = Array.from({ length: random.index(30) }, (_, i) =>
    [
      { type: 'sphere', center: point(), radius: random.between(0.05, 0.4) },
      { type: 'capsule', from: point(), to: point(), radius: 0.03 },
      { type: 'triangle', a: point(), b: point(), c: point() },
    ].at(i % 10 === 9 ? 2 : i % 2),
  );
  return [...walls, ...clutter];
}

/** The field's free corners, numbered by a plain flood fill over voxel edges. */
function floodFill({ field, threshold }) {
  const parts = new Map();
  const corners = [];
  for (let k = 0; k <= 22; k++) for (let j = 0; j <= 50; j++) for (let i = -21; i <= 20; i++) corners.push([i, j, k]);
  const keyOf = ([i, j, k]) => i + 100 * j + 10_000 * k;
  const free = corners.filter((corner) => field.cornerDistance(...corner) >= threshold);
  const open = new Set(free.map(keyOf));
  for (const seed of open) {
    for (const stack = [seed]; stack.length > 0;) {
      const key = stack.pop();
      if (!open.delete(key)) continue;
      parts.set(key, seed);
      stack.push(key - 1, key + 1, key - 100, key + 100, key - 10_000, key + 10_000);
    }
  }
  return { free, partOf: (corner) => parts.get(keyOf(corner)) };
}

describe.each(['known', 'sensed', 'bare'])('on a %s map, the guide', (kind) => {
  function mapOf(shapes, radius, random) {
    const { map, obstacles } = known(shapes, ROOM, radius);
    if (kind === 'known') return map;
    // A user's map may have no occupancy.
    if (kind === 'bare') return { field: map.field, revision: 0, changesSince: () => [], isSeen: () => true };
    const sensed = new SensedMap({ bounds: ROOM, radius });
    const sensor = new Sensor({ type: 'lidar' }, obstacles, 1);
    for (const y of [0.5, 2.5, 4.5]) sensed.integrate(sensor.scan([random.between(-2, 2), y, 1], 0, 0));
    return sensed;
  }

  it('finds a free way exactly where a flood fill does', () => {
    const random = new Random(5, kind);
    const counts = { found: 0, none: 0 };
    for (let world = 0; world < 12; world++) {
      const radius = [0.1, 0.2, 0.33][world % 3];
      const { find, space } = on(mapOf(randomShapes(random), radius, random), ROOM, radius);
      const { free, partOf } = floodFill(space);
      // From a cramped corner, a straight line may lead where no voxel edge does.
      const roomy = free.filter((corner) => space.field.cornerDistance(...corner) > space.threshold + 0.13);
      for (let query = 0; query < 8; query++) {
        const ends = [0, 1].map(() => roomy[random.index(roomy.length)]);
        const { points } = find(...ends.map((corner) => corner.map((x) => x / 10)));
        counts[points ? 'found' : 'none']++;
        expect(points !== undefined).toBe(partOf(ends[0]) === partOf(ends[1]));
        if (points) expect(leastAlong(points, (point) => space.room(...point))).toBeGreaterThanOrEqual(0);
      }
    }
    expect(Math.min(counts.found, counts.none)).toBeGreaterThan(10);
  });
});

describe('round a wall', () => {
  const wall = (half) =>
    known(
      [
        { type: 'ground', z: 0 },
        { ...box([0, -half, 0], [1, half, 35]), id: 'wall' },
      ],
      { min: [-100, -1.5 * half, 0], max: [100, 1.5 * half, 30] },
    );
  const ENDS = [
    [-20, 0, 3],
    [20, 0, 3],
  ];

  it('the route is the shortest to within 1%, and its cost does not follow the length of the wall', () => {
    const [short, long] = [100, 1000].map((half) => {
      const { points, work } = wall(half).find(...ENDS);
      expect(new Route(points).length / (Math.hypot(20, half) + 1 + Math.hypot(19, half))).toBeLessThan(1.01);
      return work;
    });
    expect(long).toBeLessThan(3 * short);
  });

  it('a door that opens is found, and one that closes is left', () => {
    const { find, obstacles, map } = wall(100);
    const length = () => new Route(find(...ENDS).points).length;
    const change = (added) => (obstacles.add(added), map.obstaclesChanged(added));
    expect(length()).toBeGreaterThan(200);
    map.obstaclesChanged(obstacles.remove('wall'));
    change([box([0, -100, 0], [1, 30, 35]), box([0, 31, 0], [1, 100, 35]), box([0, 30, 2], [1, 31, 35])]);
    expect(length()).toBeLessThan(75);
    change([{ type: 'sphere', center: [0.5, 30.5, 1], radius: 1 }]);
    expect(length()).toBeGreaterThan(200);
  });
});

it('keeps what it has learnt for the next goal, and after a change elsewhere', () => {
  const random = new Random(2);
  const trunks = Array.from({ length: 150 }, () => ({
    type: 'cylinder',
    base: [random.between(0, 10), random.between(2, 38), 0],
    radius: 0.2,
    height: 3,
  }));
  const { find, obstacles, map } = known(trunks, { min: [0, 0, 0], max: [10, 60, 3] });
  const first = find([5, 0.5, 1], [5, 39.5, 1]).work;
  const added = [box([0, 55, 0], [1, 56, 1])];
  obstacles.add(added);
  map.obstaclesChanged(added);
  expect(find([5, 0.5, 1], [5.3, 39.5, 1]).work).toBeLessThan(0.6 * first);
});

it('ends within the radius of a goal that is walled in', () => {
  const shell = [0, 1, 2].flatMap((axis) =>
    [-0.6, 0.5].map((at) => box([-0.6, -0.6, -0.6].with(axis, at), [0.6, 0.6, 0.6].with(axis, at + 0.1))),
  );
  const { find } = known(shell, { min: [-4, -4, -4], max: [4, 4, 4] });
  expect(Math.hypot(...find([-3, 1, 0], [0, 0, 0], 1.2).points.at(-1))).toBeLessThanOrEqual(1.2);
  expect(find([-3, 1, 0], [0, 0, 0], 0.7).points).toBeUndefined();
});

it('offers no way that is free only on the bounds themselves', () => {
  // The slit's corners on the ceiling have 1 mm of room, which the margin of 3 mm uses up.
  const bounds = { min: [-2, 0, 0], max: [2, 4, 2] };
  for (const top of [1.7, 1.8]) {
    const { map } = known([box([-3, 1.5, -1], [3, 2.5, top])], bounds);
    const { find, space } = on(map, bounds, 0.174, 0.003);
    const { points } = find([0, 0.5, 1], [0, 3.5, 1]);
    expect(points !== undefined).toBe(top === 1.7);
    if (points) expect(leastAlong(points, (point) => space.room(...point))).toBeGreaterThanOrEqual(0);
  }
});

it('takes a narrow door that lies ahead before a wide way round, whatever its width', () => {
  const bounds = { min: [-5, -3, 0], max: [25, 3, 3] };
  for (let voxels = 7; voxels <= 12; voxels++) {
    const wall = [box([-6, 0, -1], [0, 0.2, 4]), box([voxels / 10, 0, -1], [20, 0.2, 4])];
    const { points } = known(wall, bounds).find([-2, -2, 1.5], [-2, 2, 1.5]);
    expect(new Route(points).length, `${voxels} voxels`).toBeLessThan(10);
  }
});
