import type { Box3 } from '../math/vec3.js';
import type { FieldBackend } from './backend.js';
import { VOXEL, type DistanceField } from './distance-field.js';
import { PER_METRE, TILE, type IndexBox, type Lattice } from './lattice.js';
import type { ChunkSource } from './occupancy.js';
import { CORNERS, TileStore } from './tile-store.js';

const ROW = CORNERS;
const LAYER = CORNERS * CORNERS;
/** Slots in the table of tiles in use, a power of two. */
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
  private readonly unit: number;
  private readonly originX: number;
  private readonly originY: number;
  private readonly originZ: number;
  /** The largest coordinates that still lie in a tile, in voxels. */
  private readonly limitX: number;
  private readonly limitY: number;
  private readonly limitZ: number;
  /** Up-to-date tiles by the low bits of their keys: a query that finds its tile here touches nothing else. */
  private readonly slotKeys = new Float64Array(SLOTS).fill(-1);
  private readonly slotValues: Int16Array[];

  constructor(
    private readonly lattice: Lattice,
    source: ChunkSource,
    backend: FieldBackend,
  ) {
    this.store = new TileStore(lattice, source, backend);
    this.unit = this.store.unit;
    this.truncation = this.store.far[0] * this.unit;
    [this.originX, this.originY, this.originZ] = lattice.origin;
    [this.limitX, this.limitY, this.limitZ] = lattice.tiles.max.map((last) => (last + 1) * TILE - 1e-6);
    this.slotValues = Array.from({ length: SLOTS }, () => this.store.far);
  }

  distance(x: number, y: number, z: number): number {
    const u = within(x * PER_METRE - this.originX, this.limitX);
    const v = within(y * PER_METRE - this.originY, this.limitY);
    const w = within(z * PER_METRE - this.originZ, this.limitZ);
    return this.unit * interpolate(this.tileAt(u >> 4, v >> 4, w >> 4), u, v, w);
  }

  distanceAndGradient(x: number, y: number, z: number, gradient: Float64Array): number {
    const freeU = x * PER_METRE - this.originX;
    const freeV = y * PER_METRE - this.originY;
    const freeW = z * PER_METRE - this.originZ;
    const u = within(freeU, this.limitX);
    const v = within(freeV, this.limitY);
    const w = within(freeW, this.limitZ);
    const tile = this.tileAt(u >> 4, v >> 4, w >> 4);
    const at = (u & 15) + ROW * (v & 15) + LAYER * (w & 15);
    const s = u - (u | 0);
    const t = v - (v | 0);
    const r = w - (w | 0);
    // Slopes and values along the voxel's four edges in x, then along its two faces' middles in y.
    const slope00 = tile[at + 1] - tile[at];
    const slope10 = tile[at + ROW + 1] - tile[at + ROW];
    const slope01 = tile[at + LAYER + 1] - tile[at + LAYER];
    const slope11 = tile[at + LAYER + ROW + 1] - tile[at + LAYER + ROW];
    const value00 = tile[at] + s * slope00;
    const value01 = tile[at + LAYER] + s * slope01;
    const slope0 = tile[at + ROW] + s * slope10 - value00;
    const slope1 = tile[at + LAYER + ROW] + s * slope11 - value01;
    const value0 = value00 + t * slope0;
    const slopeZ = value01 + t * slope1 - value0;
    const slopeX0 = slope00 + t * (slope10 - slope00);
    const slopeX1 = slope01 + t * (slope11 - slope01);
    const scale = this.unit * PER_METRE;
    gradient[0] = u === freeU ? scale * (slopeX0 + r * (slopeX1 - slopeX0)) : 0;
    gradient[1] = v === freeV ? scale * (slope0 + r * (slope1 - slope0)) : 0;
    gradient[2] = w === freeW ? scale * slopeZ : 0;
    return this.unit * (value0 + r * slopeZ);
  }

  cornerDistance(i: number, j: number, k: number): number {
    const u = within(i - this.originX, this.limitX);
    const v = within(j - this.originY, this.limitY);
    const w = within(k - this.originZ, this.limitZ);
    // A coordinate at the limit rounds up to the last tile's far corner.
    const at = (u & 15) + ROW * (v & 15) + LAYER * (w & 15);
    const past = (u === this.limitX ? 1 : 0) + (v === this.limitY ? ROW : 0) + (w === this.limitZ ? LAYER : 0);
    return this.unit * this.tileAt(u >> 4, v >> 4, w >> 4)[at + past];
  }

  /** Computes the stale tiles in a box (m) now, in large blocks and without counting work. */
  build(box: Box3): void {
    this.store.build(this.lattice.voxelsIn(box));
  }

  /** To be called when the occupancy of any of these voxels changed. */
  invalidate(voxels: IndexBox): void {
    this.store.invalidate(voxels, (key) => {
      if (this.slotKeys[key & (SLOTS - 1)] === key) this.slotKeys[key & (SLOTS - 1)] = -1;
    });
  }

  /** Samples the plane at height z without counting work. */
  slice({ min, max }: Box2, z: number, step = VOXEL): FieldSlice {
    const [columns, rows] = [0, 1].map((axis) => Math.max(0, Math.floor((max[axis] - min[axis]) / step + 1e-6) + 1));
    const values = new Float32Array(columns * rows);
    const w = within(z * PER_METRE - this.originZ, this.limitZ);
    for (let row = 0; row < rows; row++) {
      const v = within((min[1] + row * step) * PER_METRE - this.originY, this.limitY);
      for (let column = 0; column < columns; column++) {
        const u = within((min[0] + column * step) * PER_METRE - this.originX, this.limitX);
        values[row * columns + column] =
          this.unit * interpolate(this.store.get(u >> 4, v >> 4, w >> 4).values, u, v, w);
      }
    }
    return { columns, rows, values };
  }

  private tileAt(x: number, y: number, z: number): Int16Array {
    const key = this.lattice.key(x, y, z);
    const slot = key & (SLOTS - 1);
    if (this.slotKeys[slot] !== key) this.load(x, y, z);
    return this.slotValues[slot];
  }

  private load(x: number, y: number, z: number): void {
    const key = this.lattice.key(x, y, z);
    const tile = this.store.get(x, y, z);
    this.work += tile.owed;
    tile.owed = 0;
    this.slotKeys[key & (SLOTS - 1)] = key;
    this.slotValues[key & (SLOTS - 1)] = tile.values;
  }
}

/** NaN passes through: it reads tile 0 and makes the result NaN. */
const within = (x: number, limit: number): number => (x < 0 ? 0 : x > limit ? limit : x);

function interpolate(tile: Int16Array, u: number, v: number, w: number): number {
  const at = (u & 15) + ROW * (v & 15) + LAYER * (w & 15);
  const s = u - (u | 0);
  const t = v - (v | 0);
  const value00 = tile[at] + s * (tile[at + 1] - tile[at]);
  const value10 = tile[at + ROW] + s * (tile[at + ROW + 1] - tile[at + ROW]);
  const value01 = tile[at + LAYER] + s * (tile[at + LAYER + 1] - tile[at + LAYER]);
  const value11 = tile[at + LAYER + ROW] + s * (tile[at + LAYER + ROW + 1] - tile[at + LAYER + ROW]);
  const value0 = value00 + t * (value10 - value00);
  return value0 + (w - (w | 0)) * (value01 + t * (value11 - value01) - value0);
}
