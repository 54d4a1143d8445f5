// Wavefront OBJ: its vertices, faces and lines.
import { InputError } from '../../world/input-error.js';
import { grouped, quoted } from '../../world/text.js';
import { someOf } from '../imported-map.js';
import { asPlainText, Lines } from '../lines.js';
import { NumberList } from '../number-list.js';
import { Faces } from './faces.js';
import { checkCount, type Mesh } from './mesh.js';

/** Statements that change no shape. A point's vertex is kept without its statement. */
const SHAPELESS = /^(v[tnp]|[gosp]|mg|(use)?(mtl|map)(lib)?|lod|bevel|[cd]_interp|(shadow|trace)_obj)$/;
const MOST_NAMED = 100;

/** The words of the next statement, which goes on past a line that ends in a backslash. */
function nextStatement(lines: Lines): string[] | undefined {
  let text = '';
  for (let line = lines.nextLine(); line !== undefined; line = lines.nextLine()) {
    const part = line.split('#', 1)[0].trim();
    // A path may end in a backslash without going on.
    const goesOn = part.endsWith('\\') && (text !== '' || /^[vfl]\s/i.test(part));
    text += goesOn ? `${part.slice(0, -1)} ` : part;
    if (!goesOn && text !== '') return text.trim().split(/\s+/);
  }
  if (text !== '') throw lines.error('the file is cut short: it ends with a backslash');
  return undefined;
}

export function readObj(bytes: Uint8Array): Mesh {
  const lines = new Lines(asPlainText(bytes));
  checkCount(lines.countBeginning('v'), 'points');
  checkCount(lines.countBeginning('f'), 'triangles');
  const vertices = new NumberList();
  const faces = new Faces();
  const unread = new Set<string>();
  let highest = { vertex: 0, line: 0 };
  /** From 0. The file counts from 1, or back from the last vertex so far. */
  const vertexOf = (word: string): number => {
    const index = /^[-+]?\d+(\/|$)/.test(word) ? parseInt(word) : 0;
    const vertex = index < 0 ? vertices.length / 3 + index + 1 : index;
    if (vertex < 1) throw lines.error(`${quoted(word)} is not the number of a vertex`);
    if (vertex > highest.vertex) highest = { vertex, line: lines.number };
    return vertex - 1;
  };
  const addFace = (corners: number[]): void => corners.forEach((vertex, place) => faces.addCorner(vertex, place));

  for (let words = nextStatement(lines); words; words = nextStatement(lines)) {
    const keyword = words.shift()!.toLowerCase();
    const least = keyword === 'v' || keyword === 'f' ? 3 : keyword === 'l' ? 2 : 0;
    if (words.length < least) throw lines.error(`${quoted(keyword)} needs ${least} numbers, not ${words.length}`);
    if (keyword === 'v') {
      for (let axis = 0; axis < 3; axis++) vertices.push(lines.toNumber(words[axis]));
      checkCount(vertices.length / 3, 'points');
    } else if (keyword === 'f') addFace(words.map(vertexOf));
    // A line is triangles with no width.
    else if (keyword === 'l') words.map(vertexOf).forEach((to, i, all) => i > 0 && addFace([all[i - 1], to, to]));
    else if (!SHAPELESS.test(keyword) && unread.size < MOST_NAMED) unread.add(keyword);
  }
  const count = vertices.length / 3;
  const names = someOf([...unread].map(quoted));
  if (count === 0 && names) throw new InputError(`it has no "v" lines, but ${names}; is it a Wavefront OBJ file?`);
  if (highest.vertex > count) {
    throw new InputError(`line ${highest.line}: it uses vertex ${highest.vertex}, but there are ${grouped(count)}`);
  }
  const notes = names ? [`Left out the lines that begin with ${names}: only points, lines and faces are read.`] : [];
  return { vertices: vertices.all, triangles: faces.triangles(vertices.all), notes };
}
