import { add, type Vec3 } from '../math/vec3.js';
import type { FieldBackend } from './backend.js';
import { VOXEL } from './distance-field.js';
import { CORNERS, forEachIndex, holdsIndex, intersectBoxes, tilesHolding } from './lattice.js';
import type { IndexBox, Lattice, Move } from './lattice.js';
import { hasVoxelsNear, voxelsNear, type ChunkSource } from './occupancy.js';
import { BLOCK, Stamp, type Additions, type VoxelChange } from './stamp.js';
import { FetchedTiles } from './transform/fetched-tiles.js';
import { fixedPointFor, startOf, takeRoots } from './transform/roots.js';
import { innerCorners } from './voxel-grid.js';

/** Work, in about the CPU's microseconds: a tile, one with nothing near, and a stamp's voxels and corners. */
const WORK = { tile: 170, emptyTile: 10, voxel: 0.02, corner: 0.005 };
/** A tile with more added voxels waiting than this is computed anew. */
const MOST_WAITING = 3000;
/** The most tiles along each axis that one transform covers. */
const BATCH = 6;

/** The additions near a tile since it was computed. */
class Backlog {
  readonly changes: Additions[] = [];
  /** For each block, how many of the changes have been stamped into it. Most backlogs are never read. */
  stamped: Uint16Array | undefined = undefined;
  voxels = 0;
  /** Whether they may have changed a value inside an obstacle, which a stamp cannot do. */
  changesInside = false;
}

export class Tile {
  /** Whether every value is up to date. If not, and there is no backlog, the tile must be computed anew. */
  isCurrent = false;
  backlog: Backlog | undefined = undefined;
  /** Whether computing it is free of charge, until the next change near it. */
  isPrepaid = false;
  /** How far inside an obstacle its deepest corner is, in voxels, rounded up. */
  depth = 0;
  /** In a lender: how many have borrowed its values. In a borrower: 1 if it has. */
  loans = 0;

  /** `values` are distances in steps of `TileStore.unit`, x fastest. */
  constructor(
    readonly x: number,
    readonly y: number,
    readonly z: number,
    public values: Int16Array,
  ) {}

  /** Lets go of its values, and stands in `far` for them. Work that was charged is not charged again. */
  drop(far: Int16Array): void {
    this.isPrepaid ||= this.isCurrent || this.backlog !== undefined;
    this.isCurrent = false;
    this.backlog = undefined;
    this.values = far;
  }
}

/** How many tiles with something near were taken from the GPU, and how many were computed when they were wanted. */
export interface TileCounts {
  fetched: number;
  onDemand: number;
}

/** Computes and keeps tiles of distances, and knows which are out of date. */
export class TileStore {
  /** m */
  readonly unit: number;
  /** The values of every tile that has nothing within reach. */
  readonly far: Int16Array;
  readonly counts: TileCounts = { fetched: 0, onDemand: 0 };
  readonly fetched: FetchedTiles;
  private readonly tiles = new Map<number, Tile>();
  private readonly roots: Int16Array;
  private readonly stamp: Stamp;
  private tileWork = 0;

  /**
   * With a `lender`, tiles are computed and held there, once for all who borrow; each is still charged as if it had
   * computed them. Borrowed values must not be stamped, so this is for maps whose changes do not describe additions.
   */
  constructor(
    private readonly lattice: Lattice,
    private readonly source: ChunkSource,
    private readonly backend: FieldBackend,
    private readonly lender?: TileStore,
  ) {
    const { reach } = lattice;
    const { stepsPerVoxel, roots, far } = fixedPointFor(reach);
    this.unit = VOXEL / stepsPerVoxel;
    this.fetched = new FetchedTiles(lattice, source, backend, (key) => {
      const tile = this.tiles.get(key);
      return !tile?.isCurrent && !tile?.backlog;
    });
    this.far = far;
    this.roots = roots;
    this.stamp = new Stamp(roots.subarray(reach * reach), reach);
  }

  /** Spent so far by `update`. It does not depend on the back end. */
  get work(): number {
    return this.tileWork + WORK.voxel * this.stamp.voxels + WORK.corner * this.stamp.corners;
  }

