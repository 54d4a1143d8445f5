import { expect, it } from 'vitest';
import { KnownMap } from '../../src/field/known-map.js';
import { restingAt, setpointAt } from '../../src/math/trajectory.js';
import { SafetyPolicy } from '../../src/planner/safety/policy.js';
import { OptimisticPlanner } from '../../src/planner/replan/optimistic-planner.js';
import { Retreat } from '../../src/planner/safety/retreat.js';
import { StopFinder } from '../../src/planner/safety/stop-finder.js';
import { createProblem } from '../../src/planner/space/problem.js';
import { ObstacleIndex } from '../../src/world/obstacle-index.js';
import { expectJoined, measure } from './support.js';

const bounds = { min: [-3, -4, 0], max: [3, 4, 3] };
const limits = { velocity: 5, acceleration: 7, jerk: 15 };
/** Rest to rest from y = −3 to y = 1 in 3 s, with the least jerk. */
const CAME = { duration: 3, coeffs: [[0], [-3, 0, 0, 40 / 27, -60 / 81, 24 / 243], [1.5]] };

/** The drone has come through a wall at y = 0, whose gap the map now shows this wide. */
function behindGap(width, radius = 0.18) {
  const obstacles = new ObstacleIndex([
    { type: 'box', min: [-4, 0, -1], max: [-width / 2, 0.2, 4] },
    { type: 'box', min: [width / 2, 0, -1], max: [4, 0.2, 4] },
  ]);
  const map = new KnownMap({ obstacles, bounds, radius });
  const exactDistance = (point) => obstacles.distance(point);
  const context = { map, bounds, limits, radius, margin: 0.03, exactDistance, choice: {}, seed: 1 };
  const problem = createProblem(context, 100);
  const retreat = new Retreat(problem, new StopFinder(problem, context));
  retreat.remember([CAME]);
  return { retreat, exactDistance, problem, context };
}

it('leads back out of a gap that is too narrow to plan through, once', () => {
  const { retreat, exactDistance } = behindGap(0.4);
  const pieces = retreat.wayBack();
  expectJoined(pieces, restingAt([0, 1, 1.5]), {});
  expect(setpointAt(pieces, Infinity).position[1]).toBeLessThan(-0.5);
  const { peaks, points } = measure(pieces);
  Object.values(limits).forEach((limit, order) => expect(peaks[order]).toBeLessThanOrEqual(limit));
  expect(Math.min(...points.map(exactDistance))).toBeGreaterThan(0.18);
  expect(retreat.wayBack()).toEqual([]);
});

it('leads back out of a gap that noise has narrowed by a voxel, to less than the vehicle', () => {
  const { retreat } = behindGap(0.4, 0.22);
  expect(setpointAt(retreat.wayBack(), Infinity).position[1]).toBeLessThan(-0.5);
});

it.each([
  ['the vehicle no longer fits', 0.2],
  ['the gap is wide', 2],
])('stays where it is if %s', (_, width) => {
  expect(behindGap(width).retreat.wayBack()).toEqual([]);
});

it.each([1, 10])('backs off %f m along the way that it came, or else to its start', (length) => {
  const pieces = behindGap(2).retreat.backOff(length);
  expectJoined(pieces, restingAt([0, 1, 1.5]), {});
  const { points } = measure(pieces);
  expect(Math.max(...points.map(([x, , z]) => Math.hypot(x, z - 1.5)))).toBeLessThan(1e-6);
  expect(points.at(-1)[1]).toBeLessThan(Math.max(1 - length, -3) + 1e-6);
  expect(points.at(-1)[1]).toBeGreaterThan(-3 - 1e-6);
});

it('backs off without a jump when it is asked at uneven times', () => {
  const { problem, context } = behindGap(2);
  const policy = new SafetyPolicy(problem, context, { retreats: true });
  const situation = { isTracking: true, canRegain: true, period: 0.02, hasMapChanged: false };
  policy.amend({ pieces: [CAME], kind: 'plan' });
  for (const time of [1.5, 3])
    policy.commit({ ...situation, state: setpointAt([CAME], time), elapsed: 1.5 }, [], false);
  const stop = policy.backOff(1, situation.period);
  expect(stop[1]).toBeLessThan(0);
  let state;
  for (let tick = 0; policy.isBackingOff; tick++) {
    const elapsed = [0.02, 0.07, 0.01][tick % 3];
    state = setpointAt(policy.commitment.pieces, elapsed);
    const { pieces } = policy.commit({ ...situation, state, elapsed }, [], false);
    expectJoined(pieces, state, {});
  }
  expect(state.position[1]).toBeCloseTo(stop[1], 6);
});

it('is not told no-path in the last instant of a stop, before a retreat could begin', () => {
  const planner = new OptimisticPlanner(behindGap(0.2).context);
  const resting = restingAt([0, 1, 1.5]);
  const verdicts = (state) =>
    Array.from({ length: 20 }, () => {
      planner.update({ state, elapsed: 0.02, onPlan: false }, [{ position: [0, -3, 1.5] }], []);
      return planner.noPath;
    });
  expect(verdicts({ ...resting, acceleration: [0, -1e-3, 0] })).not.toContain(true);
  expect(verdicts(resting)).toContain(true);
});
