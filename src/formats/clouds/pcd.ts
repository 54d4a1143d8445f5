// The Point Cloud Library's format. Coordinates may be of any type: float32 cannot hold UTM to a voxel's precision.
import { InputError } from '../../world/input-error.js';
import { grouped, quoted } from '../../world/text.js';
import { asPlainText, Lines } from '../lines.js';
import { unpackLzf } from './lzf.js';
import { checkCount, cloudOf, counted, cutShort, type Mesh } from '../meshes/mesh.js';
import { isPadding, SCALARS, viewOf, type Scalar } from '../scalars.js';

const KEYWORDS = 'VERSION FIELDS COLUMNS SIZE TYPE COUNT WIDTH HEIGHT VIEWPOINT POINTS DATA'.split(' ');

interface Field {
  name: string;
  scalar: Scalar;
  /** Values and bytes in the fields before it. */
  column: number;
  offset: number;
}

interface Header {
  points: number;
  encoding: string;
  /** x, y, z */
  axes: Field[];
  /** Values and bytes in one point. */
  columns: number;
  stride: number;
}

function readEntries(lines: Lines): Map<string, string[]> {
  const entries = new Map<string, string[]>();
  while (!entries.has('DATA')) {
    const words = lines.next();
    if (!words) throw new InputError('the PCD header ends before its DATA line');
    if (words[0].startsWith('#')) continue;
    const keyword = words[0].toUpperCase();
    if (!KEYWORDS.includes(keyword)) throw lines.error(`${quoted(words[0])} does not belong in a PCD header`);
    entries.set(keyword === 'COLUMNS' ? 'FIELDS' : keyword, words.slice(1));
  }
  return entries;
}

function readHeader(lines: Lines): Header {
  const entries = readEntries(lines);
  const whole = (keyword: string, word: string | undefined): number => {
    if (/^\d{1,15}$/.test(word ?? '')) return Number(word);
    throw new InputError(`the header's ${keyword} must be a whole number, not ${quoted(word ?? '')}`);
  };
  const single = (keyword: string): number | undefined =>
    entries.has(keyword) ? whole(keyword, entries.get(keyword)![0]) : undefined;
  const names = entries.get('FIELDS') ?? [];
  const perField = (keyword: string, otherwise: string): string[] => {
    const values = entries.get(keyword) ?? names.map(() => otherwise);
    if (values.length === names.length) return values;
    throw new InputError(`the header has ${names.length} FIELDS but ${values.length} values of ${keyword}`);
  };
  const [sizes, types, counts] = [perField('SIZE', '4'), perField('TYPE', 'F'), perField('COUNT', '1')];

  let [columns, stride] = [0, 0];
  const fields = names.map((name, i): Field => {
    const scalar = SCALARS.get(types[i].toUpperCase() + sizes[i]);
    if (!scalar)
      throw new InputError(`field ${quoted(name)} has an unknown TYPE and SIZE, ${quoted(types[i] + sizes[i])}`);
    const field = { name: name.toLowerCase(), scalar, column: columns, offset: stride };
    const count = whole('COUNT', counts[i]);
    if (/^[xyz]$/.test(field.name) && count !== 1) throw new InputError(`field ${name} must have a COUNT of 1`);
    columns += count;
    stride += count * scalar.bytes;
    return field;
  });
  const axes = ['x', 'y', 'z'].flatMap((axis) => fields.find(({ name }) => name === axis) ?? []);
  if (axes.length < 3) throw new InputError(`FIELDS must include x, y and z, but is ${quoted(names.join(' '))}`);

  const width = single('WIDTH');
  const cells = width === undefined ? undefined : width * (single('HEIGHT') ?? 1);
  const points = single('POINTS') ?? cells;
  if (points === undefined) throw new InputError('the header has neither POINTS nor WIDTH');
  if (cells !== undefined && cells !== points) {
    throw new InputError(`the header is wrong: POINTS is ${grouped(points)}, but WIDTH × HEIGHT is ${grouped(cells)}`);
  }
  return { points, encoding: entries.get('DATA')!.join(' ').toLowerCase(), axes, columns, stride };
}

const tooMuch = (points: number): InputError =>
  new InputError(`the header is wrong: it promises ${counted(points, 'point')}, but more data follows them`);

function readText(lines: Lines, { points, axes, columns }: Header): Float64Array {
  const promised = counted(points, 'point');
  // Each value takes at least a digit and a space.
  if (2 * points * columns - 1 > lines.rest.length)
    throw cutShort(promised, `only ${counted(lines.rest.length, 'byte')} follow`);
  checkCount(points, 'points');
  const vertices = new Float64Array(3 * points);
  for (let point = 0; point < points; point++) {
    const words = lines.next();
    if (!words) throw cutShort(promised, `it holds ${grouped(point)}`);
    if (words.length !== columns)
      throw lines.error(`${counted(words.length, 'value')}, where the header has ${columns}`);
    for (let axis = 0; axis < 3; axis++) vertices[3 * point + axis] = lines.toNumber(words[axes[axis].column]);
  }
  if (!isPadding(lines.rest) && lines.next()) throw tooMuch(points);
  return vertices;
}

/** Compressed files keep all values of one field together; plain ones, all of one point. */
function readColumns(data: Uint8Array, { points, axes, stride }: Header, byField: boolean): Float64Array {
  const view = viewOf(data);
  const vertices = new Float64Array(3 * points);
  axes.forEach(({ scalar, offset }, axis) => {
    const [first, step] = byField ? [offset * points, scalar.bytes] : [offset, stride];
    for (let point = 0; point < points; point++)
      vertices[3 * point + axis] = scalar.read(view, first + point * step, true);
  });
  return vertices;
}

function readBinary(data: Uint8Array, header: Header, notes: string[]): Float64Array {
  const { points, stride } = header;
  const spare = data.length - points * stride;
  if (spare < 0) throw cutShort(counted(points, 'point'), `it holds ${grouped(Math.floor(data.length / stride))}`);
  checkCount(points, 'points');
  if (spare >= stride && !isPadding(data.subarray(points * stride))) throw tooMuch(points);
  if (spare > 0) notes.push(`Ignored ${counted(spare, 'byte')} of padding after the last point.`);
  return readColumns(data, header, false);
}

function readCompressed(data: Uint8Array, header: Header): Float64Array {
  const { points, stride } = header;
  if (data.length < 8) throw cutShort(counted(points, 'point'), 'no data follows');
  const [packedSize, size] = [0, 4].map((at) => viewOf(data).getUint32(at, true));
  if (packedSize > data.length - 8) throw cutShort(counted(packedSize, 'byte'), `it holds ${grouped(data.length - 8)}`);
  if (size !== points * stride) {
    throw new InputError(`the header is wrong: ${counted(points, 'point')} do not take ${counted(size, 'byte')}`);
  }
  checkCount(points, 'points');
  return readColumns(unpackLzf(data.subarray(8, 8 + packedSize), size), header, true);
}

export function readPcd(bytes: Uint8Array): Mesh {
  const lines = new Lines(asPlainText(bytes));
  const header = readHeader(lines);
  const notes: string[] = [];
  switch (header.encoding) {
    case 'ascii':
      return cloudOf(readText(lines, header), notes);
    case 'binary':
      return cloudOf(readBinary(lines.rest, header, notes), notes);
    case 'binary_compressed':
      return cloudOf(readCompressed(lines.rest, header), notes);
    default:
      throw lines.error(`DATA must be ascii, binary or binary_compressed, not ${quoted(header.encoding)}`);
  }
}
