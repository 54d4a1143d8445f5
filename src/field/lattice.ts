import { growBox, type Box3, type Vec3 } from '../math/vec3.js';
import { InputError } from '../world/input-error.js';
import { VOXEL } from './distance-field.js';

/** Voxels along the edge of a tile of distances, and of a chunk of occupancy. */
export const TILE = 16;
/** Corners along a tile's edge. Tiles repeat the corners they share, so that a query reads one tile. */
export const CORNERS = TILE + 1;
/** Voxels in a metre. */
export const PER_METRE = 1 / VOXEL;
/** How far the field extends past the level's bounds, at the least, in voxels. */
const PAD = 2;
/** The largest reach whose square fits an Int16. */
export const MAX_REACH = 181;
/** How much further than the vehicle's radius distances are kept at the least, m. */
const LOOKOUT = 0.55;
/** And how much further than its margin, m. */
const BEYOND_MARGIN = 0.4;

/** A box of voxels, corners or tiles, with both ends included. */
export type IndexBox = Box3;

/** Stays empty when it is turned into tiles. */
const NO_VOXELS: IndexBox = { min: [0, 0, 0], max: [-1, -1, -1] };

/** The tiles or chunks that a drone no longer keeps at hand once it has moved. */
export interface Move {
  left: IndexBox[];
  /** Whether they are forgotten wholly, so that their work is charged again. */
  isForGood?: boolean;
}

/** The part of one box that lies outside another, in up to six slabs. */
export function slabsOutside(box: IndexBox, other: IndexBox): IndexBox[] {
  const slabs: IndexBox[] = [];
  let { min, max } = box;
  for (let axis = 0; axis < 3; axis++) {
    const [low, high] = [Math.max(min[axis], other.min[axis]), Math.min(max[axis], other.max[axis])];
    if (low > high) return [...slabs, { min, max }];
    slabs.push({ min, max: max.with(axis, low - 1) as Vec3 }, { min: min.with(axis, high + 1) as Vec3, max });
    [min, max] = [min.with(axis, low) as Vec3, max.with(axis, high) as Vec3];
  }
  return slabs.filter((slab) => countIndices(slab) > 0);
}

export const holdsIndex = ({ min, max }: IndexBox, x: number, y: number, z: number): boolean =>
  x >= min[0] && x <= max[0] && y >= min[1] && y <= max[1] && z >= min[2] && z <= max[2];

export function forEachIndex({ min, max }: IndexBox, visit: (x: number, y: number, z: number) => void): void {
  for (let z = min[2]; z <= max[2]; z++) {
    for (let y = min[1]; y <= max[1]; y++) for (let x = min[0]; x <= max[0]; x++) visit(x, y, z);
  }
}

export const intersectBoxes = (a: Box3, b: Box3): Box3 => ({
  min: [Math.max(a.min[0], b.min[0]), Math.max(a.min[1], b.min[1]), Math.max(a.min[2], b.min[2])],
  max: [Math.min(a.max[0], b.max[0]), Math.min(a.max[1], b.max[1]), Math.min(a.max[2], b.max[2])],
});

export const countIndices = ({ min, max }: IndexBox): number =>
  Math.max(0, max[0] - min[0] + 1) * Math.max(0, max[1] - min[1] + 1) * Math.max(0, max[2] - min[2] + 1);

/** The tiles or chunks that hold these voxels, and those within `margin` voxels of them. */
export const tilesHolding = ({ min, max }: IndexBox, margin = 0): IndexBox => ({
  min: [(min[0] - margin) >> 4, (min[1] - margin) >> 4, (min[2] - margin) >> 4],
  max: [(max[0] + margin) >> 4, (max[1] + margin) >> 4, (max[2] + margin) >> 4],
});

