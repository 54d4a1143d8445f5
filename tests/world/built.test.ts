import { expect, it } from 'vitest';
import { Random } from '../../src/math/random.js';
import { expandLevel } from '../../src/world/expand.js';
import { builtCounts } from '../../src/world/generate/built/sizes.js';
import { parseLevel } from '../../src/world/input/read-level.js';
import { timeoutOf } from '../../src/world/timeout.js';

const KINDS = ['building', 'maze', 'city'];
const levelOf = (fields) =>
  parseLevel({
    version: 1,
    bounds: { min: [-11, -11, 0], max: [11, 11, 6] },
    start: { position: [-10, -10, 1.5] },
    goals: [{ position: [10, 10, 4.5] }],
    ...fields,
  });

/**
 * Whether a cube round the vehicle can get from the start to each goal. The grid is exact: it has a line at every
 * face of every grown box, and the fill moves between the cells that these make.
 */
function floodFill({ bounds, start, goals, obstacles }, half) {
  const solids = obstacles.map(({ z, min = [-1e9, -1e9, -1e9], max = [1e9, 1e9, z] }) => [
    min.map((x) => x - half),
    max.map((x) => x + half),
  ]);
  const lines = [0, 1, 2].map((axis) => {
    const [low, high] = [bounds.min[axis], bounds.max[axis]];
    const faces = solids.flatMap((ends) => ends.map((end) => end[axis])).filter((x) => x > low && x < high);
    return [...new Set([low, high, ...faces])].sort((a, b) => a - b);
  });
  const [nx, ny, nz] = lines.map(({ length }) => length + 1);
  const cellAt = (x, axis) => Math.max(1, lines[axis].slice(0, -1).filter((line) => line <= x).length);
  const indexOf = ([x, y, z]) => x + nx * (y + ny * z);
  // −2 is solid, as is the outermost layer; −1 is not yet reached.
  const steps = new Int32Array(nx * ny * nz).fill(-2);
  const paint = (low, high, value) => {
    const [from, to] = [low, high].map((end) => end.map((x, axis) => lines[axis].filter((line) => line < x).length));
    for (let z = from[2] + 1; z <= Math.min(to[2], nz - 2); z++)
      for (let y = from[1] + 1; y <= Math.min(to[1], ny - 2); y++)
        steps.fill(value, indexOf([from[0] + 1, y, z]), indexOf([Math.min(to[0], nx - 2) + 1, y, z]));
  };
  paint(bounds.min, bounds.max, -1);
  for (const [low, high] of solids) paint(low, high, -2);
  const [first, ...ends] = [start, ...goals].map(({ position }) => indexOf(position.map(cellAt)));
  const queue = steps[first] === -1 ? [first] : [];
  steps[first] = 0;
  for (const cell of queue)
    for (const stride of [1, -1, nx, -nx, nx * ny, -nx * ny]) {
      if (steps[cell + stride] !== -1) continue;
      steps[cell + stride] = steps[cell] + 1;
      queue.push(cell + stride);
    }
  return ends.map((cell) => queue.length > 0 && steps[cell] >= 0);
}

it.each(KINDS)('a %s has a way to every goal, whatever the bounds, the places and the vehicle', (kind) => {
  const random = new Random(1, kind);
  for (let seed = 0; seed < 60; seed++) {
    const radius = [0.05, 0.2, 0.5, 1.2][seed % 4];
    const least = 2 * radius + 0.401;
    const min = [random.between(-1e5, 1e5), random.between(-50, 50), random.between(-5, 5)];
    const side = () => (random.next() < 0.15 ? random.between(0.1, 3) : random.between(3, 22));
    const max = [min[0] + side(), min[1] + side(), min[2] + radius + random.between(0.3, 10)];
    const place = () => ({
      position: min.map((low, axis) => {
        const from = axis === 2 ? low + radius + 0.2 : low;
        return [from, max[axis]][random.index(8)] ?? random.between(from, max[axis]);
      }),
    });
    const tightest = {
      building: { door: least, room: least + random.between(1.5, 4), loops: 0 },
      maze: { width: least + (radius < 0.5 ? 0.5 : 0), loops: 0 },
      city: { street: least, block: 4, height: 12, vacancy: 0 },
    };
    const level = levelOf({
      bounds: { min, max },
      start: place(),
      goals: [place(), place(), place()],
      vehicle: { radius },
      [kind]: seed % 3 ? tightest[kind] : {},
    });
    const world = expandLevel(level, seed);
    expect(floodFill(world, radius + 0.19), `seed ${seed}`).toEqual([true, true, true]);
    expect(world.obstacles.length - 1).toBeLessThanOrEqual(builtCounts(level)[kind]);
    expect(parseLevel(JSON.parse(JSON.stringify(world)))).toEqual(world);
  }
});

it.each([
  ['building', { door: 1 }, 0.5],
  ['maze', { width: 2.55 }, 1.3],
])('a %s has no way wider than it says', (kind, settings, half) => {
  const start = { position: [-10.1, -10.1, 1.5] };
  const world = expandLevel(levelOf({ start, goals: [{ position: [10.1, 10.1, 4.5] }], [kind]: settings }), 1);
  expect([floodFill(world, half - 0.02), floodFill(world, half + 0.03)]).toEqual([[true], [false]]);
});

it.each(KINDS)("a %s follows its own seed, or else the flight's", (kind) => {
  const grown = (settings, seed) => expandLevel(levelOf({ [kind]: settings }), seed).obstacles;
  expect(grown({ seed: 2 }, 1)).toEqual(grown({}, 2));
  expect(grown({}, 1)).not.toEqual(grown({}, 2));
});

it('allows a large maze the time to search it, unless the level gives one', () => {
  const bounds = { min: [-50, -50, 0], max: [50, 50, 6] };
  const corridors = (100 * 100) / 2.7;
  expect(timeoutOf(expandLevel(levelOf({ bounds, maze: {} }), 1))).toBeGreaterThan((2 * corridors) / 2.5);
  expect(timeoutOf(expandLevel(levelOf({ bounds, maze: {}, timeout: 9 }), 1))).toBe(9);
});

it.each([
  [{ building: { door: 0.7 } }, 'building.door: 0.7 m is too narrow for this vehicle, which needs 0.8 m'],
  [{ maze: { width: 2 }, vehicle: { margin: 1 } }, 'maze.width: 2 m is too narrow for this vehicle, which needs 2.6 m'],
  [{ city: { street: 2 }, vehicle: { radius: 1 } }, 'city.street: 2 m is too narrow'],
  [{ building: { door: 3, room: 2 } }, 'building.door: 3 m is wider than a room, 2 m'],
  [{ building: { storeys: 7 } }, 'building.storeys: 7 are too low for this vehicle; the bounds have room for 6'],
  [{ maze: {}, forest: {} }, 'maze: cannot be combined with a forest'],
  [{ maze: {}, city: {} }, 'city: cannot be combined with a maze'],
  [{ maze: { width: 1 }, bounds: { min: [-900, -900, 0], max: [900, 900, 6] } }, /maze: makes up to .* past the limit/],
])('refuses %j', (fields, message) => {
  expect(() => levelOf(fields)).toThrow(message);
});
