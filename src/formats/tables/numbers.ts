// A table's numbers, however they are spelt.
import { InputError } from '../../world/input-error.js';
import { quoted } from '../../world/text.js';
import { UNITS, type Unit } from '../map-options.js';
import { unitNamed, type Column } from './headings.js';
import type { Row, Table } from './table.js';

const MISSING = /^(|na|n\/a|#n\/a|[-+]?(nan|inf)|null|none|-|–|—|\.)$/i;
const PLAIN = /^-?\d+(\.\d+)?$/;

const tidied = (cell: string): string =>
  cell
    .normalize('NFKC')
    .replace(/[\u200b-\u200f\ufeff]/g, '')
    .trim()
    .replace('−', '-')
    .replace(/(?<=\d)[ '’](?=\d{3}(\D|$))/g, '');

/** "31.5 cm" is the number "31.5" and the unit cm. */
function splitCell(cell = ''): { number: string; unit?: Unit } {
  const text = tidied(cell);
  const at = text.search(/(?<=\d) ?[a-z]+\.?$/i);
  const unit = at < 0 ? undefined : unitNamed(text.slice(at));
  return { number: unit ? text.slice(0, at) : text, unit };
}

export const isNumber = (cell: string): boolean =>
  /^[-+]?[.,]?\d([\d.,]*\d)?\.?(e[-+]?\d+)?$/i.test(splitCell(cell).number);

/** The decimal mark that a cell proves. "1,234" and "1.234" prove none. */
function markProvedBy(cell: string): string | undefined {
  const marks = cell.match(/[.,]/g) ?? [];
  if (marks.length === 0 || /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/.test(cell) || !/^[-+\d.,e]+$/i.test(cell)) return undefined;
  const last = marks.at(-1)!;
  return marks.length > 1 && marks[0] === last ? (last === ',' ? '.' : ',') : last;
}

/** The mark that a column's own cells prove, or else the other columns'. */
function decimalMark({ rows, separator }: Table, column: number, others: number[]): string {
  let doubtful: string | undefined;
  for (const index of [column, ...others]) {
    for (const { line, cells } of rows) {
      const cell = splitCell(cells[index]).number;
      const mark = /\d/.test(cell) ? markProvedBy(cell) : undefined;
      if (mark) return mark;
      if (/\d,\d/.test(cell)) doubtful ??= `line ${line}: ${quoted(cell)}`;
    }
  }
  if (!doubtful) return '.';
  if (separator === ';') return ',';
  throw new InputError(`${doubtful}: is the comma a decimal mark or between thousands? Write it with a point, or none`);
}

/** Whether a row names units, with nothing or a dash for columns that have none. */
function isUnitRow(cells: string[]): boolean {
  return cells.every((cell) => unitNamed(cell) || /^[-–—[\]()\s]*$/.test(cell)) && cells.join('').trim() !== '';
}

/** The unit that a column's cells name. Where they name several, each must name its own. */
function unitInCells({ rows }: Table, { index, heading }: Column): Unit | undefined {
  const units = new Set<Unit>();
  let bare: Row | undefined;
  for (const row of rows) {
    const { number, unit } = splitCell(row.cells[index]);
    if (unit) units.add(unit);
    else if (/[1-9]/.test(number)) bare ??= row;
  }
  if (!bare || units.size < 2) return [...units][0];
  const cell = `line ${bare.line}, column ${quoted(heading)}: ${quoted(bare.cells[index])}`;
  throw new InputError(`${cell} has no unit, and other cells are in ${[...units].join(' and ')}`);
}

/** Gives columns whose headings have no unit the one in a row of units, which leaves the table, or in their cells. */
export function takeUnits(table: Table, columns: Column[]): void {
  const first = columns.map(({ index }) => table.rows[0]?.cells[index] ?? '');
  if (isUnitRow(first)) {
    table.rows.shift();
    columns.forEach((column, i) => (column.unit ??= unitNamed(first[i])));
  }
  for (const column of columns) column.unit ??= unitInCells(table, column);
}

/** Reads a column's cells as numbers in its unit, all with one decimal mark. A missing value is NaN. */
export function numberReader(table: Table, column: Column, others: Column[]): (row: Row) => number {
  const mark = decimalMark(
    table,
    column.index,
    others.map(({ index }) => index),
  );
  const thousands = mark === '.' ? ',' : '.';
  const pattern = new RegExp(`^[-+]?([1-9]\\d{0,2}([${thousands}]\\d{3})+|\\d*)([${mark}]\\d*)?(e[-+]?\\d+)?$`, 'i');
  return ({ line, cells }) => {
    const cell = cells[column.index] ?? '';
    if (mark === '.' && cell.length < 30 && PLAIN.test(cell)) return Number(cell);
    const { number, unit } = splitCell(cell);
    if (MISSING.test(number)) return NaN;
    const value = pattern.test(number) ? Number(number.replaceAll(thousands, '').replace(',', '.')) : NaN;
    if (Number.isFinite(value) && !unit) return value;
    if (Number.isFinite(value) && unit && column.unit) return value * (UNITS[unit] / UNITS[column.unit]);
    const like = /^[-+\d.,]+$/.test(number) && !unit ? ` with "${mark}" as its decimal mark, like the others` : '';
    throw new InputError(
      `line ${line}, column ${quoted(column.heading)}: ${quoted(tidied(cell))} is not a number${like}`,
    );
  };
}
