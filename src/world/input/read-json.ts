import { getNodeValue, parseTree, printParseErrorCode, visit, type JSONVisitor } from 'jsonc-parser';
import { InputError } from '../input-error.js';
import { decodeText, grouped, quoted } from '../text.js';

// Longer files are written by programs: the engine's parser reads them many times faster, but misses doubled keys.
const LONGEST_HANDWRITTEN = 200_000;
/**
 * Each list or object takes some 60 bytes of memory, however short its text. A file may hold `free` of them, and one
 * more for each `characters`, up to `most`. Our own densest parts have one in 7.
 */
const CONTAINERS = { free: 500_000, characters: 6, most: 20_000_000 };
const OPTIONS = { allowTrailingComma: true };

const CAUSES: Record<string, string> = {
  InvalidSymbol: 'unexpected text; numbers must be finite, and keys and text need straight double quotes',
  InvalidNumberFormat: 'a malformed number',
  PropertyNameExpected: 'a key in double quotes is expected',
  ValueExpected: 'a value is expected',
  ColonExpected: 'a colon is expected',
  CommaExpected: 'a comma is expected',
  CloseBraceExpected: 'a closing } is expected',
  CloseBracketExpected: 'a closing ] is expected',
  EndOfFileExpected: 'there is more after the end',
  UnexpectedEndOfComment: 'a comment is not closed',
  UnexpectedEndOfString: 'a closing quote is expected',
  UnexpectedEndOfNumber: 'a number is cut short',
};

function placeOf(text: string, offset: number): string {
  const lines = text.slice(0, offset).split(/\r\n?|\n/);
  return `line ${lines.length}, column ${lines.at(-1)!.length + 1}`;
}

/** Stops at the first fault, a doubled key included, and builds nothing, so that a large broken file is refused soon. */
function checkSyntax(text: string, fileName: string): void {
  const refuse = (offset: number, cause: string): never => {
    throw new InputError(`${fileName}: ${placeOf(text, offset)}: ${cause}`);
  };
  const keys: Set<string>[] = [];
  const visitor: JSONVisitor = {
    onObjectBegin: () => void keys.push(new Set()),
    onObjectEnd: () => void keys.pop(),
    onObjectProperty: (key, offset) => {
      if (keys.at(-1)!.has(key)) refuse(offset, `${quoted(key)} is given twice`);
      keys.at(-1)!.add(key);
    },
    onError: (error, offset, length) => {
      const found = offset < text.length ? `at ${quoted(text.slice(offset, offset + length))}` : 'but the file ends';
      const cause = CAUSES[printParseErrorCode(error)] ?? 'a character is not allowed here';
      refuse(offset, `not valid JSON: ${cause}, ${found}`);
    },
  };
  visit(text, visitor, OPTIONS);
}

function checkDensity(text: string, fileName: string): void {
  const limit = Math.min(CONTAINERS.most, CONTAINERS.free + Math.floor(text.length / CONTAINERS.characters));
  let count = 0;
  for (const opening of '{[') {
    for (let at = text.indexOf(opening); at >= 0; at = text.indexOf(opening, at + 1)) count++;
  }
  if (count <= limit) return;
  const cause = limit < CONTAINERS.most ? 'for its size: most of them are empty' : `of ${grouped(limit)}`;
  throw new InputError(`${fileName}: its ${grouped(count)} lists and objects are past the limit ${cause}`);
}

/** JSON in any Unicode encoding, with comments and trailing commas allowed. */
export function readJson(source: string | Uint8Array, fileName: string): unknown {
  const text = decodeText(source);
  if (text.trim() === '') throw new InputError(`${fileName}: the file is empty`);
  if (text.length > LONGEST_HANDWRITTEN) {
    checkDensity(text, fileName);
    try {
      return JSON.parse(text);
    } catch {
      // It may have comments; if it is broken, the slower parser says where.
    }
  }
  try {
    checkSyntax(text, fileName);
    return getNodeValue(parseTree(text, [], OPTIONS)!);
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`${fileName}: not valid JSON: it is nested too deeply`, { cause: error });
  }
}
