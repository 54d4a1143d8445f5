import type { Box3 } from '../math/vec3.js';
import type { FieldBackend } from './backend.js';
import { VOXEL, type DistanceField } from './distance-field.js';
import { TILE, type IndexBox, type Lattice } from './lattice.js';
import type { ChunkSource } from './occupancy.js';
import { TileStore } from './tile-store.js';

// Queries spell out their constants, which bundlers would turn into variables: 10 voxels a metre, 16 a tile, strides
// of 17 and 289 corners, and 8192 slots.
const SLOTS = 8192;

/** A rectangle on the ground plan, m. A `Box3` will do. */
export interface Box2 {
  min: readonly number[];
  max: readonly number[];
}

/** Distances (m) at the points `min + step·(column, row)`, row by row. */
export interface FieldSlice {
  columns: number;
  rows: number;
  values: Float32Array;
}

/** The field of both kinds of map. Past the tiles that cover the level, it repeats the value at their edge. */
export class TiledField implements DistanceField {
  readonly truncation: number;
  work = 0;
  private readonly store: TileStore;
  /** The lattice's origin (0…2) and the largest coordinates in a tile (3…5), in voxels; a stored step (6), m. */
  private readonly frame: Float64Array;
  /** Up-to-date tiles and their x, y, z, by a hash of those: a query that finds its tile here touches nothing else. */
  private readonly slotValues: Int16Array[];
  private readonly slotTiles = new Int32Array(4 * SLOTS).fill(-1);

  constructor(
    private readonly lattice: Lattice,
    source: ChunkSource,
    backend: FieldBackend,
  ) {
    const { far, unit } = (this.store = new TileStore(lattice, source, backend));
    this.truncation = far[0] * unit;
    this.frame = Float64Array.of(...lattice.origin, ...lattice.tiles.max.map((last) => (last + 1) * TILE - 1e-6), unit);
    this.slotValues = Array.from({ length: SLOTS }, () => far);
  }

  distance(x: number, y: number, z: number): number {
    const { frame } = this;
    const u = within(10 * x - frame[0], frame[3]);
    const v = within(10 * y - frame[1], frame[4]);
    const w = within(10 * z - frame[2], frame[5]);
    return frame[6] * interpolate(this.tileAt(u >> 4, v >> 4, w >> 4), u, v, w);
  }

  distanceAndGradient(x: number, y: number, z: number, gradient: Float64Array): number {
    const { frame } = this;
    const freeU = 10 * x - frame[0];
    const freeV = 10 * y - frame[1];
    const freeW = 10 * z - frame[2];
    const u = within(freeU, frame[3]);
    const v = within(freeV, frame[4]);
    const w = within(freeW, frame[5]);
    const tile = this.tileAt(u >> 4, v >> 4, w >> 4);
    const at = cornerIndex(u, v, w);
    const s = u - (u | 0);
    const t = v - (v | 0);
    const r = w - (w | 0);
    const corner00 = tile[at];
    const corner10 = tile[at + 17];
    const corner01 = tile[at + 289];
    const corner11 = tile[at + 306];
    // Slopes and values along the voxel's four edges in x, then across its lower and upper face in y.
    const slope00 = tile[at + 1] - corner00;
    const slope10 = tile[at + 18] - corner10;
    const slope01 = tile[at + 290] - corner01;
    const slope11 = tile[at + 307] - corner11;
    const value00 = corner00 + s * slope00;
    const value01 = corner01 + s * slope01;
    const slope0 = corner10 + s * slope10 - value00;
    const slope1 = corner11 + s * slope11 - value01;
    const value0 = value00 + t * slope0;
    const slopeZ = value01 + t * slope1 - value0;
    const slopeX0 = slope00 + t * (slope10 - slope00);
    const slopeX1 = slope01 + t * (slope11 - slope01);
    const scale = 10 * frame[6];
    gradient[0] = u === freeU ? scale * (slopeX0 + r * (slopeX1 - slopeX0)) : 0;
    gradient[1] = v === freeV ? scale * (slope0 + r * (slope1 - slope0)) : 0;
    gradient[2] = w === freeW ? scale * slopeZ : 0;
    return frame[6] * (value0 + r * slopeZ);
  }

