// Rows of cells, as surveys and XYZ clouds hold them.
import Papa from 'papaparse';
import { InputError } from '../../world/input-error.js';

export const SEPARATORS = [',', ';', '\t', '|', ' '];

export interface Row {
  /** From 1. */
  line: number;
  cells: string[];
}

export interface Table {
  headings: string[];
  rows: Row[];
  separator: string;
  /** What the headings were counted in, if not a header. */
  widthFrom?: string;
}

export function split(lines: string[], separator: string): Papa.ParseResult<string[]> {
  const tidy = separator === ' ' ? lines.map((line) => line.trim().replace(/\s+/g, ' ')) : lines;
  // A space before an opening quote would make it part of the text.
  const spaced = separator === ' ' ? tidy : tidy.map((line) => line.replaceAll(`${separator} "`, `${separator}"`));
  return Papa.parse<string[]>(spaced.join('\n'), { delimiter: separator, newline: '\n' });
}

/** The cells of a row that is one line. */
export function cellsOf(line: string, separator: string): string[] {
  if (line.includes('"')) return split([line], separator).data[0] ?? [];
  return separator === ' ' ? line.trim().split(/\s+/) : line.split(separator);
}

export const isComment = (firstCell: string): boolean => /^#(\s|$)/.test(firstCell);

/** Cells that a row lacks at its end are empty, unless their absence may have shifted or cut the others. */
export function checkWidth(
  { line, cells }: Row,
  { headings, separator, widthFrom = 'the header' }: Table,
  mayBeCut: boolean,
): void {
  const named = headings.findLastIndex((heading) => heading.trim() !== '') + 1;
  const counts = `line ${line}: ${cells.length} cells, where ${widthFrom} has ${named}`;
  if (cells.slice(headings.length).some((cell) => cell.trim() !== '')) {
    throw new InputError(counts + (separator === ',' ? '; put decimal commas in quotes, or separate with ";"' : ''));
  }
  if (cells.length < named && (mayBeCut || separator === ' ')) {
    throw new InputError(counts + (mayBeCut ? '; the file may be cut short' : ''));
  }
}
