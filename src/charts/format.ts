import { grouped } from '../world/text.js';
import type { Range } from './svg.js';

/** A dash where there is no figure. */
export const fixed = (value: number, digits: number): string =>
  Number.isFinite(value) ? value.toFixed(digits).replace(/^-/, '−') : '–';

/** To a tenth, without the sign. Only all reads as 100, and only none as 0. */
export function percent(share: number): string {
  if (!Number.isFinite(share)) return '–';
  const tenths = Math.round(share * 1000);
  return String((share > 0 && share < 1 ? Math.min(999, Math.max(1, tenths)) : tenths) / 10);
}

export const percentRange = ([low, high]: Range): string => `${percent(low)}–${percent(high)}`;

export const counted = (count: number, noun: string): string => `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;

export const formatChance = (p: number): string => (p < 0.0001 ? '< 0.0001' : p.toPrecision(2));

export const shortened = (text: string, length: number): string =>
  text.length > length ? `${text.slice(0, length - 1)}…` : text;

/** Users' text on one line, with nothing that a terminal would obey. */
export const printable = (text: string): string => text.replace(/\p{Cc}/gu, ' ');
