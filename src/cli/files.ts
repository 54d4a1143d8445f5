import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../world/input-error.js';
import { LEVEL_LIMITS } from '../world/level-limits.js';

const CAUSES: Record<string, string> = {
  ENOENT: 'no such file or folder',
  EISDIR: 'it is a folder, not a file',
  ENOTDIR: 'part of the path is a file, not a folder',
  EEXIST: 'part of the path is a file, not a folder',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
  ENAMETOOLONG: 'the name is too long',
  ELOOP: 'its links form a loop',
};
const CHUNK_BYTES = 1 << 20;

function fileError(path: string, verb: string, error: unknown): InputError {
  if (error instanceof InputError) return error;
  const { code = '', message } = error as NodeJS.ErrnoException;
  return new InputError(`${path}: cannot ${verb} it: ${CAUSES[code] ?? message}`, { cause: error });
}

/** Reads a pipe, whose size is not known beforehand, until it ends or has given more than `maxBytes`. */
function readStream(descriptor: number, maxBytes: number): Buffer {
  const chunks: Buffer[] = [];
  const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
  for (let total = 0; total <= maxBytes;) {
    const count = fs.readSync(descriptor, chunk);
    if (count === 0) break;
    chunks.push(Buffer.from(chunk.subarray(0, count)));
    total += count;
  }
  return Buffer.concat(chunks);
}

/** A user's file. One larger than `maxBytes` is refused without being read. */
export function readInput(path: string, maxBytes: number = LEVEL_LIMITS.fileBytes): Uint8Array {
  let descriptor: number | undefined;
  try {
    descriptor = fs.openSync(path, 'r');
    const stats = fs.fstatSync(descriptor);
    if (stats.size <= maxBytes) {
      const bytes = stats.isFile() ? fs.readFileSync(descriptor) : readStream(descriptor, maxBytes);
      if (bytes.length <= maxBytes) return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
    }
    throw new InputError(`${path}: the file is past the limit of ${Math.round(maxBytes / 1e6)} MB`);
  } catch (error) {
    throw fileError(path, 'read', error);
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

/** A file's contents, whole or in parts. */
export type Contents = string | Uint8Array | Iterable<string>;

function write(path: string, data: Contents, mode?: number): void {
  const descriptor = fs.openSync(path, 'w', mode);
  try {
    for (const part of typeof data === 'string' || data instanceof Uint8Array ? [data] : data)
      fs.writeFileSync(descriptor, part);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Writes a whole file or nothing: whatever goes wrong, an existing file stays as it was. Missing folders are made. */
export function writeAtomically(path: string, data: Contents): void {
  let draft: string | undefined;
  try {
    const existing = fs.statSync(path, { throwIfNoEntry: false });
    // A pipe or a device cannot be replaced, only written to.
    if (existing && !existing.isFile()) return write(path, data);
    const target = existing ? fs.realpathSync(path) : path;
    if (existing) fs.accessSync(target, fs.constants.W_OK);
    fs.mkdirSync(dirname(target), { recursive: true });
    draft = join(dirname(target), `.${basename(target).slice(0, 50)}.${process.pid}.tmp`);
    write(draft, data, existing?.mode);
    fs.renameSync(draft, target);
  } catch (error) {
    if (draft) fs.rmSync(draft, { force: true });
    throw fileError(path, 'write', error);
  }
}

/** Refuses an output that would replace the command's own input. */
export function assertDistinct(input: string, output: string): void {
  if (fs.existsSync(input) && fs.existsSync(output) && fs.realpathSync(input) === fs.realpathSync(output)) {
    throw new InputError(`${output}: this is the input file; write to another`);
  }
}
