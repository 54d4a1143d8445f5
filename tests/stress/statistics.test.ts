import { describe, expect, it } from 'vitest';
import { Random } from '../../src/math/random.js';
import { compareRuns } from '../../src/stress/analysis/baseline.js';
import { checkRequirements } from '../../src/stress/analysis/requirements.js';
import { fisherTest, holm, quantile, signTest, wilson } from '../../src/stress/analysis/statistics.js';
import { campaignOf, fakeRun } from './fixtures.js';

const bits = (mask, from, to) => [...Array(to - from).keys()].filter((i) => (mask >> (from + i)) & 1).length;

describe('statistics', () => {
  it("ends Wilson's interval where the score statistic reaches 1.96", () => {
    for (const [k, n] of [
      [1, 10],
      [81, 263],
      [98, 100],
    ]) {
      for (const p of wilson(k, n)) expect(Math.abs(k / n - p) / Math.sqrt((p * (1 - p)) / n)).toBeCloseTo(1.959964, 5);
    }
    expect(wilson(20, 20)).toEqual([expect.closeTo(20 / (20 + 1.959964 ** 2), 6), 1]);
    expect(wilson(0, 20)[0]).toBe(0);
  });

  it('gives the exact tests the chances that enumeration gives', () => {
    const masks = [...Array(1 << 11).keys()];
    for (let worse = 0; worse <= 11; worse++) {
      expect(signTest(worse, 11 - worse)).toBeCloseTo(masks.filter((m) => bits(m, 0, 11) >= worse).length / 2048, 12);
    }
    const withFive = masks.filter((m) => bits(m, 0, 11) === 5);
    for (let hits = 0; hits <= 4; hits++) {
      const share = withFive.filter((m) => bits(m, 0, 4) >= hits).length / withFive.length;
      expect(fisherTest(hits, 4, 5 - hits, 7)).toBeCloseTo(share, 12);
    }
  });

  it("adjusts by Holm's steps, and interpolates quantiles", () => {
    expect(holm([0.04, 0.01, 0.03, 0.5])).toEqual([0.09, 0.04, 0.09, 0.5]);
    expect(quantile([40, 10, 20, 30], 0.25)).toBe(17.5);
    expect(quantile([], 0.5)).toBeNaN();
  });
});

describe('a baseline', () => {
  const campaign = campaignOf({ seeds: 40, sweep: { 'limits.velocity': [2, 4, 6, 8] } });
  const noisy = (random, failing) =>
    fakeRun(campaign, (flight) => ({ passed: random.next() > failing(flight), time: 10 + random.normal() }));

  it('raises few false alarms between runs that differ only by chance', () => {
    const random = new Random(1);
    const trials = Array.from({ length: 300 }, () =>
      compareRuns(
        noisy(random, () => 0.2),
        noisy(random, () => 0.2),
      ),
    );
    expect(trials.filter(({ regressions }) => regressions.length > 0).length / 300).toBeLessThan(0.05);
  });

  it('names the case that got worse, and takes no improvement for a regression', () => {
    const random = new Random(2);
    const good = noisy(random, () => 0.02);
    const bad = noisy(random, ({ settings }) => (settings['limits.velocity'] === 6 ? 0.5 : 0.02));
    const scopes = compareRuns(good, bad).regressions.map(({ scope }) => scope);
    expect(scopes.filter((scope) => scope.includes('='))).toEqual(['hop limits.velocity=6']);
    expect(compareRuns(bad, good).regressions).toEqual([]);
  });

  it('sees by pairing a 3% slowdown that the spread between seeds would hide, but lets 1% pass', () => {
    const slowed = (factor) => fakeRun(campaign, ({ seed }) => ({ time: (10 + seed) * factor }));
    expect(compareRuns(slowed(1), slowed(1.03)).regressions[0]).toMatchObject({ measure: 'flight time' });
    expect(compareRuns(slowed(1), slowed(1.01)).regressions).toEqual([]);
  });

  it('falls back on an unpaired test when the seeds differ', () => {
    const before = fakeRun(campaignOf({ seeds: 30 }), () => ({}));
    const after = fakeRun(campaignOf({ seeds: 30, firstSeed: 100 }), ({ seed }) => ({ passed: seed % 2 === 0 }));
    const { pairs, regressions } = compareRuns(before, after);
    expect(pairs).toBe(0);
    expect(regressions).toMatchObject([{ measure: 'success', test: "Fisher's exact test, unpaired" }]);
  });
});

describe('requirements', () => {
  const statuses = (require, ending, flights = Infinity) => {
    const campaign = campaignOf({ seeds: 50, sweep: { 'limits.velocity': [2, 4] }, require });
    return checkRequirements(campaign, fakeRun(campaign, ending).flown.slice(0, flights)).map(({ status }) => status);
  };
  const failFirst = (count) => (flight) => ({ passed: flight.number > count });

  it('are met at exactly the rate, pooled or for each value', () => {
    expect(statuses([{ successRate: 0.98 }], failFirst(2))).toEqual(['met']);
    expect(statuses([{ successRate: 0.98 }], failFirst(3))).toEqual(['failed']);
    expect(statuses([{ successRate: 0.98, each: ['limits.velocity'] }], failFirst(2))).toEqual(['failed', 'met']);
    expect(statuses([{ maxCollisions: 0, where: { 'limits.velocity': 4 } }], failFirst(2))).toEqual(['met']);
    expect(statuses([{ minMeanSpeed: 4 }, { minMeanSpeed: 6 }], () => ({ time: 10 }))).toEqual(['met', 'failed']);
  });

  it('fail on part of a campaign only once the rest cannot save them', () => {
    expect(statuses([{ successRate: 0.98 }], failFirst(2), 10)).toEqual(['open']);
    expect(statuses([{ successRate: 0.98 }], failFirst(3), 10)).toEqual(['failed']);
  });
});
