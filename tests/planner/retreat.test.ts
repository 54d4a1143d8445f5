import { expect, it } from 'vitest';
import { KnownMap } from '../../src/field/known-map.js';
import { restingAt, setpointAt, slicePieces } from '../../src/math/trajectory.js';
import { Committer } from '../../src/planner/commit/committer.js';
import { setUpPlanner } from '../../src/planner/presets.js';
import { OptimisticPlanner } from '../../src/planner/search/optimistic-planner.js';
import { Retreat } from '../../src/planner/commit/retreat.js';
import { StopFinder } from '../../src/planner/commit/stop-finder.js';
import { createProblem } from '../../src/planner/objective/problem.js';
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

const SWARM = { id: 0, epoch: 0, delay: 0.1, range: Infinity, peers: [] };

it.each([undefined, SWARM])('backs off without a jump when it is asked at uneven times: swarm %j', (swarm) => {
  const { problem, context } = behindGap(2);
  const committer = new Committer(problem, { ...context, swarm });
  const came = { duration: 3, coeffs: CAME.coeffs.map((axis) => Array.from({ length: 6 }, (_, i) => axis[i] ?? 0)) };
  let [time, state, setOff] = [0, restingAt([0, -3, 1.5]), undefined];
  const tick = (period, wish) => {
    const round = committer.beginTick(time, { state, period: 0.02 });
    if (round) committer.commit(round, wish(round), 0.02);
    const { pieces } = committer.answer(time);
    expectJoined(pieces, state, {});
    [time, state] = [time + period, setpointAt(pieces, period)];
  };
  while (time < 3.5) tick(0.02, ({ begins }) => ({ plan: slicePieces([came], begins - (setOff ??= begins)) }));
  const stop = committer.backOff(1);
  expect(stop[1]).toBeLessThan(0);
  for (let i = 0; committer.isBackingOff && i < 999; i++)
    tick(swarm ? 0.02 : [0.02, 0.07, 0.01][i % 3], () => ({ plan: [] }));
  expect(committer.isBackingOff).toBe(false);
  tick(0.2, () => ({ plan: [] }));
  expect(state.position[1]).toBeCloseTo(stop[1], 6);
});

it('is not told no-path in the last instant of a stop, before a retreat could begin', () => {
  const planner = new OptimisticPlanner(setUpPlanner(behindGap(0.2).context));
  const resting = restingAt([0, 1, 1.5]);
  const verdicts = (state) =>
    Array.from({ length: 20 }, () => {
      planner.update({ state, elapsed: 0.02, ticks: 1, onPlan: false, changes: [] }, [{ position: [0, -3, 1.5] }]);
      return planner.search.noPath;
    });
  expect(verdicts({ ...resting, acceleration: [0, -1e-3, 0] })).not.toContain(true);
  expect(verdicts(resting)).toContain(true);
});
