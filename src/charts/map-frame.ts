import type { Vec3 } from '../math/vec3.js';
import { COLOUR_BAR_WIDTH } from './colour-bar.js';
import { createScale } from './scale.js';
import type { View } from './section.js';
import { element, INK, label, svgDocument, xAxis, yAxis, yAxisWidth, type Range } from './svg.js';

export interface Frame {
  centre: Vec3;
  /** px/m */
  zoom: number;
  /** px */
  width: number;
  height: number;
  /** Turned a quarter, so that y runs to the right and x down. */
  turned: boolean;
}

export function viewOf({ centre, zoom, width, height, turned }: Frame): View {
  return {
    zoom,
    width,
    height,
    toPixel([x, y]) {
      const [right, down] = turned ? [y - centre[1], x - centre[0]] : [x - centre[0], centre[1] - y];
      return [width / 2 + right * zoom, height / 2 + down * zoom];
    },
    toWorld([column, row]) {
      const [right, down] = [(column - width / 2) / zoom, (row - height / 2) / zoom];
      return turned ? [centre[0] + down, centre[1] + right] : [centre[0] + right, centre[1] - down];
    },
  };
}

/** A map between axes of equal scale. `beside` draws at its right edge. */
export function withAxes(
  frame: Frame,
  title: string,
  map: string,
  beside?: (left: number, span: Range) => string,
): string {
  const { centre, zoom, width, height, turned } = frame;
  const span = (axis: number, size: number): Range => [centre[axis] - size / zoom / 2, centre[axis] + size / zoom / 2];
  const [top, bottom] = [26, 26 + height];
  const domain = span(turned ? 0 : 1, height);
  const y = createScale({ domain }, [], turned ? [top, bottom] : [bottom, top]);
  const left = yAxisWidth(y);
  const across = span(turned ? 1 : 0, width);
  let x = createScale({ domain: across }, [], [left, left + width]);
  // Survey coordinates are long.
  if (Math.abs(across[0]) > 1e4)
    x = createScale({ domain: across, ticks: x.ticks.filter((_, i) => i % 2) }, [], x.range);
  const content = [
    label(left, 16, title, { 'font-weight': 'bold' }),
    xAxis(x, turned ? 'y (m)' : 'x (m)', [bottom, bottom]),
    yAxis(y, turned ? 'x (m)' : 'y (m)', [left, left]),
    element('svg', { x: left, y: top, width, height }, map),
    element('rect', { x: left, y: top, width, height, fill: 'none', stroke: INK }),
    beside?.(left + width + 14, [bottom, top]) ?? '',
  ];
  return svgDocument(left + width + (beside ? COLOUR_BAR_WIDTH + 6 : 14), bottom + 42, title, content.join(''));
}
