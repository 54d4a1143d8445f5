// The OGC's well-known text for coordinate systems, versions 1 and 2, as a tree.

export interface WktNode {
  /** In capitals. */
  keyword: string;
  /** Its texts and numbers, in order. */
  values: string[];
  children: WktNode[];
}

const TOKEN = /"((?:[^"]|"")*)"|([^\s"[\](),]+)(\s*[[(])?|[\])]/g;
/** Real ones nest under ten deep. */
const DEEPEST = 50;

/** The outermost elements, of which ESRI's dialect may have two. Writers cut long texts, so the end may be missing. */
export function parseWkt(text: string): WktNode[] {
  const open: WktNode[] = [{ keyword: '', values: [], children: [] }];
  for (const [, inQuotes, word, bracket] of text.matchAll(TOKEN)) {
    const parent = open[open.length - 1];
    if (open.length > DEEPEST) break;
    if (bracket) {
      const node: WktNode = { keyword: word.toUpperCase(), values: [], children: [] };
      parent.children.push(node);
      open.push(node);
    } else if ((inQuotes ?? word) !== undefined) parent.values.push(inQuotes ?? word);
    else if (open.length > 1) open.pop();
  }
  return open[0].children;
}
