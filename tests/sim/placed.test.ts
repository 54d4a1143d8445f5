import { expect, it } from 'vitest';
import { nodeHavok } from '../../src/cli/node-havok.js';
import { createFlight } from '../../src/sim/flight.js';
import { readRecord, writeRecord } from '../../src/sim/record/record.js';
import { expandLevel } from '../../src/world/expand.js';
import { parseLevel } from '../../src/world/input/read-level.js';
import { distanceTo } from './support.js';

const yard = (half, more) =>
  parseLevel(
    {
      version: 1,
      bounds: { min: [-half, -half, 0], max: [half, half, 3] },
      start: { position: [-1, 0, 1] },
      goals: [{ position: [1, 0, 1] }],
      ...more,
    },
    'yard',
  );
const countOf = ({ obstacles }, kind) =>
  new Set(obstacles.map(({ id }) => id).filter((id) => id?.startsWith(`${kind}-`))).size;

it('says in the result and the record how many of each kind were placed', async () => {
  const level = yard(3, { traffic: { walkers: 100 } });
  const flight = await createFlight(level, { havok: nodeHavok });
  const placed = countOf(flight.level, 'walker');
  expect(placed).toBeLessThan(100);
  expect(readRecord(writeRecord(flight.record())).result.placed).toEqual({ walkers: { asked: 100, placed } });
  expect((await createFlight(yard(15, { traffic: { walkers: 5 } }), { havok: nodeHavok })).result()).not.toHaveProperty(
    'placed',
  );
});

it('gives walkers short legs where none has room for long ones', () => {
  const { motion } = expandLevel(yard(2, { traffic: { walkers: 500 } }), 1).obstacles.find((each) => each.motion);
  const legs = motion.path
    .slice(1)
    .map(({ offset }, i) => Math.hypot(...offset.map((x, k) => x - motion.path[i].offset[k])));
  expect(Math.max(...legs)).toBeCloseTo(0.75, 2);
});

it('puts walkers on the rock of a cave whose passages leave the ground', () => {
  const ends = { start: { position: [-5, -11, 2] }, goals: [{ position: [5, 11, 2] }] };
  const cave = {
    ...ends,
    bounds: { min: [-8, -14, 0], max: [8, 14, 4] },
    cave: { width: 3.5 },
    traffic: { walkers: 2 },
  };
  const { obstacles } = expandLevel(yard(0, cave), 5985);
  const [walkers, rock] = [obstacles.filter(({ motion }) => motion), obstacles.filter(({ motion }) => !motion)];
  expect(walkers).toHaveLength(2);
  for (const { from, to, radius } of walkers) {
    const [foot, head] = [from, to].map((point) => Math.min(...rock.map((each) => distanceTo(each, point))));
    expect(foot).toBeLessThan(radius + 1e-3);
    expect(head).toBeGreaterThan(radius);
  }
});

it("counts a forest's trees, shrubs and logs against its area", () => {
  const shortfalls = {};
  const level = expandLevel(
    yard(5, { forest: { density: 0.5, undergrowth: 0.3, logs: 0.2, clearing: 3.5, margin: 0 } }),
    1,
    shortfalls,
  );
  const of = (kind, asked) => ({ asked, placed: countOf(level, kind) });
  expect(shortfalls).toEqual({ trees: of('tree', 50), shrubs: of('shrub', 30), logs: of('log', 20) });
});

it.each([
  [
    { traffic: { walkers: 500 }, vehicle: { radius: 0.6 } },
    'yard: traffic: there is no room for any of the walkers (500)',
  ],
  [{ traffic: { balls: 1 } }, 'any of the balls (1)'],
  [{ forest: { density: 0.2, margin: 0, clearing: 5 } }, 'yard: forest: there is no room for any of the trees (3)'],
])('case %#: placing none is an error', (more, message) => {
  expect(() => expandLevel(yard(2, more), 1)).toThrow(message);
});
