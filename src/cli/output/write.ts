// Every output is checked before the work, and appears whole or not at all.
import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { InputError } from '../../world/input-error.js';
import { assertWritable, Draft, partsOf, type Contents, type Part } from './draft.js';
import type { Kind } from './kinds.js';

/** Contents that come from a writer which calls, and cannot be iterated. */
export type Source = Contents | ((write: (part: Part) => Promise<void>) => Promise<void>);

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** Signals are heard after this many bytes or characters. */
const BYTES_A_TURN = 1 << 20;

/** Equal for all names of one file: links, and other spellings where case does not count. */
function identityOf(path: string): string | undefined {
  try {
    const stats = statSync(path, { bigint: true });
    return stats.isFile() ? `${stats.dev} ${stats.ino}` : undefined;
  } catch {
    return resolve(path);
  }
}

/** Refuses outputs that would replace an input or each other. */
export function assertApart(outputs: readonly string[], inputs: readonly string[]): void {
  const taken = new Map(inputs.map((input) => [identityOf(input), 'this is the input file; write to another']));
  for (const output of outputs) {
    const identity = identityOf(output);
    if (identity && taken.has(identity)) throw new InputError(`${output}: ${taken.get(identity)}`);
    taken.set(identity, 'two outputs have this name; each needs a file of its own');
  }
}

/** Refuses those too, and outputs that cannot be written. */
export function checkOutputs(outputs: readonly string[], inputs: readonly string[]): void {
  assertApart(outputs, inputs);
  for (const output of outputs) assertWritable(output);
}

/** Whatever goes wrong, an existing file stays as it was. A file that the user has named needs its `kind`. */
export function writeAtomically(path: string, contents: Contents, kind?: Kind): void {
  const draft = new Draft(path, kind);
  try {
    for (const part of partsOf(contents)) draft.write(part);
    draft.finish();
    draft.publish();
  } finally {
    draft.discard();
  }
}

/** The same for files that take long to write. They appear together, and an interruption leaves none of them. */
export async function writeTogether(files: Iterable<[path: string, source: Source]>, kind: Kind): Promise<void> {
  const drafts: Draft[] = [];
  const cleanUp = (): void => {
    for (const draft of drafts) draft.discard();
    for (const signal of SIGNALS) process.off(signal, interrupt);
  };
  const interrupt = (signal: NodeJS.Signals): void => {
    cleanUp();
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.on(signal, interrupt);
  let sinceTurn = 0;
  try {
    for (const [path, source] of files) {
      const draft = new Draft(path, kind);
      drafts.push(draft);
      const write = async (part: Part): Promise<void> => {
        draft.write(part);
        if ((sinceTurn += part.length) < BYTES_A_TURN) return;
        sinceTurn = 0;
        await nextTurn();
      };
      if (typeof source === 'function') await source(write);
      else for (const part of partsOf(source)) await write(part);
      draft.finish();
      await nextTurn();
    }
    for (const draft of drafts) draft.publish();
  } finally {
    cleanUp();
  }
}
