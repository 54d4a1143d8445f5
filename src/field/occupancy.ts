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
function gatherVoxels(source: ChunkSource, box: IndexBox): VoxelGrid | undefined {
  const { min, max } = box;
  const size: Vec3 = [(max[0] - min[0] + 1) | 0, (max[1] - min[1] + 1) | 0, (max[2] - min[2] + 1) | 0];
  let grid: VoxelGrid | undefined;
  let found = 0;
  forEachIndex(tilesHolding(box), (x, y, z) => {
    const chunk = source(x, y, z);
    if (!chunk) return;
    grid ??= createVoxelGrid(size);
    found |= copyChunk(chunk, grid, (x * TILE - min[0]) | 0, (y * TILE - min[1]) | 0, (z * TILE - min[2]) | 0);
  });
  return found === 0 ? undefined : grid;
}

/** The occupancy within reach of a box of tiles, or undefined if all is free. */
export const voxelsNear = (source: ChunkSource, { min, max }: IndexBox, reach: number): VoxelGrid | undefined =>
  gatherVoxels(source, {
    min: [min[0] * TILE - reach, min[1] * TILE - reach, min[2] * TILE - reach],
    max: [(max[0] + 1) * TILE - 1 + reach, (max[1] + 1) * TILE - 1 + reach, (max[2] + 1) * TILE - 1 + reach],
  });

/** Whether `voxelsNear` would find anything for one tile. */
export function hasVoxelsNear(source: ChunkSource, [x, y, z]: Vec3, reach: number): boolean {
  const far = Math.ceil(reach / TILE);
  // The first and last voxel within reach, in a chunk that lies so many from the tile.
  const first = (offset: number): number => Math.max(0, -reach - offset * TILE);
  const last = (offset: number): number => Math.min(TILE - 1, TILE - 1 + reach - offset * TILE);
  for (let k = -far; k <= far; k++) {
    for (let j = -far; j <= far; j++) {
      for (let i = -far; i <= far; i++) {
        const chunk = source(x + i, y + j, z + k);
        if (!chunk) continue;
        const mask = rowMask(first(i), last(i));
        for (let layer = first(k); layer <= last(k); layer++) {
          for (let row = first(j), end = last(j); row <= end; row++) if (chunk[TILE * layer + row] & mask) return true;
        }
      }
    }
  }
  return false;
}

/** Copies what lies in the grid of a chunk that begins at (x0, y0, z0) there. Returns zero if all of that is free. */
function copyChunk(chunk: Chunk, { size, rowWords, bits }: VoxelGrid, x0: number, y0: number, z0: number): number {
  const mask = rowMask(-x0, size[0] - 1 - x0);
  const firstY = Math.max(0, -y0);
  const rows = Math.min(TILE, size[1] - y0) - firstY;
  const endZ = Math.min(TILE, size[2] - z0);
  const cut = Math.max(0, -x0);
  const shift = (x0 + cut) & 31;
  const spills = shift > TILE && (mask >> cut) >> (32 - shift) !== 0;
  let found = 0;
  for (let z = Math.max(0, -z0); z < endZ; z++) {
    let at = ((z0 + z) * size[1] + y0 + firstY) * rowWords + ((x0 + cut) >> 5);
    for (let from = 16 * z + firstY, end = from + rows; from < end; from++, at += rowWords) {
      const row = (chunk[from] & mask) >> cut;
      found |= row;
      bits[at] |= row << shift;
      if (spills) bits[at + 1] |= row >> (32 - shift);
    }
  }
  return found;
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
