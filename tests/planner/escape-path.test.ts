import { expect, it } from 'vitest';
import { assumedEscape } from '../../src/planner/space/escape-path.js';
import { gap } from '../sim/support.js';

const BOUNDS = { min: [-5, -5, -5], max: [5, 5, 5] };

function isUnbroken({ anchor, exit, balls }) {
  const points = Array.from({ length: 1001 }, (_, i) => anchor.map((x, axis) => x + ((exit[axis] - x) * i) / 1000));
  return points.every((point) => balls.some(({ center, radius }) => gap(point, center) < radius));
}

it.each([0.02, 0.1, 0.2, 0.5, 1])('leads out of a wedge that widens by %f m a metre without a break', (slope) => {
  expect(isUnbroken(assumedEscape([0, 0, 0], BOUNDS, ([x, y]) => slope * x - 2 * Math.abs(y) - 0.07))).toBe(true);
});

it('does not lead through a narrower place', () => {
  const room = (point) => 0.05 * Math.hypot(...point) - (Math.abs(Math.hypot(...point) - 0.35) < 0.04 ? 0.2 : 0.07);
  expect(isUnbroken(assumedEscape([0, 0, 0], BOUNDS, room))).toBe(false);
});
