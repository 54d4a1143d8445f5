import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileError } from '../files.js';

const HELD_BYTES = 1 << 20;

/** Texts that would swell the memory. All but the last go to a temporary file with no name, of which nothing is left. */
export class Spool {
  private descriptor: number | undefined;
  /** Bytes in the file, and after them in `tail`. */
  private stored = 0;
  private held = 0;
  private tail = Buffer.alloc(0);

  /** Where the next text will begin, bytes. */
  get size(): number {
    return this.stored + this.held;
  }

  append(text: string): void {
    const length = Buffer.byteLength(text);
    if (this.held + length > this.tail.length) {
      if (this.held > 0) this.store();
      if (length > this.tail.length) this.tail = Buffer.allocUnsafe(Math.max(length, HELD_BYTES));
    }
    this.held += this.tail.write(text, this.held);
  }

  read(from = 0, to = this.size): string {
    const { stored } = this;
    const bytes = Buffer.allocUnsafe(Math.max(0, Math.min(to, stored) - from));
    if (bytes.length > 0) fs.readSync(this.descriptor!, bytes, 0, bytes.length, from);
    return bytes.toString() + this.tail.toString('utf8', Math.max(0, from - stored), Math.max(0, to - stored));
  }

  close(): void {
    if (this.descriptor !== undefined) fs.closeSync(this.descriptor);
    [this.descriptor, this.stored, this.held] = [undefined, 0, 0];
  }

  private store(): void {
    try {
      this.descriptor ??= openNameless();
      for (let at = 0; at < this.held;)
        at += fs.writeSync(this.descriptor, this.tail, at, this.held - at, this.stored + at);
    } catch (error) {
      throw fileError(`a temporary file in ${tmpdir()}`, 'write', error);
    }
    [this.stored, this.held] = [this.size, 0];
  }
}

function openNameless(): number {
  const path = join(tmpdir(), `std-trees-${crypto.randomUUID()}`);
  const descriptor = fs.openSync(path, 'wx+', 0o600);
  fs.unlinkSync(path);
  return descriptor;
}
