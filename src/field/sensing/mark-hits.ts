import { createChunk } from '../occupancy.js';
import type { RangeScan } from './range-scan.js';
import { kernelMemory, rangesAt, Region, scanKernel } from './scan-kernel.js';
import { aimAlong } from './scan-rays.js';
import type { SensedChunk, SensedChunks } from './sensed-chunks.js';

/** The flags of a hit, above its index in its chunk, as kernels/scan/hits.ts lists it. */
const THIN = 1 << 12;
const NEW_CHUNK = 1 << 13;

const listRegion = new Region();
const skipRegion = new Region();

/** Marks the voxel in which each ray ended as occupied, but for the `skipped` rays. */
export function markHits(chunks: SensedChunks, scan: RangeScan, skipped: readonly number[] = []): void {
  const hits = listHits(chunks, scan, skipped);
  let chunk!: SensedChunk;
  for (let i = 0; i < hits.length; i++) {
    const hit = hits[i];
    if (hit & NEW_CHUNK) chunk = chunks.at(hits[++i], hits[++i], hits[++i]);
    const row = (hit >> 4) & 255;
    const bit = 1 << (hit & 15);
    if ((chunk.occupied[row] & bit) === 0) chunks.toggle(chunk, row, bit);
    else if (chunk.isDoubted(row, bit)) chunk.trust(row, hit & 15);
    if (hit & THIN) (chunk.thin ??= createChunk())[row] |= bit;
    else if (chunk.thin) chunk.thin[row] &= ~bit;
  }
}

function listHits({ lattice }: SensedChunks, scan: RangeScan, skipped: readonly number[]): Int32Array {
  const rays = scan.ranges.length;
  const list = listRegion.reserve(16 * rays);
  const flags = skipped.length > 0 ? skipRegion.reserve(rays) : 0;
  const address = aimAlong(scan, lattice.toLattice(scan.origin));
  rangesAt(address, scan).set(scan.ranges);
  if (flags !== 0) {
    const isSkipped = new Uint8Array(kernelMemory(), flags, rays).fill(0);
    for (const ray of skipped) isSkipped[ray] = 1;
  }
  const { min, max } = lattice.voxels;
  const end = scanKernel().listHits(address, min[0], max[0] + 1, max[1] + 1, max[2] + 1, flags, list);
  return new Int32Array(kernelMemory(), list, (end - list) / 4);
}
