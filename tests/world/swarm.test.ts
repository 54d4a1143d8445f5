import { describe, expect, it } from 'vitest';
import { expandLevel } from '../../src/world/expand.js';
import { InputError } from '../../src/world/input-error.js';
import { parseLevel, readLevel, withOverrides } from '../../src/world/input/read-level.js';
import { writeLevel } from '../../src/world/input/write-level.js';
import { ObstacleIndex } from '../../src/world/obstacle-index.js';
import { droneLevels, SWARM_PATTERNS } from '../../src/world/swarm.js';

const SITE = { version: 1, bounds: { min: [0, -20, 0], max: [30, 20, 4] } };
const drone = (from, to, own = {}) => ({ start: { position: from }, goals: [{ position: to }], ...own });
const PAIR = [drone([5, 0, 1], [25, 0, 1]), drone([25, 0, 1], [5, 0, 1])];
const gap = (a, b) => Math.hypot(...a.map((x, i) => x - b[i]));
const leastGap = (points) => Math.min(...points.flatMap((a, i) => points.slice(0, i).map((b) => gap(a, b))));
const generated = (swarm, seed = 1, rest = {}) => expandLevel(parseLevel({ ...SITE, swarm, ...rest }), seed);
const routes = ({ drones }) => drones.map(({ start, goals }) => [start, ...goals].map(({ position }) => position));

describe('listed drones', () => {
  it("take the level's settings, or their own whole", () => {
    const own = { limits: { velocity: 2 }, sensor: { type: 'depth' } };
    const drones = [PAIR[0], { ...PAIR[1], ...own }];
    const [first, second] = droneLevels(parseLevel({ ...SITE, limits: { velocity: 9, jerk: 40 }, drones }));
    expect([first.limits, first.sensor]).toEqual([{ velocity: 9, acceleration: 7, jerk: 40 }, undefined]);
    expect([second.limits, second.sensor]).toEqual([{ velocity: 2, acceleration: 7, jerk: 15 }, own.sensor]);
  });

  it('read back as written, and can be overridden one by one', () => {
    for (const fields of [{ drones: PAIR }, { swarm: { pattern: 'random', count: 3 } }]) {
      const level = parseLevel({ ...SITE, ...fields });
      expect(Object.keys(JSON.parse(writeLevel(level)))).not.toContain('start');
      expect(readLevel(writeLevel(level), 'level')).toEqual(level);
      expect(parseLevel(expandLevel(level, 4))).toEqual(expandLevel(level, 4));
    }
    const moved = withOverrides(parseLevel({ ...SITE, drones: PAIR }), ['drones.0.start.position=5,3,1']);
    expect([moved.start.position, moved.drones[0].start.position]).toEqual([
      [5, 3, 1],
      [5, 3, 1],
    ]);
    expect(() => withOverrides(moved, ['start.position=1,1,1'])).toThrow('such as drones.0.start');
  });

  const third = (...args) => ({ drones: [...PAIR, drone(...args)] });
  it.each([
    [third([5.3, 0, 1], [9, 9, 1]), 'drones[2].start: the starts of drones 0 and 2 overlap: they are 0.3 m apart'],
    [third([9, 9, 1], [5, 0.5, 1], { vehicle: { radius: 0.4 } }), 'drones[2].goals: the last goals of drones 1 and 2'],
    [third([9, 9, 1], [99, 0, 1]), 'drones[2].goals[0].position: [99,0,1] is outside the bounds'],
    [{ drones: Array(1001).fill(PAIR[0]) }, 'drones: 1,001 drones are past the limit of 1,000'],
    [{ swarm: { count: 1001 } }, 'swarm.count: must be at most 1,000'],
    [{ swarm: { count: 300 } }, 'swarm: the starts of drones 0 and 1 overlap'],
    [{ swarm: { count: 4, radius: 16 } }, 'swarm: the start of drone 0: [31,0,1.5] is outside the bounds'],
    [{ swarm: { count: 50, pattern: 'random', spacing: 10 } }, 'hall.json: swarm: there is no room for drone'],
    [{ drones: PAIR, swarm: { count: 2 } }, 'swarm: cannot be combined with `drones`'],
    [{ drones: PAIR, start: { position: [1, 1, 1] } }, 'start: cannot be combined with `drones`'],
    [{ drones: PAIR, radio: { jitter: 0.1 } }, 'radio.jitter: must be at most radio.delay'],
    [{ drones: PAIR, movers: 'sensed' }, 'drone 0 has none'],
    [
      { drones: PAIR, events: [{ when: { time: 1 }, type: 'push', velocity: [1, 0, 0], drone: 2 }] },
      'events[0].drone: there is no drone 2',
    ],
    [{}, 'start: is missing'],
  ])('refuses case %#', (fields, message) => {
    const read = () => parseLevel({ ...SITE, ...fields }, 'hall.json');
    expect(read).toThrow(InputError);
    expect(read).toThrow(message);
  });

  it('may touch at their starts, and share a goal that they only pass', () => {
    const passing = { start: { position: [5.4, 0, 1] }, goals: [{ position: [25, 0, 1], passRadius: 1 }] };
    expect(parseLevel({ ...SITE, drones: [PAIR[0], passing] }).drones).toHaveLength(2);
  });
});

