import { closestWord } from '../../world/text.js';

/** Every key of an options type, so that the compiler keeps the list whole. */
export type KeysOf<Options> = Record<keyof Options, true>;

/** A warning for each option that is not known. It is no error: a program may pass more than it needs to. */
export function unknownOptions(call: string, given: object | undefined, known: object): string[] {
  const names = Object.keys(known);
  return Object.keys(given ?? {})
    .filter((name) => !names.includes(name))
    .map((name) => {
      const meant = closestWord(name, names);
      const advice = meant ? `did you mean "${meant}"?` : `the options are ${names.join(', ')}`;
      return `${call}: the option "${name}" is unknown, and is ignored; ${advice}`;
    });
}