/** Numbers a level's voxels and tiles from its lower corner, so that indices are small wherever the level lies. */
export class Lattice {
  /** The distance at which the field is cut off, in voxels. */
  readonly reach: number;
  /** Where corner (0, 0, 0) lies in the world, in voxels. */
  readonly origin: Vec3;
  /** The tiles that cover the level. */
  readonly tiles: IndexBox;
  /** The voxels within reach of those tiles. */
  readonly voxels: IndexBox;
  private readonly firstChunk: number;
  private readonly chunksInRow: number;
  private readonly rowsInLayer: number;

  constructor(bounds: Box3, radius: number, lookout = 0, margin = 0) {
    const kept = radius + Math.max(LOOKOUT, lookout, margin + BEYOND_MARGIN);
    this.reach = Math.max(8, Math.ceil(kept * PER_METRE - 1e-9));
    if (!(this.reach <= MAX_REACH)) throw new InputError(`vehicle.radius: ${radius} m is too large for the field`);
    this.origin = bounds.min.map((x) => Math.floor(x * PER_METRE) - PAD) as Vec3;
    const counts = bounds.max.map((x, axis) => Math.ceil((x * PER_METRE + PAD - this.origin[axis]) / TILE));
    this.tiles = { min: [0, 0, 0], max: counts.map((n) => n - 1) as Vec3 };
    this.voxels = growBox({ min: [0, 0, 0], max: counts.map((n) => n * TILE - 1) as Vec3 }, this.reach);
    this.firstChunk = -Math.ceil(this.reach / TILE);
    this.chunksInRow = counts[0] - 2 * this.firstChunk;
    this.rowsInLayer = counts[1] - 2 * this.firstChunk;
  }

  /** One whole number for each tile or chunk that overlaps `voxels`. */
  key(x: number, y: number, z: number): number {
    const first = this.firstChunk;
    return x - first + this.chunksInRow * (y - first + this.rowsInLayer * (z - first));
  }

  /** A point's coordinates in voxels. */
  toLattice(point: Vec3): Vec3 {
    return point.map((x, axis) => x * PER_METRE - this.origin[axis]) as Vec3;
  }

  /** The voxels that a box (m) touches, as far as they matter to the field. */
  voxelsIn({ min, max }: Box3): IndexBox {
    const touched = {
      min: this.toLattice(min).map((x) => Math.ceil(x - 1.001)) as Vec3,
      max: this.toLattice(max).map((x) => Math.floor(x + 0.001)) as Vec3,
    };
    const voxels = intersectBoxes(touched, this.voxels);
    return countIndices(voxels) > 0 ? voxels : NO_VOXELS;
  }

  /** The space that these voxels fill, m. */
  boxOf({ min, max }: IndexBox): Box3 {
    return { min: this.toWorld(min, 0), max: this.toWorld(max, 1) };
  }

  private toWorld(voxel: Vec3, offset: number): Vec3 {
    const { origin } = this;
    return [
      (voxel[0] + offset + origin[0]) / PER_METRE,
      (voxel[1] + offset + origin[1]) / PER_METRE,
      (voxel[2] + offset + origin[2]) / PER_METRE,
    ];
  }

  /** Visits the entries of a table by `key` that lie in a box of tiles, however large the box. */
  forEachStored<T>(table: Map<number, T>, box: IndexBox, visit: (entry: T, key: number) => void): void {
    const { min, max } = box;
    if (countIndices(box) <= table.size) {
      for (let z = min[2]; z <= max[2]; z++) {
        for (let y = min[1]; y <= max[1]; y++) {
          for (let key = this.key(min[0], y, z), last = key + max[0] - min[0]; key <= last; key++) {
            const entry = table.get(key);
            if (entry !== undefined) visit(entry, key);
          }
        }
      }
      return;
    }
    for (const [key, entry] of table) {
      const row = Math.floor(key / this.chunksInRow);
      const x = (key % this.chunksInRow) + this.firstChunk;
      const y = (row % this.rowsInLayer) + this.firstChunk;
      const z = Math.floor(row / this.rowsInLayer) + this.firstChunk;
      if (holdsIndex(box, x, y, z)) visit(entry, key);
    }
  }
}
