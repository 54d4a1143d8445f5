import { expect, test } from 'vitest';
import { roughAtan2, ANGLE_ERROR } from '../../src/field/sensing/range-scan.js';
import { rayDirections, scanPoints } from '../../src/field/sensing/scan-rays.js';
import { Random } from '../../src/math/random.js';
import { addScaled, growBox, type Vec3 } from '../../src/math/vec3.js';
import { shapeCaster } from './plain-caster.js';
import { resolveSensor, Sensor } from '../../src/vehicle/sensor.js';
import { InputError } from '../../src/world/input-error.js';
import { ObstacleIndex } from '../../src/world/obstacle-index.js';
import { countDifferences, pointIn, randomShape, ROOM, SHAPES } from '../field/cases.js';

const GROUND = { type: 'ground', z: 0 } as const;

function sphereTrace(obstacles, origin, direction, range) {
  for (let t = 0; t <= range;) {
    const gap = obstacles.distance(addScaled(origin, direction, t));
    if (gap < 1e-7) return t;
    t += gap;
  }
  return Infinity;
}

/** From the grid's angles, without the sensor's own tables. */
function directionOf({ azimuths, elevations }, ray, yaw, pitch): Vec3 {
  const azimuth = azimuths.first + Math.floor(ray / elevations.count) * azimuths.step;
  const elevation = elevations.first + (ray % elevations.count) * elevations.step;
  const [x, y, z] = [
    Math.cos(elevation) * Math.cos(azimuth),
    Math.cos(elevation) * Math.sin(azimuth),
    Math.sin(elevation),
  ];
  const level = x * Math.cos(pitch) - z * Math.sin(pitch);
  return [
    level * Math.cos(yaw) - y * Math.sin(yaw),
    level * Math.sin(yaw) + y * Math.cos(yaw),
    x * Math.sin(pitch) + z * Math.cos(pitch),
  ];
}

test.each(SHAPES)('ranges to a %s agree with sphere tracing', (type) => {
  const random = new Random(1, type);
  let hits = 0;
  for (let trial = 0; trial < 16; trial++) {
    const obstacles = new ObstacleIndex([0, 1, 2].map(() => randomShape(random, ROOM, type, 3)));
    const [origin, yaw, pitch] = [pointIn(random, ROOM), random.between(-4, 4), random.between(-1.5, 1.5)];
    const settings = { type: trial % 4 ? 'lidar' : 'depth', resolution: 0.2, range: 3, noise: 0 } as const;
    const scan = new Sensor(settings, obstacles, trial).scan(origin, yaw, pitch);
    const wrong = [...scan.ranges].filter((range, ray) => {
      const traced = sphereTrace(obstacles, origin, directionOf(scan, ray, yaw, pitch), 3);
      if (traced > 0 && traced < Infinity) hits++;
      return range !== traced && !(Math.abs(range - traced) < 1e-3);
    });
    expect(wrong, `trial ${trial}`).toEqual([]);
  }
  expect(hits).toBeGreaterThan(100);
});

test('casting only within outlines loses no hit', () => {
  const random = new Random(2);
  for (let trial = 0; trial < 600; trial++) {
    const shape = randomShape(random, growBox(ROOM, trial % 3), SHAPES[trial % 5], [0.5, 2, 8][random.index(3)]);
    const settings = { type: trial % 4 ? 'lidar' : 'depth', resolution: 0.06, range: 100, noise: 0 } as const;
    const origin = pointIn(random, ROOM);
    const pitch = trial % 2 ? 0 : random.between(-1.6, 1.6);
    const scan = new Sensor(settings, new ObstacleIndex([shape]), trial).scan(origin, random.between(-4, 4), pitch);
    const ranges = scan.ranges.map(() => Infinity);
    shapeCaster(shape, { origin, directions: rayDirections(scan), ranges })(0, ranges.length);
    expect(countDifferences(scan.ranges, ranges), `trial ${trial}`).toBe(0);
  }
});

test('the quick arctangent keeps its error bound', () => {
  let worst = 0;
  for (let a = -3.1415; a < 3.1415; a += 1e-4)
    worst = Math.max(worst, Math.abs(roughAtan2(Math.sin(a), Math.cos(a)) - a));
  expect(worst).toBeLessThan(ANGLE_ERROR);
});

test('noise has the stated deviation and bound, and follows the seed', () => {
  const scan = (noise, seed) =>
    new Sensor({ type: 'lidar', noise }, new ObstacleIndex([GROUND]), seed).scan([0, 0, 2], 0, 0);
  const [exact, noisy] = [scan(0, 1), scan(0.02, 1)];
  const errors = [...noisy.ranges].map((range, ray) => range - exact.ranges[ray]).filter(Number.isFinite);
  const mean = (values) => values.reduce((a, b) => a + b) / values.length;
  expect(Math.abs(mean(errors))).toBeLessThan(5e-4);
  expect(Math.sqrt(mean(errors.map((e) => e * e)))).toBeCloseTo(0.02, 3);
  expect(Math.max(...errors.map(Math.abs))).toBeLessThanOrEqual(noisy.maxError);
  expect(countDifferences(scan(0.02, 1).ranges, noisy.ranges)).toBe(0);
  expect(countDifferences(scan(0.02, 2).ranges, noisy.ranges)).toBeGreaterThan(10_000);
  expect(scanPoints(exact).every((x, i) => i % 3 !== 2 || Math.abs(x) < 1e-6)).toBe(true);
});

test('what is hidden, out of range or out of view leaves no mark on any scan', () => {
  const wall = { type: 'box', min: [3, -2, 0], max: [3.2, 2, 4] };
  const unseen = [
    [5, 0, 1],
    [10, 7, 2],
    [-3, 0, 1],
  ].map((center) => ({ type: 'sphere', center, radius: 0.5 }));
  const [a, b] = [[], unseen].map(
    (more) => new Sensor({ type: 'depth' }, new ObstacleIndex([GROUND, wall, ...more]), 1),
  );
  for (let n = 0; n < 3; n++) {
    expect(countDifferences(a.scan([0, 0, 1], 0, 0).ranges, b.scan([0, 0, 1], 0, 0).ranges)).toBe(0);
  }
});

test('a wire between the rays of one scan is hit by a later one', () => {
  const wire = new ObstacleIndex([{ type: 'capsule', from: [3, -0.2, 1], to: [3, 0.2, 1], radius: 0.004 }]);
  const sensor = new Sensor({ type: 'lidar' }, wire, 1);
  const hits = Array.from({ length: 60 }, () => sensor.scan([0, 0, 1], 0, 0).ranges.some(Number.isFinite));
  expect(new Set(hits).size).toBe(2);
});

test('settings take their type’s defaults, and too many rays are refused', () => {
  expect(resolveSensor({ type: 'lidar', range: 7, rate: undefined })).toMatchObject({ range: 7, rate: 10 });
  expect(resolveSensor({ type: 'lidar', fov: [6.28, 1] }).fov).toEqual([2 * Math.PI, 1]);
  expect(() => resolveSensor({ type: 'lidar', resolution: 0.002 })).toThrow(InputError);
});
