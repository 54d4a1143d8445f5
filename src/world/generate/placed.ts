// What generators were asked for, beside what found room.
import { InputError } from '../input-error.js';
import { grouped } from '../text.js';

/** By kind, such as `walkers` or `trees`. A kind that was placed in full is absent. */
export type Shortfalls = Record<string, { asked: number; placed: number }>;

/** A generator tells of each kind. `tries` is how many places it offers one of them. */
export type Tell = (kind: string, asked: number, placed: number, tries?: number) => void;

/** With fewer tries in all, chance alone may put each of them in a clearing. */
const LEAST_TRIES = 10;

/** `key` is the generator's, in the level that `source` names. */
export const teller =
  (shortfalls: Shortfalls, source: string, key: string): Tell =>
  (kind, asked, placed, tries = 1) => {
    if (placed === 0 && asked * tries >= LEAST_TRIES) {
      const advice = 'widen the bounds, or clear room among the obstacles, the start and the goals';
      throw new InputError(`${source}: ${key}: there is no room for any of the ${kind} (${grouped(asked)}); ${advice}`);
    }
    if (placed < asked) shortfalls[kind] = { asked, placed };
  };

export const describeShortfalls = (shortfalls: Shortfalls): string =>
  Object.entries(shortfalls)
    .map(([kind, { asked, placed }]) => `${grouped(placed)} of ${grouped(asked)} ${kind}`)
    .join(', ');

/** One sentence, or none. */
export const shortfallWarnings = (shortfalls: Shortfalls = {}): string[] =>
  Object.keys(shortfalls).length > 0 ? [`there was room for only ${describeShortfalls(shortfalls)}`] : [];