  /** The tile as it is, which may be out of date. */
  tile(x: number, y: number, z: number): Tile {
    const key = this.lattice.key(x, y, z);
    let tile = this.tiles.get(key);
    if (!tile) this.tiles.set(key, (tile = new Tile(x, y, z, this.far)));
    return tile;
  }

  /** The tile, if it is up to date. */
  peek(x: number, y: number, z: number): Tile | undefined {
    const tile = this.tiles.get(this.lattice.key(x, y, z));
    return tile?.isCurrent ? tile : undefined;
  }

  /** Brings at least the corners of the voxel (x, y, z) up to date, in its tile. */
  update(tile: Tile, x: number, y: number, z: number): void {
    const { backlog } = tile;
    if (backlog) {
      const block = ((x & 12) >> 2) | (y & 12) | ((z & 12) << 2);
      const { changes } = backlog;
      const stamped = (backlog.stamped ??= new Uint16Array(64));
      if (stamped[block] < changes.length) {
        if (tile.values === this.far) tile.values = this.far.slice();
        this.stamp.apply(changes, stamped[block], tile.values, x & -BLOCK, y & -BLOCK, z & -BLOCK);
        stamped[block] = changes.length;
      }
      if (!backlog.changesInside || isOutside(tile.values, x & 15, y & 15, z & 15)) return;
    }
    const needsTransform = this.lender ? this.borrow(this.lender, tile) : this.computeOne(tile);
    if (!tile.isPrepaid) this.tileWork += needsTransform ? WORK.tile : WORK.emptyTile;
  }

  /** Brings the tiles that hold these voxels up to date, free of charge. Not for a store that borrows. */
  build(voxels: IndexBox): void {
    const all = intersectBoxes(tilesHolding(voxels), this.lattice.tiles);
    const lastBatch = all.max.map((x, axis) => Math.floor((x - all.min[axis]) / BATCH)) as Vec3;
    forEachIndex({ min: [0, 0, 0], max: lastBatch }, (i, j, k) => {
      const batch = [i, j, k];
      const min = all.min.map((x, axis) => x + BATCH * batch[axis]) as Vec3;
      const outdated: IndexBox = { min: [Infinity, Infinity, Infinity], max: [-Infinity, -Infinity, -Infinity] };
      forEachIndex(intersectBoxes({ min, max: add(min, [BATCH - 1, BATCH - 1, BATCH - 1]) }, all), (x, y, z) => {
        const at: Vec3 = [x, y, z];
        if (this.peek(x, y, z) || this.takeFetched(x, y, z)) return;
        outdated.min = outdated.min.map((low, axis) => Math.min(low, at[axis])) as Vec3;
        outdated.max = outdated.max.map((high, axis) => Math.max(high, at[axis])) as Vec3;
      });
      if (outdated.min[0] !== Infinity) this.compute(outdated);
    });
  }

  /** Leaves the same work to queries as `build`, but computes each tile only when it is read. Not for stamped maps. */
  prepay(voxels: IndexBox): void {
    forEachIndex(intersectBoxes(tilesHolding(voxels), this.lattice.tiles), (x, y, z) => {
      this.tile(x | 0, y | 0, z | 0).isPrepaid = true;
    });
  }

  /** Asks the GPU, without waiting, for the outdated tiles in these voxels that no stamp can renew. The first go first. */
  fetch(voxels: readonly IndexBox[]): void {
    for (const box of voxels) this.fetched.ask(intersectBoxes(tilesHolding(box), this.lattice.tiles));
  }

  /** Notes a change in the tiles within reach of it. */
  invalidate(change: VoxelChange): void {
    if (this.tiles.size === 0 && this.fetched.isEmpty) return;
    const { lattice } = this;
    const near = intersectBoxes(tilesHolding(change, lattice.reach), lattice.tiles);
    this.fetched.forget(near);
    lattice.forEachStored(this.tiles, near, (tile) => {
      const backlog = tile.isCurrent ? new Backlog() : tile.backlog;
      tile.isCurrent = tile.isPrepaid = false;
      tile.backlog = undefined;
      const additions = backlog && change.describe?.();
      if (!backlog || !additions || (backlog.voxels += additions.added.length) > MOST_WAITING) return;
      tile.backlog = backlog;
      backlog.changes.push(additions);
      if (!additions.buriesCorner || backlog.changesInside) return;
      // A buried corner matters if it is in the tile, or may have been the nearest way out for a corner that is.
      backlog.changesInside = holdsIndex(tilesHolding(change, tile.depth + 1), tile.x, tile.y, tile.z);
    });
  }

