import { expect, test } from 'vitest';
import { Lattice } from '../../src/field/lattice.js';
import { SCAN_CODE } from '../../src/field/sensing/scan-code.js';
import { clearOf, hiddenOf, ScanView } from '../../src/field/sensing/scan-view.js';
import { Random } from '../../src/math/random.js';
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
