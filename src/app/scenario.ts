import type { UserInput } from '../sim/types.js';
import type { Level } from '../world/level.js';
import { withOverrides } from '../world/input/read-level.js';
import { FIRST_LEVEL, shippedLevel } from './shipped-levels.js';

/** Everything that decides a flight. */
export interface Scenario {
  /** A shipped level's name, or a level of the user's. */
  level: string | Level;
  /** The file that a user's level came from. */
  fileName?: string;
  /** Overrides, as `key.path=value`. */
  set: string[];
  seed: number;
  inputs: UserInput[];
  /** The hash that a link or a record says the flight ends with. */
  hash?: string;
  /** The release that flew that link or record. Absent: this one. */
  release?: string;
  /** How many terms of a user's flew the record that the level came from. The page has none of them. */
  terms?: number;
}

export const FIRST_SCENARIO: Scenario = { level: FIRST_LEVEL, set: [], seed: 1, inputs: [] };

export const levelOf = ({ level, set }: Scenario): Level =>
  withOverrides(typeof level === 'string' ? shippedLevel(level) : level, set);

/** The scenario with changes. It is another flight, so the edits made in the last one and its hash do not carry over. */
export const varied = (scenario: Scenario, changes: Partial<Scenario>): Scenario => ({
  ...scenario,
  inputs: [],
  hash: undefined,
  release: undefined,
  terms: changes.level ? undefined : scenario.terms,
  ...changes,
});

/** The overrides with one more, less those that it makes pointless. */
export function withSetting(set: readonly string[], path: string, value: string): string[] {
  const kept = set.filter((override) => !override.startsWith(`${path}=`) && !override.startsWith(`${path}.`));
  return [...kept, `${path}=${value}`];
}
