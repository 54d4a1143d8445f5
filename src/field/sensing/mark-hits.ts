import type { Vec3 } from '../../math/vec3.js';
import { TILE } from '../lattice.js';
import { createChunk } from '../occupancy.js';
import type { RangeScan } from './range-scan.js';
import { kernelMemory, rangesAt, Region, scanKernel } from './scan-kernel.js';
import { aimAlong } from './scan-rays.js';
import type { SensedChunk } from './sensed-chunk.js';
import type { SensedChunks } from './sensed-chunks.js';

/** See kernels/scan/hits.ts for how a hit is written. */
const THIN = 1 << 12;

const listRegion = new Region();
const skipRegion = new Region();

/** Marks the voxel in which each ray ended as occupied, but for the `skipped` rays. */
export function markHits(chunks: SensedChunks, scan: RangeScan, skipped: readonly number[] = []): void {
  const origin = chunks.lattice.toLattice(scan.origin);
  const hits = listHits(chunks, scan, origin, skipped);
  const [homeX, homeY, homeZ] = origin.map((u) => Math.floor(u / TILE) | 0);
  let chunk: SensedChunk | undefined;
  for (let i = 0; i < hits.length; i += 2) {
    const hit = hits[i];
    const place = hits[i + 1];
    if (!chunk || place !== hits[i - 1] || (hit ^ hits[i - 2]) >> 13 !== 0) {
      chunk = chunks.at((homeX + ((place << 16) >> 16)) | 0, (homeY + (place >> 16)) | 0, (homeZ + (hit >> 13)) | 0);
    }
    const row = (hit >> 4) & 255;
    const bit = 1 << (hit & 15);
    if ((chunk.occupied[row] & bit) === 0) chunks.toggle(chunk, row, bit);
    else if (chunk.isDoubted(row, bit)) chunk.trust(row, hit & 15);
    if (hit & THIN) {
      (chunk.thin ??= createChunk())[row] |= bit;
      chunk.thinLayers |= 1 << (row >> 4);
    } else if ((chunk.thinLayers >> (row >> 4)) & 1 && chunk.thin) chunk.thin[row] &= ~bit;
  }
}

function listHits({ lattice }: SensedChunks, scan: RangeScan, origin: Vec3, skipped: readonly number[]): Int32Array {
  const rays = scan.ranges.length;
  const list = listRegion.reserve(8 * (rays + 4));
  const flags = skipped.length > 0 ? skipRegion.reserve(rays + 16) : 0;
  const address = aimAlong(scan, origin);
  rangesAt(address, scan).set(scan.ranges);
  if (flags !== 0) {
    const isSkipped = new Uint8Array(kernelMemory(), flags, rays).fill(0);
    for (const ray of skipped) isSkipped[ray] = 1;
  }
  const { min, max } = lattice.voxels;
  const end = scanKernel().listHits(address, min[0], max[0] + 1, max[1] + 1, max[2] + 1, flags, list);
  return new Int32Array(kernelMemory(), list, (end - list) / 4);
}
