import type { Level } from '../level.js';
import { asFile } from '../swarm.js';

/** A level as a file that reads back the same: a line for each key, and for each obstacle, drone, goal and event. */
export function* levelParts(level: Level): Generator<string> {
  const entries = Object.entries(asFile(level)).filter(([, value]) => value !== undefined);
  for (const [i, [key, value]] of entries.entries()) {
    yield `${i === 0 ? '{' : ','}\n  "${key}": `;
    if (!Array.isArray(value) || value.length === 0) yield JSON.stringify(value);
    else {
      for (const [j, item] of value.entries()) yield `${j === 0 ? '[' : ','}\n    ${JSON.stringify(item)}`;
      yield '\n  ]';
    }
  }
  yield '\n}\n';
}

export const writeLevel = (level: Level): string => [...levelParts(level)].join('');
