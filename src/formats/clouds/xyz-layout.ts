// Finds the points among the first lines of a text file, and tells them from a survey's trees.
import { InputError } from '../../world/input-error.js';
import { quoted } from '../../world/text.js';
import { candidates, columnAt, inDegrees, isInDegrees, soleColumn, type Column } from '../tables/headings.js';
import { isNumber } from '../tables/numbers.js';
import { cellsOf, SEPARATORS } from '../tables/table.js';

const AXES = ['x', 'y', 'z'] as const;
/** The table is looked for in this many lines, and this many characters of each. */
const [SEARCHED_LINES, SEARCHED_LENGTH] = [200, 10_000];
/** Commas come last, since they may be decimal marks. */
const HEADLESS_SEPARATORS = [';', '\t', '|', ' ', ','];

export interface Layout {
  separator: string;
  headings: string[];
  /** x, y, z */
  axes: Column[];
  /** Of the lines given, the first after the header, or the first point's. */
  first: number;
  /** Whether the header also names a diameter. */
  hasTrees: boolean;
  hasHeader: boolean;
}

/** CloudCompare puts "//" before its header, and NumPy "#". */
const headingsOf = (line: string, separator: string): string[] =>
  cellsOf(line.replace(/^\s*(\/\/|#|%)\s*/, ''), separator);

/** The last line that names x, y and z before the points, since a title above may mention them too. */
function byHeader(lines: string[], chosen: string[] | undefined): Layout | undefined {
  let best: { at: number; separator: string; headings: string[]; found: number[][] } | undefined;
  for (const [at, line] of lines.entries()) {
    for (const separator of SEPARATORS) {
      const headings = headingsOf(line, separator);
      if (best && headings.some(isNumber) && headings.length >= best.headings.length) break;
      const found = candidates(headings, AXES, chosen);
      if (found.some(({ length }) => length === 0)) continue;
      if (headings.join() !== best?.headings.join()) best = { at, separator, headings, found };
      break;
    }
  }
  if (!best) return undefined;
  const { at, headings, found } = best;
  const hasTrees = candidates(headings, ['diameter'], undefined)[0].length > 0;
  const advice = 'name the columns of an .xyz file with --columns X,Y,Z';
  const axes = found.map((indices, i) => soleColumn(headings, hasTrees ? [indices[0]] : indices, AXES[i], advice)!);
  // A header in a comment need not be separated as the points are.
  const row = lines.slice(at + 1).find((line) => /\d/.test(line)) ?? '';
  const fits = (separator: string): boolean =>
    axes.every(({ index }) => isNumber(cellsOf(row, separator)[index] ?? ''));
  const separator = [best.separator, ...HEADLESS_SEPARATORS].find(fits) ?? best.separator;
  return { separator, headings, axes, first: at + 1, hasTrees, hasHeader: true };
}

/** The first line that begins with three numbers. */
function byNumbers(lines: string[]): Layout | undefined {
  for (const [first, line] of lines.entries()) {
    for (const separator of HEADLESS_SEPARATORS) {
      const cells = cellsOf(line, separator);
      const numbers = cells.slice(0, 3).filter((cell) => isNumber(cell) || /^\s*nan\s*$/i.test(cell));
      // A first point with one bad cell must not pass for a title; but with spaces, "Plot 7 2024" is one.
      if (cells.length < 3 || numbers.length < (separator === ' ' ? 3 : 2)) continue;
      const headings = cells.map((cell, i) => AXES[i] ?? (cell.trim() && String(i + 1)));
      const axes = AXES.map((_, i) => columnAt(headings, i));
      return { separator, headings, axes, first, hasTrees: false, hasHeader: false };
    }
  }
  return undefined;
}

const searched = (lines: string[]): string[] =>
  lines.slice(0, SEARCHED_LINES).map((line) => line.slice(0, SEARCHED_LENGTH));

/** The rows of headings, if any, among the titles above a table whose header does not name x, y and z. */
function otherHeaders(lines: string[], { first, separator, headings }: Layout): string[][] {
  const width = headings.filter(Boolean).length;
  return lines
    .slice(0, first)
    .map((line) => headingsOf(line, separator))
    .filter((cells) => {
      const named =
        candidates(cells, ['x', 'y', 'diameter'], undefined).flat().length + cells.filter(isInDegrees).length;
      return named >= 2 || (separator !== ' ' && cells.filter((cell) => cell.trim()).length === width);
    });
}

/** Whether a table names x, y and z but no diameter, or is rows of numbers without a header. */
export function holdsPoints(allLines: string[]): boolean {
  const lines = searched(allLines);
  const named = byHeader(lines, undefined);
  if (named) return !named.hasTrees;
  const layout = byNumbers(lines);
  return !!layout && lines.length - layout.first >= 3 && otherHeaders(lines, layout).length === 0;
}

export function findLayout(allLines: string[], chosen: string[] | undefined): Layout {
  const lines = searched(allLines);
  const layout = byHeader(lines, chosen) ?? (chosen ? undefined : byNumbers(lines));
  if (!layout) {
    const wanted = chosen ? `names the columns ${quoted(chosen.join())}` : 'names x, y and z, or begins with 3 numbers';
    throw new InputError(`no line ${wanted}; the first is ${quoted(lines[0] ?? '')}`);
  }
  if (!layout.hasHeader && otherHeaders(lines, layout).flat().some(isInDegrees)) throw inDegrees();
  return layout;
}
