import { expect, it } from 'vitest';
import { Meter } from '../../src/planner/meter.js';
import { Scheduler } from '../../src/planner/samplers/scheduler.js';
import { RoundBudget } from '../../src/planner/search/budget.js';
import { BUDGET } from '../../src/planner/search/tuning.js';

/** Samplers whose turns cost `work` each, and save `saves` seconds. */
function scheduled(samplers) {
  const [meter, ranking] = [new Meter({ work: 0 }), { saved: 0 }];
  for (const sampler of samplers) {
    sampler.need ??= () => 'routine';
    sampler.propose = function* () {
      meter.add(sampler.work);
      ranking.saved += 100 * (sampler.saves ?? 0);
      yield sampler.name;
    };
  }
  const scheduler = new Scheduler(samplers, { meter, rho: 100 }, ranking);
  /** The share of the next 500,000 units that is booked to the first. */
  const shareOfFirst = () => {
    const [before, total] = [meter.spent[samplers[0].name], meter.total];
    while (meter.total < total + 500_000) scheduler.take(scheduler.next(), () => 'dearer');
    return (meter.spent[samplers[0].name] - before) / (meter.total - total);
  };
  return { scheduler, shareOfFirst };
}

it('shares the work by weight, whatever a turn costs, and rewards the sampler that gains', () => {
  const lanes = { name: 'lanes', share: 1, work: 500 };
  const { shareOfFirst } = scheduled([lanes, { name: 'detours', share: 3, work: 20 }]);
  shareOfFirst();
  expect(shareOfFirst()).toBeCloseTo(1 / 4, 2);
  lanes.saves = 0.01;
  expect(shareOfFirst()).toBeCloseTo(1 / 4, 2);
  // The other's weight has fallen to a sixth.
  lanes.saves = 0.2;
  expect(shareOfFirst()).toBeCloseTo(1 / (1 + 3 / 6), 2);
  lanes.saves = 0;
  shareOfFirst();
  expect(shareOfFirst()).toBeCloseTo(1 / 4, 2);
});

it('gives the turn to the highest need, and no saved-up turns to a sampler that had nothing to offer', () => {
  let need;
  const { scheduler, shareOfFirst } = scheduled([
    { name: 'stops', share: 1, work: 100, need: () => need },
    { name: 'lanes', share: 1, work: 100 },
  ]);
  expect(shareOfFirst()).toBe(0);
  need = 'routine';
  expect(shareOfFirst()).toBeCloseTo(0.5, 1);
  need = 'pressing';
  expect(shareOfFirst()).toBe(1);
  expect(scheduler.next()).toMatchObject({ need: 'pressing' });
});

it('keeps the mean work to the budget, also after a long search', () => {
  const meter = new Meter({ work: 0 });
  const budget = new RoundBudget(meter, { workPerTick: 300 });
  for (let round = 0; round < 600; round++) {
    budget.begin(round < 5, 1);
    budget.allowRoutine(1);
    while (budget.grant(round < 5 ? 'urgent' : 'routine')) meter.add(700);
    if (round === 4) expect(meter.total).toBeGreaterThan(5 * BUDGET.hovering);
  }
  expect(Math.abs(meter.total - 600 * 300)).toBeLessThanOrEqual(700);
});
