// The surfaces of one <mesh> of a COLLADA file.
import { InputError } from '../../world/input-error.js';
import { grouped, quoted } from '../../world/text.js';
import { NumberList } from '../number-list.js';
import { attributeOf, childOf, childrenOf, type Xml } from '../xml.js';
import { Faces } from './faces.js';
import { counted, cutShort, type Mesh } from './mesh.js';

export type Surface = Pick<Mesh, 'vertices' | 'triangles'>;

/** An element's text, which may be millions of numbers long. */
export function listOf(element: Xml | undefined): Float64Array {
  const numbers = new NumberList();
  const text = String(element?.['#text'] ?? '').replace(/<!--[^]*?(-->|$)/g, ' ');
  for (const [word] of text.matchAll(/\S+/g)) {
    // Some exporters write their locale's decimal comma.
    const value = Number(word.replace(',', '.'));
    if (!Number.isFinite(value)) throw new InputError(`${quoted(word)} is not a finite number`);
    numbers.push(value);
  }
  return numbers.all;
}

function countOf(element: Xml | undefined, name: string, absent: number): number {
  const text = attributeOf(element, name).trim();
  if (/^\d{0,15}$/.test(text)) return text === '' ? absent : Number(text);
  throw new InputError(`${name} must be a whole number, not ${quoted(text)}`);
}

const inputOf = (element: Xml | undefined, semantic: string): Xml | undefined =>
  childrenOf(element, 'input').find((input) => attributeOf(input, 'semantic') === semantic);

function positionsOf(mesh: Xml): Float64Array {
  const url = attributeOf(inputOf(childOf(mesh, 'vertices'), 'POSITION'), 'source');
  const source = childrenOf(mesh, 'source').find((each) => `#${attributeOf(each, 'id')}` === url);
  if (!source) throw new InputError(`its positions, ${quoted(url)}, are not in it`);
  const values = listOf(childOf(source, 'float_array'));
  const accessor = childOf(childOf(source, 'technique_common'), 'accessor');
  const [stride, offset] = [countOf(accessor, 'stride', 3), countOf(accessor, 'offset', 0)];
  if (stride < 3) throw new InputError(`a position has 3 numbers, not ${stride}`);
  const held = Math.max(0, Math.floor((values.length - offset - 3) / stride) + 1);
  const count = countOf(accessor, 'count', held);
  if (held < count) throw cutShort(counted(count, 'position'), `it holds ${grouped(held)}`);
  return new Float64Array(3 * count).map((_, i) => values[offset + stride * Math.floor(i / 3) + (i % 3)]);
}

/** Each list of a primitive, as vertex numbers. A corner has an index for each offset of the inputs. */
function cornerLists(primitive: Xml, vertexCount: number): Float64Array[] {
  const stride =
    1 + childrenOf(primitive, 'input').reduce((most, input) => Math.max(most, countOf(input, 'offset', 0)), 0);
  const offset = countOf(inputOf(primitive, 'VERTEX'), 'offset', 0);
  // A polygon with holes is taken whole.
  const lists = [primitive, ...childrenOf(primitive, 'ph')].flatMap((holder) => childrenOf(holder, 'p'));
  return lists.map((list) => {
    const indices = listOf(list);
    if (indices.length % stride !== 0) throw new InputError(`a <p> must have ${stride} indices for each corner`);
    const corners = indices.filter((_, i) => i % stride === offset);
    const wrong = corners.find((vertex) => !(Number.isInteger(vertex) && vertex >= 0 && vertex < vertexCount));
    if (wrong !== undefined) throw new InputError(`a face uses vertex ${wrong} of ${grouped(vertexCount)}`);
    return corners;
  });
}

function* cutInto(corners: Float64Array, sizes: Iterable<number>): Generator<Float64Array> {
  let at = 0;
  for (const size of sizes) {
    if (!(Number.isInteger(size) && size >= 0 && at + size <= corners.length)) {
      throw cutShort(`a face of ${size} corners`, `${grouped(corners.length - at)} are left`);
    }
    yield corners.subarray(at, (at += size));
  }
}

function* threes(count: number): Generator<number> {
  for (let i = 0; i < count; i++) yield 3;
}

/** By the primitive's tag: the polygons in one of its lists. */
const POLYGONS: Record<string, (corners: Float64Array, primitive: Xml) => Iterable<Iterable<number>>> = {
  triangles: (corners) => cutInto(corners, threes(corners.length / 3)),
  polylist: (corners, primitive) => cutInto(corners, listOf(childOf(primitive, 'vcount'))),
  polygons: (corners) => [corners],
  trifans: (corners) => Array.from(corners.subarray(2), (last, i) => [corners[0], corners[i + 1], last]),
  tristrips: (corners) =>
    Array.from(corners.subarray(2), (last, i) => [corners[i + (i % 2)], corners[i + 1 - (i % 2)], last]),
};

export function readSurface(mesh: Xml): Surface {
  const vertices = positionsOf(mesh);
  const faces = new Faces();
  for (const [tag, polygonsIn] of Object.entries(POLYGONS)) {
    for (const primitive of childrenOf(mesh, tag)) {
      for (const corners of cornerLists(primitive, vertices.length / 3)) {
        for (const polygon of polygonsIn(corners, primitive)) {
          [...polygon].forEach((vertex, place) => faces.addCorner(vertex, place));
        }
      }
    }
  }
  return { vertices, triangles: faces.triangles(vertices) };
}
