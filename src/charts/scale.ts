// Apart from svg.ts, which the page loads, so that d3 stays out of the page.
import { scaleLinear, scaleLog } from 'd3-scale';
import { extent, type AxisOptions, type Range, type Scale } from './svg.js';

const PIXELS_PER_TICK = 55;
/** The factor by which a logarithmic axis reaches past its data. Whole decades would leave it half empty. */
const LOG_ROOM = 1.15;

function roundDomain(values: number[], log: boolean, count: number): Range {
  if (log) {
    const positive = values.filter((value) => value > 0);
    const [low, high] = positive.length > 0 ? extent(positive) : [1, 10];
    return [low / LOG_ROOM, high * LOG_ROOM];
  }
  let [low, high] = extent(values);
  if (high - low <= 1e-9 * Math.abs(high)) {
    const room = Math.abs(high) * 0.1 || 1;
    [low, high] = [low === 0 ? 0 : low - room, high + room];
  }
  return scaleLinear().domain([low, high]).nice(count).domain() as [number, number];
}

function logTicks(domain: Range, count: number): number[] {
  if (domain[1] <= 5 * domain[0]) return scaleLinear().domain(domain).ticks(count);
  const scale = scaleLog().domain(domain);
  // d3 thins these by giving some no label. They bunch within a decade, so fewer fit than on a linear axis.
  const format = scale.tickFormat(0.75 * count);
  return scale.ticks(count).filter((tick) => format(tick) !== '');
}

/** Maps an axis's values onto `range`, in pixels. */
export function createScale(axis: Omit<AxisOptions, 'label'>, values: number[], range: Range): Scale {
  const count = Math.min(8, Math.max(3, Math.abs(range[1] - range[0]) / PIXELS_PER_TICK));
  const domain = axis.domain && axis.domain[1] > axis.domain[0] ? axis.domain : roundDomain(values, !!axis.log, count);
  const scale = axis.log ? scaleLog(domain, range) : scaleLinear(domain, range);
  const ticks = axis.ticks ?? (axis.log ? logTicks(domain, count) : scale.ticks(count));
  return Object.assign((value: number) => scale(value), { domain, range, ticks });
}
