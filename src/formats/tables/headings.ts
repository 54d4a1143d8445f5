// What the headings of a table mean.
import { InputError } from '../../world/input-error.js';
import { quoted } from '../../world/text.js';
import type { Unit } from '../map-options.js';

export type Role = 'x' | 'y' | 'z' | 'diameter' | 'height';

/** Matched against a heading in lower case, without its unit, spaces and punctuation. */
const NAMES: Record<Role, RegExp> = {
  x: /^(tree|stem|utm|pos|position|coord|point|local|plot|[gp])?(x|east|easting)(coord|coordinate|pos|position|utm)?$|^utme$/,
  y: /^(tree|stem|utm|pos|position|coord|point|local|plot|[gp])?(y|north|northing)(coord|coordinate|pos|position|utm)?$|^utmn$/,
  z: /^(tree|stem|utm|pos|position|coord|point|local|plot|[gp])?(z|elev|elevation|alt|altitude)(coord|coordinate|pos|position)?$/,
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
  /** What the heading, a row of units or the cells say, if they do. */
  unit: Unit | undefined;
  /** Turns the value into a diameter, where the column holds a radius or a girth. */
  factor: number;
}

const wordsOf = (text: string): string[] =>
  text
    .normalize('NFKC')
    .toLowerCase()
    .match(/[\p{L}\d]+/gu) ?? [];

/** The unit that a cell names, as in a row of units under the headings. */
export const unitNamed = (text: string): Unit | undefined =>
  UNIT_WORDS.find(([, words]) => new RegExp(`^(${words})$`).test(wordsOf(text).join(' ')))?.[0];

const roleOf = (name: string): Role | undefined =>
  (Object.keys(NAMES) as Role[]).find((role) => NAMES[role].test(name));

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

export function columnAt(headings: string[], index: number): Column {
  const { name, unit } = splitHeading(headings[index]);
  const factor = /radius$/.test(name) ? 2 : /girth$|gbh$|circumference$/.test(name) ? 1 / Math.PI : 1;
  return { index, heading: headings[index].trim(), unit, factor };
}

export const isInDegrees = (heading: string): boolean => DEGREES.test(splitHeading(heading).name);

export const inDegrees = (): InputError =>
  new InputError('positions are in degrees of latitude and longitude; project them first, to UTM for one');

/** For each role, the headings that could have it: by the usual names, or by those chosen. */
export function candidates(headings: string[], roles: readonly Role[], chosen: string[] | undefined): number[][] {
  const names = headings.map((heading) => (chosen ? heading.trim().toLowerCase() : roleOf(splitHeading(heading).name)));
  return roles.map((role, i) => {
    const wanted = chosen ? chosen[i]?.trim().toLowerCase() : role;
    return [...headings.keys()].filter((index) => names[index] === wanted);
  });
}

/** The one heading among a role's candidates, if there is any. */
export function soleColumn(headings: string[], found: number[], role: Role, advice: string): Column | undefined {
  if (found.length < 2) return found.length === 1 ? columnAt(headings, found[0]) : undefined;
  const rivals = found.map((index) => quoted(headings[index])).join(' and ');
  throw new InputError(`${rivals} could each be the ${role}; ${advice}`);
}

/** A column's unit, from the file or from a flag, which must agree. */
export function statedUnit(column: Column, flagged: Unit | undefined, flag: string): Unit | undefined {
  if (column.unit && flagged && column.unit !== flagged) {
    throw new InputError(`the column ${quoted(column.heading)} is in ${column.unit}, but ${flag} says ${flagged}`);
  }
  return column.unit ?? flagged;
}
