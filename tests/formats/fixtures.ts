// Small map files, written here from the formats' descriptions.
import { Document, WebIO } from '@gltf-transform/core';

export function binary(values, type, littleEndian = true) {
  const size = Number(/\d+/.exec(type)[0]) / 8;
  const view = new DataView(new ArrayBuffer(values.length * size));
  values.forEach((value, i) => view[`set${type}`](i * size, value, littleEndian));
  return Buffer.from(view.buffer);
}

/** LZF by trying every earlier place for the longest match. */
function packLzf(data) {
  const out = [];
  for (let at = 0; at < data.length;) {
    let [length, back] = [0, 0];
    for (let from = 0; from < at; from++) {
      let same = 0;
      while (same < 264 && at + same < data.length && data[from + same] === data[at + same]) same++;
      if (same > length) [length, back] = [same, at - from - 1];
    }
    if (length < 3) out.push(0, data[at]);
    else if (length < 9) out.push(((length - 2) << 5) | (back >> 8), back & 255);
    else out.push(0xe0 | (back >> 8), length - 9, back & 255);
    at += length < 3 ? 1 : length;
  }
  return Buffer.from(out);
}

/** A field of three bytes comes before the coordinates, to put them off their natural places. */
export function pcd(points, encoding, size = 4) {
  const header =
    `# .PCD v0.7\nVERSION 0.7\nFIELDS tag x y z\nSIZE 1 ${size} ${size} ${size}\nTYPE U F F F\nCOUNT 3 1 1 1\n` +
    `WIDTH ${points.length}\nHEIGHT 1\nVIEWPOINT 0 0 0 1 0 0 0\nPOINTS ${points.length}\nDATA ${encoding}\n`;
  const floats = (values) => binary(values, `Float${8 * size}`);
  const tag = Buffer.from([7, 7, 7]);
  if (encoding === 'ascii')
    return Buffer.from(header + points.map((p) => `7 7 7 ${p.join(' ').toLowerCase()}\n`).join(''));
  if (encoding === 'binary') return Buffer.concat([Buffer.from(header), ...points.flatMap((p) => [tag, floats(p)])]);
  const data = Buffer.concat([
    ...points.map(() => tag),
    ...[0, 1, 2].map((axis) => floats(points.map((p) => p[axis]))),
  ]);
  const packed = packLzf(data);
  return Buffer.concat([Buffer.from(header), binary([packed.length, data.length], 'Uint32'), packed]);
}

export function ply(points, faces, format) {
  const header =
    `ply\nformat ${format} 1.0\ncomment a test\nelement vertex ${points.length}\nproperty uchar red\n` +
    `property double x\nproperty double y\nproperty double z\n` +
    `element face ${faces.length}\nproperty list uchar int vertex_indices\nend_header\n`;
  const records = [...points.map((p) => [9, p, 'Float64']), ...faces.map((f) => [f.length, f, 'Int32'])];
  const write = ([first, rest, type]) =>
    format === 'ascii'
      ? [Buffer.from(`${first} ${rest.join(' ')}\n`)]
      : [Buffer.from([first]), binary(rest, type, format.includes('little'))];
  return Buffer.concat([Buffer.from(header), ...records.flatMap(write)]);
}

/** Leaves are `{ cell: [i, j, k], edge, occupied }` in smallest cells from the origin. */
export function octomap(leaves, resolution = 0.1) {
  const bytes = [];
  let nodes = 1;
  const write = (corner, edge) => {
    const half = edge / 2;
    const children = [0, 1, 2, 3, 4, 5, 6, 7].map((child) => {
      const at = corner.map((x, axis) => x + ((child >> axis) & 1) * half);
      const leaf = leaves.find(({ cell }) => cell.every((x, axis) => x >= at[axis] && x < at[axis] + half));
      return { at, state: !leaf ? 0 : leaf.edge < half ? 3 : leaf.occupied ? 2 : 1 };
    });
    const bits = children.reduce((sum, { state }, child) => sum | (state << (2 * child)), 0);
    bytes.push(bits & 255, bits >> 8);
    nodes += children.filter(({ state }) => state > 0).length;
    for (const { at, state } of children) if (state === 3) write(at, half);
  };
  write([-32768, -32768, -32768], 65536);
  const header = `# Octomap OcTree binary file\n#\nid OcTree\nsize ${nodes}\nres ${resolution}\ndata\n`;
  return Buffer.concat([Buffer.from(header), Buffer.from(bytes)]);
}

/** A unit square in the xy plane, scaled by 2 and raised, in a parent that is turned 90° about y and moved along x. */
export function gltfDocument() {
  const document = new Document();
  const buffer = document.createBuffer().setURI('wall data.bin');
  const accessor = (type, array) => document.createAccessor().setType(type).setArray(array).setBuffer(buffer);
  const square = document
    .createPrimitive()
    .setAttribute('POSITION', accessor('VEC3', new Float32Array([0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0])))
    .setAttribute('NORMAL', accessor('VEC3', new Float32Array(12).fill(0.577)))
    .setIndices(accessor('SCALAR', new Uint16Array([0, 1, 2, 0, 2, 3])));
  const wall = document.createNode().setMesh(document.createMesh().addPrimitive(square));
  wall.setScale([2, 2, 2]).setTranslation([0, 1, 0]);
  const parent = document.createNode().setRotation([0, Math.SQRT1_2, 0, Math.SQRT1_2]).setTranslation([5.05, 0, 0]);
  document.createScene().addChild(parent.addChild(wall));
  return document;
}

export const glb = () => new WebIO().writeBinary(gltfDocument());
