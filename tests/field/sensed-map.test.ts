import { describe, expect, test } from 'vitest';
import { rayDirections } from '../../src/field/sensing/scan-rays.js';
import { SensedMap } from '../../src/field/sensing/sensed-map.js';
import { Random } from '../../src/math/random.js';
import { boxContains, growBox, lerp, type Box3, type Vec3 } from '../../src/math/vec3.js';
import { Sensor } from '../../src/vehicle/sensor.js';
import { ObstacleIndex } from '../../src/world/obstacle-index.js';
import { countDifferences, pointIn, randomShape, ROOM, sensedMapDrift } from './cases.js';

const BOUNDS: Box3 = { min: [-8, -8, 0], max: [40, 8, 5] };
const GROUND = { type: 'ground', z: 0 };
const trunk = (x, y, radius = 0.3) => ({ type: 'cylinder', base: [x, y, 0], radius, height: 6, id: 'trunk' });

function rig(list, settings = {}, clearStart = 0) {
  const obstacles = new ObstacleIndex(list);
  const sensor = new Sensor({ type: 'lidar', ...settings }, obstacles, 1);
  const map = new SensedMap({ bounds: BOUNDS, radius: 0.2, clearStart });
  const look = (from: Vec3, { times = 1, yaw = 0, pitch = 0 } = {}) => {
    for (let n = 0; n < times; n++) map.integrate(sensor.scan(from, yaw, pitch));
  };
  const seesWay = (from: Vec3, to: Vec3) =>
    Array.from({ length: 101 }, (_, i) => lerp(from, to, i / 100)).every((p) => map.isSeen(...p, 0.2));
  const voxels = (box = BOUNDS): Vec3[] => {
    const flat = map.occupiedVoxels(box);
    return Array.from({ length: flat.length / 3 }, (_, i) => [flat[3 * i], flat[3 * i + 1], flat[3 * i + 2]]);
  };
  return { obstacles, map, look, seesWay, voxels };
}

test("a scan's ray directions outlast the next scan", () => {
  const sensor = new Sensor({ type: 'depth', resolution: 0.2 }, new ObstacleIndex([]), 1);
  const ahead = rayDirections(sensor.scan([0, 0, 1], 0, 0));
  const behind = rayDirections(sensor.scan([0, 0, 1], Math.PI, 0));
  expect([Math.sign(ahead[0]), Math.sign(behind[0])]).toEqual([1, -1]);
});

test('a fixed sensor trusts one scan only where its rays are close together, and three anywhere', () => {
  const sensor = new Sensor({ type: 'lidar' }, new ObstacleIndex([]), 1);
  const map = new SensedMap({ bounds: BOUNDS, radius: 0.2, isFixed: true });
  const seenAfterScan = () => {
    map.integrate(sensor.scan([0, 0, 2], 0, 0), undefined, [[6, 0, 2]]);
    // The rays are 4.4 cm apart at 2 m, and 13 cm at 6 m.
    return [2, 6].map((x) => map.isSeen(x, 0, 2, 0.2));
  };
  expect([seenAfterScan(), seenAfterScan(), seenAfterScan()]).toEqual([
    [true, false],
    [true, false],
    [true, true],
  ]);
});

