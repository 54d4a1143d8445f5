import { getNodeValue, parseTree, printParseErrorCode, type Node, type ParseError } from 'jsonc-parser';
import { InputError } from './input-error.js';
import { decodeText, quoted } from './text.js';

// Longer files are written by programs: the engine's parser reads them many times faster, but misses doubled keys.
const LONGEST_HANDWRITTEN = 200_000;

const CAUSES: Record<string, string> = {
  InvalidSymbol: 'unexpected text; keys and text need straight double quotes',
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

/** The first key that its object already has. */
function doubledKey(node: Node): Node | undefined {
  const keys = new Set<string>();
  for (const child of node.children ?? []) {
    if (child.type === 'property') {
      const key = child.children![0];
      if (keys.has(key.value)) return key;
      keys.add(key.value);
    }
    const doubled = doubledKey(child);
    if (doubled) return doubled;
  }
  return undefined;
}

function parseCommented(text: string, fileName: string): unknown {
  const errors: ParseError[] = [];
  const tree = parseTree(text, errors, { allowTrailingComma: true });
  if (errors.length > 0 || !tree) {
    const { error, offset, length } = errors[0];
    const found = offset < text.length ? `at ${quoted(text.slice(offset, offset + length))}` : 'but the file ends';
    const cause = CAUSES[printParseErrorCode(error)] ?? 'a character is not allowed here';
    throw new InputError(`${fileName}: ${placeOf(text, offset)}: not valid JSON: ${cause}, ${found}`);
  }
  const doubled = doubledKey(tree);
  if (doubled) {
    throw new InputError(`${fileName}: ${placeOf(text, doubled.offset)}: ${quoted(doubled.value)} is given twice`);
  }
  return getNodeValue(tree);
}

/** JSON in any Unicode encoding, with comments and trailing commas allowed. */
export function readJson(source: string | Uint8Array, fileName: string): unknown {
  const text = decodeText(source);
  if (text.trim() === '') throw new InputError(`${fileName}: the file is empty`);
  if (text.length > LONGEST_HANDWRITTEN) {
    try {
      return JSON.parse(text);
    } catch {
      // It may have comments; if it is broken, the slower parser says where.
    }
  }
  try {
    return parseCommented(text, fileName);
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`${fileName}: not valid JSON: it is nested too deeply`, { cause: error });
  }
}
