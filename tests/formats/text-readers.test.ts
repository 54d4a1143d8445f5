import { describe, expect, it } from 'vitest';
import { readXyz } from '../../src/formats/clouds/xyz.js';
import { importMap } from '../../src/formats/import-map.js';
import { Lines } from '../../src/formats/lines.js';
import { readObj } from '../../src/formats/meshes/obj.js';
import { readPly } from '../../src/formats/meshes/ply.js';
import { readStl } from '../../src/formats/meshes/stl.js';
import { cross, norm, sub } from '../../src/math/vec3.js';
import { binary, obj, ply, stl } from './fixtures.js';

const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le');
const cornersOf = ({ vertices, triangles }) => Array.from(triangles, (i) => [...vertices.subarray(3 * i, 3 * i + 3)]);

describe('an XYZ cloud', () => {
  const points = [[1.5, -2.25, 0.5], [1204.5, 7, 3], [3, 4.125, -1]]; // prettier-ignore
  const rows = (separator, change = (point) => point) =>
    points.map((p, i) => `${change(p, i).join(separator)}\n`).join('');
  const read = (text, options = {}) => [...readXyz(Buffer.from(text), options).vertices].map((x) => +x.toFixed(9));

  it.each([
    ['with spaces', rows(' ')],
    ['with commas and colours', rows(', ', (p) => [...p, 255, 0, 0])],
    ['in UTF-16 with tabs and CRLF', utf16(rows('\t').replaceAll('\n', '\r\n'))],
    ['with decimal commas and spaces', rows(' ').replaceAll('.', ',')],
    [
      'with semicolons, thousands and a title',
      `Scan 3 of 4\n\n${rows(';').replaceAll('.', ',').replace('1204', '1.204')}`,
    ],
    ['with dashes for units', `x,y,z\n-,-,-\n${rows(',')}`],
    ['with a count above it', `3\n${rows(' ')}`],
    ["with CloudCompare's header and count", `//X,Y,Z,Intensity\n3\n${rows(',', (p) => [...p, 9])}`],
    ["with NumPy's header", `# x, y, z\n${rows(' ', (p) => p.map((x) => x.toExponential(9)))}`],
    [
      'with other names and order',
      `"id","Elevation","Northing","Easting"\n${rows(',', (p, i) => [i, ...p.toReversed()].map((x) => `"${x}"`))}`,
    ],
    ['with units in its header', `x (m),y (m),z_cm\n${rows(',', ([x, y, z]) => [x, y, 100 * z])}`],
    ['with a row of units', `x;y;z\nmm;mm;mm\n${rows(';', (p) => p.map((x) => 1000 * x))}`],
    [
      'with comments, empty rows and its header again',
      `x,y,z\n${rows(',').replaceAll('\n', '\n,,\n# note\nx,y,z\n')}\x1a`,
    ],
  ])('reads the same %s', async (_, text) => {
    expect(read(text)).toEqual(points.flat());
    const { notes } = await importMap(Buffer.from(text), 'scan.txt');
    expect(notes.join(' ')).toMatch(/Read 3 points.*this is a point cloud/);
  });

  it('warns of degrees that no header names', async () => {
    const { notes } = await importMap(Buffer.from('11.501 48.102 520\n11.502 48.101 531\n'), 'a.xyz');
    expect(notes.join()).toContain('If x and y are degrees');
  });

  it('takes columns by any name', () => {
    expect(read(`c,b,a\n${rows(',', (p) => p.toReversed())}`, { columns: ['a', 'b', 'c'] })).toEqual(points.flat());
  });

  it('reads past the lines that its layout is told from', () => {
    expect(read(rows(' ').repeat(1000))).toEqual(Array(1000).fill(points).flat(2));
    expect(() => read(`${rows(' ').repeat(1000)}1 2 x`)).toThrow('line 3001, column "z": "x" is not a number');
  });

  it.each([
    [`${rows(' ')}1 2`, 'line 4: 2 cells, where the first point has 3; the file may be cut short'],
    [`5\n${rows(' ')}`, 'promises 5 points, but it holds 3'],
    [`x,y,z\n${rows(',').replaceAll('.', ',')}`, 'put decimal commas in quotes'],
    ['lon,lat,z\n11.5,48.1,520\n', 'degrees of latitude'],
    [`x,y,z\n#DIV/0!,1,2\n${rows(',')}`, 'line 2, column "x": "#DIV/0!" is not a number'],
    [`about 1,2,3\n${rows(',')}`, 'line 1, column "x": "about 1" is not a number'],
    ['x y z\n', 'no point follows'],
    ['2\nwater\nO 0 0 0\nH 0 0 1\n', 'no line names x, y and z'],
  ])('refuses %j', (text, message) => {
    expect(() => read(text)).toThrow(message);
  });
});

const square = [[0, 0, 0], [2, 0, 0], [2, 1.5, 0], [0, 1.5, -1]]; // prettier-ignore
const halves = [[0, 1, 2], [0, 2, 3]]; // prettier-ignore
const triangles = halves.map((half) => half.map((i) => square[i]));

