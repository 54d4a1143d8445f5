import { InputError } from '../world/input-error.js';
import type { Level } from '../world/level.js';
import { readLevel, stemOf } from '../world/input/read-level.js';
import { closestWord, quoted } from '../world/text.js';

const FILES = import.meta.glob<string>(
  ['../../levels/forest.json', '../../levels/{ladder,benchmark,edge,routes,sensing}/*.json'],
  {
    query: '?raw',
    import: 'default',
    eager: true,
  },
);

export const FIRST_LEVEL = 'forest';

const bare = (name: string): string => name.replace(/^\d+-/, '');
const TEXTS = new Map(Object.entries(FILES).map(([path, text]) => [bare(stemOf(path)), text]));

/** The names of a folder's levels, in the order of their files. */
export const levelsIn = (folder: 'ladder' | 'benchmark' | 'edge' | 'routes' | 'sensing'): string[] =>
  Object.keys(FILES)
    .filter((path) => path.includes(`/${folder}/`))
    .sort()
    .map((path) => bare(stemOf(path)));

export function shippedLevel(name: string): Level {
  const text = TEXTS.get(bare(name));
  if (text !== undefined) return readLevel(text, name);
  const meant = closestWord(name, [...TEXTS.keys()]);
  throw new InputError(`${quoted(name)}: no such shipped level${meant ? `; did you mean "${meant}"?` : ''}`);
}
