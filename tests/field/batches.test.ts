import { setImmediate } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { chooseBackend } from '../../src/babylon/worker/choose-backend.js';
import { nodeHavok as havok } from '../../src/cli/node-havok.js';
import { createCpuBackend } from '../../src/field/cpu-backend.js';
import { KnownMap } from '../../src/field/known-map.js';
import { requireSpeed } from '../../src/field/gpu-trial.js';
import { countIndices, forEachIndex, holdsIndex } from '../../src/field/lattice.js';
import { hasVoxelsNear, voxelsNear } from '../../src/field/occupancy.js';
import { cellsOf, cutIntoSlabs } from '../../src/field/transform/slabs.js';
import { Random } from '../../src/math/random.js';
import { ObstacleIndex } from '../../src/world/obstacle-index.js';
import { flyFetching } from './batched-flights.js';
import { knownMapDrift, randomShape, sensedMapDrift } from './cases.js';

/** The CPU behind the interface of a GPU that has room for so many cells. */
function slabbed(room) {
  const cpu = createCpuBackend();
  const cells = [];
  const transform = async (voxels, reach, use) => {
    cells.push(cellsOf(voxels.size, reach));
    const squares = new Float32Array(cpu.transform(voxels, reach));
    await setImmediate();
    use(squares);
  };
  return { ...cpu, cells, slabs: { fits: (size, reach) => cellsOf(size, reach) <= room, transform } };
}

test.each([0, 50_000, 1e6])('fetched tiles are never stale, in slabs of %i cells', async (room) => {
  const backend = slabbed(room);
  expect(await knownMapDrift(1, 6, backend)).toBe(0);
  const { differences, fetched } = await sensedMapDrift(1, 7, backend);
  expect(differences).toBe(0);
  expect(fetched > 0).toBe(room > 0);
  expect(Math.max(0, ...backend.cells)).toBeLessThanOrEqual(room);
});

test('tiles that come late change neither hash nor work', async () => {
  const found = await flyFetching('lidar', { havok, backend: slabbed(1e6) }, 3);
  expect(found.same).toEqual((await flyFetching('lidar', { havok })).same);
  expect(found.fetchedShare).toBeGreaterThan(0);
});

test.each([0.2, 1.3])('among specks, a radius of %f m is charged the same for fetched tiles', async (radius) => {
  const bounds = { min: [0, 0, 0], max: [12, 12, 6] };
  const random = new Random(1, 'specks');
  const obstacles = new ObstacleIndex(Array.from({ length: 12 }, () => randomShape(random, bounds, 'box', 0.1)));
  const [plain, map] = [undefined, slabbed(1e6)].map((backend) => new KnownMap({ obstacles, bounds, radius, backend }));
  map.field.fetch([bounds]);
  await map.field.arrivals();
  const { tiles, reach } = map.lattice;
  forEachIndex(tiles, (...at) => {
    const point = at.map((x) => 1.6 * x + 0.5);
    expect(map.field.distance(...point)).toBe(plain.field.distance(...point));
    expect(hasVoxelsNear(map.source, at, reach)).toBe(
      voxelsNear(map.source, { min: at, max: at }, reach) !== undefined,
    );
  });
  expect(map.field.work).toBe(plain.field.work);
  expect(map.field.tileCounts.onDemand).toBe(0);
});

test('slabs hold each tile of a slanting way once, and leave out most of the box round it', () => {
  const box = { min: [0, 0, 0], max: [39, 39, 2] };
  const tiles = [];
  forEachIndex(box, (x, y, z) => Math.abs(x - y) <= 2 && tiles.push([x, y, z]));
  const slabs = cutIntoSlabs(tiles, 8, { fits: () => true });
  for (const at of tiles) {
    expect(slabs.filter((slab) => holdsIndex(slab, ...at) && slab.tiles.includes(at))).toHaveLength(1);
  }
  expect(slabs.reduce((sum, slab) => sum + countIndices(slab), 0)).toBeLessThan(2 * tiles.length);
});

test.each([
  [19, true],
  [21, false],
])("a trial of %i ms beside the CPU's 10 is passed: %s", async (gpuMs, passes) => {
  // The trial reads the clock twice for the GPU, and then twice for the CPU.
  let [now, reads] = [0, 0];
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => (now += [0, gpuMs, 0, 10][reads++ % 4]));
  const verdict = await requireSpeed(createCpuBackend()).catch(({ message }) => message);
  clock.mockRestore();
  expect(verdict).toBe(passes ? undefined : 'a trial took 21 ms on the GPU, and 10 ms on the CPU');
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
