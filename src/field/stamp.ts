import { TILE, type IndexBox } from './lattice.js';

// Scans mostly add a few voxels to what is there. Outside obstacles, the new field is then the least of the old one and
// the distances to those voxels, which is far cheaper to stamp in than to compute anew.

/** A box round voxels of one chunk that became occupied. */
export interface Additions extends IndexBox {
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

  /** (blockX, blockY, blockZ) is the block's first voxel, and `values` are those of the tile that holds it. */
  apply({ min, max, added }: Additions, values: Int16Array, blockX: number, blockY: number, blockZ: number): void {
    const { roots, reach } = this;
    const cap = reach * reach;
    const gapX = Math.max(0, min[0] - blockX - BLOCK, blockX - max[0] - 1);
    const gapY = Math.max(0, min[1] - blockY - BLOCK, blockY - max[1] - 1);
    const gapZ = Math.max(0, min[2] - blockZ - BLOCK, blockZ - max[2] - 1);
    if (gapX * gapX + gapY * gapY + gapZ * gapZ >= cap) return;
    // From here on, positions count from the block.
    const chunkX = (min[0] & -TILE) - blockX;
    const chunkY = (min[1] & -TILE) - blockY;
    const chunkZ = (min[2] & -TILE) - blockZ;
    const start = (blockX & 15) + (TILE + 1) * ((blockY & 15) + (TILE + 1) * (blockZ & 15));
    this.voxels += added.length;
    for (let n = 0; n < added.length; n++) {
      const voxel = added[n];
      // The corners beyond a covered face are at least as near to the voxel that covers it.
      const z = chunkZ + ((voxel >> 8) & 15);
      const firstZ = Math.max(0, z - (reach - 1) * ((voxel >> 16) & 1));
      const lastZ = Math.min(BLOCK, z + 1 + (reach - 1) * ((voxel >> 17) & 1));
      if (firstZ > lastZ) continue;
      const x = chunkX + (voxel & 15);
      const y = chunkY + ((voxel >> 4) & 15);
      const firstX = Math.max(0, x - (reach - 1) * ((voxel >> 12) & 1));
      const lastX = Math.min(BLOCK, x + 1 + (reach - 1) * ((voxel >> 13) & 1));
      const firstY = Math.max(0, y - (reach - 1) * ((voxel >> 14) & 1));
      const lastY = Math.min(BLOCK, y + 1 + (reach - 1) * ((voxel >> 15) & 1));
      if (firstX > lastX || firstY > lastY) continue;
      const nearestX = Math.max(0, firstX - x - 1, x - lastX);
      for (let k = firstZ; k <= lastZ; k++) {
        const dz = k > z ? k - z - 1 : z - k;
        for (let j = firstY; j <= lastY; j++) {
          const dy = j > y ? j - y - 1 : y - j;
          const across = dy * dy + dz * dz;
          this.corners++;
          if (across + nearestX * nearestX >= cap) continue;
          const row = start + (TILE + 1) * (j + (TILE + 1) * k);
          for (let i = firstX; i <= lastX; i++) {
            const dx = i > x ? i - x - 1 : x - i;
            const value = roots[Math.min(cap, across + dx * dx)];
            if (value < values[row + i]) values[row + i] = value;
          }
          this.corners += lastX - firstX;
        }
      }
    }
  }
}
