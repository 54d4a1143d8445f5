import { shortened } from './format.js';
import { legend, marker, colourOf, type Series } from './line-chart.js';
import { createScale } from './scale.js';
import { line, MUTED, svgDocument, xAxis, yAxis, yAxisWidth, type Point } from './svg.js';

/** px */
const SIDE = 250;

/** One figure of two planners on the same seeds, against the line where they are equal. */
export function pairedChart(xLabel: string, yLabel: string, series: Series[]): string {
  const values = series.flatMap(({ points }) => points.flat());
  const left = yAxisWidth(createScale({}, values, [SIDE, 0]));
  const key = legend(
    series.map((each) => ({ ...each, markers: true, dash: '0 99' })),
    left,
    4,
    left + SIDE,
  );
  const [top, bottom] = [14 + key.height, 14 + key.height + SIDE];
  const x = createScale({}, values, [left, left + SIDE]);
  const y = createScale({}, values, [bottom, top]);
  // Points that land on the same pixel are drawn once.
  const marks = series.flatMap((each, i) => [
    ...new Set(
      each.points.map(([a, b]) => marker([Math.round(x(a)), Math.round(y(b))] as Point, i, colourOf(each, i))),
    ),
  ]);
  const content = [
    key.svg,
    xAxis(x, shortened(xLabel, 48), [bottom, top]),
    yAxis(y, shortened(yLabel, 44), [left, left + SIDE]),
    line([left, bottom], [left + SIDE, top], { stroke: MUTED, 'stroke-dasharray': '5 3' }),
    `<g fill-opacity="0.65">${marks.join('')}</g>`,
  ];
  return svgDocument(left + SIDE + 20, bottom + 44, `${yLabel} against ${xLabel}`, content.join(''));
}
