import { expect, it } from 'vitest';
import { Meter } from '../../src/planner/meter.js';
import { EarnedShare } from '../../src/planner/optimizer/improver.js';
import { TickReplanner } from '../../src/planner/replan/replanner.js';
import { fly, shipped } from '../sim/support.js';

const RANGE = { most: 0.6, least: 0.04, patience: 3000 };

/** The share of the next 500,000 units on the clock that goes to searches which each save so many seconds. */
function searching() {
  const meter = new Meter({ work: 0 });
  const share = new EarnedShare({ meter, rho: 100 }, 'tree', RANGE);
  const goal = { cost: 1e9 };
  return (saved) => {
    const [clock, total] = [meter.clock, meter.total];
    const step = () => {
      meter.add(500);
      goal.cost -= 100 * saved;
    };
    while (meter.clock < clock + 500_000) {
      if (share.isDue) share.search(goal, step);
      else meter.pause();
    }
    return (meter.total - total) / (meter.clock - clock);
  };
}

it('a search that gains nothing, or next to nothing, falls to its least share, and gains bring it back', () => {
  const shareWith = searching();
  shareWith(0);
  expect(shareWith(0)).toBeCloseTo(RANGE.least, 2);
  expect(shareWith(0.01)).toBeCloseTo(RANGE.least, 2);
  expect(shareWith(0.2)).toBeCloseTo(RANGE.most, 1);
  shareWith(0);
  expect(shareWith(0)).toBeCloseTo(RANGE.least, 2);
});

it('in an open wood the tree gets little of the budget, and much is left unspent', async () => {
  let planner;
  const { result } = await fly(shipped('benchmark/forest-sparse-1'), {
    planner: (context) => (planner = new TickReplanner(context)),
  });
  const budget = 300 * result.ticks;
  expect(result.outcome).toBe('reached');
  expect(planner.workSpent.tree).toBeLessThan(0.15 * budget);
  expect(planner.workSpent.unspent).toBeGreaterThan(0.4 * budget);
});
