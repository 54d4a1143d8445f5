// What the headings of a tree survey mean.
import { InputError } from '../../world/input-error.js';
import { quoted } from '../../world/text.js';
import type { Unit } from '../map-options.js';

const ROLES = ['x', 'y', 'diameter', 'height'] as const;
type Role = (typeof ROLES)[number];

/** Matched against a heading in lower case, without its unit, spaces and punctuation. */
const NAMES: Record<Role, RegExp> = {
  x: /^(tree|stem|utm|pos|position|coord|point|local|plot|[gp])?(x|east|easting)(coord|coordinate|pos|position|utm)?$|^utme$/,
  y: /^(tree|stem|utm|pos|position|coord|point|local|plot|[gp])?(y|north|northing)(coord|coordinate|pos|position|utm)?$|^utmn$/,
  diameter:
    /^(tree|stem|trunk)?(dbh|bhd|dap|dhp|d|d13|d130|dia|diam|diameter|diameteratbreastheight|radius|girth|gbh|circumference)$/,
  height: /^(tree|total)?(h|ht|hgt|height)$/,
};
const DEGREES = /^(lat|lon|long|lng|latitude|longitude)$/;

const UNIT_WORDS: [Unit, string][] = [
  ['mm', 'mm|millimet(?:er|re)s?'],
  ['cm', 'cm|centimet(?:er|re)s?'],
  ['ft', 'ft|feet|foot'],
  ['in', 'in|inch|inches'],
  ['m', 'm|met(?:er|re)s?'],
];

export interface Column {
  index: number;
  heading: string;
  /** What the heading says, if it does. */
  unit: Unit | undefined;
  /** Turns the value into a diameter, where the column holds a radius or a girth. */
  factor: number;
}

export type Columns = Record<Exclude<Role, 'height'>, Column> & { height?: Column };

const wordsOf = (text: string): string[] =>
  text
    .normalize('NFKC')
    .toLowerCase()
    .match(/[\p{L}\d]+/gu) ?? [];

/** The unit that a cell names, as in a row of units under the headings. */
export const unitNamed = (text: string): Unit | undefined =>
  UNIT_WORDS.find(([, words]) => new RegExp(`^(${words})$`).test(wordsOf(text).join(' ')))?.[0];

const roleOf = (name: string): Role | undefined => ROLES.find((role) => NAMES[role].test(name));

/** "DBH (cm)", "dbh_cm", "dbh in cm" and "dbhcm" are all the name "dbh" and the unit cm. */
function splitHeading(heading: string): { name: string; unit?: Unit } {
  const words = wordsOf(heading);
  const lastWord = words.length > 1 ? unitNamed(words.at(-1)!) : undefined;
  if (lastWord) return { name: words.slice(0, words.at(-2) === 'in' ? -2 : -1).join(''), unit: lastWord };
  const name = words.join('');
  for (const [unit] of roleOf(name) ? [] : UNIT_WORDS) {
    const stem = name.slice(0, -unit.length);
    if (name.endsWith(unit) && stem.length > 1 && roleOf(stem)) return { name: stem, unit };
  }
  return { name };
}

function columnAt(headings: string[], index: number): Column {
  const { name, unit } = splitHeading(headings[index]);
  const factor = /radius$/.test(name) ? 2 : /girth$|gbh$|circumference$/.test(name) ? 1 / Math.PI : 1;
  return { index, heading: headings[index].trim(), unit, factor };
}

/** For each of x, y, diameter and height, the headings that could be it: by the usual names, or by those chosen. */
function candidates(headings: string[], chosen: string[] | undefined): number[][] {
  const isMatch = (heading: string, role: number): boolean =>
    chosen
      ? heading.trim().toLowerCase() === chosen[role]?.trim().toLowerCase()
      : roleOf(splitHeading(heading).name) === ROLES[role];
  return ROLES.map((_, role) => [...headings.keys()].filter((index) => isMatch(headings[index], role)));
}

/** How like a survey's header a row is: how many of its columns it names. */
export function headerScore(cells: string[], chosen: string[] | undefined): number {
  const inDegrees = cells.filter((cell) => DEGREES.test(splitHeading(cell).name)).length;
  return candidates(cells, chosen).filter((found) => found.length > 0).length + inDegrees / 4;
}

export function findColumns(headings: string[], chosen: string[] | undefined): Columns {
  const advice = 'name the columns with --columns X,Y,DIAMETER[,HEIGHT]';
  const [x, y, diameter, height] = candidates(headings, chosen).map((found, role) => {
    if (found.length > 1) {
      const rivals = found.map((index) => quoted(headings[index])).join(' and ');
      throw new InputError(`${rivals} could each be the ${ROLES[role]}; ${advice}`);
    }
    if (found.length === 1) return columnAt(headings, found[0]);
    if (ROLES[role] === 'height' && !chosen?.[role]) return undefined;
    if (role < 2 && headings.some((heading) => DEGREES.test(splitHeading(heading).name))) {
      throw new InputError('positions are in degrees of latitude and longitude; project them first, to UTM for one');
    }
    const wanted = chosen ? quoted(chosen[role] ?? '') : ROLES[role];
    throw new InputError(`there is no ${wanted} column among ${quoted(headings.join(', '))}; ${advice}`);
  });
  return { x: x!, y: y!, diameter: diameter!, height };
}
