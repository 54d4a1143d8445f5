// A sensed chunk in about a tenth of the memory, with nothing lost. It is a string of 16-bit numbers, since a typed array
// takes 200 bytes before it holds anything.
import { createChunk, type Chunk } from '../occupancy.js';

/** As in `SensedChunk`. */
interface Contents {
  occupied: Chunk;
  seen: Chunk | undefined;
  thin: Chunk | undefined;
  doubts: { voxels: Chunk; rays: Map<number, number> } | undefined;
}

/** Rows are written in runs. A run's first number has how many empty rows come before it, and how many rows it has. */
const LENGTH_BITS = 7;
const LONGEST = (1 << LENGTH_BITS) - 1;
/** Ends a chunk's rows. No run is empty. */
const END = 0;

const double = new Float64Array(1);
const quarters = new Uint16Array(double.buffer);

function writeRows(numbers: number[], rows: Chunk | undefined): void {
  for (let row = 0, written = 0; rows && row < rows.length;) {
    const first = row;
    while (row < rows.length && row - first < LONGEST && rows[row] !== 0) row++;
    if (row === first) row++;
    else {
      numbers.push(((first - written) << LENGTH_BITS) | (row - first), ...rows.subarray(first, row));
      written = row;
    }
  }
  numbers.push(END);
}

function readRows(next: () => number): Chunk | undefined {
  let rows: Chunk | undefined;
  for (let run = next(), row = 0; run !== END; run = next()) {
    rows ??= createChunk();
    row += run >> LENGTH_BITS;
    for (const end = row + (run & LONGEST); row < end; row++) rows[row] = next();
  }
  return rows;
}

export function packChunk({ occupied, seen, thin, doubts }: Contents): string {
  const numbers: number[] = [];
  for (const rows of [occupied, seen, thin]) writeRows(numbers, rows);
  for (const [voxel, rays] of doubts?.rays ?? []) {
    double[0] = rays;
    numbers.push(voxel, ...quarters);
  }
  return String.fromCharCode(...numbers);
}

export function unpackChunk(packed: string): Contents {
  let at = 0;
  const next = (): number => packed.charCodeAt(at++);
  const [occupied = createChunk(), seen, thin] = [readRows(next), readRows(next), readRows(next)];
  let doubts: Contents['doubts'];
  while (at < packed.length) {
    const voxel = next();
    for (let i = 0; i < quarters.length; i++) quarters[i] = next();
    doubts ??= { voxels: createChunk(), rays: new Map() };
    doubts.voxels[voxel >> 4] |= 1 << (voxel & 15);
    doubts.rays.set(voxel, double[0]);
  }
  return { occupied, seen, thin, doubts };
}
