import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { nodeHavok } from '../../src/cli/node-havok.js';
import { importMap } from '../../src/formats/import-map.js';
import { Random } from '../../src/math/random.js';
import { createFlight } from '../../src/sim/flight.js';
import { ObstacleIndex } from '../../src/world/obstacle-index.js';
import { las, obj, pcd } from './fixtures.js';

const load = (points, options) => importMap(pcd(points, 'binary', 8), 'a.pcd', options);
const steps = (from, to, step) => Array.from({ length: Math.round((to - from) / step) + 1 }, (_, i) => from + i * step);
const lattice = (xs, ys, zs) => xs.flatMap((x) => ys.flatMap((y) => zs.map((z) => [x, y, z])));

/** The top of the level's solid ground at a spot. */
function groundOf({ obstacles }) {
  const index = new ObstacleIndex(obstacles.filter(({ type, part }) => type === 'ground' || part === 'terrain'));
  return (x, y) =>
    Math.max(...index.overlapping({ min: [x, y, -1e9], max: [x, y, 1e9] }).map((solid) => solid.z ?? solid.max[2]));
}

async function flown(level) {
  const flight = await createFlight(level, { havok: nodeHavok });
  while (!flight.outcome) flight.step();
  expect(flight.outcome).toBe('reached');
  return flight.trace.map(({ position }) => position);
}

/** An airborne scan of 60 × 40 m, with a hole. Crowns stop most pulses, and a few points are noise far below. */
function airborne(heightAt, count, treeCount) {
  const random = new Random(1);
  const spot = () => [random.between(0, 60), random.between(0, 40)];
  const trees = Array.from({ length: treeCount }, spot);
  return Array.from({ length: count }, spot)
    .filter(([x, y]) => Math.hypot(x - 8, y - 8) > 4)
    .map(([x, y]) => {
      const isCrown = trees.some((tree) => Math.hypot(x - tree[0], y - tree[1]) < 3) && random.next() < 0.85;
      const isNoise = treeCount > 0 && random.next() < 0.001;
      return [x, y, heightAt(x, y) + (isNoise ? -15 : isCrown ? random.between(5, 14) : random.between(-0.03, 0.03))];
    });
}

const hill = (x, y) => 100 + 15 * Math.exp(-((x - 30) ** 2 + (y - 20) ** 2) / 150);
const LANDS = {
  slope: (x, y) => 0.7 * y - 30,
  hill,
  ridge: (x) => Math.max(0, 10 - 0.7 * Math.abs(x - 30)),
  hollows: (x, y) => 3 * Math.sin(x / 6) * Math.cos(y / 7),
};

describe('out of doors', () => {
  it.each(
    Object.keys(LANDS).flatMap((name) => [
      [name, 1000, 0],
      [name, 8000, 50],
    ]),
  )(
    // prettier-ignore
    'the ground of a %s is found in %i points under %i trees',
    async (name, count, trees) => {
      const { level } = await load(airborne(LANDS[name], count, trees));
      const top = groundOf(level);
      const errors = lattice(steps(2.05, 58, 1), steps(2.05, 38, 1), [0]).map(
        ([x, y]) => top(x, y) - LANDS[name](x, y),
      );
      errors.sort((a, b) => a - b);
      // Of 2,109 spots: all but 1% within a vehicle's width below, and all but 5% within a metre above.
      expect(errors[21]).toBeGreaterThan(-0.4);
      expect(errors.at(-105)).toBeLessThan(1);
      for (const {
        position: [x, y, z],
      } of [level.start, level.goals[0]])
        expect(z).toBeGreaterThan(LANDS[name](x, y) + 0.5);
    },
  );

  it('a sparse hill is warned of and flown over, from places beside the scan', async () => {
    const { level, notes } = await load(airborne(hill, 1000, 0), { start: [-3, 20, 101.5], goal: [58, 20, 101.5] });
    expect(notes.join()).toContain('too sparse to stop a vehicle');
    expect((await flown(level)).filter(([x, y, z]) => z < hill(x, y))).toEqual([]);
  });

  it('a slope is flown above, by default and uphill', async () => {
    const bytes = readFileSync('tests/formats/data/slope_scan.ply');
    for (const options of [{}, { start: [30, 2, 102], goal: [30, 38, 116.5] }]) {
      const { level } = await importMap(bytes, 'slope_scan.ply', options);
      expect((await flown(level)).filter(([, y, z]) => z < 100.2 + 0.4 * y)).toEqual([]);
    }
  });

  it('every point is still in an obstacle, and the ground reaches the bounds', async () => {
    const points = airborne(LANDS.slope, 3000, 30);
    const { level } = await load(points, { goal: [30, 55, 5] });
    const index = new ObstacleIndex(level.obstacles);
    expect(points.filter((point) => index.distance(point) > 1e-9)).toEqual([]);
    expect(index.distance([30, level.bounds.max[1], -5])).toBeLessThan(0);
  });

  it('a start under the ground is warned of, and a flag overrules the ground', async () => {
    const points = airborne(hill, 1000, 0);
    const start = [30, 20, 102];
    expect((await load(points, { start })).notes.join()).toMatch(/start is under the ground, which is at z = 11[45]/);
    const grounds = async (ground) =>
      (await load(points, { start, ground })).level.obstacles.filter(({ type, part }) => type === 'ground' || part);
    expect(await grounds('none')).toEqual([]);
    expect(await grounds(99)).toEqual([{ type: 'ground', z: 99 }]);
  });

  it("a LAS file's classes count for more than its lowest points, unless an estimate is asked for", async () => {
    const spots = lattice(steps(500_000, 500_020, 1), steps(5_400_000, 5_400_020, 1), [0]);
    const file = las(spots.flatMap(([x, y]) => [[x, y, 10, 2], [x, y, 9, 1]])); // prettier-ignore
    const top = async (ground) => groundOf((await importMap(file, 'a.las', { ground })).level)(500_010, 5_400_010);
    expect([await top('auto'), await top('estimate')]).toEqual([10, 9]);
  });

  it('a mesh of a hill is solid below', async () => {
    const points = lattice(steps(0, 60, 2), steps(0, 40, 2), [0]).map(([x, y]) => [x, y, hill(x, y)]);
    const faces = points.flatMap(([x, y], i) => (x < 60 && y < 40 ? [[i, i + 21, i + 22, i + 1]] : []));
    const { level } = await importMap(obj(points, faces), 'a.obj', { voxel: 0.2 });
    expect(groundOf(level)(30, 20)).toBeCloseTo(115, 0);
  });
});

