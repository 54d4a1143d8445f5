import type { Vec3 } from '../math/vec3.js';

/** A box of voxels, one bit each. Voxel (x, y, z) is bit `x & 31` of word `(z·size[1] + y)·rowWords + (x >> 5)`. */
export interface VoxelGrid {
  size: Vec3;
  rowWords: number;
  bits: Int32Array;
}

export function createVoxelGrid(size: Vec3): VoxelGrid {
  const rowWords = (size[0] + 31) >> 5;
  return { size, rowWords, bits: new Int32Array(rowWords * size[1] * size[2]) };
}

/** How many corners along each axis have `reach` voxels of the grid on both sides. */
export const innerCorners = ({ size }: VoxelGrid, reach: number): Vec3 => size.map((n) => n - 2 * reach + 1) as Vec3;

/** The position of the lowest set bit. */
export const lowestBit = (bits: number): number => 31 - Math.clz32(bits & -bits);

export const highestBit = (bits: number): number => 31 - Math.clz32(bits);