describe('occupied space', () => {
  test('lies on the true surfaces, and covers the side that faces the sensor', () => {
    const { obstacles, map, look, voxels } = rig([GROUND, trunk(3, 0.02)]);
    look([0, 0, 1.5], { times: 3 });
    const furthest = voxels().reduce((most, p) => Math.max(most, Math.abs(obstacles.distance(p))), 0);
    expect(furthest).toBeLessThan(0.0867 + 0.03);
    for (let z = 0.5; z < 3; z += 0.07) expect(map.field.distance(2.4, 0.02, z)).toBeLessThan(0.301);
    expect(map.field.distance(4, 0, 1.5)).toBe(map.field.truncation);
  });

  test.each([1, 2])('after any scans the field equals one built afresh (seed %i)', async (seed) => {
    const { differences, whereTheBallWas } = await sensedMapDrift(seed, 1);
    expect(differences).toBe(0);
    expect(whereTheBallWas).toBeGreaterThan(0.3);
  });

  test('changesSince covers what appeared and what went, and an unchanged view changes nothing', () => {
    const { obstacles, map, look, voxels } = rig([{ type: 'box', min: [2, 0, 1], max: [2.3, 0.3, 1.3], id: 'a' }], {
      noise: 0,
    });
    look([0, 0.15, 1.15], { times: 3 });
    const { revision } = map;
    const before = voxels();
    map.field.distance(1.5, 0, 1);
    const { work } = map.field;
    look([0, 0.15, 1.15], { times: 3 });
    map.field.distance(1.5, 0, 1);
    expect([before.length, map.revision, map.field.work]).toEqual([9, revision, work]);
    obstacles.remove('a');
    obstacles.add([{ type: 'sphere', center: [-2, 0, 2], radius: 0.3 }]);
    look([0, 0.15, 1.15], { times: 15 });
    const boxes = map.changesSince(revision);
    expect(voxels().every(([x]) => x < 0)).toBe(true);
    expect([...before, ...voxels()].every((p) => boxes.some((box) => boxContains(box, p)))).toBe(true);
    expect(boxes.some((box) => boxContains(box, [0, 0, 1]))).toBe(false);
  });
});

describe('clearing', () => {
  test.each([
    ['lidar', 3, 20],
    ['depth', 3, 25],
    ['lidar', 12, 200],
  ])('a %s clears a trunk removed %i m away within %i scans', (type, away, times) => {
    const { obstacles, look, voxels } = rig([GROUND, trunk(away, 0, 0.5)], { type });
    const where: Box3 = { min: [away - 1, -1, 0.8], max: [away + 1, 1, 2.2] };
    look([0, 0, 1.5], { times: 10 });
    expect(voxels(where).length).toBeGreaterThan(50);
    obstacles.remove('trunk');
    look([0, 0, 1.5], { times });
    expect(voxels(where)).toEqual([]);
  });

  test('wires, twigs, trunk edges and grazed ground do not flicker', () => {
    const { look, voxels } = rig([
      GROUND,
      trunk(2, 1),
      trunk(4, -1.5, 0.08),
      { type: 'capsule', from: [2.5, -3, 1.6], to: [2.5, 3, 1.6], radius: 0.003 },
      { type: 'capsule', from: [2, 1, 1.2], to: [3.5, -1, 2.5], radius: 0.02 },
    ]);
    const near: Box3 = { min: [0, -3, 0], max: [5, 3, 3] };
    let before = [];
    for (let n = 0; n < 20; n++) {
      look([n * 0.15, 0, n < 10 ? 1.2 : 0.3], { times: 4 });
      const now = voxels(near).map(([x, y, z]) => x + 1e3 * y + 1e6 * z);
      const kept = new Set(now);
      expect(before.filter((voxel) => !kept.has(voxel))).toEqual([]);
      before = now;
    }
    expect(voxels({ min: [2.4, -3, 1.5], max: [2.6, -1, 1.7] }).length).toBeGreaterThan(15);
  });
});

