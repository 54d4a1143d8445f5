import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileError } from '../files.js';

/** Texts that would swell the memory, in a temporary file that has no name, so that nothing is left of it. */
export class Spool {
  /** Where the next text will begin, bytes. */
  size = 0;
  private descriptor: number | undefined;

  append(text: string): void {
    const bytes = Buffer.from(text);
    try {
      this.descriptor ??= openNameless();
      for (let at = 0; at < bytes.length;)
        at += fs.writeSync(this.descriptor, bytes, at, bytes.length - at, this.size + at);
    } catch (error) {
      throw fileError(`a temporary file in ${tmpdir()}`, 'write', error);
    }
    this.size += bytes.length;
  }

  read(from = 0, to = this.size): string {
    const bytes = Buffer.allocUnsafe(to - from);
    if (to > from) fs.readSync(this.descriptor!, bytes, 0, bytes.length, from);
    return bytes.toString();
  }

  close(): void {
    if (this.descriptor !== undefined) fs.closeSync(this.descriptor);
    [this.descriptor, this.size] = [undefined, 0];
  }
}

function openNameless(): number {
  const path = join(tmpdir(), `std-trees-${crypto.randomUUID()}`);
  const descriptor = fs.openSync(path, 'wx+', 0o600);
  fs.unlinkSync(path);
  return descriptor;
}
