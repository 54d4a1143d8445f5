import { VOXEL } from '../distance-field.js';
import { PER_METRE } from '../lattice.js';
import { createChunk } from '../occupancy.js';
import type { RangeScan } from './range-scan.js';
import { rayDirections } from './scan-rays.js';
import type { SensedChunk, SensedChunks } from './sensed-chunks.js';

/** Carries an exact hit on a voxel's face into the voxel behind it, m. */
const NUDGE = 1e-5;

/** Reused from scan to scan: a lidar's directions take a megabyte. */
let scratchDirections: Float64Array | undefined;

/** Marks the voxel in which each ray ended as occupied, but for the rays that are flagged in `skipped`. */
export function markHits(chunks: SensedChunks, scan: RangeScan, skipped?: Uint8Array): void {
  const { ranges, azimuths, elevations } = scan;
  const directions = (scratchDirections = rayDirections(scan, scratchDirections));
  const origin = Float64Array.from(chunks.lattice.toLattice(scan.origin));
  const min = Float64Array.from(chunks.lattice.voxels.min);
  const end = Float64Array.from(chunks.lattice.voxels.max, (last) => last + 1);
  const rows = elevations.count;
  const steepening = 1 + Math.max(azimuths.step, elevations.step);
  const gap = VOXEL + 2 * scan.maxError;
  let chunk: SensedChunk | undefined;
  let lastX = 0;
  let lastY = 0;
  let lastZ = 0;
  for (let column = 0; column < azimuths.count; column++) {
    // The edges of the image take the other side's neighbour, or themselves.
    const toLeft = column + 1 < azimuths.count ? rows : azimuths.isComplete ? rows - ranges.length : 0;
    const toRight = column > 0 ? -rows : azimuths.isComplete ? ranges.length - rows : 0;
    for (let first = column * rows, last = first + rows - 1, ray = first; ray <= last; ray++) {
      const range = ranges[ray];
      if (range === Infinity || (skipped !== undefined && skipped[ray] !== 0)) continue;
      const length = (range + NUDGE) * PER_METRE;
      const w = origin[2] + length * directions[3 * ray + 2];
      if (!(w >= min[2] && w < end[2])) continue;
      const u = origin[0] + length * directions[3 * ray];
      const v = origin[1] + length * directions[3 * ray + 1];
      if (!(u >= min[0] && u < end[0] && v >= min[1] && v < end[1])) continue;
      const x = Math.floor(u) | 0;
      const y = Math.floor(v) | 0;
      const z = Math.floor(w) | 0;
      const moved = chunk ? (x ^ lastX) | (y ^ lastY) | (z ^ lastZ) : -1;
      if (moved === 0) continue;
      if (!chunk || moved >> 4 !== 0) chunk = chunks.at(x >> 4, y >> 4, z >> 4);
      lastX = x;
      lastY = y;
      lastZ = z;
      const row = ((z & 15) << 4) | (y & 15);
      const bit = 1 << (x & 15);
      if ((chunk.occupied[row] & bit) === 0) chunks.toggle(chunk, row, bit);
      else if (chunk.isDoubted(row, bit)) chunk.trust(row, x & 15);
      const behind = range * steepening + gap;
      const isThin =
        (ranges[ray + toLeft] > behind && ranges[ray + toRight] > behind) ||
        (ray > first && ray < last && ranges[ray - 1] > behind && ranges[ray + 1] > behind);
      if (isThin) (chunk.thin ??= createChunk())[row] |= bit;
      else if (chunk.thin) chunk.thin[row] &= ~bit;
    }
  }
}
