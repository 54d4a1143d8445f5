import { expect, it } from 'vitest';
import { KnownMap } from '../../src/field/known-map.js';
import { Random } from '../../src/math/random.js';
import { searchDirectly } from '../../src/planner/guide/direct-search.js';
import { Route } from '../../src/planner/guide/route.js';
import { createProblem } from '../../src/planner/objective/problem.js';
import { ObstacleIndex } from '../../src/world/obstacle-index.js';

const bounds = { min: [-4, -1, 0], max: [4, 13, 2] };
const limits = { velocity: 5, acceleration: 7, jerk: 15 };
const post = (x, y, radius) => ({ type: 'cylinder', base: [x, y, -1], radius, height: 4 });

function routeAmong(shapes) {
  const obstacles = new ObstacleIndex(shapes);
  const map = new KnownMap({ obstacles, bounds, radius: 0.2 });
  map.build();
  const exactDistance = (point) => obstacles.distance(point);
  const problem = createProblem(
    { map, bounds, limits, radius: 0.2, margin: 0, exactDistance, choice: {}, seed: 1 },
    100,
  );
  const points = searchDirectly(problem, [0, 0, 1], [0, 12, 1]);
  if (!points) return undefined;
  const route = new Route(points);
  for (let station = 0; station < route.length; station += 0.01)
    expect(exactDistance(route.pointAt(station))).toBeGreaterThan(0.2);
  return route;
}

it.each([-1, 1])('passes a trunk on its nearer side (%i)', (side) => {
  const [x] = routeAmong([post(-0.3 * side, 6, 1)]).pointAt(6);
  expect(x * side).toBeGreaterThan(0.9);
  expect(x * side).toBeLessThan(1.4);
});

it('finds clear and nearly straight ways through random posts', () => {
  const random = new Random(5);
  for (let i = 0; i < 10; i++) {
    const posts = Array.from({ length: 12 }, () =>
      post(random.between(-4, 4), random.between(1.5, 10.5), random.between(0.1, 0.4)),
    );
    expect(routeAmong(posts).length).toBeLessThan(13);
  }
});

it('gives up before a wall with no way through', () => {
  expect(routeAmong([{ type: 'box', min: [-5, 6, -1], max: [5, 6.2, 3] }])).toBeUndefined();
});