describe('seen space', () => {
  test.each(['lidar', 'depth'])('a %s never sees behind an occluder, nor past its range', (type) => {
    const random = new Random(1);
    const { map, look } = rig([GROUND, { type: 'box', min: [2, -1, 0], max: [2.05, 1, 3] }], { type, range: 8 });
    expect(map.isSeen(0, 0, 1.5, 0.2)).toBe(false);
    for (let n = 0; n < 20; n++) look([-n * 0.1, 0, 1.5], { yaw: 0.1 * Math.sin(n) });
    const anySeen = (box) =>
      Array.from({ length: 2000 }, () => pointIn(random, box)).some((p) => map.isSeen(...p, 0.09));
    expect(anySeen({ min: [2.25, -0.95, 0], max: [7, 0.95, 2.9] })).toBe(false);
    expect(anySeen({ min: [8.1, -8, 0], max: [12, 8, 5] })).toBe(false);
    expect(anySeen({ min: [-2, -2, -0.6], max: [2, 2, -0.25] })).toBe(false);
    expect([map.isSeen(1.6, 0, 1.5, 0.2), map.isSeen(5, 3.4, 1.5, 0.2)]).toEqual([true, true]);
    expect([map.isSeen(NaN, 0, 1, 0.2), map.isSeen(1e9, 0, 1, 0.2)]).toEqual([false, false]);
  });

  test('a ball is seen exactly when each of its voxels is', () => {
    const random = new Random(2);
    const { map, look } = rig([GROUND, trunk(1.5, 0.3), trunk(-1, 1, 0.1)]);
    look([0, 0, 1.5]);
    const answers = new Set();
    for (let n = 0; n < 300; n++) {
      const [center, radius] = [pointIn(random, { min: [-3, -1, 0], max: [3, 3, 3] }), random.between(0.1, 0.4)];
      const whole = map.isSeen(...center, radius);
      const each = Array.from({ length: 729 }, (_, i) => [i % 9, Math.floor(i / 9) % 9, Math.floor(i / 81)])
        .map((offset) => offset.map((x, axis) => (Math.floor(center[axis] * 10) + x - 3.5) / 10) as Vec3)
        .filter((p) => Math.hypot(...p.map((x, axis) => x - center[axis])) <= radius);
      expect(whole).toBe(each.every((p) => map.isSeen(...p, 0.01)));
      answers.add(whole);
    }
    expect(answers.size).toBe(2);
  });

  test.each([0, 0.03, 0.07])('a drone 1 cm from the ground at %f m and from a trunk can leave', (z) => {
    const start: Vec3 = [0, 0, z + 0.21];
    for (const type of ['lidar', 'depth']) {
      const { look, seesWay } = rig([{ type: 'ground', z }, trunk(-0.51 - z, 0, 0.3 + z)], { type }, 1);
      look(start, { pitch: 0.7 });
      expect(seesWay(start, [2, 0, 2]), type).toBe(true);
    }
  });

  test.each(['lidar', 'depth'])('a %s sees 2 m ahead while flying 0.25 m from ground and wall', (type) => {
    const { look, seesWay } = rig([GROUND, { type: 'box', min: [-5, 0.27, 0], max: [30, 1, 3] }], { type }, 1);
    for (let x = 0; x < 6; x += 0.3) {
      look([x, 0.02, 0.25]);
      expect(seesWay([x, 0.02, 0.25], [x + 2, 0.02, 0.25])).toBe(true);
    }
  });

  test('a camera assumes only the surroundings of its start, and can turn a corner later', () => {
    const { map, look, seesWay } = rig([GROUND], { type: 'depth' }, 1);
    look([0, 0, 1.5]);
    expect(seesWay([0, 0, 1.5], [9, 1, 1.5])).toBe(true);
    expect(map.isSeen(-1.2, 0, 1.5, 0.2)).toBe(false);
    for (let x = 0; x < 10; x += 0.2) look([x, 0, 1.5]);
    expect(seesWay([10, 0, 1.5], [10, 0, 4.8])).toBe(true);
    for (let yaw = 0; yaw < 14.1; yaw += 0.2) look([10, 0, 1.5], { yaw });
    expect(seesWay([10, 0, 1.5], [10, 7, 1.5])).toBe(true);
    look([30, 0, 1.5]);
    expect([map.isSeen(30, 0, 1.5, 0.2), map.isSeen(30, 0.3, 1.5, 0.2)]).toEqual([true, false]);
  });

  test('half a ball lacks just the voxels that fail one by one', () => {
    const { map, look } = rig([trunk(1, 0.3, 0.1)], { type: 'depth', resolution: 0.03 });
    look([0, 0, 1.5]);
    const random = new Random(3);
    const counts = Array.from({ length: 60 }, (_, trial) => {
      const center = pointIn(random, { min: [0, -0.6, 1.2], max: [1.6, 0.6, 1.8] });
      const towards: Vec3 = [trial % 5 === 0 ? 0 : random.normal(), random.normal(), random.normal()];
      const lacking = Array.from({ length: 512 }, (_, n) =>
        [n & 7, (n >> 3) & 7, n >> 6].map((i, axis) => (Math.round(10 * center[axis]) + i - 3.5) / 10),
      ).filter((voxel) => {
        const offset = voxel.map((x, axis) => x - center[axis]);
        const isAhead = offset.reduce((sum, x, axis) => sum + x * towards[axis], 0) >= 0;
        return isAhead && Math.hypot(...offset) <= 0.25 && !map.isSeen(...voxel, 0.01);
      });
      const names = (voxels) => voxels.map((voxel) => voxel.map((x) => x.toFixed(2)).join()).sort();
      expect(names(map.unseenIn(center, 0.25, towards).map(({ center }) => center))).toEqual(names(lacking));
      expect(map.isSeen(...center, 0.25, towards)).toBe(lacking.length === 0);
      return lacking.length;
    });
    expect([Math.min(...counts), Math.max(...counts) > 10]).toEqual([0, true]);
  });

  test('once its scans are dropped, what was near the way stays seen, asked about or not', () => {
    const [asked, left] = [0, 1].map(() => rig([], { range: 4, resolution: 0.1 }));
    const answers = ({ map }) => [-1.5, -3].map((x) => map.isSeen(x, 0, 2, 0.2));
    for (const { look } of [asked, left]) look([0, 0, 2]);
    expect(answers(asked)).toEqual([true, true]);
    for (const { look } of [asked, left]) for (let x = 1; x < 35; x++) look([x, 0, 2]);
    expect(answers(left)).toEqual([true, false]);
    expect(answers(asked)).toEqual([true, false]);
  });

  test('asking stores nothing', () => {
    const { map, look } = rig([], { range: 4, resolution: 0.1 });
    look([0, 0, 2]);
    const stored = () => [...map.chunks.byKey.values()].map(({ seen }) => String(seen));
    const before = stored();
    for (let x = -6; x < 38; x += 0.5) map.isSeen(x, 0, 2, 0.5);
    expect(stored()).toEqual(before);
  });

  test.each([5, 30])('everything within a range of %i m is explored, and little else', (range) => {
    const random = new Random(3);
    const { map, look } = rig([], { range, resolution: 0.2 });
    expect(map.isExplored(0, 0, 1)).toBe(false);
    for (let x = -7; x <= -4; x += 0.25) look([x, 0, 1]);
    for (let n = 0; n < 3000; n++) {
      const [x, y, z] = pointIn(random, growBox(BOUNDS, 0.1));
      const beyond = Math.hypot(Math.max(0, x + 4), y, z - 1) - range;
      if (beyond <= 0 || beyond > (range > 25 ? 8 : 4)) expect(map.isExplored(x, y, z)).toBe(beyond <= 0);
    }
  });
});

