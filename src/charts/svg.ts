/** Building blocks for figures: SVG text with presentation attributes only, so that any editor or converter reads it. */

export type Range = readonly [number, number];
export type Point = readonly [number, number];

/** Okabe and Ito's colour-blind-safe palette, ordered for contrast on white. */
export const PALETTE = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#000000', '#999999'];
export const INK = '#1a1a1a';
export const MUTED = '#666666';
export const GRID = '#e6e6e6';
export const FONT_SIZE = 12;

const VIRIDIS = '440154 482878 3e4989 31688e 26828e 1f9e89 35b779 6ece58 b5de2b fde725'.split(' ');

/** The viridis scale, from 0 (dark) to 1 (light). */
export function viridis(fraction: number): string {
  const at = Math.min(1, Math.max(0, fraction || 0)) * (VIRIDIS.length - 1);
  const low = Math.min(VIRIDIS.length - 2, Math.floor(at));
  const channel = (start: number): string => {
    const [a, b] = [low, low + 1].map((stop) => parseInt(VIRIDIS[stop].slice(start, start + 2), 16));
    return (256 + Math.round(a + (b - a) * (at - low))).toString(16).slice(1);
  };
  return `#${channel(0)}${channel(2)}${channel(4)}`;
}

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' };

/** Makes text safe in HTML and XML, as content or in an attribute. Characters that XML forbids become U+FFFD. */
export function escapeText(text: string): string {
  return text
    .replace(/[&<>"']/g, (character) => ENTITIES[character])
    .replace(/[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '\ufffd');
}

/** A coordinate to a tenth of a pixel. */
export const px = (value: number): string => String(Math.round(value * 10) / 10);

export type Attributes = Record<string, string | number | undefined>;

/** Attributes are escaped; `content` is markup and is not. */
export function element(name: string, attributes: Attributes, content?: string): string {
  const list = Object.entries(attributes).flatMap(([key, value]) => {
    if (value === undefined) return [];
    return ` ${key}="${typeof value === 'number' ? Math.round(value * 100) / 100 : escapeText(value)}"`;
  });
  return content === undefined ? `<${name}${list.join('')}/>` : `<${name}${list.join('')}>${content}</${name}>`;
}

export const label = (x: number, y: number, text: string, attributes: Attributes = {}): string =>
  element('text', { x, y, ...attributes }, escapeText(text));

export const line = ([x1, y1]: Point, [x2, y2]: Point, attributes: Attributes): string =>
  element('line', { x1, y1, x2, y2, ...attributes });

/** Path data through the points, with a gap wherever one is not finite. */
export function pathThrough(points: readonly Point[]): string {
  let data = '';
  let previous: string | undefined;
  for (const [x, y] of points) {
    const at = Number.isFinite(x) && Number.isFinite(y) ? `${px(x)} ${px(y)}` : undefined;
    if (at !== undefined && at !== previous) data += `${previous === undefined ? 'M' : 'L'}${at}`;
    previous = at;
  }
  return data;
}

/** A whole figure on white. `title` is what a screen reader says. */
export function svgDocument(width: number, height: number, title: string, content: string): string {
  const attributes = {
    xmlns: 'http://www.w3.org/2000/svg',
    viewBox: `0 0 ${px(width)} ${px(height)}`,
    width,
    height,
    role: 'img',
    'aria-label': title,
    'font-family': 'Helvetica, Arial, sans-serif',
    'font-size': FONT_SIZE,
    fill: INK,
  };
  return element('svg', attributes, element('rect', { width, height, fill: '#fff' }) + content);
}

/** About how wide text is at the figures' font size, px. */
export function textWidth(text: string): number {
  const count = (letters: RegExp): number => text.match(letters)?.length ?? 0;
  const ems = 0.56 * text.length + 0.18 * count(/[A-Zmw%]/g) - 0.27 * count(/[ijlftr ,.:;'/()[\]-]/g);
  return FONT_SIZE * (ems + 0.44 * count(/[\u2e80-\uffff]/g));
}

/** Without rounding noise, and with a true minus sign. */
export const formatTick = (value: number): string => String(Number(value.toPrecision(9))).replace(/^-/, '−');

export interface Scale {
  (value: number): number;
  domain: Range;
  range: Range;
  ticks: number[];
}

export interface AxisOptions {
  /** With its unit: `Time (s)`. */
  label: string;
  /** Absent: the data's extent, rounded outwards. */
  domain?: Range;
  log?: boolean;
  ticks?: number[];
}

/** The least and greatest finite value; [0, 1] if there is none. */
export function extent(values: Iterable<number>): Range {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
  return low <= high ? [low, high] : [0, 1];
}

/** A horizontal axis at the height `bottom`, with grid lines up to `top`. */
export function xAxis(scale: Scale, text: string, [bottom, top]: Range): string {
  const ticks = scale.ticks.map((tick) => {
    const x = scale(tick);
    return (
      line([x, top], [x, bottom], { stroke: GRID }) +
      line([x, bottom], [x, bottom + 4], { stroke: INK }) +
      label(x, bottom + 17, formatTick(tick), { 'text-anchor': 'middle' })
    );
  });
  const [left, right] = scale.range;
  return (
    ticks.join('') +
    line([left, bottom], [right, bottom], { stroke: INK }) +
    label((left + right) / 2, bottom + 35, text, { 'text-anchor': 'middle' })
  );
}

/** A vertical axis at `left`, with grid lines across to `right`. */
export function yAxis(scale: Scale, text: string, [left, right]: Range): string {
  const ticks = scale.ticks.map((tick) => {
    const y = scale(tick);
    return (
      line([left, y], [right, y], { stroke: GRID }) +
      line([left - 4, y], [left, y], { stroke: INK }) +
      label(left - 7, y + 4, formatTick(tick), { 'text-anchor': 'end' })
    );
  });
  const [bottom, top] = scale.range;
  return ticks.join('') + line([left, top], [left, bottom], { stroke: INK }) + upright(16, (top + bottom) / 2, text);
}

/** The room that `yAxis` needs on its left, px. */
export const yAxisWidth = (scale: Scale): number =>
  Math.max(56, 34 + Math.max(0, ...scale.ticks.map((tick) => textWidth(formatTick(tick)))));

/** Text that reads upwards, centred on a point. */
export const upright = (x: number, y: number, text: string): string =>
  label(0, 0, text, { transform: `translate(${px(x)} ${px(y)}) rotate(-90)`, 'text-anchor': 'middle' });
