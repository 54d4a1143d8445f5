import { describe, expect, it } from 'vitest';
import { loadLevel } from '../../src/cli/level-options.js';
import { distance } from '../../src/math/vec3.js';
import { expandLevel } from '../../src/world/expand.js';
import { generatedCounts } from '../../src/world/generate/counts.js';
import { Land } from '../../src/world/generate/terrain.js';
import { shapeBounds } from '../../src/world/geometry.js';
import { ObstacleIndex } from '../../src/world/obstacle-index.js';
import { readLevel } from '../../src/world/input/read-level.js';
import { writeLevel } from '../../src/world/input/write-level.js';

const AREA = 20 * 54;
const forest = (seed, ...set) => expandLevel(loadLevel('forest', ['forest.margin=0', ...set]), seed);

/** Each tree's first shape, which begins at its foot. */
const trunksOf = ({ obstacles }) => obstacles.filter((o, i) => o.part === 'trunk' && o.id !== obstacles[i - 1]?.id);

const meanNearestNeighbour = (trunks) =>
  trunks.reduce((sum, a) => sum + Math.min(...trunks.map((b) => (a === b ? Infinity : distance(a.from, b.from)))), 0) /
  trunks.length;

/** Whether a ball can go from the start to the last goal, by depth-first search on a lattice, with exact distances. */
function isPassable(level, radius) {
  const step = 0.2;
  const index = new ObstacleIndex(level.obstacles);
  const goal = level.goals.at(-1).position;
  const [pending, seen] = [[level.start.position], new Set()];
  while (pending.length > 0) {
    const at = pending.pop();
    if (distance(at, goal) < 2 * step) return true;
    const next = [0, 1, 2].flatMap((axis) => [step, -step].map((by) => at.with(axis, at[axis] + by)));
    for (const p of next.sort((a, b) => distance(b, goal) - distance(a, goal))) {
      const key = p.map((x, axis) => Math.round((x - level.start.position[axis]) / step)).join();
      if (seen.has(key) || p.some((x, axis) => x < level.bounds.min[axis] || x > level.bounds.max[axis])) continue;
      seen.add(key);
      if (index.distance(p) >= radius + step / 2) pending.push(p);
    }
  }
  return false;
}

describe('a forest', () => {
  it("follows the flight's seed, unless it has its own", () => {
    expect(writeLevel(forest(1))).toBe(writeLevel(forest(1)));
    expect(trunksOf(forest(2))[0].from).not.toEqual(trunksOf(forest(1))[0].from);
    expect(writeLevel(forest(5, 'forest.seed=2'))).toBe(writeLevel(forest(2)));
  });

  it.each([0.04, 0.1, 0.2])('at %d trunks/m² has that density and can be crossed', (density) => {
    for (const seed of [1, 2, 3]) {
      const level = forest(seed, `forest.density=${density}`);
      expect(trunksOf(level).length).toBe(Math.round(density * AREA));
      expect(isPassable(level, 0.3)).toBe(true);
    }
  });

  it('has varied, leaning trunks, branches at flight height, and crowns above it', () => {
    const level = forest(1);
    const trunks = trunksOf(level);
    const ofPart = (part) => level.obstacles.filter((o) => o.part === part);
    expect(new Set(trunks.map((t) => t.species)).size).toBe(4);
    expect(Math.max(...trunks.map((t) => t.radius))).toBeGreaterThan(3 * Math.min(...trunks.map((t) => t.radius)));
    expect(trunks.filter((t) => Math.hypot(t.to[0] - t.from[0], t.to[1] - t.from[1]) > 0.05).length).toBeGreaterThan(
      20,
    );
    expect(ofPart('branch').filter((b) => b.from[2] < 3.6).length / trunks.length).toBeCloseTo(2, 0);
    expect(Math.min(...ofPart('branch').map((b) => b.radius))).toBeGreaterThanOrEqual(0.025);
    expect(Math.min(...ofPart('crown').map((c) => shapeBounds(c).min[2]))).toBeGreaterThan(3);
    expect(level.obstacles.filter((o) => !o.id || !o.species)).toEqual([{ type: 'ground', z: 0 }]);
  });

  it("leaves clearings at the start, along its braking run, and at every goal, an event's too", () => {
    const level = forest(
      1,
      'forest={"density":0.6,"undergrowth":0.3,"logs":0.1}',
      'start.velocity=0,5,0',
      'goals.1={"position":[5,0,3.9]}',
      'events.0={"when":{"time":1},"type":"goals","goals":[{"position":[-5,9,1]}]}',
    );
    const plants = new ObstacleIndex(level.obstacles.filter(({ type }) => type !== 'ground'));
    const places = [[0, -25, 1.5], [0, -22.1, 1.5], [0, 25, 1.5], [5, 0, 3.9], [-5, 9, 1]]; // prettier-ignore
    for (const place of places) expect(plants.distance(place)).toBeGreaterThan(1.6);
  });

  it('grows only the species asked for, in groves or rows', () => {
    const stand = (...set) => trunksOf(forest(1, 'forest.density=0.05', 'forest.margin=15', ...set));
    expect(new Set(stand('forest.species.oak=1').map((t) => t.species))).toEqual(new Set(['oak']));
    expect(meanNearestNeighbour(stand('forest.clustering=1'))).toBeLessThan(0.9 * meanNearestNeighbour(stand()));
    const rows = stand('forest.rows={"spacing":4,"angle":0.5}');
    expect(rows.length / (0.05 * 50 * 84)).toBeCloseTo(1, 1);
    for (const { from } of rows) {
      const across = from[1] * Math.cos(0.5) - from[0] * Math.sin(0.5);
      expect(Math.abs(Math.abs(across % 4) - 2)).toBeLessThan(0.12);
    }
  });

  it('stands on the terrain', () => {
    const level = expandLevel(loadLevel('hillside'), 1);
    const land = new ObstacleIndex(level.obstacles.filter((o) => o.type === 'ground' || o.part === 'terrain'));
    for (const { from } of trunksOf(level)) expect(Math.abs(land.distance(from))).toBeLessThan(0.002);
    const hill = forest(1, 'terrain.hills.0={"center":[0,0],"radius":10,"height":2}');
    expect([0, 9.999, 11].map((x) => +new Land(hill.obstacles).at([x, 0])[2].toFixed(2))).toEqual([2, 0, 0]);
  });
});

describe('a cave', () => {
  it.each([1, 2, 3, 4])('of seed %i blocks the straight way but has a passage', (seed) => {
    const level = expandLevel(loadLevel('cave', [`cave.width=${seed}`]), seed);
    const rock = new ObstacleIndex(level.obstacles);
    expect(Array.from({ length: 100 }, (_, i) => rock.distance([0, i / 2 - 25, 1.5])).some((d) => d < 0)).toBe(true);
    expect(isPassable(level, 0.3)).toBe(true);
  });
});

it.each(['old-growth', 'hillside', 'thicket', 'cave'])(
  '%s expands, once, to a level of the five basic types',
  (name) => {
    const level = loadLevel(name);
    const expanded = expandLevel(level, 1);
    expect(expandLevel(expanded, 2)).toBe(expanded);
    expect(readLevel(writeLevel(expanded), 'a.json')).toEqual(expanded);
    expect(expanded.obstacles.some(({ type }) => type === 'triangle')).toBe(false);
    expect(expanded.obstacles.length).toBeLessThan(Object.values(generatedCounts(level)).reduce((a, b) => a + b));
  },
);
