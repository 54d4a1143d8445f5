// The protocol's framing: a line of JSON, and after it as many raw bytes as its `bytes` says.
import { InputError } from '../../world/input-error.js';
import { grouped, quoted } from '../../world/text.js';

/** It goes up only when a program written for the last one would misread a message. */
export const PROTOCOL = 1;
/** Of a line, and of the bytes after it. */
export const MOST_BYTES = 32_000_000;

const NEWLINE = 10;
const NO_BYTES = new Uint8Array(0);
const encoder = new TextEncoder();
const decoder = new TextDecoder();

export interface Frame {
  message: Record<string, unknown>;
  payload?: Uint8Array;
}

/** After this the next message's start cannot be found. */
export class BrokenStream extends InputError {}

export const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

export function encodeFrame({ message, payload }: Frame): Uint8Array {
  const line = encoder.encode(`${JSON.stringify(payload ? { ...message, bytes: payload.length } : message)}\n`);
  if (!payload) return line;
  const whole = new Uint8Array(line.length + payload.length);
  whole.set(line);
  whole.set(payload, line.length);
  return whole;
}

function parseLine(line: string): Frame['message'] {
  let json: unknown;
  try {
    json = JSON.parse(line);
  } catch {
    json = undefined;
  }
  if (typeof json === 'object' && json !== null && !Array.isArray(json)) return json as Frame['message'];
  const isNonFinite = /^\{.*\b(NaN|Infinity)\b/.test(line);
  const advice = isNonFinite ? 'JSON has no NaN or Infinity' : 'print anything else to standard error';
  throw new InputError(`a message is a JSON object on one line, not ${quoted(line.slice(0, 100))}; ${advice}`);
}

/** Cuts a stream into frames, however its chunks fall. */
export class FrameReader {
  private buffer = NO_BYTES;
  /** The unread bytes lie from `start` to `end`, and the first `searched` of them hold no newline. */
  private start = 0;
  private end = 0;
  private searched = 0;
  /** A message whose payload is still to come. */
  private head: { message: Frame['message']; bytes: number } | undefined;

  /** Whether a message has begun and not ended. */
  get isMidFrame(): boolean {
    return this.head !== undefined || decoder.decode(this.unread).trim() !== '';
  }

  push(chunk: Uint8Array): void {
    if (this.end + chunk.length > this.buffer.length) {
      const { unread } = this;
      const needed = 2 * unread.length + chunk.length;
      if (needed > this.buffer.length) this.buffer = new Uint8Array(Math.max(needed, 1 << 16));
      this.buffer.set(unread);
      [this.start, this.end] = [0, unread.length];
    }
    this.buffer.set(chunk, this.end);
    this.end += chunk.length;
  }

  /** The next whole frame, if it has come. A line that is no message is taken off the stream, and thrown. */
  next(): Frame | undefined {
    while (!this.head) {
      const line = this.nextLine();
      if (line === undefined) return undefined;
      if (line === '') continue;
      const { bytes, ...message } = parseLine(line);
      if (bytes === undefined) return { message };
      if (typeof bytes !== 'number' || !Number.isInteger(bytes) || bytes < 0 || bytes > MOST_BYTES)
        throw new BrokenStream(`bytes: must be a whole number from 0 to ${grouped(MOST_BYTES)}, not ${quoted(bytes)}`);
      this.head = { message, bytes };
    }
    const { message, bytes } = this.head;
    if (this.end - this.start < bytes) return undefined;
    this.head = undefined;
    return { message, payload: this.buffer.slice(this.start, (this.start += bytes)) };
  }

  private get unread(): Uint8Array {
    return this.buffer.subarray(this.start, this.end);
  }

  private nextLine(): string | undefined {
    const { unread } = this;
    const length = unread.indexOf(NEWLINE, this.searched);
    if ((length < 0 ? unread.length : length) > MOST_BYTES)
      throw new BrokenStream(`a line is past the limit of ${MOST_BYTES / 1e6} MB`);
    this.searched = length < 0 ? unread.length : 0;
    if (length < 0) return undefined;
    this.start += length + 1;
    return decoder.decode(unread.subarray(0, length)).trim();
  }
}
