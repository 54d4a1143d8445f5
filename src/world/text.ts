/** What stands in decoded text for a byte that is not UTF-8, such as a letter in a legacy code page. */
export const UNDECODABLE = '\uFFFD';

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  let text = '';
  for (let at = 0; at + 4 <= bytes.length; at += 4) {
    const code = view.getUint32(at, littleEndian);
    text += code > 0x10ffff ? UNDECODABLE : String.fromCodePoint(code);
  }
  return text;
}

function decode(bytes: Uint8Array): string {
  const [a, b, c, d] = bytes;
  // Without a byte-order mark, the zero bytes of a first ASCII character give the encoding away.
  const littleEndian = (a === 0xff && b === 0xfe) || (a > 0 && b === 0);
  if (littleEndian && c === 0 && d === 0) return decodeUtf32(bytes, true);
  if (littleEndian) return new TextDecoder('utf-16le').decode(bytes);
  if (a === 0 && b === 0) return decodeUtf32(bytes, false);
  if ((a === 0xfe && b === 0xff) || (a === 0 && b > 0)) {
    const swapped = bytes.map((_, at) => bytes[at ^ 1]);
    return new TextDecoder('utf-16le').decode(swapped);
  }
  return new TextDecoder().decode(bytes);
}

/** Text from UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. */
export function decodeText(source: Uint8Array | string): string {
  return (typeof source === 'string' ? source : decode(source)).replace(/^\uFEFF+/, '');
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
