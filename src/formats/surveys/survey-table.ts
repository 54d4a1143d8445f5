// Finds the table in a survey file, whatever separates its cells and whatever stands above it.
import { InputError } from '../../world/input-error.js';
import { quoted } from '../../world/text.js';
import { checkWidth, isComment, SEPARATORS, split, type Row, type Table } from '../tables/table.js';
import { headerScore } from './survey-columns.js';

/** The header is looked for in this many lines, and this many characters of each. */
const HEADER_LINES = 200;
const HEADER_LENGTH = 10_000;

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
    cells.some((cell) => cell.trim() !== '') && !isComment(cells[0]) && cells.join() !== headings.join();
  const table = { headings, rows: rows.filter(isData), separator };
  for (const row of table.rows) checkWidth(row, table, row === rows.at(-1));
  return table;
}
