import { forEachIndex, intersectBoxes, TILE, tilesHolding, type IndexBox, type Lattice } from './lattice.js';
import { createChunk, rowMask, type Chunk, type ChunkSource } from './occupancy.js';
import { lowestBit } from './voxel-grid.js';

/** The occupied voxels, grown by a ball: see `Occupancy.cornersNear`. The box counts from the lattice's origin. */
export function cornersNear(source: ChunkSource, lattice: Lattice, { min, max }: IndexBox, squared: number): Chunk {
  const near = createChunk();
  const { reach, widths } = ballOf(squared);
  // Voxel v has the corners v and v + 1.
  const voxels = intersectBoxes(lattice.voxels, {
    min: [min[0] - reach - 1, min[1] - reach - 1, min[2] - reach - 1],
    max: [max[0] + reach, max[1] + reach, max[2] + reach],
  });
  const [lastY, lastZ] = [max[1] - min[1], max[2] - min[2]];
  const grown = new Int32Array(reach + 1);
  forEachIndex(tilesHolding(voxels), (cx, cy, cz) => {
    const chunk = source(cx, cy, cz);
    if (!chunk) return;
    const mask = rowMask(voxels.min[0] - cx * TILE, voxels.max[0] - cx * TILE);
    const endZ = Math.min(TILE - 1, voxels.max[2] - cz * TILE);
    const endY = Math.min(TILE - 1, voxels.max[1] - cy * TILE);
    const firstY = Math.max(0, voxels.min[1] - cy * TILE);
    const firstZ = Math.max(0, voxels.min[2] - cz * TILE);
    for (let k = firstZ; k <= endZ; k++) {
      for (let j = firstY; j <= endY; j++) {
        const at = k * TILE + j;
        const row = chunk[at] & mask;
        if (row === 0) continue;
        growRow(row, cx * TILE - min[0], grown);
        const y = cy * TILE + j - min[1];
        const z = cz * TILE + k - min[2];
        // Towards a neighbouring row that covers this one, that row reaches at least as far.
        const lowY = Math.max(0, j > firstY && (row & ~chunk[at - 1]) === 0 ? y + 1 : y - reach);
        const highY = Math.min(lastY, j < endY && (row & ~chunk[at + 1]) === 0 ? y + 1 : y + 1 + reach);
        const lowZ = Math.max(0, k > firstZ && (row & ~chunk[at - TILE]) === 0 ? z + 1 : z - reach);
        const highZ = Math.min(lastZ, k < endZ && (row & ~chunk[at + TILE]) === 0 ? z + 1 : z + 1 + reach);
        for (let toZ = lowZ; toZ <= highZ; toZ++) {
          const layer = (toZ > z ? toZ - z - 1 : z - toZ) * (reach + 1);
          for (let toY = lowY; toY <= highY; toY++) {
            const width = widths[layer + (toY > y ? toY - y - 1 : y - toY)];
            if (width >= 0) near[toZ * TILE + toY] |= grown[width];
          }
        }
      }
    }
  });
  return near;
}

/** For each width: the corners that are at most that far from a row's voxels, whose bit 0 lies at `offset`. */
function growRow(row: number, offset: number, grown: Int32Array): void {
  for (let width = 0; width < grown.length; width++) grown[width] = 0;
  for (let left = row; left !== 0;) {
    const first = lowestBit(left);
    const end = lowestBit(left + (1 << first));
    left &= -1 << end;
    for (let width = 0; width < grown.length; width++)
      grown[width] |= rowMask(offset + first - width, offset + end + width);
  }
}

interface Ball {
  /** The furthest whole offset in it. */
  reach: number;
  /** At `(reach + 1)·z + y`: the furthest x in it, or −1. */
  widths: Int32Array;
}

const balls = new Map<number, Ball>();

function ballOf(squared: number): Ball {
  let ball = balls.get(squared);
  if (!ball) {
    const furthest = (left: number): number => (left > 0 ? Math.floor(Math.sqrt(left - 1)) : -1);
    const reach = furthest(squared);
    const widths = Int32Array.from({ length: (reach + 1) * (reach + 1) }, (_, at) => {
      const [y, z] = [at % (reach + 1), Math.floor(at / (reach + 1))];
      return furthest(squared - y * y - z * z);
    });
    balls.set(squared, (ball = { reach, widths }));
  }
  return ball;
}
