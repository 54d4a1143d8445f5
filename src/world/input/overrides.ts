import { InputError } from '../input-error.js';
import { readJson } from './read-json.js';
import { quoted } from '../text.js';

const TEXT_FIELDS = new Set(['name', 'description', 'id']);
const DEEPEST_PATH = 10;

/** JSON, numbers between commas, or else plain text. */
function parseValue(text: string, field: string, source: string): unknown {
  if (TEXT_FIELDS.has(field) && !/^".*"$/s.test(text)) return text;
  if (/^["[{]|^(true|false|null)$/.test(text)) return readJson(text, source);
  const numbers = text.split(',').map((part) => (part.trim() === '' ? NaN : Number(part)));
  if (numbers.some(Number.isNaN)) return text;
  return numbers.length > 1 ? numbers : numbers[0];
}

/** A copy of `parent` with one value replaced, or removed by null. What lies off the path is shared. */
function replaced(parent: unknown, [key, ...rest]: string[], value: unknown, source: string): unknown {
  if (key === undefined) return value;
  const isIndex = /^\d+$/.test(key);
  if (parent === undefined && value === null) return null;
  parent ??= isIndex ? [] : {};
  if (Array.isArray(parent)) {
    if (!isIndex || Number(key) > parent.length) {
      throw new InputError(`${source}: ${quoted(key)} is not a place in a list of ${parent.length}; count from 0`);
    }
    const child = replaced(parent[Number(key)], rest, value, source);
    return child === null ? parent.toSpliced(Number(key), 1) : parent.toSpliced(Number(key), 1, child);
  }
  if (typeof parent !== 'object') throw new InputError(`${source}: ${quoted(parent)} has no field ${quoted(key)}`);
  const fields = new Map(Object.entries(parent as object));
  const child = replaced(fields.get(key), rest, value, source);
  if (child === null) fields.delete(key);
  else fields.set(key, child);
  return Object.fromEntries(fields);
}

/** Applies each `key.path=value` in turn, leaving the original as it was. */
export function applyOverrides(json: unknown, overrides: readonly string[]): unknown {
  return overrides.reduce((changed, override) => {
    const source = `--set ${quoted(override)}`;
    const [, key = '', text = ''] = /^([^=]*)=(.*)$/s.exec(override) ?? [];
    const path = key
      .trim()
      .replace(/\[(\d+)\]/g, '.$1')
      .split('.');
    if (path.includes('') || path.length > DEEPEST_PATH) {
      throw new InputError(`${source}: write it as key.path=value, such as limits.velocity=8`);
    }
    return replaced(changed, path, parseValue(text.trim(), path.at(-1)!, source), source);
  }, json);
}
