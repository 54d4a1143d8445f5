import { expect, test } from 'vitest';
import { AgentMap } from '../../src/field/agent-map.js';
import { KnownMap } from '../../src/field/known-map.js';
import { forEachIndex, holdsIndex, slabsOutside } from '../../src/field/lattice.js';
import { packChunk, unpackChunk } from '../../src/field/sensing/packed-chunk.js';
import { SensedMap } from '../../src/field/sensing/sensed-map.js';
import { Random } from '../../src/math/random.js';
import { Sensor } from '../../src/vehicle/sensor.js';
import { ObstacleIndex } from '../../src/world/obstacle-index.js';

const bounds = { min: [-4, -4, 0], max: [100, 4, 3] };
const posts = () =>
  new ObstacleIndex([
    { type: 'ground', z: 0 },
    ...[1, 2.5, 50, 90].map((x) => ({ type: 'cylinder', base: [x, 1, 0], radius: 0.2, height: 3, id: `${x}` })),
  ]);
const random = new Random(3);
const points = Array.from({ length: 400 }, () => [random.between(-2, 4), random.between(-3, 3), random.between(0, 3)]);
const distancesIn = (field) => points.map((point) => field.distance(...point));

test('the slabs outside a box hold each index of the difference once', () => {
  const box = () => {
    const min = [0, 0, 0].map(() => random.index(4));
    return { min, max: min.map((low) => low + random.index(5)) };
  };
  for (let trial = 0; trial < 100; trial++) {
    const [before, after] = [box(), box()];
    const [inSlabs, left] = [[], []];
    for (const slab of slabsOutside(before, after)) forEachIndex(slab, (...index) => inSlabs.push(`${index}`));
    forEachIndex(before, (...index) => holdsIndex(after, ...index) || left.push(`${index}`));
    expect(inSlabs.sort()).toEqual(left.sort());
  }
});

test('packing a chunk loses nothing', () => {
  for (const share of [0.002, 0.1, 0.9, 1]) {
    const rows = () =>
      Uint16Array.from({ length: 256 }, (_, row) =>
        row === 255 || random.next() < share ? 1 + random.index(0xffff) : 0,
      );
    const doubts = { voxels: new Uint16Array(256), rays: new Map() };
    for (let voxel = 4095; voxel >= 0; voxel -= Math.ceil(1 / share)) {
      doubts.voxels[voxel >> 4] |= 1 << (voxel & 15);
      doubts.rays.set(voxel, random.between(0, 400));
    }
    const full = { occupied: rows(), seen: rows(), thin: rows(), doubts };
    expect(unpackChunk(packChunk(full))).toEqual(full);
    const sparse = { occupied: new Uint16Array(256), thin: rows() };
    expect(unpackChunk(packChunk(sparse))).toEqual(sparse);
  }
});

test('a sensed map still knows the start when the drone is far away', () => {
  const sensed = new SensedMap({ bounds, radius: 0.2 });
  const map = new AgentMap(sensed);
  const sensor = new Sensor({ type: 'lidar', range: 6, resolution: 0.05 }, posts(), 1);
  const flyTo = (x) => {
    sensed.integrate(sensor.scan([x, 0, 1.5], 0, 0));
    map.follow([x, 0, 1.5]);
  };
  const start = { min: [-4, -4, 0], max: [4, 4, 3] };
  const knowledge = () => [map.occupiedVoxels(start), distancesIn(map.field), points.map((p) => map.isSeen(...p, 0.1))];
  // Until no kept scan shows the start.
  for (let x = 0; x < 24; x++) flyTo(x);
  const known = knowledge();
  expect(known[0].length).toBeGreaterThan(3000);
  expect(known[2]).toContain(true);
  const { onDemand } = map.field.tileCounts;
  for (let x = 24; x < 90; x += 3) flyTo(x);
  expect(knowledge()).toEqual(known);
  expect(map.field.tileCounts.onDemand).toBeGreaterThan(onDemand);
});

test("a known map's dropped tiles cost no work again, and still follow changes, for every drone", () => {
  const obstacles = posts();
  const known = new KnownMap({ obstacles, bounds, radius: 0.2 });
  const [leaver, stayer] = [new AgentMap(known), new AgentMap(known)];
  const before = distancesIn(leaver.meteredField);
  distancesIn(stayer.meteredField);
  const [{ work }, { onDemand }] = [leaver.meteredField, leaver.tileCounts];
  for (let x = 0; x < 60; x++) leaver.follow([x, 0, 1.5]);
  expect(distancesIn(stayer.meteredField)).toEqual(before);
  expect(leaver.tileCounts.onDemand).toBe(onDemand);
  // Tiles are dropped once the last drone has left them.
  for (let x = 0; x < 60; x++) stayer.follow([x, 0, 1.5]);
  expect(distancesIn(leaver.meteredField)).toEqual(before);
  expect(leaver.tileCounts.onDemand).toBeGreaterThan(onDemand);
  expect(leaver.meteredField.work).toBe(work);

  known.obstaclesChanged(obstacles.remove('1'));
  const after = distancesIn(new KnownMap({ obstacles, bounds, radius: 0.2 }).field);
  expect(after).not.toEqual(before);
  for (const { meteredField } of [leaver, stayer]) expect(distancesIn(meteredField)).toEqual(after);
});

test('a known map forgets what is far behind, and sees what has changed there when the drone is back', () => {
  const obstacles = posts();
  const known = new KnownMap({ obstacles, bounds: { ...bounds, max: [300, 4, 3] }, radius: 0.2 });
  const map = new AgentMap(known);
  const before = distancesIn(map.field);
  const { work } = map.field;
  for (let x = 0; x < 200; x += 6) map.follow([x, 0, 1.5]);
  expect([distancesIn(map.field), map.field.work]).toEqual([before, 2 * work]);
  known.obstaclesChanged(obstacles.remove('1'));
  expect(distancesIn(map.field)).toEqual(distancesIn(new KnownMap({ obstacles, bounds, radius: 0.2 }).field));
});
