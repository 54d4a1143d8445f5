import { describe, expect, it } from 'vitest';
import { Random } from '../../src/math/random.js';
import { setpointAt, slicePieces, totalDuration } from '../../src/math/trajectory.js';
import { distance, limitNorm } from '../../src/math/vec3.js';
import { brake } from '../../src/planner/commit/brake.js';
import { plan } from '../../src/planner/plan.js';
import { expectJoined, measure, setUp } from './support.js';

describe.each([
  { velocity: 5, acceleration: 7, jerk: 15 },
  { velocity: 15, acceleration: 10, jerk: 60 },
  { velocity: 0.5, acceleration: 1, jerk: 2 },
  { velocity: 3, acceleration: 8, jerk: 2 },
  { velocity: 10, acceleration: 0.5, jerk: 100 },
])('a stop under %o', (limits) => {
  const { velocity: v, acceleration: a, jerk: j } = limits;

  it('ends at rest from any state, within the limits of acceleration and jerk', () => {
    const random = new Random(1);
    const vector = (most) =>
      limitNorm(
        [0, 1, 2].map(() => most * random.normal() * random.next()),
        most,
      );
    for (let i = 0; i < 40; i++) {
      const state = { position: [1, 2, 3], velocity: vector(v), acceleration: vector(a) };
      const pieces = brake(state, limits, i % 2 ? { swerve: vector(a) } : {});
      expectJoined(pieces, state, {});
      const { peaks } = measure(pieces, 0.05);
      expect(peaks[1]).toBeLessThanOrEqual(a * 1.00001);
      expect(peaks[2]).toBeLessThanOrEqual(j * 1.00001);
    }
  });

  it('is little longer than the shortest possible', () => {
    const pieces = brake({ position: [0, 0, 0], velocity: [v, 0, 0], acceleration: [0, 0, 0] }, limits);
    const shortest = v > (a * a) / j ? (v / 2) * (v / a + a / j) : v * Math.sqrt(v / j);
    const length = setpointAt(pieces, Infinity).position[0];
    expect(length).toBeGreaterThan(0.9 * shortest);
    expect(length).toBeLessThan(1.12 * shortest);
  });
});

it('keeps to a winding plan while it brakes', () => {
  const { level, context } = setUp('benchmark/walls-slalom');
  const { pieces } = plan(context, level.start, level.goals, { iterations: 10 });
  const curve = measure(pieces, 0.002).points;
  const stray = (stop) => Math.min(...curve.map((p) => distance(p, setpointAt(stop, Infinity).position)));
  let [steered, straight] = [0, 0];
  for (let time = 1; time < totalDuration(pieces) - 2; time += 0.5) {
    const state = setpointAt(pieces, time);
    steered = Math.max(steered, stray(brake(state, level.limits, { along: slicePieces(pieces, time) })));
    straight = Math.max(straight, stray(brake(state, level.limits)));
  }
  expect(steered).toBeLessThan(0.15);
  expect(straight).toBeGreaterThan(0.5);
});