  /** Drops the values of the tiles that a drone has left behind. The lender keeps them while others have borrowed them. */
  leaveBehind({ left, isForGood }: Move): void {
    const { lattice, lender } = this;
    const leave = (tile: Tile, key: number): void => {
      const lent = lender?.tiles.get(key);
      if (lent) lent.loans -= tile.loans;
      tile.loans = 0;
      this.drop(tile, key, isForGood);
      if (lent?.loans === 0) lender!.drop(lent, key, isForGood);
    };
    for (const box of left) lattice.forEachStored(this.tiles, intersectBoxes(box, lattice.tiles), leave);
  }

  private drop(tile: Tile, key: number, isForGood = false): void {
    if (isForGood) this.tiles.delete(key);
    if (tile.values !== this.far || tile.backlog) tile.drop(this.far);
  }

  /** Returns what `compute` would for this tile alone, whether or not the lender had it ready. */
  private borrow(lender: TileStore, tile: Tile): boolean {
    const lent = lender.tile(tile.x, tile.y, tile.z);
    if (!lent.isCurrent) lender.computeOne(lent);
    lent.loans += 1 - tile.loans;
    tile.loans = 1;
    tile.values = lent.values;
    tile.isCurrent = true;
    return this.hasAnythingNear(tile);
  }

  /** For a tile that is up to date. A voxel in a corner of its padding is near, yet changes no value. */
  private hasAnythingNear({ x, y, z, values }: Tile): boolean {
    return values !== this.far || hasVoxelsNear(this.source, [x, y, z], this.lattice.reach);
  }

  /** Brings a tile up to date, if it has been fetched. */
  private takeFetched(x: number, y: number, z: number): boolean {
    const fetched = this.fetched.take(x, y, z);
    if (!fetched) return false;
    this.renew(this.tile(x | 0, y | 0, z | 0), fetched.values, fetched.least);
    if (fetched.values !== this.far) this.counts.fetched++;
    return true;
  }

  /** Returns whether anything is near it. */
  private computeOne(tile: Tile): boolean {
    const { x, y, z } = tile;
    return this.takeFetched(x, y, z) ? this.hasAnythingNear(tile) : this.compute({ min: [x, y, z], max: [x, y, z] });
  }

  /** Computes the outdated tiles of a box with one transform. False if nothing was near, so that none was needed. */
  private compute({ min, max }: IndexBox): boolean {
    const { roots, far } = this;
    const { reach } = this.lattice;
    const voxels = voxelsNear(this.source, { min, max }, reach);
    const squares = voxels && { values: this.backend.transform(voxels, reach), size: innerCorners(voxels, reach) };
    forEachIndex({ min, max }, (x, y, z) => {
      // As integers, or the engine would store every tile's position as floating-point numbers.
      const tile = this.tile(x | 0, y | 0, z | 0);
      if (tile.isCurrent) return;
      if (!squares) return this.renew(tile, far, reach * reach);
      const values = tile.values === far ? new Int16Array(far.length) : tile.values;
      this.renew(tile, values, takeRoots(squares, startOf(squares, x - min[0], y - min[1], z - min[2]), roots, values));
      this.counts.onDemand++;
    });
    return squares !== undefined;
  }

  /** `least` is the least squared distance among the values. */
  private renew(tile: Tile, values: Int16Array, least: number): void {
    const { reach } = this.lattice;
    tile.isCurrent = true;
    tile.backlog = undefined;
    tile.values = least === reach * reach ? this.far : values;
    tile.depth = Math.ceil(Math.sqrt(Math.max(0, -least))) | 0;
  }
}

/** Whether all eight corners of a tile's voxel are clear of every obstacle. */
function isOutside(values: Int16Array, x: number, y: number, z: number): boolean {
  for (let row = 0; row < 4; row++) {
    const at = x + CORNERS * (y + (row & 1) + CORNERS * (z + (row >> 1)));
    if (values[at] <= 0 || values[at + 1] <= 0) return false;
  }
  return true;
}
