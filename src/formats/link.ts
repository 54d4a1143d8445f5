import { deflateSync, Inflate, strFromU8, strToU8 } from 'fflate';
import type { UserInput } from '../sim/types.js';
import { InputError } from '../world/input-error.js';
import type { Level } from '../world/level.js';
import { parseAction, parseLevel } from '../world/input/read-level.js';
import { FIRST_RELEASE, RELEASE, RELEASE_PATTERN } from '../world/release.js';

/** Where `npm start` and `std-trees serve` put the page. */
export const DEFAULT_PAGE_URL = 'http://127.0.0.1:5173/';

/** Characters of a packed level in a link. Firefox opens URLs of up to 1 MB, Chromium of 2 MB. */
export const MAX_PACKED_LEVEL = 900_000;

const LINK_VERSION = 1;
const MAX_UNPACKED_BYTES = 64 * 1024 * 1024;

/** A level too large for a link. The page asks for the file, then applies the rest of the link. */
export interface LevelFile {
  file: string;
}

/** Everything that decides a flight on the page. */
export interface LinkState {
  /** A shipped level's name, a whole level, or a file to ask for. */
  level: string | Level | LevelFile;
  /** Overrides, as `key.path=value`. */
  set: string[];
  seed: number;
  inputs: UserInput[];
  /** The hash with which the flight ended where the link was made. */
  hash?: string;
  /** The release that flew it there. Absent: this one. */
  release?: string;
}

export const isLevelFile = (level: LinkState['level']): level is LevelFile =>
  typeof level === 'object' && 'file' in level;

/** The state as a URL's fragment, `#` included. Servers never see a fragment, so their length limits do not apply. */
export function encodeLink(state: LinkState): string {
  return `${encodeLevel(state.level)}${encodeFlight(state)}`;
}

/** The start of a fragment, which all flights of one level share. */
export function encodeLevel(level: LinkState['level']): string {
  const start = `#v=${LINK_VERSION}&`;
  if (typeof level === 'string') return `${start}level=${escapeValue(level)}`;
  if (isLevelFile(level)) return `${start}file=${escapeValue(level.file)}`;
  const packed = pack(level);
  return packed.length <= MAX_PACKED_LEVEL ? `${start}data=${packed}` : encodeLevel({ file: `${level.name}.json` });
}

/** The rest of a fragment, after `encodeLevel`. */
export function encodeFlight({ seed, set, inputs, hash, release = RELEASE }: Omit<LinkState, 'level'>): string {
  const parts = [`seed=${seed}`, ...set.map((override) => `set=${escapeValue(override)}`)];
  if (inputs.length > 0) parts.push(`inputs=${pack(inputs)}`);
  parts.push(`release=${escapeValue(release)}`);
  if (hash !== undefined) parts.push(`hash=${escapeValue(hash)}`);
  return `&${parts.join('&')}`;
}

/** Reads a URL or its fragment; undefined if it names no level. Parameters that are not the flight's are ignored. */
export function decodeLink(url: string): LinkState | undefined {
  const params = new URLSearchParams(url.slice(url.indexOf('#') + 1));
  const version = readWholeNumber(params, 'v', LINK_VERSION);
  if (version > LINK_VERSION) {
    throw new InputError(`link: version ${version} is newer than this release reads (${LINK_VERSION}); update it`);
  }
  const level = decodeLevel(params);
  if (level === undefined) return undefined;
  const inputs = params.get('inputs');
  const hash = params.get('hash');
  const release = readRelease(params);
  return {
    level,
    set: params.getAll('set'),
    seed: readWholeNumber(params, 'seed', 1),
    inputs: inputs === null ? [] : parseInputs(unpack(inputs, 'inputs')),
    ...(hash !== null && { hash }),
    ...(release !== RELEASE && { release }),
  };
}

/** The first release wrote `v` but no `release`. A link with neither, and no hash, was typed by hand. */
function readRelease(params: URLSearchParams): string {
  const release = params.get('release') ?? (params.has('v') || params.has('hash') ? FIRST_RELEASE : RELEASE);
  if (RELEASE_PATTERN.test(release)) return release;
  throw new InputError(`link: release: expected a version such as ${RELEASE}, not "${release.slice(0, 40)}"`);
}

function decodeLevel(params: URLSearchParams): LinkState['level'] | undefined {
  const data = params.get('data');
  if (data !== null) return parseLevel(unpack(data, 'data'), 'link');
  const file = params.get('file');
  return file !== null ? { file } : (params.get('level') ?? undefined);
}

function parseInputs(json: unknown): UserInput[] {
  if (!Array.isArray(json)) throw new InputError('link: inputs: expected a list');
  return json.map((input: Partial<UserInput> | null, index) => {
    const tick = input?.tick;
    if (tick === undefined || !Number.isSafeInteger(tick) || tick < 0) {
      throw new InputError(`link: inputs[${index}].tick: expected a whole number`);
    }
    return { tick, action: parseAction(input?.action) };
  });
}

function readWholeNumber(params: URLSearchParams, name: string, absent: number): number {
  const text = params.get(name);
  if (text === null) return absent;
  if (/^\d+$/.test(text) && Number.isSafeInteger(Number(text))) return Number(text);
  throw new InputError(`link: ${name}: expected a whole number, not "${text.slice(0, 40)}"`);
}

/** Leaves `=`, `,` and `/` as they are, so that people can read and edit a link. */
function escapeValue(text: string): string {
  return strFromU8(strToU8(text)) // a lone surrogate would make encodeURIComponent throw
    .replace(/[^=,/]+/g, encodeURIComponent);
}

/** JSON, deflated, in URL-safe base 64. */
function pack(value: unknown): string {
  const bytes = deflateSync(strToU8(JSON.stringify(value)));
  return btoa(strFromU8(bytes, true)).replace(/\+/g, '-').replace(/\//g, '_').replace(/=+$/, '');
}

function unpack(packed: string, name: string): unknown {
  const decoder = new TextDecoder();
  let text = '';
  const inflater = new Inflate((chunk, last) => {
    text += decoder.decode(chunk, { stream: !last });
    if (text.length > MAX_UNPACKED_BYTES) throw new InputError(`link: ${name}: unpacks to more than 64 MB`);
  });
  try {
    const bytes = strToU8(atob(packed.replace(/-/g, '+').replace(/_/g, '/')), true);
    const step = 4096; // small enough that the size limit is noticed before memory runs out
    for (let at = 0; at < bytes.length; at += step) {
      inflater.push(bytes.subarray(at, at + step), at + step >= bytes.length);
    }
    return JSON.parse(text);
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`link: ${name}: damaged or cut short; copy the whole link again`);
  }
}
