import { expect, test } from 'vitest';
import { Lattice } from '../../src/field/lattice.js';
import { SCAN_CODE } from '../../src/field/sensing/scan-code.js';
import { rayDirections } from '../../src/field/sensing/scan-rays.js';
import { clearOf, hiddenOf, ScanView } from '../../src/field/sensing/scan-view.js';
import { SensedMap } from '../../src/field/sensing/sensed-map.js';
import { Random } from '../../src/math/random.js';
import { boxContains } from '../../src/math/vec3.js';
import { Sensor } from '../../src/vehicle/sensor.js';
import { ObstacleIndex } from '../../src/world/obstacle-index.js';
import { compileKernel } from '../../tools/build/kernels.js';

test('the compiled kernel is that of its source', async () => {
  expect(SCAN_CODE).toBe(await compileKernel('kernels/scan/index.ts'));
}, 60_000);

test('a view answers for its own scan, however many others of whatever size have been asked since', () => {
  const lattice = new Lattice({ min: [-5, -5, -5], max: [5, 5, 5] }, 0.2);
  const [x, y, z] = lattice.toLattice([1, 0, 0]).map(Math.round);
  // A wall stands after so many voxels of the row that begins there.
  const viewOf = (free, resolution) => {
    const wall = new ObstacleIndex([{ type: 'box', min: [1 + free / 10, -5, -5], max: [5, 5, 5] }]);
    return new ScanView(new Sensor({ type: 'lidar', noise: 0, resolution }, wall, 1).scan([0, 0, 0], 0, 0), lattice);
  };
  const views = [];
  for (let i = 0; i < 80; i++) {
    views.push(viewOf(i % 15, i === 50 ? 0.015 : 0.02 + 0.0001 * i));
    views.forEach((view, n) => {
      if ((n + i) % 7 !== 0 && n !== i) return;
      const sights = view.sightsOfCentres(x, y, z, 0xffff);
      const free = (1 << (n % 15)) - 1;
      expect([clearOf(sights), hiddenOf(sights)]).toEqual([free, 0xffff ^ free]);
    });
  }
});

test('a sensor sees what is added or removed while it stands still', () => {
  const obstacles = new ObstacleIndex();
  const sensor = new Sensor({ type: 'depth', noise: 0 }, obstacles, 1);
  const nearest = () => Math.min(...sensor.scan([0, 0, 0], 0, 0).ranges);
  expect(nearest()).toBe(Infinity);
  obstacles.add([{ type: 'sphere', center: [3, 0, 0], radius: 1, id: 'ball' }]);
  expect(nearest()).toBeCloseTo(2, 2);
  obstacles.remove('ball');
  expect(nearest()).toBe(Infinity);
});

test('dropouts are scattered by the same draws as one at a time', () => {
  const [quick, plain] = [new Random(5), new Random(5)];
  const elements = new Float32Array(1000);
  quick.scatter(elements, 1, 0.3);
  expect([...elements]).toEqual(Array.from(elements, () => (plain.next() < 0.3 ? 1 : 0)));
  expect(quick.next()).toBe(plain.next());
});

test.each([0.11, 0.13, 0.17, 0.19])('the voxels marked are those in which rays end, at %s rad', (resolution) => {
  const bounds = { min: [-9, -9, -1], max: [9, 9, 6] };
  const obstacles = new ObstacleIndex([
    { type: 'ground', z: 0.03 },
    { type: 'sphere', center: [-4, 3, 4], radius: 2.5 },
    { type: 'capsule', from: [3, -5, 0], to: [5, 12, 9], radius: 0.6 },
  ]);
  const scan = new Sensor({ type: 'lidar', resolution, dropout: 0.1 }, obstacles, 2).scan([0.4, -0.7, 2], 1, 0.3);
  const skipped = [...scan.ranges.keys()].filter((ray) => ray % 7 === 3);
  const map = new SensedMap({ bounds, radius: 0.2 });
  map.integrate(scan, { rays: skipped, trails: [] });
  const directions = rayDirections(scan);
  const voxelOf = (point) => point.map((x) => Math.floor(10 * x)).join();
  const ends = [...scan.ranges]
    .map((range, ray) => scan.origin.map((x, axis) => x + (range + 1e-5) * directions[3 * ray + axis]))
    .filter((point, ray) => ray % 7 !== 3 && boxContains(map.extent, point));
  const centres = [...map.occupiedVoxels(map.extent)];
  const marked = Array.from({ length: centres.length / 3 }, (_, i) => voxelOf(centres.slice(3 * i, 3 * i + 3)));
  expect(marked.length).toBeGreaterThan(100);
  expect(new Set(marked)).toEqual(new Set(ends.map(voxelOf)));
});
