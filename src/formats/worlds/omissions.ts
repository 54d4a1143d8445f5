import { InputError } from '../../world/input-error.js';
import { quoted } from '../../world/text.js';
import { someOf } from '../imported-map.js';
import { NotOnDisk } from './sdf-files.js';

/** Of each kind. */
const MOST_NAMED = 50;

/** Whole, since a long address ends with its model's name. */
const quotedUri = (uri: string): string => JSON.stringify(uri.length > 200 ? `…${uri.slice(-200)}` : uri);

/** What is left out of a world, by kind. */
export class Omissions {
  private readonly kinds = new Map<string, { count: number; names: Set<string> }>();

  add(kind: string, name: string): void {
    this.note(kind, quoted(name));
  }

  /** A file that is missing or broken costs the world only that part. */
  addUnread(kind: string, uri: string, error: unknown): void {
    if (error instanceof NotOnDisk) this.note(`${kind} that were not found`, quotedUri(uri));
    else if (error instanceof InputError)
      this.note(`${kind} that cannot be read`, `${quotedUri(uri)} (${error.message})`);
    else throw error;
  }

  describe(): string[] {
    return [...this.kinds].map(([kind, { count, names }]) => `${kind} (${count}): ${someOf([...names], MOST_NAMED)}`);
  }

  private note(kind: string, name: string): void {
    const entry = this.kinds.get(kind) ?? { count: 0, names: new Set() };
    this.kinds.set(kind, { count: entry.count + 1, names: entry.names.add(name) });
  }
}
