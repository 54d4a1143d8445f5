import { add, growBox, type Vec3 } from '../math/vec3.js';
import type { FieldBackend } from './backend.js';
import { VOXEL } from './distance-field.js';
import { forEachIndex, intersectBoxes, TILE, tilesHolding, type IndexBox, type Lattice } from './lattice.js';
import { gatherVoxels, type ChunkSource } from './occupancy.js';
import { innerCorners } from './voxel-grid.js';

/** Corners along a tile's edge. Tiles repeat the corners they share, so that a query reads one tile. */
const CORNERS = TILE + 1;
/** What a tile computed on demand counts for, and one found to have nothing near: about the CPU's microseconds. */
const TILE_WORK = 150;
const EMPTY_TILE_WORK = 10;
/** The most tiles along each axis that one transform covers. */
const BLOCK = 6;

export interface Tile {
  at: Vec3;
  /** Distances in steps of `TileStore.unit`, x fastest. */
  values: Int16Array;
  isStale: boolean;
  /** Work that the next query is charged. A view may compute a tile early without changing the flight's count. */
  owed: number;
}

/** Computes and keeps tiles of distances, and knows which are out of date. */
export class TileStore {
  /** m */
  readonly unit: number;
  /** The values of every tile that has nothing within reach. */
  readonly far: Int16Array;
  private readonly tiles = new Map<number, Tile>();
  /** The stored value for each signed squared distance from −reach² up. Rounded down, so it never overstates. */
  private readonly roots: Int16Array;

  constructor(
    private readonly lattice: Lattice,
    private readonly source: ChunkSource,
    private readonly backend: FieldBackend,
  ) {
    const { reach } = lattice;
    const stepsPerVoxel = Math.floor(0x7fff / reach);
    this.unit = VOXEL / stepsPerVoxel;
    this.far = new Int16Array(CORNERS * CORNERS * CORNERS).fill(reach * stepsPerVoxel);
    this.roots = Int16Array.from({ length: 2 * reach * reach + 1 }, (_, i) => {
      const squared = i - reach * reach;
      return Math.floor(Math.sign(squared) * Math.sqrt(Math.abs(squared)) * stepsPerVoxel);
    });
  }

  /** The tile, brought up to date. */
  get(x: number, y: number, z: number): Tile {
    const tile = this.entry(x, y, z);
    if (tile.isStale) this.compute({ min: [x, y, z], max: [x, y, z] });
    return tile;
  }

  /** Brings the tiles that hold these voxels up to date, free of charge. */
  build(voxels: IndexBox): void {
    const all = intersectBoxes(tilesHolding(voxels), this.lattice.tiles);
    const lastBlock = all.max.map((x, axis) => Math.floor((x - all.min[axis]) / BLOCK)) as Vec3;
    forEachIndex({ min: [0, 0, 0], max: lastBlock }, (...block) => {
      const min = all.min.map((x, axis) => x + BLOCK * block[axis]) as Vec3;
      const tiles = intersectBoxes({ min, max: add(min, [BLOCK - 1, BLOCK - 1, BLOCK - 1]) }, all);
      const stale: IndexBox = { min: [Infinity, Infinity, Infinity], max: [-Infinity, -Infinity, -Infinity] };
      forEachIndex(tiles, (...at) => {
        if (!this.entry(...at).isStale) return;
        stale.min = stale.min.map((x, axis) => Math.min(x, at[axis])) as Vec3;
        stale.max = stale.max.map((x, axis) => Math.max(x, at[axis])) as Vec3;
      });
      if (stale.min[0] !== Infinity) this.compute(stale);
      forEachIndex(tiles, (x, y, z) => (this.entry(x, y, z).owed = 0));
    });
  }

  /** Marks the tiles within reach of these voxels as stale, and reports where each one is. */
  invalidate(voxels: IndexBox, onStale: (at: Vec3) => void): void {
    const { lattice } = this;
    const reached = intersectBoxes(tilesHolding(voxels, lattice.reach), lattice.tiles);
    lattice.forEachStored(this.tiles, reached, (tile) => {
      tile.isStale = true;
      onStale(tile.at);
    });
  }

  private entry(x: number, y: number, z: number): Tile {
    const key = this.lattice.key(x, y, z);
    let tile = this.tiles.get(key);
    if (!tile) this.tiles.set(key, (tile = { at: [x, y, z], values: this.far, isStale: true, owed: 0 }));
    return tile;
  }

  /** Computes the stale tiles of a box with one transform. */
  private compute({ min, max }: IndexBox): void {
    const { reach } = this.lattice;
    const inner = { min: min.map((x) => x * TILE) as Vec3, max: max.map((x) => x * TILE + TILE - 1) as Vec3 };
    const voxels = gatherVoxels(this.source, growBox(inner, reach));
    const squares = voxels && this.backend.transform(voxels, reach);
    const [nx, ny] = voxels ? innerCorners(voxels, reach) : [0, 0];
    forEachIndex({ min, max }, (x, y, z) => {
      const tile = this.entry(x, y, z);
      if (!tile.isStale) return;
      tile.isStale = false;
      tile.owed = squares ? TILE_WORK : EMPTY_TILE_WORK;
      const start = TILE * (x - min[0] + nx * (y - min[1] + ny * (z - min[2])));
      tile.values = squares ? this.takeRoots(squares, start, nx, ny, tile.values) : this.far;
    });
  }

  /** One tile's values out of a transform's result, in `old` if that is the tile's own array. */
  private takeRoots(squares: Int16Array, start: number, nx: number, ny: number, old: Int16Array): Int16Array {
    const { roots, far } = this;
    const cap = this.lattice.reach * this.lattice.reach;
    const values = old === far ? new Int16Array(far.length) : old;
    let differs = 0;
    for (let z = 0, to = 0; z < CORNERS; z++) {
      for (let y = 0; y < CORNERS; y++) {
        for (let from = start + (z * ny + y) * nx, end = from + CORNERS; from < end; from++) {
          differs |= squares[from] ^ cap;
          values[to++] = roots[squares[from] + cap];
        }
      }
    }
    return differs === 0 ? far : values;
  }
}
