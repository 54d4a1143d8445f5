import { boxContains, growBox } from '../../math/vec3.js';
import { holdsIndex, intersectBoxes, TILE, tilesHolding, type IndexBox, type Lattice } from '../lattice.js';
import { createChunk, type Chunk } from '../occupancy.js';
import { buriesCorner, packAddition, type Additions, type VoxelChange } from '../stamp.js';
import { highestBit, lowestBit } from '../voxel-grid.js';
import { SensedChunk } from './sensed-chunk.js';

/** `round` gathers this many chunks further than it is asked to. */
const GATHERED_BEYOND = 3;

/** The row of its chunk that a voxel is in. */
export const rowOf = (y: number, z: number): number => ((z & 15) << 4) | (y & 15);

/** Whether a voxel's neighbours along an axis lie in its own chunk. */
const isInner = (x: number): boolean => ((x + 1) & 15) > 1;

/** The chunks of a sensed map, made as they are needed, and a note of where their occupancy changed. */
export class SensedChunks {
  private readonly byKey = new Map<number, SensedChunk>();
  /** The unpacked chunks used last, by the low bits of their coordinates: quicker to ask than the map. */
  private readonly handy = Array.from({ length: 32 * 32 * 4 }, (): SensedChunk | undefined => undefined);
  private changed: SensedChunk[] = [];
  /** Those that are not packed. They include every chunk in `gathered`. */
  private unpacked: SensedChunk[] = [];
  private gathered: IndexBox | undefined;

  constructor(readonly lattice: Lattice) {}

  at(x: number, y: number, z: number): SensedChunk {
    return this.find(x, y, z) ?? this.create(x, y, z);
  }

  private create(x: number, y: number, z: number): SensedChunk {
    const chunk = new SensedChunk(x << 4, y << 4, z << 4);
    this.byKey.set(this.lattice.key(x, y, z), chunk);
    this.unpacked.push(chunk);
    return chunk;
  }

  /** Those in a box of chunks, and some more. It is quick while the box moves little. Those far from it are packed. */
  round(box: IndexBox): readonly SensedChunk[] {
    const { gathered } = this;
    if (gathered && boxContains(gathered, box.min) && boxContains(gathered, box.max)) return this.unpacked;
    const wider = (this.gathered = growBox(box, GATHERED_BEYOND));
    // A chunk with changes has yet to be described.
    for (const chunk of this.unpacked) {
      if (chunk.changedX === 0 && !holdsIndex(wider, chunk.x >> 4, chunk.y >> 4, chunk.z >> 4)) chunk.pack();
    }
    this.handy.fill(undefined);
    this.unpacked = this.unpacked.filter((chunk) => !chunk.isPacked);
    this.forEachIn(intersectBoxes(wider, tilesHolding(this.lattice.voxels)), (chunk) => this.opened(chunk));
    return this.unpacked;
  }

  /** Visits those in a box of chunks, packed or not. */
  forEachIn(box: IndexBox, visit: (chunk: SensedChunk) => void): void {
    this.lattice.forEachStored(this.byKey, box, visit);
  }

  /** The chunk, unpacked. */
  opened(chunk: SensedChunk): SensedChunk {
    if (!chunk.isPacked) return chunk;
    chunk.unpack();
    this.unpacked.push(chunk);
    return chunk;
  }

  /** The chunk, if it has been made. */
  find(x: number, y: number, z: number): SensedChunk | undefined {
    const slot = (x & 31) | ((y & 31) << 5) | ((z & 3) << 10);
    if (this.handy[slot]?.isAt(x, y, z)) return this.handy[slot];
    // Just outside the map, a key may be another chunk's.
    const chunk = this.byKey.get(this.lattice.key(x, y, z));
    return chunk?.isAt(x, y, z) ? (this.handy[slot] = this.opened(chunk)) : undefined;
  }

  occupiedIn(x: number, y: number, z: number): Chunk | undefined {
    const chunk = this.find(x, y, z);
    return chunk && chunk.occupiedCount > 0 ? chunk.occupied : undefined;
  }

