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

export const edited = (bytes, from, to) =>
  Buffer.from(Buffer.from(bytes).toString('latin1').replaceAll(from, to), 'latin1');

/** Points are `[x, y, z, class, isWithheld]`, and records `[id, bytes]` of the projection. Formats 0, 1 and 6. */
export function las(points, { format = 1, records = [], extraBytes = 0 } = {}) {
  const isWide = format >= 6;
  const stride = { 0: 20, 1: 28, 6: 30 }[format] + extraBytes;
  const offset = [500_000, 5_400_000, 0];
  const header = Buffer.alloc(isWide ? 375 : 227);
  const described = records.flatMap(([id, body]) => {
    const head = Buffer.alloc(54);
    head.write('LASF_Projection', 2);
    head.set(binary([id, body.length], 'Uint16'), 18);
    return [head, body];
  });
  header.write('LASF');
  header.set([1, isWide ? 4 : 2], 24);
  header.writeUInt16LE(header.length, 94);
  header.set(binary([Buffer.concat([header, ...described]).length, records.length], 'Uint32'), 96);
  header[104] = format;
  header.writeUInt16LE(stride, 105);
  header.writeUInt32LE(points.length, isWide ? 247 : 107);
  header.set(binary([0.001, 0.001, 0.001, ...offset], 'Float64'), 131);
  const data = points.map(([x, y, z, kind = 1, isWithheld = false]) => {
    const record = Buffer.alloc(stride);
    record.set(
      binary(
        [x, y, z].map((at, axis) => Math.round(1000 * (at - offset[axis]))),
        'Int32',
      ),
    );
    record.set(isWide ? [0x11, isWithheld ? 4 : 0, kind] : [9, kind | (isWithheld ? 128 : 0)], 14);
    return record;
  });
  return Buffer.concat([header, ...described, ...data]);
}

/** What data/steps-format-*.laz hold: `las` wrote it, and LASzip compressed it. Every third point is 4 m up. */
export const STEPS = Array.from({ length: 144 }, (_, i) => {
  const [x, y, isUp] = [i % 12, Math.floor(i / 12), i % 3 === 0];
  return [500_000.025 + x, 5_400_000.025 + y, 300.025 + y / 4 + (isUp ? 4 : 0), isUp ? 5 : 2];
});

export function stl(triangles, isText) {
  const facet = (corners) =>
    `facet normal 0 0 0\n outer loop\n${corners.map((p) => `  vertex ${p.join(' ')}\n`).join('')} endloop\nendfacet\n`;
  if (isText) return Buffer.from(`solid part\n${triangles.map(facet).join('')}endsolid part\n`);
  const records = triangles.flatMap((corners) => [binary([0, 0, 1, ...corners.flat()], 'Float32'), Buffer.alloc(2)]);
  return Buffer.concat([Buffer.from('solid, but binary'.padEnd(80)), binary([triangles.length], 'Uint32'), ...records]);
}

export const obj = (points, faces) =>
  Buffer.from(
    [...points.map((p) => `v ${p.join(' ')}\n`), ...faces.map((f) => `f ${f.map((i) => i + 1).join(' ')}\n`)].join(''),
  );

export const world = (inside) =>
  Buffer.from(`<?xml version="1.0"?>\n<sdf version="1.9">\n<world name="w">\n${inside}\n</world>\n</sdf>\n`);

/** A model of one link with one collision. The strings go into the model, the link and the collision. */
export const model = (name, geometry, [inModel = '', inLink = '', inCollision = ''] = []) =>
  `<model name="${name}">${inModel}<link name="l">${inLink}<collision name="c">${inCollision}` +
  `<geometry>${geometry}</geometry></collision></link></model>\n`;