describe('STL', () => {
  const text = String(stl(triangles, true));
  it.each([
    ['binary, though it begins with "solid"', stl(triangles, false)],
    ['binary with padding', Buffer.concat([stl(triangles, false), Buffer.alloc(70)])],
    ['text', text],
    ['capitals in UTF-16 with CRLF', utf16(text.toUpperCase().replaceAll('\n', '\r\n'))],
    ['two solids', `\uFEFF\n${stl([triangles[0]], true)}${stl([triangles[1]], true)}`],
  ])('reads %s', (_, bytes) => {
    expect(cornersOf(readStl(Buffer.from(bytes)))).toEqual(triangles.flat());
  });

  const counting = (count) => stl(triangles, false).fill(binary([count], 'Uint32'), 80, 84);
  it.each([
    [counting(4e9), 'promises 4,000,000,000 triangles, but it holds 2'],
    [counting(1), 'more data follows'],
    [text.replace('  vertex 2 0 0\n', ''), 'line 6: a facet has 3 vertices, not 2'],
    [text.replace('1.5', '1,5'), 'line 6: "1,5" is not a number'],
    [text.replace('endsolid part\n', ''), 'ends before its endsolid'],
  ])('case %#: is refused with its cause', (bytes, message) => {
    expect(() => readStl(Buffer.from(bytes))).toThrow(message);
  });
});

describe('OBJ', () => {
  const vertices = String(obj(square, []));
  it.each([
    ['plain faces', obj(square, halves)],
    [
      'normals, textures and materials',
      `mtllib C:\\a\\\no wall\n${vertices}vn 0 0 1\nvt 0 0\ns off\nf 1/1/1 2/1/1 3/1/1\nf 1//1 3//1 4//1`,
    ],
    ['faces counted backwards, and colours', `${vertices.replaceAll('\n', ' 1 0 0 # red\n')}f -4 -3 -2\nf -4 -2 -1`],
    ['faces first, continued lines and UTF-16', utf16(`f 1 2 \\\r\n 3\r\nf 1 3 4\r\n${vertices}`)],
  ])('reads %s', (_, bytes) => {
    const mesh = readObj(Buffer.from(bytes));
    expect([cornersOf(mesh), mesh.notes]).toEqual([triangles.flat(), []]);
  });

  it('keeps lines, and names what it leaves out', () => {
    const mesh = readObj(Buffer.from(`${vertices}l 1 2 3\nsurf 0 1 0 1 1 2 3 4\n`));
    expect([...mesh.triangles]).toEqual([0, 1, 1, 1, 2, 2]);
    expect(mesh.notes.join()).toContain('"surf"');
  });

  it.each([
    ['f 1 2 9', 'line 5: it uses vertex 9, but there are 4'],
    ['f 0 1 2', 'line 5: "0" is not the number of a vertex'],
    ['f -5 1 2', 'line 5: "-5" is not the number of a vertex'],
    ['v 1 2', 'line 5: "v" needs 3 numbers, not 2'],
  ])('refuses %j', (line, message) => {
    expect(() => readObj(Buffer.from(vertices + line))).toThrow(message);
  });
});

it('counts the lines of a kind, by which a file past the limits is refused before it is read', () => {
  const lines = new Lines(Buffer.from('v 1\r\n\n  v\t2\rvn 3\n# v 4\nv\nv 5'));
  expect([lines.countBeginning('v'), lines.countRest()]).toEqual([3, 6]);
  expect(() => readObj(Buffer.alloc(3 * 10_000_001, 'f \n'))).toThrow('10,000,001 triangles are past the limit');
});

it('leaves open the doorway in a wall that is one polygon', () => {
  const wall = [[0, 0], [2, 0], [2, 2], [3, 2], [3, 0], [5, 0], [5, 3], [0, 3]].map(([y, z]) => [1, y, z]); // prettier-ignore
  const face = [...wall.keys()];
  for (const mesh of [readObj(obj(wall, [face])), readPly(ply(wall, [face], 'ascii'))]) {
    const corners = cornersOf(mesh);
    const areas = corners.map((a, i) => (i % 3 ? 0 : norm(cross(sub(corners[i + 1], a), sub(corners[i + 2], a))) / 2));
    expect(areas.reduce((sum, area) => sum + area)).toBe(5 * 3 - 2);
  }
});

it('reads a PLY whose records are all on one very long line', () => {
  const points = Array.from({ length: 40_000 }, (_, i) => [i / 7, i / 3, i]);
  const [header, data] = String(ply(points, [], 'ascii')).split('end_header\n');
  const { vertices } = readPly(Buffer.from(`${header}end_header\n${data.replaceAll('\n', ' ')}`));
  expect(vertices.join()).toBe(points.join());
});

it("reads Leica's PTS, with several scans, and misses a scan's end", async () => {
  const scan = (x, count) => `${count}\r\n${[0, 1, 2].map((y) => `${x} ${y}.05 0.05 -512 90 120 60\r\n`).join('')}`;
  const load = (text) => importMap(Buffer.from(text), 'a.pts');
  const { level } = await load(scan(0.05, 3) + scan(1.05, 3));
  const corners = [0, 1].flatMap((x) => [0, 1, 2].map((y) => [x, y, 0]));
  expect(level.obstacles.map(({ min }) => min).sort()).toEqual(corners);
  await expect(load(scan(0.05, 3) + scan(1.05, 4))).rejects.toThrow('promises 7 points, but it holds 6');
});

it("says that a PLY's edges are left out", () => {
  const header = String(ply([[0, 0, 0]], [], 'ascii')).replace(
    'end_header',
    'element edge 1\nproperty int a\nend_header',
  );
  expect(readPly(Buffer.from(`${header}0\n`)).notes).toEqual([expect.stringContaining('left out 1 edge')]);
});
