import { generateSwarm } from '../generate/swarm.js';
import { InputError } from '../input-error.js';
import { checkAction, checkBounds, checkLevel, refuser } from './level-checks.js';
import { placeLandings } from './mission-checks.js';
import { LEVEL_LIMITS } from '../level-limits.js';
import { actionSchema, levelSchema, obstacleSchema } from './level-schema.js';
import type { Action, Level } from '../level.js';
import { asFile, isSwarm, withDrones } from '../swarm.js';
import { applyOverrides } from './overrides.js';
import { readJson } from './read-json.js';
import { fieldError, parseIfValid, parseWith } from './schema-message.js';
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

type Fields = Omit<Level, 'start' | 'goals'> & Partial<Level>;

/** Checks the level with its drones listed. A swarm takes its first drone's start and goals as the level's own. */
function completed(fields: Fields, source: string): Level {
  const { drones, swarm } = fields;
  if (drones && swarm) throw fieldError(source, ['swarm'], 'cannot be combined with `drones`');
  for (const key of ['start', 'goals'] as const) {
    if (!fields[key] && !isSwarm(fields)) throw fieldError(source, [key], 'is missing');
    if (!fields[key] || !drones || JSON.stringify(fields[key]) === JSON.stringify(drones[0][key])) continue;
    throw fieldError(source, [key], 'cannot be combined with `drones`, which have their own');
  }
  checkBounds(fields.bounds, source);
  placeLandings(fields, refuser(source));
  let listed = fields as Level;
  try {
    if (isSwarm(fields)) listed = withDrones(fields, drones ?? generateSwarm(fields, swarm!, 1));
  } catch (error) {
    throw error instanceof InputError ? fieldError(source, [], error.message) : error;
  }
  checkLevel(listed, source, swarm !== undefined);
  return { ...fields, start: listed.start, goals: listed.goals };
}

/** A level that has become a swarm drops its own start and goals. */
function overridden(json: Partial<Level>, overrides: readonly string[]): unknown {
  // One part of the wind's vector needs the others, which are those of still air.
  const lacksWind = !json.wind && overrides.some((text) => /^\s*wind\.mean[.[]/.test(text));
  const changed = applyOverrides(asFile(json), [
    ...(lacksWind ? ['wind.mean=0,0,0'] : []),
    ...overrides,
  ]) as Partial<Level>;
  const idle = isSwarm(changed) && overrides.find((text) => /^\s*(start|goals)\b(?!\s*=\s*null)/.test(text));
  if (!idle) return asFile(changed);
  const advice = changed.drones ? 'set those of one drone, such as drones.0.start' : '`swarm` generates them';
  throw new InputError(`--set ${quoted(idle)}: a swarm has no start and goals of its own; ${advice}`);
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
  if (Array.isArray(json.drones) && json.drones.length > LEVEL_LIMITS.drones) {
    const [count, most] = [json.drones.length, LEVEL_LIMITS.drones];
    throw fieldError(source, ['drones'], `${grouped(count)} drones are past the limit of ${grouped(most)}`);
  }
  const [head, listed] = splitOffObstacles(json);
  if (listed.length > LEVEL_LIMITS.obstacles) {
    const cause = `${grouped(listed.length)} is past the limit of ${grouped(LEVEL_LIMITS.obstacles)}`;
    throw fieldError(source, ['obstacles'], cause);
  }
  const { version, name = defaultName || 'level', ...fields } = parseWith(levelSchema, head, source);
  fields.obstacles = listed.map((obstacle, i) => parseWith(obstacleSchema, obstacle, source, ['obstacles', i]));
  delete fields.$schema;
  return completed({ version, name, ...fields }, source);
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
  const data = parseIfValid(levelSchema, head);
  return validate(
    overridden(data ? { ...data, obstacles } : json, overrides),
    `${fileName} (with --set)`,
    stemOf(fileName),
  );
}

/** A copy of a level with each `key.path=value` applied; `null` removes a key. */
export function withOverrides(level: Level, overrides: readonly string[]): Level {
  return overrides.length === 0 ? level : validate(overridden(level, overrides), level.name, level.name);
}

/** Validates a change to a flight that comes from outside, such as from a link or a record. */
export function parseAction(json: unknown, source = 'action'): Action {
  const action = parseWith(actionSchema, json, source);
  checkAction(action, source);
  return action;
}