describe('a generated swarm', () => {
  it.each(SWARM_PATTERNS)('has any count of drones well apart: %s', (pattern) => {
    for (const count of [1, 2, 7, 40]) {
      const all = routes(generated({ pattern, count, legs: 2 }, count));
      expect(all.map((route) => route.length)).toEqual(Array(count).fill(3));
      for (const leg of [0, 1, 2]) expect(leastGap(all.map((route) => route[leg]))).toBeGreaterThan(1);
    }
  });

  it('flies across a circle, head-on along the longer side, or at right angles', () => {
    const ways = (pattern) => routes(generated({ pattern, count: 4, z: 2 })).map(([a, b]) => b.map((x, i) => x - a[i]));
    expect(ways('circle')).toEqual([
      [-26, 0, 0],
      [0, -26, 0],
      [26, 0, 0],
      [0, 26, 0],
    ]);
    expect(ways('swap')).toEqual([
      [0, 36, 0],
      [0, 36, 0],
      [0, -36, 0],
      [0, -36, 0],
    ]);
    expect(ways('crossing')).toEqual([
      [0, 36, 0],
      [0, 36, 0],
      [26, 0, 0],
      [26, 0, 0],
    ]);
  });

  it("draws random places from the flight's seed or its own, clear of listed obstacles", () => {
    const obstacles = [{ type: 'box', min: [0, -20, 0], max: [15, 20, 4] }];
    const draw = (seed, own) => routes(generated({ pattern: 'random', count: 9, seed: own }, seed, { obstacles }));
    expect(draw(1)).not.toEqual(draw(2));
    expect(draw(1, 2)).toEqual(draw(2));
    expect(Math.min(...draw(3).flatMap((route) => route.map(([x]) => x)))).toBeGreaterThan(15.2);
  });

  it('keeps random places apart and inside the bounds on every seed, whatever the settings ask', () => {
    for (let seed = 1; seed <= 5; seed++) {
      const crowded = generated({ pattern: 'random', count: 8, spacing: 0.01, radius: 1 }, seed);
      const wide = generated({ pattern: 'random', count: 8, radius: 20 }, seed);
      for (const level of [crowded, wide]) expect(parseLevel(level).drones).toHaveLength(8);
    }
  });

  it.each([{ forest: { density: 0.3 } }, { maze: {} }, { cave: { width: 6 } }, { city: {} }])(
    'has room in %j',
    (world) => {
      const level = generated({ pattern: 'random', count: 6 }, 2, world);
      const obstacles = new ObstacleIndex(level.obstacles);
      expect(
        Math.min(
          ...routes(level)
            .flat()
            .map((point) => obstacles.distance(point)),
        ),
      ).toBeGreaterThan(0.39);
    },
  );
});
