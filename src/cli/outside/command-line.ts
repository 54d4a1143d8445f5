// A program that the user names in place of a module: `exec:python3 planner.py`. No shell reads it.
import { accessSync, constants, statSync } from 'node:fs';
import { parseArgsStringToArgv } from 'string-argv';
import which from 'which';
import type { ModulePaths } from '../../stress/reproduce/repeat.js';
import { InputError } from '../../world/input-error.js';

const PREFIX = 'exec:';
const QUOTED = /"[^"]*"|'[^']*'/g;

export const isProgram = (name: string | undefined): name is `exec:${string}` => name?.startsWith(PREFIX) ?? false;

/** The program and its arguments. Spaces part them, except within quotes; no other character is special. */
export function wordsOf(name: string): string[] {
  const text = name.slice(PREFIX.length);
  if (/["']/.test(text.replace(QUOTED, ''))) throw new InputError(`${name}: a quote is not closed`);
  const words = parseArgsStringToArgv(text);
  if (!words[0]) throw new InputError(`${name}: name a program, as in "${PREFIX}python3 planner.py"`);
  return words;
}

function isFile(path: string, mode = constants.R_OK): boolean {
  try {
    accessSync(path, mode);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The words that name files: what an output must not replace, and what a resumed campaign checks for changes. */
export const filesOf = (name: string): string[] => wordsOf(name).filter((word) => isFile(word));

/** Refuses a program that cannot be started, without starting it. */
export function assertStartable(name: string): void {
  const [program] = wordsOf(name);
  if (which.sync(program, { nothrow: true })) return;
  const cause = !isFile(program)
    ? 'no such program'
    : isFile(program, constants.X_OK)
      ? `it is not on the PATH; write ./${program}`
      : 'it is not executable; name its interpreter before it';
  throw new InputError(`${name}: cannot start ${program}: ${cause}`);
}

/** All the files that a user's planner, controller and terms name. */
export const moduleFiles = ({ planner, controller, term = [] }: ModulePaths): string[] =>
  [planner, controller, ...term].flatMap((name) => (isProgram(name) ? filesOf(name) : (name ?? [])));
