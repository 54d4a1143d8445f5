import { expect, test } from 'vitest';
import { Random } from '../../src/math/random.js';
import { constantJerkPiece, restingAt, setpointAt } from '../../src/math/trajectory.js';
import { toWorld } from '../../src/vehicle/quaternion.js';
import { fly, gap, hall, hovering, measure, restToRest, scripted, size } from '../sim/support.js';

test('follows jerk that jumps from one limit to the other, at any instant, within 0.05 mm', async () => {
  const random = new Random(1);
  const pieces = [];
  let state = restingAt([0, 0, 1.5]);
  for (let round = 0; round < 8; round++) {
    const span = random.between(0.03, 0.2);
    const direction = [1, 2, 3].map(() => random.normal());
    for (const [sign, duration] of [
      [1, span],
      [-1, 2 * span],
      [1, span],
    ]) {
      pieces.push(
        constantJerkPiece(
          state,
          direction.map((x) => (15 * sign * x) / size(direction)),
          duration,
        ),
      );
      state = setpointAt(pieces, Infinity);
    }
  }
  const { trace } = await fly(hall({ timeout: 5 }), { planner: scripted(pieces) });
  expect(Math.max(...trace.map(({ time, position }) => gap(position, setpointAt(pieces, time).position)))).toBeLessThan(
    5e-5,
  );
  expect(measure(trace).peaks[2]).toBeCloseTo(15, 6);
});

test('returns from a hard push within its limits, without a new plan', async () => {
  const events = [{ when: { time: 0.1 }, type: 'push', velocity: [4, 1, 0] }];
  const { trace, result } = await fly(hall({ events, timeout: 7 }), { planner: hovering([0, 0, 1.5]) });
  expect(trace[10].velocity).toEqual([0, 0, 0]);
  expect(gap(trace[11].velocity, [4, 1, 0])).toBeLessThan(0.001);
  expect(result.trackingError.max).toBeGreaterThan(1);
  expect(gap(trace.at(-1).position, [0, 0, 1.5])).toBeLessThan(1e-4);
  const [, acceleration, jerk] = measure(trace).peaks;
  expect(acceleration).toBeLessThanOrEqual(7 + 1e-9);
  expect(jerk).toBeLessThanOrEqual(15 + 1e-9);
});

test('points its thrust along acceleration plus gravity, and turns its nose to the flight at a limited rate', async () => {
  const planner = scripted([restToRest([0, 0, 1.5], [0, -2.5, 1.5], 3)]);
  const { trace } = await fly(hall({ timeout: 3 }), { planner });
  for (const {
    attitude,
    acceleration: [x, y, z],
  } of trace) {
    const thrust = [x, y, z + 9.81];
    expect(gap(toWorld(attitude, [0, 0, size(thrust)]), thrust)).toBeLessThan(1e-9);
  }
  // The attitude is a turn about the vertical, and then a tilt about a level axis.
  const yaws = trace.map(({ attitude: [, , z, w] }) => 2 * Math.atan2(z, w));
  const turns = yaws.slice(1).map((yaw, i) => Math.abs(yaw - yaws[i]));
  expect(Math.max(...turns) * 100).toBeLessThanOrEqual(3 + 1e-9);
  expect(gap(toWorld(trace.at(-1).attitude, [1, 0, 0]), [0, -1, 0])).toBeLessThan(0.01);
});

test('is moved by gusts, and holds its place in them', async () => {
  const level = hall({ wind: { mean: [3, 0, 0], gust: 1.5 }, timeout: 8 });
  const { result } = await fly(level, { planner: hovering([0, 0, 1.5]) });
  expect(result.trackingError.max).toBeGreaterThan(1e-5);
  expect(result.trackingError.max).toBeLessThan(0.005);
  const drifting = await fly(level, {
    planner: hovering([0, 0, 1.5]),
    controller: () => ({ control: () => [0, 0, 0] }),
  });
  expect(drifting.result.trackingError.max).toBeGreaterThan(0.5);
});
