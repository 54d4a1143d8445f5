import type { DecoderStream } from 'iconv-lite/codecs';
import * as fs from 'node:fs';
import { InputError } from '../world/input-error.js';
import { LEVEL_LIMITS } from '../world/level-limits.js';
import { codecOf } from '../world/text.js';

const CAUSES: Record<string, string> = {
  ENOENT: 'no such file or folder',
  EISDIR: 'it is a folder, not a file',
  ENOTDIR: 'part of the path is a file, not a folder',
  EEXIST: 'part of the path is a file, not a folder',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file would be past the size that the system allows',
  EPIPE: 'the pipe was closed',
  ENAMETOOLONG: 'the name is too long',
  ELOOP: 'its links form a loop',
};
const CHUNK_BYTES = 1 << 20;
/** Small enough for its lines to be collected young. */
const LINE_CHUNK_BYTES = 1 << 15;
const LONGEST_LINE = 32_000_000;

const pastLimit = (path: string, maxBytes: number): InputError =>
  new InputError(`${path}: the file is past the limit of ${Math.round(maxBytes / 1e6)} MB`);

export function fileError(path: string, verb: string, error: unknown): InputError {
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
    throw pastLimit(path, maxBytes);
  } catch (error) {
    throw fileError(path, 'read', error);
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

/** A text file's lines that are not blank, read a part at a time. */
export function* readLines(path: string, maxBytes: number): Generator<string> {
  let descriptor: number | undefined;
  try {
    descriptor = fs.openSync(path, 'r');
    if (fs.fstatSync(descriptor).size > maxBytes) throw pastLimit(path, maxBytes);
    const chunk = Buffer.allocUnsafe(LINE_CHUNK_BYTES);
    let [decoder, unfinished]: [DecoderStream | undefined, string] = [undefined, ''];
    for (let count; (count = fs.readSync(descriptor, chunk)) > 0;) {
      decoder ??= codecOf(chunk.subarray(0, count)).getDecoder();
      const lines = decoder.write(chunk.subarray(0, count)).split('\n');
      lines[0] = unfinished + lines[0];
      unfinished = lines.pop()!;
      if (unfinished.length > LONGEST_LINE)
        throw new InputError(`${path}: a line is past the limit of ${LONGEST_LINE / 1e6} MB`);
      yield* lines.filter((line) => line.trim() !== '');
    }
    if (unfinished.trim() !== '') yield unfinished;
  } catch (error) {
    throw fileError(path, 'read', error);
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}
