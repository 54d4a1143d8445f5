import uPlot from 'uplot';
import 'uplot/dist/uPlot.min.css';

const AXIS: uPlot.Axis = {
  stroke: '#93a3ad',
  font: '10px system-ui, sans-serif',
  grid: { stroke: '#26333c', width: 1 },
  ticks: { show: false },
  gap: 3,
};

const compact = (value: number | null): string =>
  value === null ? '' : value >= 10_000 ? `${value / 1000}k` : String(Number(value.toPrecision(4)));

/** A uPlot chart in the page's colours that fills its holder. */
export function createChart(holder: HTMLElement, options: Omit<uPlot.Options, 'width' | 'height'>): uPlot {
  const values = (_: uPlot, splits: number[]): string[] => splits.map(compact);
  const axes = [
    {
      ...AXIS,
      values,
      size: 16,
      space: 34,
      ...(options.scales?.x?.distr === 3 && { splits: () => [1, 10, 100, 1000, 10_000] }),
    },
    { ...AXIS, values, size: 34, space: 20 },
  ];
  const defaults = { legend: { show: false }, cursor: { show: false }, padding: [6, 8, 0, 0] as uPlot.Padding };
  const chart = new uPlot({ ...defaults, ...options, axes, width: 100, height: 60 }, undefined, holder);
  new ResizeObserver(([{ contentRect }]) => {
    if (contentRect.width > 0) chart.setSize({ width: contentRect.width, height: contentRect.height });
  }).observe(holder);
  return chart;
}
