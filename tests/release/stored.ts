// RELEASE/stored was written or accepted by that release, and RELEASE/programs ran on it. Never edit them to pass a test.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** For each release, the stored levels that between them have every key that it added. */
const LEVELS = {
  '0.1.0': ['every-key.json', 'cave.json'],
  '0.2.0': ['every-key.json', 'drones.json', 'generated.json'],
};

export function pinned(release: keyof typeof LEVELS) {
  const folder = fileURLToPath(new URL(`${release}/stored/`, import.meta.url));
  const stored = (file: string): string => readFileSync(folder + file, 'utf8');
  return { release, folder, levels: LEVELS[release], stored, storedJson: (file: string) => JSON.parse(stored(file)) };
}

export const RELEASES = (Object.keys(LEVELS) as (keyof typeof LEVELS)[]).map(pinned);
