import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { InputError } from '../world/input-error.js';
import { decodeText, quoted } from '../world/text.js';

/** An element: its attributes by "@name", its text by "#text", and lists of its children by their tags. */
export type Xml = { readonly [key: string]: Xml[] | string | undefined };

const PLACE = XMLParser.getMetaDataSymbol() as unknown as string;

/** The text of the `bulky` tags is taken as it stands, which is many times faster. */
export function readXml(bytes: Uint8Array, mostBytes: number, bulky: string[] = []): Xml {
  if (bytes.length > mostBytes) throw new InputError(`the file is past the limit of ${mostBytes / 1e6} MB`);
  // Gazebo allows a licence or blank lines above the declaration, which XML does not.
  const text = decodeText(bytes).replace(/<\?xml[^>]{0,200}>/, '');
  const verdict = XMLValidator.validate(text, { allowBooleanAttributes: true });
  if (verdict !== true) {
    const { msg, line } = verdict.err;
    const isCut = /^(Invalid '\[|Unclosed tag)/.test(msg);
    const cause = isCut ? 'the file is cut short: its tags are not all closed' : `line ${line}: ${msg.slice(0, 200)}`;
    throw new InputError(isCut ? cause : `not valid XML: ${cause}`);
  }
  try {
    return new XMLParser({
      ignoreAttributes: false,
      attributeNamePrefix: '@',
      alwaysCreateTextNode: true,
      parseTagValue: false,
      processEntities: false,
      captureMetaData: true,
      stopNodes: bulky.map((tag) => `*.${tag}`),
      isArray: (_name, _path, _isLeaf, isAttribute) => !isAttribute,
    }).parse(text) as Xml;
  } catch (cause) {
    throw new InputError(`not valid XML: ${(cause as Error).message.slice(0, 200)}`, { cause });
  }
}

export const childrenOf = (element: Xml | undefined, tag: string): Xml[] =>
  Array.isArray(element?.[tag]) ? element[tag] : [];

/** The children of several tags, each with its tag, as the file has them. */
export function childrenInOrder(element: Xml, tags: string[]): [string, Xml][] {
  const startOf = (child: Xml): number => (child[PLACE] as unknown as { startIndex: number }).startIndex;
  const children = tags.flatMap((tag) => childrenOf(element, tag).map((child): [string, Xml] => [tag, child]));
  return children.sort(([, a], [, b]) => startOf(a) - startOf(b));
}

export const childOf = (element: Xml | undefined, tag: string): Xml | undefined => childrenOf(element, tag)[0];

export const attributeOf = (element: Xml | undefined, name: string): string => String(element?.[`@${name}`] ?? '');

export const textOf = (element: Xml | undefined, tag: string): string =>
  String(childOf(element, tag)?.['#text'] ?? '').trim();

export const isTrue = (text: string): boolean => /^(1|true)$/i.test(text);

/** The numbers in a child, which must be as many as its `defaults`. `owner` names the element for a message. */
export function numbersOf(element: Xml | undefined, tag: string, defaults: number[], owner: string): number[] {
  const text = textOf(element, tag);
  if (text === '') return defaults;
  const numbers = text.split(/\s+/).map(Number);
  if (numbers.length === defaults.length && numbers.every(Number.isFinite)) return numbers;
  const wanted = defaults.length === 1 ? 'a number' : `${defaults.length} numbers with spaces between them`;
  throw new InputError(`${quoted(owner)}: <${tag}> must be ${wanted}, not ${quoted(text)}`);
}
