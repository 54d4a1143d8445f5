import { describe, expect, it } from 'vitest';
import { restingAt } from '../../src/math/trajectory.js';
import { toNodeState } from '../../src/planner/trajectory/edge.js';
import { createAstarSearch } from '../../src/planner/astar/kinodynamic-astar.js';
import { createProblem } from '../../src/planner/objective/problem.js';
import { TREE_VIEW_STRIDE } from '../../src/planner/types.js';
import { expectSound, setUp } from './support.js';

function search({ level, context }, heuristicWeight) {
  const problem = createProblem(context, 100);
  const goal = restingAt(level.goals[0].position);
  problem.space.setAnchors([level.start.position, goal.position]);
  const astar = createAstarSearch(problem, toNodeState(level.start), toNodeState(goal), heuristicWeight);
  while (!astar.finished) astar.iterate();
  return astar;
}

describe('kinodynamic A*', () => {
  it.each([
    'benchmark/forest-medium-2',
    'edge/far-origin',
    'edge/narrow-gap',
    'edge/slow-limit',
    'edge/start-beside-trunk',
    'edge/start-flying-away',
    'edge/start-too-fast',
    'edge/take-off-and-land',
    'edge/thin-wires',
    'edge/tiny-hop',
  ])('finds a sound trajectory on %s', (name) => {
    const setting = setUp(name);
    expectSound(setting, search(setting, 2.3).best);
  });

  it('joins a start whose acceleration is on no lattice', () => {
    const { level, context } = setUp('edge/narrow-gap');
    const start = { ...level.start, velocity: [1.3, -0.4, 0.1], acceleration: [-2.2, 1.1, 0.7] };
    const setting = { level: { ...level, start }, context };
    expectSound(setting, search(setting, 2.3).best);
  });

  it('trades cost for expansions as its weight grows, within that factor', () => {
    const { level, context } = setUp('edge/start-too-fast');
    const setting = { level: { ...level, start: restingAt([0, 0, 1.5]) }, context };
    const [exact, greedy] = [1, 2.8].map((weight) => search(setting, weight));
    expect(greedy.iterations).toBeLessThan(exact.iterations / 2);
    expect(greedy.best.cost).toBeGreaterThanOrEqual(exact.best.cost);
    expect(greedy.best.cost).toBeLessThanOrEqual(2.8 * exact.best.cost);
    const { edges, costs } = exact.treeView();
    expect(costs.length).toBeGreaterThan(10);
    expect(edges.length).toBe(costs.length * TREE_VIEW_STRIDE);
  });

  it('finishes without a solution, and claims no proof, when every lattice runs dry', () => {
    const { level, context } = setUp('edge/sealed-off');
    const corridor = { min: [2, -0.05, 1.45], max: [4.5, 0.05, 1.55] };
    const across = { ...level, start: restingAt([2.2, 0, 1.5]), goals: [{ position: [4.2, 0, 1.5] }] };
    const astar = search({ level: across, context: { ...context, bounds: corridor } }, 1.7);
    expect([astar.best, astar.noPath]).toEqual([undefined, false]);
  });
});
