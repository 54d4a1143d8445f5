import { TILE, type IndexBox } from '../lattice.js';
import { createChunk, type Chunk } from '../occupancy.js';
import { highestBit, lowestBit } from '../voxel-grid.js';
import { packChunk, unpackChunk } from './packed-chunk.js';

/** Stands in for the occupancy of a chunk that is packed. */
const PACKED: Chunk = new Uint16Array(0);

/** The doubt of a voxel that no ray has hit: the first that passes through it clears it. */
export const PRESUMED = Infinity;

/** What a sensed map knows of 16³ voxels. */
export class SensedChunk {
  occupied = createChunk();
  /** Known to have been free. An occupied voxel is known too, whatever this says. */
  seen: Chunk | undefined = undefined;
  /** Occupied by something that fell between the neighbouring rays when it was last hit. */
  thin: Chunk | undefined = undefined;
  /** The occupied voxels seen through since they were last hit, and by how many rays, by `16·row + x`. */
  doubts: { voxels: Chunk; rays: Map<number, number> } | undefined = undefined;
  occupiedCount = 0;
  /** The z at which it has ever had an occupied voxel, and a thin one, as bits. They save fetching empty rows. */
  layers = 0;
  thinLayers = 0;
  /** The x, y and z at which occupancy changed since the last revision, as bits. */
  changedX = 0;
  changedY = 0;
  changedZ = 0;
  /** The voxels added since then, by `16·row + x`; undefined once one has been freed. */
  added: number[] | undefined = undefined;
  /** Far from the sensor, its voxels and doubts are kept in this, and must be unpacked before they are used. */
  private packed: string | undefined = undefined;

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

  get isPacked(): boolean {
    return this.packed !== undefined;
  }

  pack(): void {
    this.packed ??= packChunk(this);
    this.occupied = PACKED;
    this.seen = this.thin = this.doubts = undefined;
  }

  unpack(): void {
    if (this.packed !== undefined) Object.assign(this, unpackChunk(this.packed));
    this.packed = undefined;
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

  isPresumed(row: number, x: number): boolean {
    return this.doubts?.rays.get(TILE * row + x) === PRESUMED;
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