  cornerDistance(i: number, j: number, k: number): number {
    const { frame } = this;
    const u = within(i - frame[0], frame[3]);
    const v = within(j - frame[1], frame[4]);
    const w = within(k - frame[2], frame[5]);
    // A coordinate at its limit stands for the last tile's far corner.
    const past = (u === frame[3] ? 1 : 0) + (v === frame[4] ? 17 : 0) + (w === frame[5] ? 289 : 0);
    return frame[6] * this.tileAt(u >> 4, v >> 4, w >> 4)[cornerIndex(u, v, w) + past];
  }

  /** Computes the stale tiles in a box (m) now, in large blocks and without counting work. */
  build(box: Box3): void {
    this.store.build(this.lattice.voxelsIn(box));
  }

  /** To be called when the occupancy of any of these voxels changed. */
  invalidate(voxels: IndexBox): void {
    this.store.invalidate(voxels, ([x, y, z]) => (this.slotTiles[4 * slotOf(x, y, z)] = -1));
  }

  /** Samples the plane at height z without counting work. */
  slice({ min, max }: Box2, z: number, step = VOXEL): FieldSlice {
    const { frame, store } = this;
    const [columns, rows] = [0, 1].map((axis) => Math.max(0, Math.floor((max[axis] - min[axis]) / step + 1e-6) + 1));
    const values = new Float32Array(columns * rows);
    const w = within(10 * z - frame[2], frame[5]);
    for (let row = 0; row < rows; row++) {
      const v = within(10 * (min[1] + row * step) - frame[1], frame[4]);
      for (let column = 0; column < columns; column++) {
        const u = within(10 * (min[0] + column * step) - frame[0], frame[3]);
        values[row * columns + column] = frame[6] * interpolate(store.get(u >> 4, v >> 4, w >> 4).values, u, v, w);
      }
    }
    return { columns, rows, values };
  }

  private tileAt(x: number, y: number, z: number): Int16Array {
    const { slotTiles } = this;
    const slot = slotOf(x, y, z);
    const tag = slot << 2;
    if (((slotTiles[tag] ^ x) | (slotTiles[tag + 1] ^ y) | (slotTiles[tag + 2] ^ z)) !== 0) this.load(x, y, z, slot);
    return this.slotValues[slot];
  }

  private load(x: number, y: number, z: number, slot: number): void {
    const tile = this.store.get(x, y, z);
    this.work += tile.owed;
    tile.owed = 0;
    this.slotTiles[4 * slot] = x;
    this.slotTiles[4 * slot + 1] = y;
    this.slotTiles[4 * slot + 2] = z;
    this.slotValues[slot] = tile.values;
  }
}

/** No two tiles of a block of 37 × 37 × 5 share a slot. */
const slotOf = (x: number, y: number, z: number): number => (x + 37 * y + 1369 * z) & 8191;

/** NaN passes through: it reads tile 0 and makes the result NaN. */
const within = (x: number, limit: number): number => (x < 0 ? 0 : x > limit ? limit : x);

const cornerIndex = (u: number, v: number, w: number): number => (u & 15) + 17 * (v & 15) + 289 * (w & 15);

function interpolate(tile: Int16Array, u: number, v: number, w: number): number {
  const at = cornerIndex(u, v, w);
  const s = u - (u | 0);
  const t = v - (v | 0);
  const corner00 = tile[at];
  const corner10 = tile[at + 17];
  const corner01 = tile[at + 289];
  const corner11 = tile[at + 306];
  const value00 = corner00 + s * (tile[at + 1] - corner00);
  const value10 = corner10 + s * (tile[at + 18] - corner10);
  const value01 = corner01 + s * (tile[at + 290] - corner01);
  const value11 = corner11 + s * (tile[at + 307] - corner11);
  const value0 = value00 + t * (value10 - value00);
  return value0 + (w - (w | 0)) * (value01 + t * (value11 - value01) - value0);
}
