import { lineChart, panels, type Series } from '../charts/line-chart.js';
import { groupBy } from '../math/group-by.js';
import { quantile } from '../stress/analysis/statistics.js';
import { createScale } from '../charts/scale.js';
import { element, extent, label, MUTED, svgDocument, type Range } from '../charts/svg.js';
import type { Experiment, Method } from './experiments.js';
import { costAt, type Trial } from './trials.js';

const TIME_STEPS = 160;
/** px */
const WIDTH = 960;
const HEIGHT = 380;

/** The median and quartiles at each time (ms). A trial with no solution yet ranks last, so none is left out. */
export function convergenceOf(trials: readonly Trial[], times: readonly number[]): Pick<Series, 'points' | 'band'> {
  const at = times.map((ms) => {
    const costs = trials.map((trial) => costAt(trial, ms));
    return { ms, costs: [0.25, 0.5, 0.75].map((share) => quantile(costs, share)) };
  });
  return {
    points: at.map(({ ms, costs }) => [ms, costs[1]]),
    band: at.map(({ ms, costs }) => [ms, costs[0], costs[2]]),
  };
}

/** Cost against time for each method, as an SVG document. All its charts have the same axes. */
export function convergencePlot(experiment: Experiment, all: readonly Trial[], caption: string): string {
  const { budgetMs, methods } = experiment;
  const trials = all.filter((trial) => trial.experiment === experiment.name);
  const byMethod = groupBy(trials, (trial) => trial.method);
  const firsts = [...byMethod.values()].map((own) =>
    quantile(
      own.map(({ convergence }) => convergence[0]?.[0] ?? budgetMs),
      0.5,
    ),
  );
  const time: Range = [Math.max(budgetMs / 1e4, 0.8 * Math.min(budgetMs / 10, ...firsts)), budgetMs];
  const times = Array.from({ length: TIME_STEPS + 1 }, (_, i) => time[0] * (time[1] / time[0]) ** (i / TIME_STEPS));
  const seriesOf = ({ name, colour, dash }: Method): Series => ({
    label: name,
    colour,
    dash,
    ...convergenceOf(byMethod.get(name) ?? [], times),
  });
  const charts = [...groupBy(methods, (method) => method.panel)].map(([title, own]) => ({
    title,
    series: own.map(seriesOf),
  }));
  const drawn = charts.flatMap(({ series }) => series);
  const lowest = extent(drawn.flatMap(({ band = [] }) => band.map(([, low]) => low)))[0];
  const highest = extent(drawn.flatMap(({ points }) => points.map(([, cost]) => cost)))[1];
  const { domain } = createScale({}, [lowest, highest], [HEIGHT, 0]);
  const row = charts.map((chart) =>
    lineChart({
      ...chart,
      x: { label: 'Planning time (ms)', log: true, domain: time },
      y: { label: 'Cost', domain },
      width: WIDTH / charts.length,
      height: HEIGHT,
    }),
  );
  const note = element('g', { fill: MUTED }, label(56, 14, `${caption}. Lines are medians; bands span the quartiles.`));
  return panels([row, [svgDocument(WIDTH, 24, caption, note)]], `${experiment.title}: cost against planning time`);
}
