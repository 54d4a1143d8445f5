import * as z from 'zod';
import { parseStoredLine } from '../stress/campaign/campaign-schema.js';
import { parseIfValid } from '../world/input/schema-message.js';

const trialSchema = z.looseObject({
  version: z.literal(1),
  experiment: z.string(),
  /** A digest of the level and the budget. Only trials that share it compare. */
  setup: z.string(),
  method: z.string(),
  seed: z.int(),
  status: z.string(),
  /** Null unless solved. */
  cost: z.number().nullable(),
  /** Each improvement, as its time (ms) and cost. */
  convergence: z.array(z.tuple([z.number(), z.number()])),
});

/** A line of trials.jsonl. The line holds the rest of `plan`'s result too. */
export type Trial = z.infer<typeof trialSchema>;

/** Undefined for a line that is torn or damaged. */
export function parseTrial(line: string, source: string): Trial | undefined {
  return parseIfValid(trialSchema, parseStoredLine(line, source));
}

export const trialKey = ({ experiment, method, seed }: Pick<Trial, 'experiment' | 'method' | 'seed'>): string =>
  `${experiment} ${method} ${seed}`;

/** The best cost after so many ms. Infinite before the first solution. */
export const costAt = ({ convergence }: Trial, ms: number): number =>
  convergence.findLast(([time]) => time <= ms)?.[1] ?? Infinity;
