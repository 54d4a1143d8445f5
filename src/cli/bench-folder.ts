// The folder that `bench` writes to.
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Stage } from '../experiments/trial-runner.js';
import { parseTrial, trialKey, type Trial } from '../experiments/trials.js';
import { counted } from '../charts/format.js';
import { InputError } from '../world/input-error.js';
import { decodeText } from '../world/text.js';
import { readInput } from './files.js';
import { appendLine } from './stress/results-folder.js';

export const TRIALS = 'trials.jsonl';
export const plotFile = (experiment: string): string => `${experiment}.svg`;
export const tableFile = (experiment: string): string => `${experiment}.md`;
export const levelFile = (experiment: string): string => `${experiment}.level.json`;

const MOST_BYTES = 500_000_000;
const ADVICE = 'choose another --out';

/** Refuses a folder in which something that `bench` did not write would be replaced. */
export function assertOwnFolder(folder: string, stages: readonly Stage[]): void {
  if (existsSync(folder) && !statSync(folder).isDirectory()) {
    throw new InputError(`${folder}: it is a file, not a folder; ${ADVICE}`);
  }
  if (existsSync(join(folder, TRIALS))) return;
  const files = stages.flatMap(({ experiment }) => [plotFile, tableFile, levelFile].map((of) => of(experiment.name)));
  const taken = files.find((file) => existsSync(join(folder, file)));
  if (taken) throw new InputError(`${folder}: it holds a ${taken} but no ${TRIALS} that it came from; ${ADVICE}`);
}

/** The trials of earlier runs, with the file left ready for more. Lines that cannot be read stay in it. */
export function readTrials(folder: string, stages: readonly Stage[]): Trial[] {
  const path = join(folder, TRIALS);
  if (!existsSync(path)) return [];
  const text = decodeText(readInput(path, MOST_BYTES));
  const parsed = text.split('\n').flatMap((line) => (line.trim() === '' ? [] : [parseTrial(line, path)]));
  const trials = parsed.filter((trial) => trial !== undefined);
  for (const { experiment, setup } of stages) {
    if (trials.some((trial) => trial.experiment === experiment.name && trial.setup !== setup)) {
      throw new InputError(`${folder}: it holds "${experiment.name}" on another level or budget; ${ADVICE}`);
    }
  }
  if (trials.length < parsed.length) {
    console.error(`${path}: skipped ${counted(parsed.length - trials.length, 'torn or damaged line')}`);
  }
  if (text !== '' && !text.endsWith('\n')) appendLine(folder, TRIALS, '\n');
  return [...new Map(trials.map((trial) => [trialKey(trial), trial])).values()];
}
