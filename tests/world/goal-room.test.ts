import { expect, it } from 'vitest';
import { createPlanner } from '../../src/exports/planner.js';
import { Random } from '../../src/math/random.js';
import { prepareLevel } from '../../src/sim/plan-level.js';
import { signedDistance } from '../../src/world/geometry.js';
import { isGoalBlocked } from '../../src/world/goal-room.js';
import { ObstacleIndex } from '../../src/world/obstacle-index.js';
import { hall, open } from '../sim/support.js';

const ORIGIN = [0, 0, 0];
const WIDE = { min: [-200, -200, -200], max: [200, 200, 200] };
const blocked = (obstacles, passRadius, bounds = WIDE) =>
  isGoalBlocked(new ObstacleIndex(obstacles), { position: ORIGIN, passRadius }, 0.2, bounds);

it('agrees with a search of every point of a fine grid', () => {
  const random = new Random(1);
  const point = (reach) => ORIGIN.map(() => random.between(-reach, reach));
  const size = () => random.between(0.2, 0.8);
  const makers = [
    () => ({ type: 'sphere', center: point(0.4), radius: size() }),
    () => ({ type: 'capsule', from: point(0.8), to: point(0.8), radius: size() }),
    () => ({ type: 'cylinder', base: point(0.6), radius: size(), height: 2 * size() }),
    () => ({ type: 'box', min: ORIGIN.map(() => -size()), max: ORIGIN.map(size) }),
    () => ({ type: 'triangle', a: point(1), b: point(1), c: point(1) }),
    () => ({ type: 'ground', z: -size() }),
  ];
  const seen = { room: 0, none: 0 };
  for (let trial = 0; trial < 90; trial++) {
    const obstacles = Array.from({ length: 4 }, () => makers[random.index(makers.length)]());
    const [passRadius, top] = [random.between(0.3, 0.9), random.between(0, 0.8)];
    const step = passRadius / 16;
    let most = -Infinity;
    for (let x = -passRadius; x <= passRadius; x += step)
      for (let y = -passRadius; y <= passRadius; y += step)
        for (let z = top; z >= -passRadius; z -= step)
          if (x * x + y * y + z * z <= passRadius ** 2)
            most = Math.max(most, Math.min(...obstacles.map((shape) => signedDistance(shape, x, y, z))));
    // Between these, the grid cannot tell.
    if (most < 0.2 && most > 0.2 - 2 * step) continue;
    expect(blocked(obstacles, passRadius, { ...WIDE, max: [9, 9, top] }), `trial ${trial}`).toBe(most < 0.2);
    seen[most < 0.2 ? 'none' : 'room']++;
  }
  expect(Math.min(seen.room, seen.none)).toBeGreaterThan(10);
});

it('finds room of a millimetre, and shows the lack of a few centimetres', () => {
  const post = [{ type: 'cylinder', base: [0, 0, -9], radius: 0.5, height: 18 }];
  expect([undefined, 0.699, 0.701].map((passRadius) => blocked(post, passRadius))).toEqual([true, true, false]);
  const slot = (width) => [
    { type: 'box', min: [-9, -9, -9], max: [0.37, 9, 9] },
    { type: 'box', min: [0.37 + width, -9, -9], max: [9, 9, 9] },
  ];
  expect([0.35, 0.401].map((width) => blocked(slot(width), 1))).toEqual([true, false]);
  expect(blocked(post, 5, { min: [-0.4, -0.4, -1], max: [0.4, 0.4, 1] })).toBe(true);
});

it.each([
  [0.6, 'goal-blocked'],
  [1, undefined],
])('gives a waypoint in a post, with a pass radius of %s m, the verdict %s everywhere', async (passRadius, verdict) => {
  const level = hall({
    goals: [{ position: [6, 0, 1.5], passRadius }, { position: [12, 0, 1.5] }],
    obstacles: [{ type: 'cylinder', base: [6, 0, -1], radius: 0.5, height: 5 }],
  });
  expect((await open(level)).outcome).toBe(verdict);
  expect(prepareLevel(level, 1).blocked).toBe(verdict);
  const { status } = createPlanner(level).plan({ budget: { iterations: 1 } });
  expect(status === 'goal-blocked').toBe(verdict !== undefined);
});
