// The columns of a tree survey.
import { InputError } from '../../world/input-error.js';
import { quoted } from '../../world/text.js';
import { candidates, inDegrees, isInDegrees, soleColumn, type Column } from '../tables/headings.js';

const ROLES = ['x', 'y', 'diameter', 'height'] as const;

export type Columns = Record<'x' | 'y' | 'diameter', Column> & { height?: Column };

/** How like a survey's header a row is: how many of its columns it names. */
export function headerScore(cells: string[], chosen: string[] | undefined): number {
  const named = candidates(cells, ROLES, chosen).filter((found) => found.length > 0);
  return named.length + cells.filter(isInDegrees).length / 4;
}

export function findColumns(headings: string[], chosen: string[] | undefined): Columns {
  const advice = 'name the columns with --columns X,Y,DIAMETER[,HEIGHT]';
  const [x, y, diameter, height] = candidates(headings, ROLES, chosen).map((found, role) => {
    const column = soleColumn(headings, found, ROLES[role], advice);
    if (column || (ROLES[role] === 'height' && !chosen?.[role])) return column;
    if (role < 2 && headings.some(isInDegrees)) throw inDegrees();
    const wanted = chosen ? quoted(chosen[role] ?? '') : ROLES[role];
    const orCloud = chosen ? '' : '. A point cloud needs the headings x, y and z';
    throw new InputError(`there is no ${wanted} column among ${quoted(headings.join(', '))}; ${advice}${orCloud}`);
  });
  return { x: x!, y: y!, diameter: diameter!, height };
}
