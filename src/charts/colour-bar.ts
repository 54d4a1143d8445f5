import { createScale } from './scale.js';
import { element, formatTick, INK, label, line, upright, viridis, type Range } from './svg.js';

/** The room that a colour bar takes, px. */
export const COLOUR_BAR_WIDTH = 76;
const STEPS = 32;

/** An upright viridis scale over `domain`. It is drawn in steps, since a gradient needs an id. */
export function colourBar(domain: Range, text: string, left: number, [bottom, top]: Range): string {
  const scale = createScale({ domain }, [], [bottom, top]);
  const step = (bottom - top) / STEPS;
  const swatches = Array.from({ length: STEPS }, (_, i) =>
    element('path', {
      d: `M${left} ${top}h12v${((STEPS - i) * step).toFixed(1)}h-12z`,
      fill: viridis((i + 0.5) / STEPS),
    }),
  );
  const ticks = scale.ticks.map(
    (tick) =>
      line([left + 12, scale(tick)], [left + 16, scale(tick)], { stroke: INK }) +
      label(left + 19, scale(tick) + 4, formatTick(tick)),
  );
  return swatches.join('') + ticks.join('') + upright(left + 58, (top + bottom) / 2, text);
}