  /** Makes a free or unknown voxel occupied, or an occupied one free. */
  toggle(chunk: SensedChunk, row: number, bit: number): void {
    const isFreed = (chunk.occupied[row] & bit) !== 0;
    chunk.occupiedCount += isFreed ? -1 : 1;
    chunk.occupied[row] ^= bit;
    if (isFreed) (chunk.seen ??= createChunk())[row] |= bit;
    if (chunk.changedX === 0) {
      this.changed.push(chunk);
      chunk.added = [];
    }
    if (isFreed) chunk.added = undefined;
    else chunk.added?.push(TILE * row + lowestBit(bit));
    chunk.changedX |= bit;
    chunk.changedY |= 1 << (row & 15);
    chunk.changedZ |= 1 << (row >> 4);
    chunk.layers |= 1 << (row >> 4);
  }

  /** Makes an occupied voxel unknown. */
  forget(chunk: SensedChunk, row: number, x: number): void {
    chunk.trust(row, x);
    this.toggle(chunk, row, 1 << x);
    chunk.seen![row] &= ~(1 << x);
  }

  /** For each chunk, the voxels toggled since the last call. */
  takeChanges(): VoxelChange[] {
    const boxes = this.changed.map((chunk): VoxelChange => {
      const { x, y, z, changedX, changedY, changedZ, added } = chunk;
      chunk.added = undefined;
      chunk.changedX = chunk.changedY = chunk.changedZ = 0;
      let additions: Additions | undefined;
      const change: VoxelChange = {
        min: [x + lowestBit(changedX), y + lowestBit(changedY), z + lowestBit(changedZ)],
        max: [x + highestBit(changedX), y + highestBit(changedY), z + highestBit(changedZ)],
        describe: added && (() => (additions ??= this.describe(chunk, change, added))),
      };
      return change;
    });
    this.changed = [];
    return boxes;
  }

  private describe(chunk: SensedChunk, { min, max }: IndexBox, indices: number[]): Additions {
    let buries = false;
    const added = indices.map((index) => {
      const surroundings = this.surroundings(
        chunk,
        chunk.x + (index & 15),
        chunk.y + ((index >> 4) & 15),
        chunk.z + (index >> 8),
      );
      buries ||= buriesCorner(surroundings);
      return packAddition(index, surroundings);
    });
    const [minX, minY, minZ] = min;
    const [maxX, maxY, maxZ] = max;
    return { minX, minY, minZ, maxX, maxY, maxZ, added, buriesCorner: buries };
  }

  /** The occupancy of the 27 voxels round one in `home`, as bits. */
  private surroundings(home: SensedChunk, x: number, y: number, z: number): number {
    const inRow = x & 15;
    let bits = 0;
    if (isInner(x) && isInner(y) && isInner(z)) {
      const { occupied } = home;
      for (let row = rowOf(y - 1, z - 1), shift = 0; shift < 27; row += TILE, shift += 9) {
        bits |= ((occupied[row] >> (inRow - 1)) & 7) << shift;
        bits |= ((occupied[row + 1] >> (inRow - 1)) & 7) << (shift + 3);
        bits |= ((occupied[row + 2] >> (inRow - 1)) & 7) << (shift + 6);
      }
      return bits;
    }
    for (let k = z - 1, shift = 0; k <= z + 1; k++) {
      for (let j = y - 1; j <= y + 1; j++, shift += 3) {
        const row = rowOf(j, k);
        const chunk = ((j ^ y) | (k ^ z)) >> 4 === 0 ? home : this.find(x >> 4, j >> 4, k >> 4);
        // The row, with a voxel of the neighbouring chunk at each end.
        let wide = chunk ? chunk.occupied[row] << 1 : 0;
        if (inRow === 0) wide |= (this.find((x >> 4) - 1, j >> 4, k >> 4)?.occupied[row] ?? 0) >> 15;
        if (inRow === 15) wide |= (this.find((x >> 4) + 1, j >> 4, k >> 4)?.occupied[row] ?? 0) << 17;
        bits |= ((wide >> inRow) & 7) << shift;
      }
    }
    return bits;
  }
}