describe('indoors', () => {
  /** 12 × 6 m. Upper floors have a stairwell at x > 9, and a table hides a part of the lowest. */
  function building(storeys) {
    const [xs, ys, zs] = [steps(0, 12, 0.2), steps(0, 6, 0.2), steps(0, 3 * storeys, 0.2)];
    const slabs = lattice(xs, ys, steps(0, 3 * storeys, 3))
      .filter(([x, , z]) => x < 9 || z === 0 || z === 3 * storeys)
      .map(([x, y, z]) => [x, y, z === 0 && x > 4 && x < 7 && y < 3 ? 0.8 : z]);
    return [...slabs, ...lattice([0, 12], ys, zs), ...lattice(xs, [0, 6], zs)].map((p) => p.map((x) => x + 0.01));
  }

  it.each([1, 3])('%i storeys stand on their lowest floor, and the top one is reached', async (storeys) => {
    const { level, notes } = await load(building(storeys), { goal: [1.5, 3, 3 * storeys - 1.5] });
    expect(notes.join()).toContain('Taken as indoors');
    expect(notes.join()).not.toContain('Warning');
    expect(level.obstacles.filter(({ type, part }) => type === 'ground' || part)).toEqual([{ type: 'ground', z: 0.1 }]);
    expect(level.start.position[2]).toBeCloseTo(1.6);
    expect(level.bounds.max[2]).toBeLessThan(3 * storeys + 0.2);
    await flown(level);
  });
});

it('points are sparse or not for the radius of the vehicle, and a larger voxel closes their gaps', async () => {
  const wall = lattice([0], steps(0.05, 10, 0.5), steps(0.05, 10, 0.5));
  const isWarned = async (options) => (await load(wall, options)).notes.join().includes('too sparse');
  expect([await isWarned({}), await isWarned({ radius: 0.5 }), await isWarned({ voxel: 0.5 })]).toEqual([
    true,
    false,
    false,
  ]);
});

it('an estimate covers any cloud, with points repeated or in a row', async () => {
  const step = fc.constantFrom(0, 0.5, 1.3);
  const cells = fc.array(fc.tuple(fc.nat(12), fc.nat(12), fc.nat(12)), { minLength: 1, maxLength: 150, size: 'max' });
  const property = fc.asyncProperty(cells, fc.tuple(step, step, step), async (places, steps) => {
    const points = places.map((place) => place.map((at, axis) => at * steps[axis]));
    const { level } = await load(points, { ground: 'estimate', start: [0, 0, 20], goal: [1, 0, 20] });
    const index = new ObstacleIndex(level.obstacles);
    expect(points.filter((point) => !(index.distance(point) < 1e-6))).toEqual([]);
    expect(groundOf(level)(0, 0)).toBeLessThan(Math.max(...points.map(([, , z]) => z)) + 0.11);
  });
  await fc.assert(property, { seed: 1, numRuns: Number(process.env.MUTATIONS ?? 60) });
});

describe('points that are classed as ground', () => {
  const [east, north] = [500_000, 5_400_000];
  const imported = (points) => importMap(las(points.map(([x, y, z]) => [east + x, north + y, z, 2])), 'a.las');

  it.each([1000, 8000])('raise no spire where a few of %i lie high above the rest', async (count) => {
    const random = new Random(2);
    const strays = Array.from({ length: 12 }, () => [random.between(1, 59), random.between(1, 39)]).flatMap(
      ([x, y], i) => lattice([x, x + 0.6].slice(i % 2), [y, y + 0.6].slice(i % 2), [hill(x, y) + 10 + 2 * i]),
    );
    const { level, notes } = await imported([...airborne(hill, count, 0), ...strays]);
    const [top, solids] = [groundOf(level), new ObstacleIndex(level.obstacles)];
    for (const [x, y, z] of strays) {
      expect(Math.abs(top(east + x, north + y) - hill(x, y))).toBeLessThan(1.5);
      expect(solids.distance([east + x, north + y, z])).toBeLessThan(0.002);
    }
    expect(notes.join()).toContain('stand far above the rest');
  });

  it('keep a cliff, and a rock with cliffs all round', async () => {
    const heightAt = (x, y) => (x > 45 ? 12 : Math.hypot(x - 25, y - 25) < 2 ? 8 : 0);
    const { level, notes } = await imported(airborne(heightAt, 8000, 0));
    for (const x of [25, 45.7]) expect(groundOf(level)(east + x, north + 25)).toBeGreaterThan(heightAt(x, 25) - 0.1);
    expect(notes.join()).not.toContain('far above');
  });
});
