import { InputError } from '../input-error.js';
import { checkAction, checkLevel } from './level-checks.js';
import { LEVEL_LIMITS } from '../level-limits.js';
import { actionSchema, levelSchema, obstacleSchema } from './level-schema.js';
import type { Action, Level } from '../level.js';
import { applyOverrides } from './overrides.js';
import { readJson } from './read-json.js';
import { fieldError, parseWith } from './schema-message.js';
import { grouped, quoted } from '../text.js';

/** A file's name without its folder and extension. */
export const stemOf = (fileName: string): string => fileName.replace(/^.*[/\\]|\.[^./\\]*$/g, '').slice(0, 200);

function assertObject(json: unknown, source: string): asserts json is Record<string, unknown> {
  if (typeof json === 'object' && json !== null && !Array.isArray(json)) return;
  throw new InputError(`${source}: a level is a JSON object, { … }, not ${quoted(json)}`);
}

/** Obstacles are checked one by one, so that the first fault stops the work however many there are. */
function splitOffObstacles(json: Record<string, unknown>): [head: object, listed: unknown[]] {
  return Array.isArray(json.obstacles) ? [{ ...json, obstacles: [] }, json.obstacles] : [json, []];
}

function validate(json: unknown, source: string, defaultName: string): Level {
  assertObject(json, source);
  if ('format' in json && 'hashes' in json) {
    throw new InputError(`${source}: this is a flight record, not a level; use replay, or export --format level`);
  }
  // These come first: a newer level has keys that we would call misspelt, and a huge list is slow to check.
  if (typeof json.version === 'number' && json.version > 1) {
    const cause = `${json.version} is newer than this release reads, which is 1; update std-trees-sim`;
    throw fieldError(source, ['version'], cause);
  }
  const [head, listed] = splitOffObstacles(json);
  if (listed.length > LEVEL_LIMITS.obstacles) {
    const cause = `${grouped(listed.length)} is past the limit of ${grouped(LEVEL_LIMITS.obstacles)}`;
    throw fieldError(source, ['obstacles'], cause);
  }
  const { version, name = defaultName || 'level', ...fields } = parseWith(levelSchema, head, source);
  fields.obstacles = listed.map((obstacle, i) => parseWith(obstacleSchema, obstacle, source, ['obstacles', i]));
  delete fields.$schema;
  const level = { version, name, ...fields };
  checkLevel(level, source);
  return level;
}

/** Validates a level and fills in its defaults. `fileName` appears in messages and names a level without a name. */
export function parseLevel(json: unknown, fileName = 'level'): Level {
  return validate(json, fileName, stemOf(fileName));
}

/** Reads a level file. Each override is `key.path=value`. */
export function readLevel(source: string | Uint8Array, fileName: string, overrides: readonly string[] = []): Level {
  if (source.length > LEVEL_LIMITS.fileBytes) {
    throw new InputError(`${fileName}: the file is past the limit of ${LEVEL_LIMITS.fileBytes / 1e6} MB`);
  }
  const json = readJson(source, fileName);
  assertObject(json, fileName);
  if (overrides.length === 0) return parseLevel(json, fileName);
  // Defaults are filled in first, so that an override can change part of one, such as start.velocity.0.
  const [head, obstacles] = splitOffObstacles(json);
  const { data } = levelSchema.safeParse(head);
  return validate(
    applyOverrides(data ? { ...data, obstacles } : json, overrides),
    `${fileName} (with --set)`,
    stemOf(fileName),
  );
}

/** A copy of a level with each `key.path=value` applied; `null` removes a key. */
export function withOverrides(level: Level, overrides: readonly string[]): Level {
  return overrides.length === 0 ? level : validate(applyOverrides(level, overrides), level.name, level.name);
}

/** Validates a change to a flight that comes from outside, such as from a link or a record. */
export function parseAction(json: unknown, source = 'action'): Action {
  const action = parseWith(actionSchema, json, source);
  checkAction(action, source);
  return action;
}
