import { expect, test } from 'vitest';
import { chooseBackend } from '../../src/babylon/worker/choose-backend.js';
import { nodeHavok as havok } from '../../src/cli/node-havok.js';
import { createCpuBackend } from '../../src/field/cpu-backend.js';
import { KnownMap } from '../../src/field/known-map.js';
import { ObstacleIndex } from '../../src/world/obstacle-index.js';
import { flyCounting } from './batched-flights.js';
import { knownMapDrift, sensedMapDrift } from './cases.js';

/** The CPU behind the interface of a GPU. */
function batched(capacity) {
  const cpu = createCpuBackend();
  const sizes = [];
  const transform = (grids, reach) => {
    sizes.push(grids.length);
    return grids.map((voxels) => cpu.transform(voxels, reach).slice());
  };
  const refuse = () => expect.unreachable('a single tile was sent');
  return { ...cpu, sizes, transform: refuse, batches: { capacity: () => capacity, transform } };
}

test.each([0, 5, 256])('fetched tiles are never stale, in batches of %i', (capacity) => {
  const backend = batched(capacity);
  expect(knownMapDrift(1, 6, backend)).toBe(0);
  expect(sensedMapDrift(1, 7, backend).differences).toBe(0);
  expect(Math.max(0, ...backend.sizes)).toBeLessThanOrEqual(capacity);
  expect(backend.sizes.length > 0).toBe(capacity > 0);
});

test('batches too small for what is foreseen change neither hash nor work', async () => {
  const found = await flyCounting('lidar', { havok, backend: batched(3) });
  expect(found.same).toEqual((await flyCounting('lidar', { havok })).same);
  expect(found.fetchedShare).toBeGreaterThan(0);
});

test('fetching a box with more tiles than are held comes to an end', () => {
  const bounds = { min: [0, 0, 0], max: [110, 110, 1] };
  const obstacles = new ObstacleIndex([{ type: 'ground', z: 0 }]);
  const { field } = new KnownMap({ obstacles, bounds, radius: 0.2, backend: batched(1000) });
  let trips = 1;
  while (trips < 10 && field.fetch([bounds], [])) trips++;
  expect(trips).toBe(5);
});

test.each([
  ['auto', 0],
  ['gpu', 1],
])('without WebGL, %s takes the CPU and says why, with %i notices', async (choice, count) => {
  const notices = [];
  const { status } = await chooseBackend(choice, (reason) => notices.push(reason));
  expect(status).toEqual({ backend: 'cpu', reason: expect.stringContaining('WebGL2') });
  expect(notices).toHaveLength(count);
});
