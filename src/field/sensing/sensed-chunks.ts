import { boxContains, growBox } from '../../math/vec3.js';
import { intersectBoxes, TILE, tilesHolding, type IndexBox, type Lattice } from '../lattice.js';
import { createChunk, type Chunk } from '../occupancy.js';
import { buriesCorner, packAddition, type Additions, type VoxelChange } from '../stamp.js';
import { highestBit, lowestBit } from '../voxel-grid.js';

/** `round` gathers this many chunks further than it is asked to. */
const GATHERED_BEYOND = 3;

/** The row of its chunk that a voxel is in. */
export const rowOf = (y: number, z: number): number => ((z & 15) << 4) | (y & 15);

/** Whether a voxel's neighbours along an axis lie in its own chunk. */
const isInner = (x: number): boolean => ((x + 1) & 15) > 1;

/** What a sensed map knows of 16³ voxels. */
export class SensedChunk {
  readonly occupied = createChunk();
  /** Known to have been free. An occupied voxel is known too, whatever this says. */
  seen: Chunk | undefined = undefined;
  /** Occupied by something that fell between the neighbouring rays when it was last hit. */
  thin: Chunk | undefined = undefined;
  /** The occupied voxels seen through since they were last hit, and by how many rays, by `16·row + x`. */
  doubts: { voxels: Chunk; rays: Map<number, number> } | undefined = undefined;
  occupiedCount = 0;
  /** The x, y and z at which occupancy changed since the last revision, as bits. */
  changedX = 0;
  changedY = 0;
  changedZ = 0;
  /** The voxels added since then, by `16·row + x`; undefined once one has been freed. */
  added: number[] | undefined = undefined;

  /** Takes its first voxel. */
  constructor(
    readonly x: number,
    readonly y: number,
    readonly z: number,
  ) {}

  /** Takes a chunk's coordinates, not a voxel's. */
  isAt(x: number, y: number, z: number): boolean {
    return this.x === x << 4 && this.y === y << 4 && this.z === z << 4;
  }

  /** The box of corners round its occupied voxels, of which it must have some. */
  occupiedCorners(): IndexBox {
    const { x, y, z, occupied } = this;
    let [alongX, alongY, alongZ] = [0, 0, 0];
    for (let row = 0; row < occupied.length; row++) {
      if (occupied[row] === 0) continue;
      alongX |= occupied[row];
      alongY |= 1 << (row & 15);
      alongZ |= 1 << (row >> 4);
    }
    return {
      min: [x + lowestBit(alongX), y + lowestBit(alongY), z + lowestBit(alongZ)],
      max: [x + highestBit(alongX) + 1, y + highestBit(alongY) + 1, z + highestBit(alongZ) + 1],
    };
  }

  isDoubted(row: number, bit: number): boolean {
    return this.doubts !== undefined && (this.doubts.voxels[row] & bit) !== 0;
  }

  /** Adds to the rays that passed through an occupied voxel, and returns their total. */
  doubt(row: number, x: number, more: number): number {
    const { voxels, rays } = (this.doubts ??= { voxels: createChunk(), rays: new Map() });
    const total = (rays.get(TILE * row + x) ?? 0) + more;
    rays.set(TILE * row + x, total);
    voxels[row] |= 1 << x;
    return total;
  }

  /** Forgets the rays that passed through a voxel. */
  trust(row: number, x: number): void {
    if (!this.doubts) return;
    this.doubts.voxels[row] &= ~(1 << x);
    this.doubts.rays.delete(TILE * row + x);
    if (this.doubts.rays.size === 0) this.doubts = undefined;
  }
}

/** The chunks of a sensed map, made as they are needed, and a note of where their occupancy changed. */
export class SensedChunks {
  readonly byKey = new Map<number, SensedChunk>();
  /** The chunks used last, by the low bits of their coordinates: quicker to ask than the map. */
  private readonly handy = Array.from({ length: 32 * 32 * 4 }, (): SensedChunk | undefined => undefined);
  private changed: SensedChunk[] = [];
  /** Holds every chunk in `box`. */
  private gathered: { box: IndexBox; chunks: SensedChunk[] } | undefined;

  constructor(readonly lattice: Lattice) {}

  at(x: number, y: number, z: number): SensedChunk {
    return this.find(x, y, z) ?? this.create(x, y, z);
  }

  private create(x: number, y: number, z: number): SensedChunk {
    const chunk = new SensedChunk(x << 4, y << 4, z << 4);
    this.byKey.set(this.lattice.key(x, y, z), chunk);
    this.gathered?.chunks.push(chunk);
    return chunk;
  }

  /** Those in a box of chunks, and some more. It is quick while the box moves little. */
  round(box: IndexBox): readonly SensedChunk[] {
    const { gathered } = this;
    if (gathered && boxContains(gathered.box, box.min) && boxContains(gathered.box, box.max)) return gathered.chunks;
    const wider = { box: growBox(box, GATHERED_BEYOND), chunks: [] as SensedChunk[] };
    this.lattice.forEachStored(this.byKey, intersectBoxes(wider.box, tilesHolding(this.lattice.voxels)), (chunk) =>
      wider.chunks.push(chunk),
    );
    return (this.gathered = wider).chunks;
  }

  /** The chunk, if it has been made. */
  find(x: number, y: number, z: number): SensedChunk | undefined {
    const slot = (x & 31) | ((y & 31) << 5) | ((z & 3) << 10);
    if (this.handy[slot]?.isAt(x, y, z)) return this.handy[slot];
    // Just outside the map, a key may be another chunk's.
    const chunk = this.byKey.get(this.lattice.key(x, y, z));
    return chunk?.isAt(x, y, z) ? (this.handy[slot] = chunk) : undefined;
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
