import type { Vec3 } from '../../math/vec3.js';
import { CORNERS, TILE } from '../lattice.js';
import { simdRoots } from './simd-transform.js';

/** How the distances of a field with some reach are stored. */
export interface FixedPoint {
  stepsPerVoxel: number;
  /** The stored value for each signed squared distance from −reach² up. Rounded down, so it never overstates. */
  roots: Int16Array;
  /** The values of every tile that has nothing within reach. */
  far: Int16Array;
}

const formats = new Map<number, FixedPoint>();

export function fixedPointFor(reach: number): FixedPoint {
  let format = formats.get(reach);
  if (!format) {
    const cap = reach * reach;
    const stepsPerVoxel = Math.floor(0x7fff / reach);
    const roots = Int16Array.from({ length: 2 * cap + 1 }, (_, i) =>
      Math.floor(Math.sign(i - cap) * Math.sqrt(Math.abs(i - cap)) * stepsPerVoxel),
    );
    const far = new Int16Array(CORNERS * CORNERS * CORNERS).fill(reach * stepsPerVoxel);
    formats.set(reach, (format = { stepsPerVoxel, roots, far }));
  }
  return format;
}

/** A transform's result, and how many corners it has along each axis. */
export interface Squares {
  values: Int16Array | Float32Array;
  size: Vec3;
}

/** Where a tile's part of a result begins, by its place among the tiles that the result covers. */
export const startOf = ({ size }: Squares, x: number, y: number, z: number): number =>
  TILE * (x + size[0] * (y + size[1] * z));

/** Fills a tile from the part of a result that begins at index `start`. Returns the least squared distance there. */
export function takeRoots({ values, size }: Squares, start: number, roots: Int16Array, tile: Int16Array): number {
  const found = values instanceof Int16Array ? simdRoots(values, start, roots, tile) : undefined;
  if (found !== undefined) return found;
  const cap = roots.length >> 1;
  let least = cap;
  for (let z = 0, to = 0; z < CORNERS; z++) {
    for (let y = 0; y < CORNERS; y++) {
      for (let from = start + (z * size[1] + y) * size[0], end = from + CORNERS; from < end; from++) {
        const square = values[from] | 0;
        if (square < least) least = square;
        tile[to++] = roots[square + cap];
      }
    }
  }
  return least;
}
