import * as z from 'zod';
import { InputError } from '../input-error.js';
import { checkLongLists } from './long-lists.js';
import { closestWord, grouped, quoted } from '../text.js';

export type FieldPath = readonly PropertyKey[];

const KINDS: Record<string, string> = {
  number: 'a number',
  int: 'a whole number',
  string: 'text in quotes',
  boolean: 'true or false',
  object: 'an object, { … }',
  array: 'a list, [ … ]',
  tuple: 'a list of numbers, [ … ]',
};

/** The error for one field, as `file: goals[0].position: cause`. */
export function fieldError(source: string, path: FieldPath, cause: string): InputError {
  const field = path.map((key, i) => (typeof key === 'number' ? `[${key}]` : (i ? '.' : '') + String(key))).join('');
  return new InputError([source, field.slice(0, 200).replace(/\p{Cc}/gu, '?'), cause].filter(Boolean).join(': '));
}

function valueAt(json: unknown, path: FieldPath): unknown {
  return path.reduce((value, key) => (value as Record<PropertyKey, unknown> | undefined)?.[key], json);
}

function oneOf(given: unknown, choices: readonly unknown[]): string {
  const list = `${choices.length > 1 ? 'one of ' : ''}${choices.map(quoted).join(', ')}`;
  if (given === undefined) return `is missing; it must be ${list}`;
  const meant = typeof given === 'string' && choices.length > 1 ? closestWord(given, choices.map(String)) : undefined;
  return `must be ${list}, not ${quoted(given)}${meant ? `; did you mean "${meant}"?` : ''}`;
}

function outOfRange(issue: z.core.$ZodIssueTooBig | z.core.$ZodIssueTooSmall, given: unknown): string {
  const [side, strictSide, limit] =
    issue.code === 'too_big' ? ['at most', 'under', issue.maximum] : ['at least', 'more than', issue.minimum];
  const bound = Number.isInteger(limit) ? grouped(Number(limit)) : String(limit);
  if (typeof given === 'number')
    return `must be ${issue.inclusive === false ? strictSide : side} ${bound}, not ${given}`;
  const isText = typeof given === 'string';
  const unit = limit === 1 ? (isText ? 'character' : 'entry') : isText ? 'characters' : 'entries';
  return `must have ${side} ${bound} ${unit}, not ${grouped((given as ArrayLike<unknown>).length)}`;
}

/** Words the issues whose cause needs the schema that raised them. */
function unknownKeyCause(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code !== 'unrecognized_keys' || !(issue.inst instanceof z.ZodObject)) return undefined;
  const known = Object.keys(issue.inst.shape).filter((key) => key !== '$schema');
  const meant = closestWord(issue.keys[0], known);
  return meant ? `unknown key; did you mean "${meant}"?` : `unknown key; the keys here are ${known.join(', ')}`;
}

function causeOf(issue: z.core.$ZodIssue, given: unknown): string {
  switch (issue.code) {
    case 'invalid_type':
      if (given === undefined) return 'is missing';
      return `must be ${KINDS[issue.expected] ?? issue.expected}, not ${quoted(given)}`;
    case 'invalid_value':
      return oneOf(given, issue.values);
    case 'too_big':
    case 'too_small':
      return outOfRange(issue, given);
    case 'invalid_union':
      return 'options' in issue && Array.isArray(issue.options) ? oneOf(given, issue.options) : issue.message;
    default:
      return issue.message;
  }
}

/** Validates JSON, or throws one `InputError` that names the source, the field (under `at`) and the cause. */
export function parseWith<T>(schema: z.ZodType<T>, json: unknown, source: string, at: FieldPath = []): T {
  checkLongLists(schema, json, (part, value, path) => parseWith(part, value, source, [...at, ...path]));
  const result = schema.safeParse(json, { error: unknownKeyCause });
  if (result.success) return result.data;
  // A misspelt key also makes the right one go missing; the misspelling is the cause.
  const { issues } = result.error;
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  if (issue.code === 'unrecognized_keys')
    throw fieldError(source, [...at, ...issue.path, issue.keys[0]], issue.message);
  throw fieldError(source, [...at, ...issue.path], causeOf(issue, valueAt(json, issue.path)));
}

/** For what is passed over, or mended later, if it does not fit. */
export function parseIfValid<T>(schema: z.ZodType<T>, json: unknown): T | undefined {
  try {
    return parseWith(schema, json, '');
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
