import { CORNERS, TILE, type IndexBox } from './lattice.js';
import { kernelMemory, Region, scanKernel } from './sensing/scan-kernel.js';

// Scans mostly add a few voxels to what is there. Outside obstacles, the new field is then the least of the old one and
// the distances to those voxels, which is far cheaper to stamp in than to compute anew.

/** A box round voxels of one chunk that became occupied. */
export interface Additions {
  /** Its first and last voxel. Most boxes are only glanced at, and arrays would each be fetched from memory. */
  minX: number;
  minY: number;
  minZ: number;
  maxX: number;
  maxY: number;
  maxZ: number;
  /** Each voxel, as `packAddition` makes it. */
  added: number[];
  /** Whether one of them left a corner with no free voxel round it. Only then can a negative value change. */
  buriesCorner: boolean;
}

/** A box round voxels whose occupancy changed. */
export interface VoxelChange extends IndexBox {
  /** Given if the change is only additions. Most are far from any tile, so they are described on request, at once. */
  describe?: () => Additions;
}

/** Voxels along the edge of the blocks that are stamped one at a time. */
export const BLOCK = 4;

// In a voxel's surroundings, bit 9·k + 3·j + i is set if the voxel at offset (i − 1, j − 1, k − 1) is occupied.
const ROUND_LOWEST_CORNER = 0b11011000011011;

export function buriesCorner(surroundings: number): boolean {
  const pairs = surroundings & (surroundings >> 1);
  const squares = pairs & (pairs >> 3);
  return (squares & (squares >> 9) & ROUND_LOWEST_CORNER) !== 0;
}

/** A voxel's index in its chunk (12 bits), then a bit for each face that no occupied voxel covers: −x, +x, … +z. */
export function packAddition(index: number, surroundings: number): number {
  const open = (bit: number): number => (~surroundings >> bit) & 1;
  return (
    index | ((open(12) | (open(14) << 1) | (open(10) << 2) | (open(16) << 3) | (open(4) << 4) | (open(22) << 5)) << 12)
  );
}

/** The kernel takes this many voxels at a time. */
const LOT = 512;
const VOXEL_INTEGERS = 6;

const region = new Region();
/** Views of what kernels/scan/stamp.ts takes and gives. They are empty once its memory has grown. */
let lot = new Int32Array(0);
let squares = new Uint16Array(0);

function renewViews(): void {
  const address = region.reserve(4 * VOXEL_INTEGERS * LOT);
  lot = new Int32Array(kernelMemory(), address, VOXEL_INTEGERS * LOT);
  squares = new Uint16Array(kernelMemory(), scanKernel().stampedSquares(), 32 * (BLOCK + 1));
}

/** Lowers the values of one block of a tile to their distances from added voxels. */
export class Stamp {
  /** How many voxels and corners have been looked at. */
  voxels = 0;
  corners = 0;

  /** `roots` holds the stored value for each squared distance up to reach². */
  constructor(
    private readonly roots: Int16Array,
    private readonly reach: number,
  ) {}

  /** Stamps the changes from `first` on. (x, y, z) is the block's first voxel, and `values` are its tile's. */
  apply(changes: readonly Additions[], first: number, values: Int16Array, x: number, y: number, z: number): void {
    if (lot.length === 0) renewViews();
    const { reach } = this;
    const start = (x & 15) + CORNERS * ((y & 15) + CORNERS * (z & 15));
    let size = 0;
    for (let n = first; n < changes.length; n++) {
      const { minX, minY, minZ, maxX, maxY, maxZ, added } = changes[n];
      const gapX = Math.max(0, minX - x - BLOCK, x - maxX - 1);
      const gapY = Math.max(0, minY - y - BLOCK, y - maxY - 1);
      const gapZ = Math.max(0, minZ - z - BLOCK, z - maxZ - 1);
      if (gapX * gapX + gapY * gapY + gapZ * gapZ >= reach * reach) continue;
      // From here on, positions count from the block.
      const chunkX = (minX & -TILE) - x;
      const chunkY = (minY & -TILE) - y;
      const chunkZ = (minZ & -TILE) - z;
      this.voxels += added.length;
      for (let i = 0; i < added.length; i++) {
        const voxel = added[i];
        const isNear =
          this.place(size + 2, chunkZ + ((voxel >> 8) & 15), voxel >> 16) &&
          this.place(size, chunkX + (voxel & 15), voxel >> 12) &&
          this.place(size + 1, chunkY + ((voxel >> 4) & 15), voxel >> 14);
        if (!isNear || (size += VOXEL_INTEGERS) < lot.length) continue;
        this.lower(values, start, LOT);
        size = 0;
      }
    }
    if (size > 0) this.lower(values, start, size / VOXEL_INTEGERS);
  }

  /**
   * Writes where a voxel lies along one axis, and which corners it may lower, if any. `openFaces` has a bit for its lower
   * and its upper face. The corners beyond a covered face are at least as near to the voxel that covers it.
   */
  private place(at: number, position: number, openFaces: number): boolean {
    const first = Math.max(0, position - (this.reach - 1) * (openFaces & 1));
    const last = Math.min(BLOCK, position + 1 + (this.reach - 1) * ((openFaces >> 1) & 1));
    if (first > last) return false;
    lot[at] = position;
    lot[at + 3] = first | (last << 8);
    return true;
  }

  private lower(values: Int16Array, start: number, count: number): void {
    const { roots, reach } = this;
    const [cap, least] = [reach * reach, squares];
    this.corners += scanKernel().stampVoxels(lot.byteOffset, count, reach);
    for (let k = 0, row = 0; k <= BLOCK; k++) {
      for (let j = 0; j <= BLOCK; j++, row++) {
        for (let i = 0, at = start + CORNERS * (j + CORNERS * k); i <= BLOCK; i++, at++) {
          const squared = least[32 * i + row];
          if (squared < cap && roots[squared] < values[at]) values[at] = roots[squared];
        }
      }
    }
  }
}
