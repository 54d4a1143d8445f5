import { detect } from 'chardet';
import { utf16be, utf16le, utf32be, utf32le, utf8, type NamedCodec } from 'iconv-lite/codecs';

/** What stands in decoded text for a byte that is not UTF-8, such as a letter in a legacy code page. */
export const UNDECODABLE = '\uFFFD';

/** A legacy code page can only be guessed, and a wrong guess would change a user's text. */
const WIDE_CODECS: Record<string, NamedCodec | undefined> = {
  'UTF-16LE': utf16le,
  'UTF-16BE': utf16be,
  'UTF-32LE': utf32le,
  'UTF-32BE': utf32be,
};
/** The first bytes tell the Unicode encodings apart. */
const SNIFFED_BYTES = 64;

/** UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. */
export const codecOf = (bytes: Uint8Array): NamedCodec =>
  WIDE_CODECS[detect(bytes.subarray(0, SNIFFED_BYTES)) ?? ''] ?? utf8;

export function decodeText(source: Uint8Array | string): string {
  return (typeof source === 'string' ? source : codecOf(source).decode(source)).replace(/^\uFEFF+/, '');
}

/** A user's value, short and on one line, for a message. */
export function quoted(value: unknown): string {
  if (typeof value === 'number') return String(value);
  if (Array.isArray(value) && value.some((item) => typeof item === 'object')) return 'a list';
  if (typeof value === 'object' && value !== null && !Array.isArray(value)) return 'an object';
  const text = typeof value === 'bigint' ? String(value) : (JSON.stringify(value) ?? String(value));
  return text.length > 60 ? `${text.slice(0, 57)}…` : text;
}

/** A whole number with thousands separators. */
export const grouped = (count: number): string => String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ',');

/** Edits between two words; swapping neighbours counts as one. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(rows[i - 1][j] + 1, row[j - 1] + 1, rows[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
      }
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}

/** The choice that a misspelt word was probably meant to be. */
export function closestWord(word: string, choices: readonly string[]): string | undefined {
  const typed = word.slice(0, 100).trim().toLowerCase();
  let closest: string | undefined;
  let least = Math.max(1, typed.length / 3) + 0.5;
  for (const choice of choices) {
    const known = choice.toLowerCase();
    const isAbbreviation = typed.length >= 3 && known.startsWith(typed);
    const edits = isAbbreviation && typed !== known ? 1 : editDistance(typed, known);
    if (edits < least) [closest, least] = [choice, edits];
  }
  return closest;
}
