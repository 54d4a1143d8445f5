import { Document, WebIO } from '@gltf-transform/core';
import { mkdirSync, writeFileSync } from 'node:fs';
import { Random } from '../../src/math/random.js';
import { collada, CUBE, include, missionItem, missionPlan, sdf } from '../../tests/formats/disk-fixtures.js';
import { binary, las, model, obj, pcd, ply, stl, world } from '../../tests/formats/fixtures.js';
import { printTable } from '../table.js';
import { costOf, HEADINGS, inFolder, scalingRow } from './run.js';

/** Points a square metre, as from a drone's lidar. */
const DENSITY = 100;

/** Rolling ground, with a fifth of the points on a trunk every 4 m. A larger scan covers more land. */
function scan(count: number): number[][] {
  const random = new Random(1);
  const side = Math.sqrt(count / DENSITY);
  return Array.from({ length: count }, () => {
    const isTrunk = random.next() < 0.2;
    const [x, y] = [0, 1]
      .map(() => random.between(0, side))
      .map((at) => (isTrunk ? 4 * Math.floor(at / 4) + ((at / 4) % 0.3) : at));
    const z = 2 * Math.sin(x / 9) * Math.cos(y / 11) + (isTrunk ? random.between(0, 12) : 0);
    return [500_000 + x, 5_400_000 + y, 300 + z].map((at) => +at.toFixed(3));
  });
}

/** Places 3 m apart, in a square. */
const grid = (count: number): number[][] =>
  Array.from({ length: count }, (_, i) =>
    [i % Math.ceil(Math.sqrt(count)), Math.floor(i / Math.ceil(Math.sqrt(count)))].map((x) => 3 * x),
  );

const shards = (count: number): number[][][] => grid(count).map(([x, y]) => [[x / 10, y / 10, 0], [x / 10 + 0.3, y / 10, 0.1], [x / 10, y / 10 + 0.3, 0.2]]); // prettier-ignore

function glb(count: number): Promise<Uint8Array> {
  const document = new Document();
  const corners = new Float32Array(
    shards(count)
      .flat()
      .flatMap(([x, y, z]) => [x, z, -y]),
  );
  const positions = document.createAccessor().setType('VEC3').setArray(corners).setBuffer(document.createBuffer());
  const mesh = document.createMesh().addPrimitive(document.createPrimitive().setAttribute('POSITION', positions));
  document.createScene().addChild(document.createNode().setMesh(mesh));
  return new WebIO().writeBinary(document);
}

/** A flat sheet of cubes of 1.6 m, each with one occupied cell. */
function octomap(count: number): Uint8Array {
  const side = 16 * Math.round(Math.sqrt(count));
  const words: number[] = [];
  let nodes = 1;
  const write = (corner: number[], half: number): void => {
    const children = [0, 1, 2, 3, 4, 5, 6, 7].map((child) => corner.map((x, axis) => x + ((child >> axis) & 1) * half));
    const holds = (at: number[]): boolean =>
      at[2] === 0 && [0, 1].every((i) => at[i] >= 0 && at[i] < side && at[i] % 16 === 0);
    words.push(children.reduce((bits, at, child) => bits | ((holds(at) ? (half > 1 ? 3 : 2) : 0) << (2 * child)), 0));
    nodes += children.filter(holds).length;
    if (half > 1) for (const at of children.filter(holds)) write(at, half / 2);
  };
  write([-32768, -32768, -32768], 32768);
  return Buffer.concat([
    Buffer.from(`# Octomap OcTree binary file\nid OcTree\nsize ${nodes}\nres 0.1\ndata\n`),
    binary(words, 'Uint16'),
  ]);
}

const lines = (rows: number[][]): string => rows.map((row) => row.join(' ')).join('\n');

type Writer = (count: number) => Uint8Array | string | Promise<Uint8Array>;
/** Each file's ending, its usual size and what that counts. */
const FILES: [string, number, string, Writer][] = [
  ['.las', 100_000, 'points', (count) => las(scan(count))],
  [
    '.las',
    100_000,
    'points with classes',
    (count) => las(scan(count).map((point, i) => [...point, point[2] < 302 || i % 1000 === 0 ? 2 : 5])),
  ],
  ['.pcd', 100_000, 'points', (count) => pcd(scan(count), 'binary', 8)],
  ['.ply', 100_000, 'points', (count) => ply(scan(count), [], 'ascii')],
  ['.pts', 100_000, 'points', (count) => `${count}\n${lines(scan(count))}`],
  ['.obj', 100_000, 'points', (count) => obj(scan(count), [])],
  ['.bt', 10_000, 'leaves', octomap],
  ['.stl', 20_000, 'triangles', (count) => stl(shards(count), false)],
  ['.glb', 20_000, 'triangles', glb],
  [
    '.dae',
    500,
    'cubes',
    (count) =>
      collada({
        nodes: grid(count)
          .map((at) => `<node><translate>${at.join(' ')} 0</translate>${CUBE}</node>`)
          .join(''),
      }),
  ],
  ['.csv', 10_000, 'trees', (count) => `x y dbh_cm\n${lines(grid(count).map((at) => [...at, 30]))}`],
  [
    '.world',
    2000,
    'included meshes',
    (count) =>
      world(
        grid(count)
          .map((at, i) => include('model://crate', `<name>c${i}</name><pose>${at.join(' ')} 0 0 0 1</pose>`))
          .join(''),
      ),
  ],
  [
    '.plan',
    100,
    'waypoints',
    (count) => missionPlan(grid(count).map(([x, y]) => missionItem(16, [60 + y / 1e5, 10 + x / 1e5, 30]))),
  ],
];

export async function benchImports(): Promise<void> {
  mkdirSync(inFolder('crate'), { recursive: true });
  writeFileSync(inFolder('crate/model.sdf'), sdf(model('crate', '<mesh><uri>a.dae</uri></mesh>')));
  writeFileSync(inFolder('crate/a.dae'), collada());
  const rows: string[][] = [];
  for (const [ending, usual, what, write] of FILES) {
    const costs = [];
    for (const count of [usual, 10 * usual]) {
      writeFileSync(inFolder(`map${ending}`), await write(count));
      costs.push(costOf(['import', inFolder(`map${ending}`), '--out', inFolder('map.json')]));
    }
    rows.push(scalingRow(`${ending}, ${usual.toLocaleString('en')} ${what}`, costs));
  }
  printTable('Imports', HEADINGS, rows);
}
