import type { Box3, Vec3 } from '../math/vec3.js';
import { VOXEL } from './distance-field.js';
import { forEachIndex, TILE, tilesHolding, type IndexBox, type Lattice } from './lattice.js';
import { createVoxelGrid, lowestBit, type VoxelGrid } from './voxel-grid.js';

/** 16³ voxels, one bit each: voxel (x, y, z) is bit x of row `16·z + y`. */
export type Chunk = Uint16Array;

export const createChunk = (): Chunk => new Uint16Array(TILE * TILE);

/** The occupied voxels of a chunk, or undefined if it has none. */
export type ChunkSource = (x: number, y: number, z: number) => Chunk | undefined;

/** The bits from `first` to `last`, as far as they lie in a chunk's row. */
export const rowMask = (first: number, last: number): number =>
  first > 15 || last < 0 ? 0 : (0xffff << Math.max(0, first)) & (0xffff >> Math.max(0, 15 - last));

/** Copies a box of voxels into one grid, or returns undefined if all are free. */
export function gatherVoxels(source: ChunkSource, box: IndexBox): VoxelGrid | undefined {
  const size = box.max.map((x, axis) => x - box.min[axis] + 1) as Vec3;
  let grid: VoxelGrid | undefined;
  forEachIndex(tilesHolding(box), (cx, cy, cz) => {
    const chunk = source(cx, cy, cz);
    if (!chunk) return;
    // Where the chunk begins in the grid.
    const x0 = cx * TILE - box.min[0];
    const y0 = cy * TILE - box.min[1];
    const z0 = cz * TILE - box.min[2];
    const mask = rowMask(-x0, size[0] - 1 - x0);
    const endY = Math.min(TILE, size[1] - y0);
    const endZ = Math.min(TILE, size[2] - z0);
    const cut = Math.max(0, -x0);
    const word = (x0 + cut) >> 5;
    const shift = (x0 + cut) & 31;
    for (let z = Math.max(0, -z0); z < endZ; z++) {
      for (let y = Math.max(0, -y0); y < endY; y++) {
        const row = (chunk[z * TILE + y] & mask) >> cut;
        if (row === 0) continue;
        grid ??= createVoxelGrid(size);
        const at = ((z0 + z) * size[1] + y0 + y) * grid.rowWords + word;
        grid.bits[at] |= row << shift;
        if (shift > TILE && row >> (32 - shift) !== 0) grid.bits[at + 1] |= row >> (32 - shift);
      }
    }
  });
  return grid;
}

/** The centres (m) of the occupied voxels that touch a box, as x, y, z in turn. */
export function occupiedCentres(source: ChunkSource, lattice: Lattice, box: Box3): Float64Array {
  const voxels = lattice.voxelsIn(box);
  const { min, max } = voxels;
  const [x0, y0, z0] = lattice.origin.map((x) => x + 0.5);
  const centres: number[] = [];
  forEachIndex(tilesHolding(voxels), (cx, cy, cz) => {
    const chunk = source(cx, cy, cz);
    if (!chunk) return;
    const mask = rowMask(min[0] - cx * TILE, max[0] - cx * TILE);
    for (let row = 0; row < chunk.length; row++) {
      const y = cy * TILE + (row & 15);
      const z = cz * TILE + (row >> 4);
      if (y < min[1] || y > max[1] || z < min[2] || z > max[2]) continue;
      for (let bits = chunk[row] & mask; bits !== 0; bits &= bits - 1) {
        centres.push((x0 + cx * TILE + lowestBit(bits)) * VOXEL, (y0 + y) * VOXEL, (z0 + z) * VOXEL);
      }
    }
  });
  return Float64Array.from(centres);
}
