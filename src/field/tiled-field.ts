import type { Box3 } from '../math/vec3.js';
import type { VoxelChange } from './stamp.js';
import type { FieldBackend } from './backend.js';
import { createCpuBackend } from './cpu-backend.js';
import { VOXEL, type DistanceField } from './distance-field.js';
import { TILE, type Lattice, type Move } from './lattice.js';
import type { ChunkSource } from './occupancy.js';
import { Tile, TileStore, type TileCounts } from './tile-store.js';

// Queries spell out their constants, which bundlers would turn into variables: 10 voxels a metre, 16 a tile, strides
// of 17 and 289 corners, and 8192 slots.
const SLOTS = 8192;
const NOWHERE = new Tile(-1, -1, -1, new Int16Array(0));
/** Stands in until a field is first read, which in a large swarm many never are. */
const NO_SLOTS = new Array<Tile>(SLOTS).fill(NOWHERE);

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
  private readonly store: TileStore;
  /** The tiles that only views have needed, apart so that looking does not change a flight's work. */
  private viewStore: TileStore | undefined;
  /** The lattice's origin (0…2) and the largest coordinates in a tile (3…5), in voxels; a stored step (6), m. */
  private readonly frame: Float64Array;
  /** The tiles read last, by a hash of their position: quicker to ask than the store. */
  private slots = NO_SLOTS;

  constructor(
    private readonly lattice: Lattice,
    private readonly source: ChunkSource,
    backend: FieldBackend,
    private readonly lender?: TiledField,
  ) {
    const { far, unit } = (this.store = new TileStore(lattice, source, backend, lender?.store));
    this.truncation = far[0] * unit;
    this.frame = Float64Array.of(...lattice.origin, ...lattice.tiles.max.map((last) => (last + 1) * TILE - 1e-6), unit);
  }

  get work(): number {
    return this.store.work;
  }

  get tileCounts(): TileCounts {
    return { ...this.store.counts };
  }

  distance(x: number, y: number, z: number): number {
    const { frame } = this;
    const u = within(10 * x - frame[0], frame[3]);
    const v = within(10 * y - frame[1], frame[4]);
    const w = within(10 * z - frame[2], frame[5]);
    return frame[6] * interpolate(this.valuesAt(u | 0, v | 0, w | 0), u, v, w);
  }

  distanceAndGradient(x: number, y: number, z: number, gradient: Float64Array): number {
    const { frame } = this;
    const freeU = 10 * x - frame[0];
    const freeV = 10 * y - frame[1];
    const freeW = 10 * z - frame[2];
    const u = within(freeU, frame[3]);
    const v = within(freeV, frame[4]);
    const w = within(freeW, frame[5]);
    const tile = this.valuesAt(u | 0, v | 0, w | 0);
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
    return frame[6] * this.valuesAt(u | 0, v | 0, w | 0)[cornerIndex(u, v, w) + past];
  }

  /** Computes the outdated tiles in a box (m) now, many at a time and without counting work. */
  build(box: Box3): void {
    this.store.build(this.lattice.voxelsIn(box));
  }

  /** As `build`, for a known map, but a tile is computed only when it is first read. */
  prepay(box: Box3): void {
    this.store.prepay(this.lattice.voxelsIn(box));
  }

  /** See `TileStore.fetch`. The boxes are in metres. */
  fetch(boxes: readonly Box3[]): void {
    this.store.fetch(boxes.map((box) => this.lattice.voxelsIn(box)));
  }

  /** Settles once the tiles that `fetch` has asked for have come. */
  arrivals(): Promise<void> {
    return this.store.fetched.arrivals();
  }

  /** To be called when the occupancy of any of these voxels changed. */
  invalidate(change: VoxelChange): void {
    this.viewStore?.invalidate(change);
    this.store.invalidate(change);
  }

  /** Frees the memory of the tiles that a drone has left behind. They are computed anew if they are read again. */
  leaveBehind(move: Move): void {
    this.viewStore?.leaveBehind(move);
    this.store.leaveBehind(move);
    // A tile that the store has forgotten would miss its changes.
    if (move.isForGood) for (const field of [this, this.lender]) field?.slots.fill(NOWHERE);
  }

  /** Samples the plane at height z without counting work. */
  slice({ min, max }: Box2, z: number, step = VOXEL): FieldSlice {
    const { frame, store } = this;
    const viewStore = (this.viewStore ??= new TileStore(this.lattice, this.source, createCpuBackend()));
    const [columns, rows] = [0, 1].map((axis) => Math.max(0, Math.floor((max[axis] - min[axis]) / step + 1e-6) + 1));
    const values = new Float32Array(columns * rows);
    const w = within(10 * z - frame[2], frame[5]);
    for (let row = 0; row < rows; row++) {
      const v = within(10 * (min[1] + row * step) - frame[1], frame[4]);
      for (let column = 0; column < columns; column++) {
        const u = within(10 * (min[0] + column * step) - frame[0], frame[3]);
        const tile = store.peek(u >> 4, v >> 4, w >> 4) ?? viewStore.tile(u >> 4, v >> 4, w >> 4);
        if (!tile.isCurrent) viewStore.update(tile, u | 0, v | 0, w | 0);
        values[row * columns + column] = frame[6] * interpolate(tile.values, u, v, w);
      }
    }
    return { columns, rows, values };
  }

  /** The values of the tile that holds a voxel, up to date at least at that voxel's corners. */
  private valuesAt(x: number, y: number, z: number): Int16Array {
    const slot = slotOf(x >> 4, y >> 4, z >> 4);
    let tile = this.slots[slot];
    if (((tile.x ^ (x >> 4)) | (tile.y ^ (y >> 4)) | (tile.z ^ (z >> 4))) !== 0) {
      if (this.slots === NO_SLOTS) this.slots = NO_SLOTS.slice();
      tile = this.slots[slot] = this.store.tile(x >> 4, y >> 4, z >> 4);
    }
    if (!tile.isCurrent) this.store.update(tile, x, y, z);
    return tile.values;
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
