// Stanford polygon files: point clouds and meshes, as text or binary of either byte order.
import { InputError } from '../../world/input-error.js';
import { grouped, quoted } from '../../world/text.js';
import { asPlainText, Lines } from '../lines.js';
import { Faces } from './faces.js';
import { checkCount, counted, cutShort, type Mesh } from './mesh.js';
import { isPadding, SCALARS, viewOf, type Scalar } from '../scalars.js';

const TYPE_NAMES = {
  I1: ['char', 'int8'],
  U1: ['uchar', 'uint8'],
  I2: ['short', 'int16'],
  U2: ['ushort', 'uint16'],
  I4: ['int', 'int32'],
  U4: ['uint', 'uint32'],
  I8: ['int64'],
  U8: ['uint64'],
  F4: ['float', 'float32'],
  F8: ['double', 'float64'],
};
const FORMATS = ['ascii', 'binary_little_endian', 'binary_big_endian'];

interface Property {
  name: string;
  scalar: Scalar;
  /** For a list: how its length is stored. */
  length?: Scalar;
}

interface Element {
  name: string;
  count: number;
  properties: Property[];
}

/** The numbers after the header, in order. */
interface Values {
  /** Undefined past the end of the file. */
  next(scalar: Scalar): number | undefined;
  hasMore(): boolean;
}

function readProperty(words: string[], lines: Lines): Property {
  const scalarOf = (name = ''): Scalar => {
    const code = Object.entries(TYPE_NAMES).find(([, names]) => names.includes(name))?.[0];
    if (!code) throw lines.error(`${quoted(name)} is not a PLY type`);
    return SCALARS.get(code)!;
  };
  if (words[0] === 'list') return { length: scalarOf(words[1]), scalar: scalarOf(words[2]), name: words[3] };
  return { scalar: scalarOf(words[0]), name: words[1] };
}

function readHeader(lines: Lines): { format: string; elements: Element[] } {
  if (lines.next()?.[0].toLowerCase() !== 'ply') throw new InputError('a PLY file begins with the line "ply"');
  const elements: Element[] = [];
  let format = '';
  for (;;) {
    const [keyword, ...words] = lines.next()?.map((word) => word.toLowerCase()) ?? [];
    if (keyword === undefined) throw new InputError('the PLY header ends before its end_header line');
    if (keyword === 'end_header') break;
    if (keyword === 'format') format = words[0] ?? '';
    else if (keyword === 'element') {
      elements.push({ name: words[0], count: lines.toCount(words[1], "an element's count"), properties: [] });
    } else if (keyword === 'property' && elements.length > 0) {
      elements.at(-1)!.properties.push(readProperty(words, lines));
    } else if (keyword !== 'comment' && keyword !== 'obj_info') {
      throw lines.error(`${quoted(keyword)} does not belong here in a PLY header`);
    }
  }
  if (!FORMATS.includes(format))
    throw new InputError(`the format must be ${FORMATS.join(' or ')}, not ${quoted(format)}`);
  return { format, elements: elements.filter(({ count, properties }) => count > 0 && properties.length > 0) };
}

/** Line ends mean no more than spaces: a line may hold several records, or a part of one. */
function textValues(lines: Lines): Values {
  let words: string[] | undefined = [];
  let used = 0;
  return {
    next: () => {
      if (used === words?.length) [words, used] = [lines.next(true), 0];
      return words && lines.toNumber(words[used++]);
    },
    hasMore: () => used < (words?.length ?? 0) || (!isPadding(lines.rest) && lines.next(true) !== undefined),
  };
}

function binaryValues(data: Uint8Array, littleEndian: boolean): Values {
  const view = viewOf(data);
  let at = 0;
  return {
    next: (scalar) =>
      (at += scalar.bytes) > data.length ? undefined : scalar.read(view, at - scalar.bytes, littleEndian),
    hasMore: () => !isPadding(data.subarray(at)),
  };
}

const described = ({ count, name }: Element): string => `${grouped(count)} of the element ${quoted(name)}`;

/** Calls `visit` for each value of an element, with its record, its property and its place in a list. */
function readElement(
  element: Element,
  values: Values,
  visit: (value: number, record: number, property: number, place: number) => void,
): void {
  for (let record = 0; record < element.count; record++) {
    for (let property = 0; property < element.properties.length; property++) {
      const { scalar, length } = element.properties[property];
      const count = length ? values.next(length) : 1;
      for (let place = 0; count === undefined || place < count; place++) {
        const value = values.next(scalar);
        if (value === undefined) throw cutShort(described(element), `it holds ${grouped(record)}`);
        visit(value, record, property, place);
      }
    }
  }
}

function readVertices(element: Element, values: Values): Float64Array {
  const axisOf = element.properties.map(({ name, length }) => (length ? -1 : ['x', 'y', 'z'].indexOf(name)));
  if (![0, 1, 2].every((axis) => axisOf.includes(axis))) throw new InputError('its vertices lack x, y or z');
  checkCount(element.count, 'points');
  const vertices = new Float64Array(3 * element.count);
  readElement(element, values, (value, record, property) => {
    if (axisOf[property] >= 0) vertices[3 * record + axisOf[property]] = value;
  });
  return vertices;
}

function readFaces(element: Element, values: Values, vertexCount: number, faces: Faces): void {
  const corners = element.properties.findIndex(({ name, length }) => length && /^vertex_ind(ex|ices)$/.test(name));
  if (corners < 0) throw new InputError('its faces lack a list of vertex_indices');
  checkCount(element.count, 'triangles');
  readElement(element, values, (vertex, record, property, place) => {
    if (property !== corners) return;
    if (!(Number.isInteger(vertex) && vertex >= 0 && vertex < vertexCount)) {
      throw new InputError(`face ${record} uses vertex ${vertex}, but there are ${grouped(vertexCount)}`);
    }
    faces.addCorner(vertex, place);
  });
}

export function readPly(bytes: Uint8Array): Mesh {
  const lines = new Lines(asPlainText(bytes));
  const { format, elements } = readHeader(lines);
  const isText = format === 'ascii';
  let leastBytes = isText ? -1 : 0;
  for (const element of elements) {
    for (const { scalar, length } of element.properties)
      leastBytes += element.count * (isText ? 2 : (length ?? scalar).bytes);
    if (leastBytes > lines.rest.length)
      throw cutShort(described(element), `only ${counted(lines.rest.length, 'byte')} follow`);
  }
  const values = isText ? textValues(lines) : binaryValues(lines.rest, format === 'binary_little_endian');
  const vertexElement = elements.find(({ name }) => name === 'vertex');
  let vertices: Float64Array = new Float64Array(0);
  const faces = new Faces();
  for (const element of elements) {
    if (element.name === 'tristrips') throw new InputError('triangle strips are not read; save the mesh with faces');
    if (element === vertexElement) vertices = readVertices(element, values);
    else if (element.name === 'face') readFaces(element, values, vertexElement?.count ?? 0, faces);
    else readElement(element, values, () => {});
  }
  if (values.hasMore()) throw new InputError('the header is wrong: more data follows what it describes');
  const edges = elements.find(({ name, count }) => name === 'edge' && count > 0);
  const notes = edges ? [`Warning: left out ${counted(edges.count, 'edge')}; only points and faces are read.`] : [];
  return { vertices, triangles: faces.triangles(vertices), notes };
}
