import { expect, it } from 'vitest';
import { regretOf } from '../../src/planner/search/regret.js';
import { Autopilot } from '../../src/planner/flight/autopilot.js';
import { Tree } from '../../src/planner/std-trees/tree.js';
import { createEdge, solveEdge } from '../../src/planner/trajectory/edge.js';
import { fly, hall, shipped } from '../sim/support.js';

const PROBLEM = { limits: { velocity: 5, acceleration: 7, jerk: 15 }, rho: 100, caution: { cruise: 5 } };

/** Through points on the ground plan, a second apart, each passed at 5 m/s along x. */
function pathThrough(points) {
  const states = points.map(([x, y]) => Float64Array.of(x, y, 0, 5, 0, 0, 0, 0, 0));
  const tree = new Tree(states[0], PROBLEM.rho);
  const last = states.slice(1).reduce((parent, state) => {
    const node = tree.add(state);
    tree.connect(node, parent, solveEdge(createEdge(), parent.state, state, 1));
    return node;
  }, tree.root);
  return tree.pathTo(last);
}

it('regrets nothing on a straight line, and the jerk of a sidestep', () => {
  expect(
    regretOf(
      PROBLEM,
      pathThrough([
        [0, 0],
        [5, 0],
        [10, 0],
      ]),
    ),
  ).toBeCloseTo(0, 9);
  // A least-jerk step of d in a second has ∫|jerk|² dt = 720·d².
  expect(
    regretOf(
      PROBLEM,
      pathThrough([
        [0, 0],
        [5, 0.5],
        [10, 0],
      ]),
    ),
  ).toBeCloseTo((720 * 0.25) / 100, 9);
});

async function searchPerTick(level) {
  let planner;
  const { result } = await fly(level, { planner: (context) => (planner = new Autopilot(context)) });
  const { lanes, detours, tree, units, rewiring } = planner.workSpent;
  return (lanes + detours + tree + units + rewiring) / result.ticks;
}

it('searches, if it may rest, next to nothing in empty space, and hard where the way winds', async () => {
  expect(await searchPerTick(hall({ planner: { rests: true } }))).toBeLessThan(3);
  expect(await searchPerTick(shipped('benchmark/walls-slalom', ['planner.rests=true']))).toBeGreaterThan(30);
});

it('searches on in empty space by default', async () => {
  expect(await searchPerTick(hall())).toBeGreaterThan(50);
});
