import { TILE, type IndexBox, type Lattice } from './lattice.js';
import { createChunk, type Chunk } from './occupancy.js';
import { lowestBit } from './voxel-grid.js';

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

  /** Takes its first voxel. */
  constructor(
    readonly x: number,
    readonly y: number,
    readonly z: number,
  ) {}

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

  constructor(readonly lattice: Lattice) {}

  at(x: number, y: number, z: number): SensedChunk {
    const slot = (x & 31) | ((y & 31) << 5) | ((z & 3) << 10);
    const handy = this.handy[slot];
    if (handy && handy.x === x << 4 && handy.y === y << 4 && handy.z === z << 4) return handy;
    const key = this.lattice.key(x, y, z);
    let chunk = this.byKey.get(key);
    if (!chunk) this.byKey.set(key, (chunk = new SensedChunk(x << 4, y << 4, z << 4)));
    return (this.handy[slot] = chunk);
  }

  occupiedIn(x: number, y: number, z: number): Chunk | undefined {
    const chunk = this.byKey.get(this.lattice.key(x, y, z));
    return chunk && chunk.occupiedCount > 0 ? chunk.occupied : undefined;
  }

  /** Makes a free or unknown voxel occupied, or an occupied one free. */
  toggle(chunk: SensedChunk, row: number, bit: number): void {
    const isFreed = (chunk.occupied[row] & bit) !== 0;
    chunk.occupiedCount += isFreed ? -1 : 1;
    chunk.occupied[row] ^= bit;
    if (isFreed) (chunk.seen ??= createChunk())[row] |= bit;
    if (chunk.changedX === 0) this.changed.push(chunk);
    chunk.changedX |= bit;
    chunk.changedY |= 1 << (row & 15);
    chunk.changedZ |= 1 << (row >> 4);
  }

  /** A box for each chunk, round the voxels toggled since the last call. */
  takeChanges(): IndexBox[] {
    const boxes = this.changed.map((chunk): IndexBox => {
      const { x, y, z, changedX, changedY, changedZ } = chunk;
      chunk.changedX = chunk.changedY = chunk.changedZ = 0;
      return {
        min: [x + lowestBit(changedX), y + lowestBit(changedY), z + lowestBit(changedZ)],
        max: [x + highestBit(changedX), y + highestBit(changedY), z + highestBit(changedZ)],
      };
    });
    this.changed = [];
    return boxes;
  }
}

const highestBit = (bits: number): number => 31 - Math.clz32(bits);
