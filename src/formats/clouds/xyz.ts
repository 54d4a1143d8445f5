// Point clouds as text, a point a line. Only the first lines are held as a table, so a file may be of any length.
import { InputError } from '../../world/input-error.js';
import { grouped, quoted } from '../../world/text.js';
import { asPlainText, Lines } from '../lines.js';
import { UNITS, type MapOptions } from '../map-options.js';
import { checkCount, cloudOf, counted, cutShort, type Mesh } from '../meshes/mesh.js';
import { statedUnit } from '../tables/headings.js';
import { numberReader, takeUnits } from '../tables/numbers.js';
import { cellsOf, checkWidth, type Row, type Table } from '../tables/table.js';
import { findLayout, holdsPoints, type Layout } from './xyz-layout.js';

/** The header, the units and the decimal mark are told from this many lines. */
const SAMPLED_LINES = 2000;
const SNIFFED_BYTES = 1 << 19;

const isCount = (line: string): boolean => /^\s*\d+\s*$/.test(line);

function sample(lines: Lines): { texts: string[]; numbers: number[] } {
  const [texts, numbers]: [string[], number[]] = [[], []];
  for (let text; texts.length < SAMPLED_LINES && (text = lines.nextLine()) !== undefined;) {
    texts.push(text);
    numbers.push(lines.number);
  }
  return { texts, numbers };
}

/** Whether a table is a point cloud, and not a tree survey. */
export const isCloud = (bytes: Uint8Array): boolean =>
  holdsPoints(sample(new Lines(asPlainText(bytes.subarray(0, SNIFFED_BYTES)))).texts);

/** Undefined for a comment (which a spreadsheet's #DIV/0! is not), a row of empty cells, or the header again. */
function rowOf(text: string, line: number, { separator, headings }: Layout): Row | undefined {
  if (/^\s*(#(?!n\/a|[a-z/0]+[!?][,;\t])|\/\/|%)|^[\s,;|"]*$/i.test(text)) return undefined;
  const cells = cellsOf(text, separator);
  return cells[0] === headings[0] && cells.join() === headings.join() ? undefined : { line, cells };
}

export function readXyz(bytes: Uint8Array, { columns, unit }: MapOptions): Mesh {
  const lines = new Lines(asPlainText(bytes));
  const { texts, numbers } = sample(lines);
  const layout = findLayout(texts, columns);
  const { separator, headings, axes, first, hasHeader } = layout;
  const rows = texts.flatMap((text, i) => (i >= first && rowOf(text, numbers[i], layout)) || []);
  const table: Table = { headings, rows, separator, widthFrom: hasHeader ? 'the header' : 'the first point' };
  // Some programs write the number of points on a line above them.
  const countLine = hasHeader ? (rows[0]?.cells.length === 1 ? rows[0].cells[0] : '') : texts[first - 1];
  let promised = isCount(countLine) ? Number(countLine) : 0;
  if (hasHeader && promised > 0) rows.shift();
  let count = 0;
  // In Leica's PTS, each further scan begins with its own number.
  const beginsScan = ({ cells }: Row): boolean => promised > 0 && count === promised && isCount(cells.join(' '));
  takeUnits(table, axes);
  const readers = axes.map((axis) => numberReader(table, axis, axes));
  const stated = axes.map((axis) => statedUnit(axis, unit, '--unit'));
  const units = stated.map((own) => own ?? stated.find(Boolean) ?? 'm');
  // The flag's unit is applied later, to every kind of file alike.
  const factors = units.map((own) => (unit ? 1 : UNITS[own]));

  const most = rows.length + lines.countRest();
  checkCount(most - 1, 'points');
  const vertices = new Float64Array(3 * most);
  const add = (row: Row): void => {
    if (beginsScan(row)) return void (promised += Number(row.cells[0]));
    if (row.cells.length !== headings.length) checkWidth(row, table, true);
    for (let axis = 0; axis < 3; axis++) vertices[3 * count + axis] = readers[axis](row) * factors[axis];
    count++;
  };
  rows.forEach(add);
  for (let text; (text = lines.nextLine()) !== undefined;) {
    const row = rowOf(text, lines.number, layout);
    if (row) add(row);
  }
  if (count === 0) throw new InputError('no point follows the header');
  if (count < promised) throw cutShort(counted(promised, 'point'), `it holds ${grouped(count)}`);

  const sources = axes.map(({ heading }, i) => `${quoted(heading)} (${units[i]})`).join(', ');
  const notes = [
    hasHeader
      ? `The points are the columns ${sources}.`
      : `No header names x, y and z, so they are the first three columns (${units[0]}), from line ${numbers[first]} on.`,
  ];
  return cloudOf(vertices.subarray(0, 3 * count), notes);
}
