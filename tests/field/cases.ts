// Seeded cases, shared by the unit tests and the browser harness.
import type { FieldBackend } from '../../src/field/backend.js';
import { KnownMap } from '../../src/field/known-map.js';
import { SensedMap } from '../../src/field/sensing/sensed-map.js';
import { createVoxelGrid } from '../../src/field/voxel-grid.js';
import { Random } from '../../src/math/random.js';
import { add, growBox, type Box3, type Vec3 } from '../../src/math/vec3.js';
import { Sensor } from '../../src/vehicle/sensor.js';
import { ObstacleIndex } from '../../src/world/obstacle-index.js';
import type { Obstacle } from '../../src/world/obstacle.js';

export const SHAPES = ['cylinder', 'box', 'capsule', 'sphere', 'triangle', 'ground'] as const;
export const ROOM: Box3 = { min: [-2.03, -1.5, 0], max: [2, 1.87, 2.5] };

export const pointIn = (random: Random, { min, max }: Box3) => min.map((x, i) => random.between(x, max[i])) as Vec3;

/** From 2 mm wires to boulders; a quarter of the capsules lie along an axis. */
export function randomShape(random: Random, box: Box3, type = SHAPES[random.index(5)], size = 1.5): Obstacle {
  const at = pointIn(random, box);
  const near = () => pointIn(random, growBox({ min: at, max: at }, size));
  const radius = random.next() < 0.3 ? 0.001 : random.between(0.02, size / 3);
  const extent = () => random.between(0.001, size);
  const alongAxis = (axis) => at.map((x, i) => (i === axis ? x + extent() : x)) as Vec3;
  return {
    cylinder: () => ({ type, base: at, radius, height: extent() }),
    box: () => ({ type, min: at, max: add(at, [extent(), extent(), extent()]) }),
    capsule: () => ({ type, from: at, to: random.next() < 0.25 ? alongAxis(random.index(3)) : near(), radius }),
    sphere: () => ({ type, center: at, radius }),
    triangle: () => ({ type, a: at, b: near(), c: near() }),
    ground: () => ({ type, z: box.min[2] + random.between(0, 0.3) }),
  }[type]() as Obstacle;
}

/** Specks and blocks, from nearly empty to nearly full, with rows that end on both sides of a word's end. */
export function randomGrid(seed: number) {
  const random = new Random(seed, 'grid');
  const reach = [1, 2, 3, 5, 8, 11][seed % 6];
  const size = [0, 1, 2].map(() => 2 * reach + random.index(8)) as Vec3;
  if (seed % 4 !== 0) size[0] = [31, 32, 33, 47, 64, 65, 67][seed % 7];
  const voxels = createVoxelGrid(size);
  const specks = [0, 0.0005, 0.01, 0.5, 0.998][seed % 5];
  const blocks = Array.from({ length: random.index(4) }, () => size.map((n) => [random.index(n) - 4, random.index(n)]));
  const occupied = (...p) =>
    blocks.some((block) => block.every(([first, length], i) => p[i] >= first && p[i] <= first + length));
  for (let row = 0; row < size[1] * size[2]; row++) {
    for (let x = 0; x < size[0]; x++) {
      if (random.next() < specks === occupied(x, row % size[1], Math.floor(row / size[1]))) continue;
      voxels.bits[row * voxels.rowWords + (x >> 5)] |= 1 << (x & 31);
    }
  }
  return { voxels, reach };
}

/** The field at every corner in the room. */
export function cornerValues({ field }: KnownMap | SensedMap): number[] {
  const values = [];
  for (let k = 0; k <= 25; k++) {
    for (let j = -15; j <= 18; j++) for (let i = -20; i <= 20; i++) values.push(field.cornerDistance(i, j, k));
  }
  return values;
}

export const countDifferences = (a: ArrayLike<number>, b: ArrayLike<number>) =>
  Math.abs(a.length - b.length) + Array.from(a).filter((value, i) => value !== b[i]).length;

/** Adds and removes obstacles, and counts the corners that then differ from a new map's on the CPU. */
export async function knownMapDrift(seed: number, steps: number, backend?: FieldBackend): Promise<number> {
  const random = new Random(seed, 'edits');
  const obstacles = new ObstacleIndex([]);
  const map = new KnownMap({ obstacles, bounds: ROOM, radius: 0.2, backend });
  let differences = 0;
  for (let step = 0; step < steps; step++) {
    const added = { ...randomShape(random, growBox(ROOM, 0.5), SHAPES[(seed + step) % 6]), id: `${step}` };
    obstacles.add([added]);
    map.obstaclesChanged([added]);
    map.field.fetch([ROOM]);
    // The obstacle is removed while the tiles are on their way, or after they have come.
    await (step % 4 === 1 ? undefined : map.field.arrivals());
    if (step % 2 === 1) map.obstaclesChanged(obstacles.remove(`${random.index(step)}`));
    await map.field.arrivals();
    if (step % 3 === 0) map.build({ min: ROOM.min, max: pointIn(random, ROOM) });
    const fresh = new KnownMap({ obstacles, bounds: ROOM, radius: 0.2 });
    differences += countDifferences(cornerValues(map), cornerValues(fresh));
  }
  return differences;
}

/** Scans a changing room into a map that is read as it goes, and into one on the CPU that is read only at the end. */
export async function sensedMapDrift(seed: number, scansPerRead: number, backend?: FieldBackend) {
  const random = new Random(seed, 'scans');
  const obstacles = new ObstacleIndex([
    { type: 'ground', z: 0 },
    { type: 'sphere', center: [1.2, 0, 1.3], radius: 0.4, id: 'ball' },
  ]);
  const sensor = new Sensor({ type: 'lidar', resolution: 0.04 }, obstacles, seed);
  const map = new SensedMap({ bounds: ROOM, radius: 0.2, backend });
  const fresh = new SensedMap({ bounds: ROOM, radius: 0.2 });
  for (let step = 0; step < 30; step++) {
    if (step === 6) obstacles.remove('ball');
    if (step % 8 === 0) obstacles.add([randomShape(random, { min: ROOM.min, max: [-1.5, 1.5, 2] }, undefined, 0.8)]);
    const scan = sensor.scan(pointIn(random, { min: [-0.3, -0.5, 1], max: [0.3, 0.5, 1.6] }), step, 0);
    map.integrate(scan);
    fresh.integrate(scan);
    if (step % 3 === 0 || step === 29) map.field.fetch([ROOM]);
    // Some tiles are overtaken by the next scan.
    await (step % 6 === 3 ? undefined : map.field.arrivals());
    if (step % scansPerRead === 0) cornerValues(map);
  }
  return {
    differences: countDifferences(cornerValues(map), cornerValues(fresh)),
    whereTheBallWas: map.field.distance(0.8, 0, 1.3),
    values: cornerValues(map),
    fetched: map.field.tileCounts.fetched,
  };
}
