import { describe, expect, it } from 'vitest';
import { convergenceOf, convergencePlot } from '../../src/experiments/convergence-plot.js';
import { EXPERIMENTS } from '../../src/experiments/experiments.js';
import { summarise } from '../../src/experiments/summary.js';

const [variants] = EXPERIMENTS;
const trial = (method, seed, ...convergence) => ({
  experiment: 'variants',
  method,
  seed,
  cost: convergence.at(-1)?.[1] ?? null,
  convergence,
});

describe("an experiment's summary", () => {
  const trials = [
    trial('none', 1, [10, 300], [50, 200]),
    trial('none', 2, [20, 400]),
    trial('none', 3, [90, 900]),
    trial('NODE', 1, [10, 100]),
    trial('NODE', 2, [30, 200]),
    trial('NODE', 3),
  ];
  const [none, node, trunk] = summarise(variants, trials);

  it('gives the mean, the sample deviation and the median first solution', () => {
    expect(none).toMatchObject({ trials: 3, solved: 3, cost: 500, firstSolutionMs: 20, ratio: 1 });
    expect(none.deviation).toBeCloseTo(Math.sqrt((300 ** 2 + 100 ** 2 + 400 ** 2) / 2));
  });

  it('does not let a failure improve a ratio', () => {
    expect(node).toMatchObject({ trials: 3, solved: 2, ratio: 0.5, authorsRatio: 0.79 });
    expect(trunk).toMatchObject({ trials: 0, cost: NaN, ratio: NaN });
  });

  it('draws a median only once half the trials have a solution', () => {
    const { points, band } = convergenceOf(trials.slice(0, 3), [15, 20, 100]);
    expect(points.map(([, cost]) => cost)).toEqual([Infinity, 400, 400]);
    expect(band[2]).toEqual([100, 300, 650]);
  });

  it("plots with few trials or none, and keeps a level's name as text", () => {
    for (const some of [trials, []]) {
      const svg = convergencePlot(variants, some, '<script>');
      expect(svg).toContain('&lt;script&gt;');
      expect(svg).not.toMatch(/<script|NaN|Infinity/);
    }
  });
});