test.each([0.2, 1.05])('stamped and recomputed tiles read as new ones do, watched or not (radius %f m)', (radius) => {
  const random = new Random(4);
  const shapes = Array.from({ length: 12 }, (_, i) => ({ ...randomShape(random, growBox(ROOM, 1)), id: `${i}` }));
  const obstacles = new ObstacleIndex([GROUND, ...shapes]);
  const sensor = new Sensor({ type: 'lidar', resolution: 0.1, noise: 0.04 }, obstacles, 1);
  const [alone, watched] = [0, 1].map(() => new SensedMap({ bounds: ROOM, radius }));
  const scans = [];
  for (let step = 0; step < 24; step++) {
    if (step % 5 === 4) obstacles.remove(`${step >> 1}`);
    scans.push(sensor.scan(pointIn(random, growBox(ROOM, -0.5)), 0, 0));
    for (const map of [alone, watched]) map.integrate(scans.at(-1));
    const fresh = new SensedMap({ bounds: ROOM, radius });
    for (const scan of scans) fresh.integrate(scan);
    fresh.build();
    expect(countDifferences(watched.slice(ROOM, step / 10).values, fresh.slice(ROOM, step / 10).values)).toBe(0);
    // Mostly in free space, so that tiles are stamped in part and go several scans without being computed anew.
    const points = Array.from({ length: 400 }, () => pointIn(random, growBox(ROOM, 0.2))).filter(
      (point) => step % 4 === 3 || fresh.field.distance(...point) > 0.15,
    );
    const [expected, ...read] = [fresh, alone, watched].map(({ field }) => points.map((p) => field.distance(...p)));
    expect(read.map((values) => countDifferences(values, expected))).toEqual([0, 0]);
    expect(watched.field.work).toBe(alone.field.work);
  }
});
