import type { Level } from '../level.js';
import { asFile } from '../swarm.js';

/** A level as a file that reads back the same: a line for each key, and for each obstacle, drone, goal and event. */
export function writeLevel(level: Level): string {
  const lines = Object.entries(asFile(level))
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => {
      if (!Array.isArray(value) || value.length === 0) return `  "${key}": ${JSON.stringify(value)}`;
      return `  "${key}": [\n${value.map((item) => `    ${JSON.stringify(item)}`).join(',\n')}\n  ]`;
    });
  return `{\n${lines.join(',\n')}\n}\n`;
}
