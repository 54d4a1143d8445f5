// Coordinates here are the world's voxel corners. A box holds the corners at both of its ends.
import { rowMask } from '../../field/occupancy.js';
import { highestBit, lowestBit } from '../../field/voxel-grid.js';
import { add, clamp, sub, type Box3, type Vec3 } from '../../math/vec3.js';

/** The most corners along the edge of a mask. */
export const MASK_SIZE = 16;

/** How much room all the corners of a region have: wide, narrow or tight. */
export type Tightness = 0 | 1 | 2;
export const WIDE = 0;
export const NARROW = 1;
export const TIGHT = 2;

/** Free corners of one cell, all joined by voxel edges. */
export class Region {
  /** Without a mask it is the whole cell. In one, the cell's corner (x, y, z) is bit x of row 16·z + y. `box` fits tightly. */
  constructor(
    readonly cell: Box3,
    readonly tightness: Tightness,
    readonly mask: Uint16Array | undefined = undefined,
    readonly box: Box3 = { min: cell.min, max: cell.max },
  ) {}

  has(x: number, y: number, z: number): boolean {
    const { mask } = this;
    const origin = this.cell.min;
    const { min, max } = this.box;
    if (x < min[0] || x > max[0] || y < min[1] || y > max[1] || z < min[2] || z > max[2]) return false;
    return !mask || ((mask[16 * (z - origin[2]) + y - origin[1]] >> (x - origin[0])) & 1) === 1;
  }

  /** Its corners in a row, from `x` on, as 16 bits. The row must cross its box. */
  rowFrom(x: number, y: number, z: number): number {
    const { mask } = this;
    const origin = this.cell.min;
    if (!mask) return rowMask(this.box.min[0] - x, this.box.max[0] - x);
    const row = mask[16 * (z - origin[2]) + y - origin[1]];
    return x >= origin[0] ? row >> (x - origin[0]) : (row << (origin[0] - x)) & 0xffff;
  }

  /**
   * Its corner within a part of its box that is nearest to a point. With `beside`, only one counts whose neighbour at
   * −`step` is in that region.
   */
  nearest(within: Box3, point: Vec3, beside?: Region, step: Vec3 = NO_STEP): Vec3 | undefined {
    const { min, max } = within;
    const x = clamp(Math.round(point[0]), min[0], max[0]);
    const y = clamp(Math.round(point[1]), min[1], max[1]);
    const z = clamp(Math.round(point[2]), min[2], max[2]);
    if (this.has(x, y, z) && (!beside || beside.has(x - step[0], y - step[1], z - step[2]))) return [x, y, z];
    // One of the two has a mask, so the box is no larger than that.
    const wanted = x - min[0];
    const inside = rowMask(0, max[0] - min[0]);
    let best: Vec3 | undefined;
    let least = Infinity;
    for (let k = min[2]; k <= max[2]; k++) {
      for (let j = min[1]; j <= max[1]; j++) {
        const across = (j - y) * (j - y) + (k - z) * (k - z);
        if (across >= least) continue;
        let row = this.rowFrom(min[0], j, k) & inside;
        if (row !== 0 && beside) row &= beside.rowFrom(min[0] - step[0], j - step[1], k - step[2]);
        if (row === 0) continue;
        const offset = offsetToBit(row, wanted);
        if (across + offset * offset >= least) continue;
        least = across + offset * offset;
        best = [x + offset, j, k];
      }
    }
    return best;
  }

  /** The corners between two of its own on a shortest way along voxel edges, without the ends. */
  stepsBetween(from: Vec3, to: Vec3): Vec3[] {
    const { mask } = this;
    const origin = this.cell.min;
    if (!mask) return [];
    const indexOf = (p: Vec3): number => p[0] - origin[0] + 16 * (p[1] - origin[1]) + 256 * (p[2] - origin[2]);
    const [first, last] = [indexOf(from), indexOf(to)];
    const unvisited = mask.slice();
    unvisited[last >> 4] &= ~(1 << (last & 15));
    scratchQueue[0] = scratchNext[last] = last;
    for (let head = 0, tail = 1; head < tail && scratchQueue[head] !== first; head++) {
      const at = scratchQueue[head];
      for (let side = 0; side < 6; side++) {
        const shift = 4 * (side >> 1);
        if (((at >> shift) & 15) === (side & 1 ? 15 : 0)) continue;
        const next = at + (side & 1 ? 1 << shift : -(1 << shift));
        if (((unvisited[next >> 4] >> (next & 15)) & 1) === 0) continue;
        unvisited[next >> 4] &= ~(1 << (next & 15));
        scratchNext[next] = at;
        scratchQueue[tail++] = next;
      }
    }
    const steps: Vec3[] = [];
    for (let at = scratchNext[first]; at !== last; at = scratchNext[at]) {
      steps.push([origin[0] + (at & 15), origin[1] + ((at >> 4) & 15), origin[2] + (at >> 8)]);
    }
    return steps;
  }
}

const NO_STEP: Vec3 = [0, 0, 0];
const scratchQueue = new Int16Array(4096);
const scratchNext = new Int16Array(4096);

/** From a place in a row to the nearest set bit. */
function offsetToBit(row: number, place: number): number {
  const above = row >> place;
  const below = row & ((1 << place) - 1);
  const up = above === 0 ? MASK_SIZE : lowestBit(above);
  const down = below === 0 ? MASK_SIZE : place - highestBit(below);
  return up <= down ? up : -down;
}

/** The connected parts of what a mask of blocked corners leaves of a cell. The mask is used up. */
export function regionsOf(cell: Box3, blocked: Uint16Array, tightness: Tightness): Region[] {
  const [lastX, lastY, lastZ] = sub(cell.max, cell.min);
  const free = blocked;
  const inside = rowMask(0, lastX);
  for (let row = 0; row < 256; row++) free[row] = (row & 15) <= lastY && row >> 4 <= lastZ ? ~blocked[row] & inside : 0;
  const regions: Region[] = [];
  for (let row = 0; row < 256; row++) {
    while (free[row] !== 0) regions.push(takeRegion(free, row, cell, tightness));
  }
  return regions;
}

/** A flood fill, a row of bits at a time. */
function takeRegion(free: Uint16Array, firstRow: number, cell: Box3, tightness: Tightness): Region {
  const mask = new Uint16Array(256);
  let [alongX, alongY, alongZ] = [0, 0, 0];
  let tail = 0;
  const fill = (row: number, seeds: number): void => {
    const open = free[row];
    let bits = (open & ~seeds) === 0 ? open : seeds & open;
    if (bits === 0) return;
    for (let before = 0; bits !== before; bits = (bits | (bits << 1) | (bits >> 1)) & open) before = bits;
    free[row] = open & ~bits;
    mask[row] |= bits;
    scratchQueue[tail++] = row;
  };
  fill(firstRow, free[firstRow] & -free[firstRow]);
  for (let head = 0; head < tail; head++) {
    const row = scratchQueue[head];
    const bits = mask[row];
    alongX |= bits;
    alongY |= 1 << (row & 15);
    alongZ |= 1 << (row >> 4);
    if ((row & 15) > 0) fill(row - 1, bits);
    if ((row & 15) < 15) fill(row + 1, bits);
    if (row >= 16) fill(row - 16, bits);
    if (row < 240) fill(row + 16, bits);
  }
  const min = add(cell.min, [lowestBit(alongX), lowestBit(alongY), lowestBit(alongZ)]);
  const max = add(cell.min, [highestBit(alongX), highestBit(alongY), highestBit(alongZ)]);
  return new Region(cell, tightness, mask, { min, max });
}
