import { clamp, growBox, length3, type Box3 } from '../../math/vec3.js';
import { VOXEL } from '../distance-field.js';
import { TILE, tilesHolding } from '../lattice.js';
import { rowMask } from '../occupancy.js';
import type { RowBatch } from './row-batch.js';
import { clearOf, hiddenOf, type ScanView, type Sights } from './scan-view.js';
import type { SensedChunk } from './sensed-chunk.js';
import { rowOf, type SensedChunks } from './sensed-chunks.js';
import { lowestBit } from '../voxel-grid.js';

/** The rays that must pass through a voxel, with no hit in or near it meanwhile, to clear it. */
const RAYS_TO_CLEAR = 18;
/** The same for something thin, which most rays pass although it is there. */
const RAYS_TO_CLEAR_THIN = 400;
/** The least and the most that one scan counts for. Its rays lie on one grid, so they are not independent. */
const LEAST_RAYS = 0.4;
const MOST_RAYS = 3;

/** The middle of the centres of a chunk's voxels, and how far they lie from it, in voxels. */
const MIDDLE = (TILE - 1) / 2;
const CHUNK_RADIUS = Math.sqrt(3) * MIDDLE;

/** Every how many scans a voxel this far away (m) is looked at, until it is doubted. Powers of two. */
const periodAt = (distance: number): number => (distance < 5 ? 8 : distance < 10 ? 32 : 128);

/** Frees the occupied voxels that scans keep seeing through. `serial` counts the scans. */
export function clearMisses(chunks: SensedChunks, view: ScanView, serial: number): void {
  const { lattice } = chunks;
  const { origin, range } = view.scan;
  const [x, y, z] = lattice.toLattice(origin).map((u) => u - TILE / 2);
  const batch = view.batchOfWholes((x, y, z, sights) => review(chunks, view, x, y, z, sights));
  for (const chunk of chunks.round(tilesHolding(lattice.voxelsIn(growBox({ min: origin, max: origin }, range))))) {
    if (chunk.occupiedCount === 0 || !view.mayShow(chunk.x + MIDDLE, chunk.y + MIDDLE, chunk.z + MIDDLE, CHUNK_RADIUS))
      continue;
    const period = periodAt(VOXEL * length3(chunk.x - x, chunk.y - y, chunk.z - z));
    // Shifting the phase by chunk spreads the rows of flat ground over all scans.
    const phase = (serial + (chunk.x >> 4) * 37 + (chunk.y >> 4) * 11) & (period - 1);
    const { layers } = chunk;
    const doubted = chunk.doubts?.voxels;
    for (let left = layers; doubted && left !== 0; left &= left - 1) {
      for (let row = TILE * lowestBit(left), end = row + TILE; row < end; row++) {
        if (doubted[row] !== 0 && (row & (period - 1)) !== phase) addRow(batch, chunk, row, doubted[row]);
      }
    }
    for (let row = phase; row < TILE * TILE; row += period) {
      if ((layers >> (row >> 4)) & 1 && chunk.occupied[row] !== 0) addRow(batch, chunk, row, chunk.occupied[row]);
    }
  }
  batch.answer();
}

/** Where a mover has passed, one scan that sees through a voxel frees it, unless it holds something thin. */
export function clearTrail(chunks: SensedChunks, view: ScanView, trail: Box3): void {
  const voxels = chunks.lattice.voxelsIn(trail);
  const { min, max } = voxels;
  const batch = view.batchOfWholes((x, y, z, sights) => {
    const [chunk, row] = [chunks.at(x >> 4, y >> 4, z >> 4), rowOf(y, z)];
    for (let left = clearOf(sights); left !== 0; left &= left - 1) {
      chunk.trust(row, lowestBit(left));
      chunks.toggle(chunk, row, left & -left);
    }
  });
  chunks.forEachIn(tilesHolding(voxels), (chunk) => {
    chunks.opened(chunk);
    const mask = rowMask(min[0] - chunk.x, max[0] - chunk.x);
    for (let row = 0; row < chunk.occupied.length; row++) {
      const y = chunk.y + (row & 15);
      const z = chunk.z + (row >> 4);
      if (y < min[1] || y > max[1] || z < min[2] || z > max[2]) continue;
      const solid = chunk.occupied[row] & mask & ~(chunk.thin?.[row] ?? 0);
      if (solid !== 0) addRow(batch, chunk, row, solid);
    }
  });
  batch.answer();
}

function addRow(batch: RowBatch, chunk: SensedChunk, row: number, voxels: number): void {
  batch.add(chunk.x, chunk.y + (row & 15), chunk.z + (row >> 4), voxels);
}

function review(chunks: SensedChunks, view: ScanView, x: number, y: number, z: number, sights: Sights): void {
  const chunk = chunks.at(x >> 4, y >> 4, z >> 4);
  const row = rowOf(y, z);
  const doubted = chunk.doubts?.voxels[row] ?? 0;
  for (let left = hiddenOf(sights) & doubted; left !== 0; left &= left - 1)
    if (!chunk.isPresumed(row, lowestBit(left))) chunk.trust(row, lowestBit(left));
  for (let left = clearOf(sights); left !== 0; left &= left - 1) {
    const bit = left & -left;
    const inRow = lowestBit(bit);
    const misses = chunk.doubt(row, inRow, clamp(view.raysThrough(chunk.x + inRow, y, z), LEAST_RAYS, MOST_RAYS));
    if (misses < (chunk.thin && (chunk.thin[row] & bit) !== 0 ? RAYS_TO_CLEAR_THIN : RAYS_TO_CLEAR)) continue;
    chunk.trust(row, inRow);
    chunks.toggle(chunk, row, bit);
  }
}
