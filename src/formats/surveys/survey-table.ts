// Finds the table in a survey file, whatever separates its cells and whatever stands above it, and reads its numbers.
import Papa from 'papaparse';
import { InputError } from '../../world/input-error.js';
import { quoted } from '../../world/text.js';
import { headerScore } from './survey-columns.js';

const SEPARATORS = [',', ';', '\t', '|', ' '];
/** The header is looked for in this many lines, and this many characters of each. */
const HEADER_LINES = 200;
const HEADER_LENGTH = 10_000;
const MISSING = /^(|na|n\/a|#n\/a|nan|null|none|-|–|—|\.)$/i;

export interface Row {
  /** From 1. */
  line: number;
  cells: string[];
}

export interface Table {
  headings: string[];
  rows: Row[];
  separator: string;
}

function split(lines: string[], separator: string): Papa.ParseResult<string[]> {
  const tidy = separator === ' ' ? lines.map((line) => line.trim().replace(/\s+/g, ' ')) : lines;
  // A space before an opening quote would make it part of the text.
  const spaced = separator === ' ' ? tidy : tidy.map((line) => line.replaceAll(`${separator} "`, `${separator}"`));
  return Papa.parse<string[]>(spaced.join('\n'), { delimiter: separator, newline: '\n' });
}

/** The last of the most header-like lines, since a title above may mention the columns too. */
function findHeader(lines: string[], chosen: string[] | undefined): { at: number; separator: string } {
  let best = { at: -1, separator: '', score: 0 };
  for (const separator of SEPARATORS) {
    // Spaces are the last resort: they also stand within headings and titles.
    if (separator === ' ' && best.score >= 2) break;
    lines.slice(0, HEADER_LINES).forEach((line, at) => {
      const score = headerScore(split([line.slice(0, HEADER_LENGTH)], separator).data[0] ?? [], chosen);
      if (score > best.score) best = { at, separator, score };
    });
  }
  if (best.at >= 0) return best;
  const first = quoted(lines.find((line) => line.trim() !== '') ?? '');
  throw new InputError(`no row names the columns x, y and diameter; the first is ${first}. Add one, or use --columns`);
}

export function readTable(text: string, chosen: string[] | undefined): Table {
  const lines = text.replaceAll('\x1a', '').split(/\r*\n|\r/);
  const { at, separator } = findHeader(lines, chosen);
  lines[at] = lines[at].replace(/^#\s+/, '');
  const { data, errors } = split(lines.slice(at), separator);
  let line = at + 1;
  const [header, ...rows] = data.map((cells): Row => {
    const row = { line, cells };
    line += cells.join('').split('\n').length;
    return row;
  });
  if (errors.length > 0) {
    throw new InputError(`line ${[header, ...rows][errors[0].row ?? 0]?.line ?? line}: a quotation mark is not closed`);
  }
  const headings = header.cells;
  const isData = ({ cells }: Row): boolean =>
    cells.some((cell) => cell.trim() !== '') && !/^#(\s|$)/.test(cells[0]) && cells.join() !== headings.join();
  const table = { headings, rows: rows.filter(isData), separator };
  for (const row of table.rows) checkWidth(row, table, row === rows.at(-1));
  return table;
}

/** Cells that a row lacks at its end are empty, unless their absence may have shifted or cut the others. */
function checkWidth({ line, cells }: Row, { headings, separator }: Table, endsFile: boolean): void {
  const named = headings.findLastIndex((heading) => heading.trim() !== '') + 1;
  const counts = `line ${line}: ${cells.length} cells, where the header has ${named}`;
  if (cells.slice(headings.length).some((cell) => cell.trim() !== '')) {
    throw new InputError(counts + (separator === ',' ? '; put decimal commas in quotes, or separate with ";"' : ''));
  }
  if (cells.length < named && (endsFile || separator === ' ')) {
    throw new InputError(counts + (endsFile ? '; the file may be cut short' : ''));
  }
}

const tidied = (cell: string): string =>
  cell
    .normalize('NFKC')
    .replace(/[\u200b-\u200f\ufeff]/g, '')
    .trim()
    .replace('−', '-')
    .replace(/(?<=\d)[ '’](?=\d{3}(\D|$))/g, '');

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
      const cell = tidied(cells[index] ?? '');
      const mark = /\d/.test(cell) ? markProvedBy(cell) : undefined;
      if (mark) return mark;
      if (/\d,\d/.test(cell)) doubtful ??= `line ${line}: ${quoted(cell)}`;
    }
  }
  if (!doubtful) return '.';
  if (separator === ';') return ',';
  throw new InputError(`${doubtful}: is the comma a decimal mark or between thousands? Write it with a point, or none`);
}

/** Reads a column's cells as numbers, all with one decimal mark. A missing value is NaN. */
export function numberReader(table: Table, column: number, others: number[]): (row: Row) => number {
  const mark = decimalMark(table, column, others);
  const thousands = mark === '.' ? ',' : '.';
  const pattern = new RegExp(`^[-+]?([1-9]\\d{0,2}([${thousands}]\\d{3})+|\\d*)([${mark}]\\d*)?(e[-+]?\\d+)?$`, 'i');
  return ({ line, cells }) => {
    const cell = tidied(cells[column] ?? '');
    if (MISSING.test(cell)) return NaN;
    const value = pattern.test(cell) ? Number(cell.replaceAll(thousands, '').replace(',', '.')) : NaN;
    if (Number.isFinite(value)) return value;
    const like = /^[-+\d.,]+$/.test(cell) ? ` with "${mark}" as its decimal mark, like the others` : '';
    throw new InputError(
      `line ${line}, column ${quoted(table.headings[column])}: ${quoted(cell)} is not a number${like}`,
    );
  };
}
