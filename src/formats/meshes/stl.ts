// Stereolithography files, as text or binary: triangles, each with corners of its own.
import { InputError } from '../../world/input-error.js';
import { grouped, quoted } from '../../world/text.js';
import { asPlainText, Lines } from '../lines.js';
import { NumberList } from '../number-list.js';
import { isPadding, viewOf } from '../scalars.js';
import { checkCount, counted, cutShort, type Mesh } from './mesh.js';

/** In bytes. The header ends with the count, and a triangle begins with its normal. */
const [HEADER, TRIANGLE, NORMAL] = [84, 50, 12];

const countOf = (bytes: Uint8Array): number => viewOf(bytes).getUint32(HEADER - 4, true);

function readBinary(bytes: Uint8Array): Float64Array {
  if (bytes.length < HEADER) throw new InputError('the file is cut short, or is not STL: it ends within the header');
  const count = countOf(bytes);
  const promised = counted(count, 'triangle');
  const held = Math.floor((bytes.length - HEADER) / TRIANGLE);
  if (held < count) throw cutShort(promised, `it holds ${grouped(held)}`);
  if (held > count && !isPadding(bytes.subarray(HEADER + count * TRIANGLE))) {
    throw new InputError(`the header is wrong: it promises ${promised}, but more data follows them`);
  }
  checkCount(count, 'triangles');
  const view = viewOf(bytes);
  return new Float64Array(9 * count).map((_, i) =>
    view.getFloat32(HEADER + TRIANGLE * Math.floor(i / 9) + NORMAL + 4 * (i % 9), true),
  );
}

function readText(lines: Lines): Float64Array {
  checkCount(Math.floor(lines.countBeginning('vertex') / 3), 'triangles');
  const vertices = new NumberList();
  let [corners, isOpen] = [0, false];
  for (let words = lines.next(); words; words = lines.next()) {
    const keyword = words[0].toLowerCase();
    if (keyword === 'vertex') {
      if (words.length !== 4) throw lines.error(`a vertex has 3 numbers, not ${words.length - 1}`);
      for (const word of words.slice(1)) vertices.push(lines.toNumber(word));
      checkCount(Math.ceil(vertices.length / 9), 'triangles');
      corners++;
    } else if (/^end(loop|facet|solid)?$/.test(keyword)) {
      if (corners !== 0 && corners !== 3) throw lines.error(`a facet has 3 vertices, not ${corners}`);
      corners = 0;
    } else if (!/^(solid|facet|outer|color)$/.test(keyword)) {
      throw lines.error(`${quoted(words[0])} does not belong in an STL file`);
    }
    isOpen = !/^endsolid/i.test(words.join(''));
  }
  if (isOpen) throw new InputError('the file is cut short: it ends before its endsolid line');
  return vertices.all;
}

export function readStl(bytes: Uint8Array): Mesh {
  // Binary files may begin with "solid" too, but have a zero in any count within the limit.
  const fitsBinary = bytes.length >= HEADER && bytes.length === HEADER + TRIANGLE * countOf(bytes);
  const beginning = asPlainText(bytes.subarray(0, 4 * HEADER));
  const isText = !fitsBinary && !beginning.includes(0) && /^\s*solid/i.test(String.fromCharCode(...beginning));
  const vertices = isText ? readText(new Lines(asPlainText(bytes))) : readBinary(bytes);
  return { vertices, triangles: new Uint32Array(vertices.length / 3).map((_, i) => i), notes: [] };
}
