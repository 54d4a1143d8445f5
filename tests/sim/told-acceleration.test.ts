import { expect, it } from 'vitest';
import { MovingObstacles } from '../../src/sim/movers/moving-obstacles.js';
import { accelerationOf, ToldMovers } from '../../src/sim/movers/told-movers.js';

/** The estimates at each tick while a corner at time 0 passes through the history. */
const estimates = (velocityAt) =>
  Array.from({ length: 20 }, (_, now) =>
    accelerationOf(
      Array.from({ length: 16 }, (_, i) => (now + i - 15.5) / 50).map((time) => ({ time, velocity: velocityAt(time) })),
    ),
  );

it('knows that a ball goes on falling through a bounce', () => {
  const bouncing = (t) => [t < 0 ? -5 : 5, 0, (t < 0 ? -6 : 6) - 9.81 * t];
  for (const estimate of estimates(bouncing))
    [0, 0, -9.81].forEach((a, axis) => expect(estimate[axis]).toBeCloseTo(a, 6));
});

it('does not take a corner for a curve', () => {
  for (const estimate of estimates((t) => (t < 0 ? [1, 0, 0] : [0, 1, 0]))) expect(estimate).toEqual([0, 0, 0]);
});

it('knows within three ticks that a ball has been thrown', () => {
  const thrown = estimates((t) => (t < 0 ? [0, 0, 0] : [4, 0, 6 - 9.81 * t]));
  for (const estimate of thrown.slice(3)) [0, 0, -9.81].forEach((a, axis) => expect(estimate[axis]).toBeCloseTo(a, 6));
  for (const estimate of estimates((t) => (t < 0 ? [0, 0, 0] : [4, 0, 6]))) expect(estimate).toEqual([0, 0, 0]);
});

it('gives a mover at rest a berth by the highest speed that it has been told at, and no sooner', () => {
  const path = [0, 1, 2, 3].map((time) => ({ time, offset: [time < 2 ? 0 : 8, 0, 0] }));
  const truth = new MovingObstacles();
  truth.add([{ type: 'sphere', center: [0, 0, 0], radius: 0.1, motion: { path } }]);
  const told = new ToldMovers(truth, 'state', 5);
  const [before, flying, after] = [0.5, 1.5, 2.5].map((time) => told.at(time, [0, 3, 0], 10)[0].berth);
  expect([before < 0.5, flying, after > 2]).toEqual([true, undefined, true]);
});
