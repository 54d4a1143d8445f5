// A program that the user names in place of a module: `exec:python3 planner.py`. No shell reads it.
import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { InputError } from '../../world/input-error.js';

const PREFIX = 'exec:';
const WORD = /(?:"[^"]*"|'[^']*'|[^\s"'])+/g;

export const isProgram = (name: string | undefined): name is `exec:${string}` => name?.startsWith(PREFIX) ?? false;

/** The program and its arguments. Spaces part them, except within quotes; no other character is special. */
export function wordsOf(name: string): string[] {
  const text = name.slice(PREFIX.length);
  if (text.replace(WORD, '').trim() !== '') throw new InputError(`${name}: a quote is not closed`);
  const words = (text.match(WORD) ?? []).map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2'));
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
  const isWindows = process.platform === 'win32';
  const folders = /[/\\]/.test(program) ? [''] : (process.env.PATH ?? '').split(delimiter);
  const paths = folders.flatMap((folder) =>
    (isWindows ? ['', '.exe'] : ['']).map((end) => join(folder, program + end)),
  );
  if (paths.some((path) => isFile(path, constants.X_OK))) return;
  const cause = !isFile(program)
    ? 'no such program'
    : isFile(program, constants.X_OK)
      ? `it is not on the PATH; write ./${program}`
      : 'it is not executable; name its interpreter before it';
  throw new InputError(`${name}: cannot start ${program}: ${cause}`);
}
