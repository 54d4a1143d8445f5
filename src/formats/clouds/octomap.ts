// OctoMap's binary format (.bt): an octree 16 levels deep, written depth first, two bits a child.
import type { Box3, Vec3 } from '../../math/vec3.js';
import { InputError } from '../../world/input-error.js';
import { grouped } from '../../world/text.js';
import { Lines } from '../lines.js';
import { counted, cutShort } from '../meshes/mesh.js';
import { isPadding } from '../scalars.js';

const ROOT_CELLS = 1 << 16;
const [UNKNOWN, OCCUPIED, INNER] = [0, 2, 3];

export interface Octree {
  /** The smallest cell's edge, in the file's unit. */
  resolution: number;
  nodes: number;
  /** Visits every free or occupied leaf. */
  forEachLeaf(visit: (cube: Box3, isOccupied: boolean) => void): void;
}

/** Lines with other keywords are skipped, as OctoMap skips them. */
function readHeader(lines: Lines): { resolution: number; nodes: number } {
  const title = lines.next()?.join(' ') ?? '';
  if (title.startsWith('# Octomap OcTree file')) {
    throw new InputError("this is a full OctoMap (.ot); turn it into a .bt with OctoMap's convert_octree");
  }
  if (!title.startsWith('# Octomap OcTree binary file')) {
    throw new InputError('an OctoMap begins with the line "# Octomap OcTree binary file"');
  }
  let [resolution, nodes] = [NaN, NaN];
  for (;;) {
    const [keyword, value] = lines.next() ?? [];
    if (keyword === undefined) throw new InputError('the OctoMap header ends before its data line');
    if (keyword === 'data') break;
    if (keyword === 'res') resolution = lines.toNumber(value ?? '');
    else if (keyword === 'size') nodes = lines.toCount(value, 'size');
  }
  if (!(resolution > 0 && resolution < Infinity)) throw new InputError("the header's res must be a number above 0");
  if (Number.isNaN(nodes)) throw new InputError('the header has no size');
  return { resolution, nodes };
}

/** Walks the tree, and returns how many nodes and bytes it has. Corners and edges are in smallest cells. */
function walk(
  data: Uint8Array,
  promised: number,
  visit?: (corner: Vec3, edge: number, state: number) => void,
): number[] {
  let [nodes, at] = [1, 0];
  const descend = (x: number, y: number, z: number, edge: number): void => {
    if (edge === 1) throw new InputError('the tree is damaged: it is more than 16 levels deep');
    if (at + 2 > data.length) throw cutShort(counted(promised, 'node'), `it ends after ${grouped(nodes)}`);
    const children = data[at] | (data[at + 1] << 8);
    const half = edge / 2;
    at += 2;
    for (let child = 0; child < 8; child++) {
      const state = (children >> (2 * child)) & 3;
      if (state === UNKNOWN) continue;
      nodes++;
      const corner: Vec3 = [x + (child & 1) * half, y + ((child >> 1) & 1) * half, z + (child >> 2) * half];
      if (state === INNER) descend(...corner, half);
      else visit?.(corner, half, state);
    }
  };
  descend(-ROOT_CELLS / 2, -ROOT_CELLS / 2, -ROOT_CELLS / 2, ROOT_CELLS);
  return [nodes, at];
}

export function readOctomap(bytes: Uint8Array): Octree {
  const lines = new Lines(bytes);
  const { resolution, nodes } = readHeader(lines);
  if (nodes === 0) throw new InputError('the map is empty');
  const data = lines.rest;
  const [found, used] = walk(data, nodes);
  if (found !== nodes || !isPadding(data.subarray(used))) {
    const tree = `the tree has ${grouped(found)}${found === nodes ? ' and more data follows' : ''}`;
    throw new InputError(
      `the tree is damaged, or its header is wrong: it promises ${counted(nodes, 'node')}, but ${tree}`,
    );
  }
  return {
    resolution,
    nodes,
    forEachLeaf: (visit) => {
      walk(data, nodes, (corner, edge, state) => {
        const at = (cells: number): Vec3 => corner.map((x) => (x + cells) * resolution) as Vec3;
        visit({ min: at(0), max: at(edge) }, state === OCCUPIED);
      });
    },
  };
}
