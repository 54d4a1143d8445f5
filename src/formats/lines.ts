import { utf8 } from 'iconv-lite/codecs';
import { InputError } from '../world/input-error.js';
import { codecOf, decodeText, quoted } from '../world/text.js';

const NEWLINE = 10;
const RETURN = 13;
const SPACE = 32;
/** Ctrl-Z, with which old Windows programs end a text file. */
const END_OF_FILE = 26;
/** UTF-8's byte-order mark. */
const MARK_BYTES = 3;
const LONGEST_LINE = 1 << 20;
const decoder = new TextDecoder();

const endsLine = (byte: number): boolean => byte === NEWLINE || byte === RETURN;

/** A text file that an editor saved with a byte-order mark or as UTF-16, as plain UTF-8. Others are left alone. */
export function asPlainText(bytes: Uint8Array): Uint8Array {
  if (codecOf(bytes) !== utf8) return utf8.encode(decodeText(bytes));
  return decodeText(bytes.subarray(0, MARK_BYTES)) === '' ? bytes.subarray(MARK_BYTES) : bytes;
}

/** Reads lines of words from the start of a file that may turn binary, without decoding the whole of it. */
export class Lines {
  /** Where the next line begins, bytes. */
  private at = 0;
  /** Of the last line read, from 1. */
  number = 0;
  /** Once a line has ended in a lone return, a newline after a return is data. */
  private loneReturns = false;
  /** Whether only a part of the last line was read. */
  private isWrapped = false;

  constructor(private readonly bytes: Uint8Array) {}

  /** What has not been read. */
  get rest(): Uint8Array {
    return this.bytes.subarray(this.at);
  }

  /** The next line that is not blank, or undefined at the end of the file. With `wraps`, a long one comes in parts. */
  nextLine(wraps = false): string | undefined {
    const { bytes } = this;
    while (this.at < bytes.length) {
      const begin = this.at;
      const limit = Math.min(bytes.length, begin + LONGEST_LINE);
      let end = begin;
      while (end < limit && bytes[end] !== NEWLINE && bytes[end] !== RETURN) end++;
      if (!this.isWrapped) this.number++;
      this.isWrapped = end - begin === LONGEST_LINE;
      if (this.isWrapped) end = wraps ? bytes.lastIndexOf(SPACE, end) : begin;
      if (this.isWrapped && end <= begin) throw this.error('it is too long to be a line of text');
      const isPair = bytes[end] === RETURN && bytes[end + 1] === NEWLINE;
      if (bytes[end] === RETURN && !isPair) this.loneReturns = true;
      this.at = end + (isPair && !this.loneReturns ? 2 : 1);
      const line = decoder.decode(bytes.subarray(begin, bytes[end - 1] === END_OF_FILE ? end - 1 : end));
      if (line.trim() !== '') return line;
    }
    return undefined;
  }

  /** The words of that line. */
  next(wraps = false): string[] | undefined {
    return this.nextLine(wraps)?.trim().split(/\s+/);
  }

  /** No fewer than the lines left that are not blank, and found without decoding them. */
  countRest(): number {
    const { rest } = this;
    let count = 1;
    for (let at = 1; at < rest.length; at++) {
      if (rest[at] <= RETURN && endsLine(rest[at]) && !endsLine(rest[at - 1])) count++;
    }
    return count;
  }

  /** How many of the lines left begin with a word and a space, likewise. */
  countBeginning(word: string): number {
    const { rest } = this;
    const wanted = new TextEncoder().encode(`${word} `);
    let [count, matched] = [0, 0];
    for (let at = 0; at < rest.length; at++) {
      const byte = rest[at];
      if (endsLine(byte)) matched = 0;
      else if (matched < 0 || (matched === 0 && byte <= SPACE)) continue;
      else if (Math.max(byte, SPACE) !== wanted[matched]) matched = -1;
      else if (++matched === wanted.length) [count, matched] = [count + 1, -1];
    }
    return count;
  }

  error(cause: string): InputError {
    return new InputError(`line ${this.number}: ${cause}`);
  }

  /** A word as a number. NaN and infinities, however they are spelt, are NaN. */
  toNumber(word: string): number {
    const value = Number(word);
    if (!Number.isNaN(value) || /^[-+]?(nan|inf|1\.#)/i.test(word)) return value;
    throw this.error(`${quoted(word)} is not a number`);
  }

  toCount(word: string | undefined, what: string): number {
    if (/^\d{1,15}$/.test(word ?? '')) return Number(word);
    throw this.error(`${what} must be a whole number, not ${quoted(word ?? '')}`);
  }
}
