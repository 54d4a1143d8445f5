import { expect, it } from 'vitest';
import { KnownMap } from '../../src/field/known-map.js';
import { restingAt } from '../../src/math/trajectory.js';
import { StopFinder } from '../../src/planner/commit/stop-finder.js';
import { createProblem } from '../../src/planner/objective/problem.js';
import { ObstacleIndex } from '../../src/world/obstacle-index.js';
import { measure } from './support.js';

const bounds = { min: [-3, -3, 0], max: [3, 3, 3] };
const limits = { velocity: 5, acceleration: 7, jerk: 15 };
const [radius, margin] = [0.2, 0.05];

/** A drone flies along +y, and has seen only a tube round that line. A post turns up this far beside it, m. */
function stopBeside(gap, planFrom = () => []) {
  const obstacles = new ObstacleIndex([{ type: 'box', min: [0.301, 0.501, -1], max: [0.499, 0.699, 4] }]);
  const x = 0.3 - gap;
  const { field } = new KnownMap({ obstacles, bounds, radius });
  const map = { field, isSeen: (u, _, w) => Math.hypot(u - x, w - 1.5) < 0.01 };
  const context = { map, bounds, limits, radius, margin, choice: {}, seed: 1 };
  const state = { ...restingAt([x, 0, 1.5]), velocity: [0, 2, 0] };
  const { points } = measure(
    new StopFinder(createProblem(context, 100), context).emergencyStop(state, [], planFrom(x)),
  );
  return {
    strays: Math.max(...points.map(([u, , w]) => Math.hypot(u - x, w - 1.5))),
    clearance: Math.min(...points.map((point) => obstacles.distance(point))),
  };
}

it('uses up its margin rather than swerve into unseen space', () => {
  const { strays, clearance } = stopBeside(radius + margin / 2);
  expect(strays).toBeLessThan(0.01);
  expect(clearance).toBeGreaterThan(radius);
});

it('swerves into unseen space rather than hit what it has seen', () => {
  const { strays, clearance } = stopBeside(radius - 0.04);
  expect(strays).toBeGreaterThan(0.04);
  expect(clearance).toBeGreaterThan(radius - 0.04);
});

it('goes a short way into unseen space, and not along a whole plan that is clear on the map', () => {
  const padded = (coeffs) => [...coeffs, 0, 0, 0, 0, 0].slice(0, 6);
  const plan = (x) => [{ duration: 1.2, coeffs: [[x, 0, -2], [0, 2], [1.5]].map(padded) }];
  expect(stopBeside(radius - 0.04, plan).strays).toBeLessThan(0.5);
});
