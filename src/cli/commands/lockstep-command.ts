import type { Command } from 'commander';
import { readSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { BrokenStream, encodeFrame, FrameReader, type Frame } from '../../sim/outside/frames.js';
import type { Lockstep } from '../../sim/outside/lockstep.js';
import { InputError } from '../../world/input-error.js';
import { endWithParent } from '../end-with-parent.js';
import { findLevel, loadLevel } from '../level-options.js';
import { Spool } from '../output/spool.js';
import { checkOutputs } from '../output/write.js';

const send = (frame: Frame): Promise<unknown> => new Promise((sent) => process.stdout.write(encodeFrame(frame), sent));

/** Blocks: Node's streams would add a fifth to a step's time. Gives 0 at the end of the input. */
async function readInto(chunk: Uint8Array): Promise<number> {
  for (;;) {
    try {
      return readSync(0, chunk);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'EOF' || code === 'ECONNRESET') return 0;
      // Some parents hand down an input that does not block.
      if (code !== 'EAGAIN' && code !== 'EINTR') throw error;
      await setTimeout(1);
    }
  }
}

/** Answers every message that has come whole. False once one says to close. */
async function answerAll(reader: FrameReader, lockstep: Lockstep): Promise<boolean> {
  for (;;) {
    try {
      const frame = reader.next();
      if (!frame) return true;
      const answer = await lockstep.answer(frame);
      if (!answer) return false;
      await send(answer);
    } catch (error) {
      if (error instanceof InputError) await send({ message: { type: 'error', message: error.message } });
      if (error instanceof BrokenStream || !(error instanceof InputError)) throw error;
    }
  }
}

async function run(): Promise<void> {
  const { HELLO, Lockstep } = await import('../../sim/outside/lockstep.js');
  const { nodeHavok } = await import('../node-havok.js');
  const { saveRecord } = await import('../output/save-record.js');
  // The input alone does not tell: a parent's forked children keep it open.
  endWithParent();
  const lockstep = new Lockstep({
    havok: nodeHavok,
    loadLevel,
    checkOutput: (file, level) => checkOutputs([file], level === undefined ? [] : [findLevel(level)]),
    saveRecord,
    newJournal: () => new Spool(),
  });
  const reader = new FrameReader();
  await send({ message: HELLO });
  const chunk = new Uint8Array(1 << 16);
  for (let count = await readInto(chunk); count > 0; count = await readInto(chunk)) {
    reader.push(chunk.subarray(0, count));
    if (!(await answerAll(reader, lockstep))) return;
  }
  if (reader.isMidFrame) throw new InputError('standard input ended within a message; does each line end?');
}

export function register(program: Command): void {
  program
    .command('lockstep')
    .description('let another program fly episodes, over standard input and output; see docs/protocol.md')
    .action(run);
}
