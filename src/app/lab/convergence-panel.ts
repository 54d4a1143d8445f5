import uPlot from 'uplot';
import { element, fold, note } from '../dom.js';
import { createChart } from '../panels/chart.js';
import { RACE_MS, type LabSession } from './lab-session.js';
import { PLACES } from './methods.js';

/** The logarithmic axis begins here, ms. */
const FIRST_MS = 1;

const lastPoint = ({ data }: uPlot, series: number): number[] =>
  [Array.from(data[series] ?? []).findLastIndex((cost) => cost !== null)].filter((index) => index >= 0);

/** Each planner's best cost against the time that it has had. */
export function convergencePanel(lab: LabSession): { root: HTMLElement; show(): void } {
  const holder = element('div', {
    className: 'chart',
    id: 'convergence',
    role: 'img',
    ariaLabel: 'Convergence curves',
  });
  const paths = uPlot.paths.stepped!({ align: 1 });
  const chart = createChart(holder, {
    scales: { x: { time: false, distr: 3, range: (_, __, most) => [FIRST_MS, Math.max(RACE_MS, most ?? 0)] } },
    series: [
      {},
      ...PLACES.map(({ colour }) => ({
        stroke: colour,
        width: 2,
        paths,
        points: { show: true, size: 6, fill: colour, filter: lastPoint },
      })),
    ],
  });
  const root = fold('Convergence', true, holder, note('Best cost against planning time in ms, on this machine.'));

  function show(): void {
    const curves = PLACES.map((_, place) => lab.progress[place]);
    const moments = curves.flatMap((curve) => (curve ? [curve.ms, ...curve.convergence.map(([ms]) => ms)] : []));
    const times = [...new Set([FIRST_MS, ...moments.filter((ms) => ms > FIRST_MS)])].sort((a, b) => a - b);
    const costs = curves.map((curve) =>
      times.map((time) => {
        const hasHadTime = curve && (time <= curve.ms || curve.finished);
        return (hasHadTime && curve.convergence.findLast(([ms]) => ms <= time)?.[1]) || null;
      }),
    );
    chart.setData([times, ...costs]);
  }
  return { root, show };
}
