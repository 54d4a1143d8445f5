import type { Vec3 } from '../../math/vec3.js';
import type { FieldBackend } from '../backend.js';
import { TILE, type IndexBox, type Lattice } from '../lattice.js';
import { voxelsNear, type ChunkSource } from '../occupancy.js';
import type { VoxelGrid } from '../voxel-grid.js';

/** Beyond this many (40 MB) the oldest are dropped. */
const MOST_HELD = 4096;

/**
 * Tiles' squared distances that a back end has computed in batches, held until they are needed or out of date. They stand
 * in for the CPU's transform and for nothing else, so what was fetched changes no value and no count of work.
 */
export class FetchedTiles {
  /** Null stands for a tile with nothing near. */
  private readonly held = new Map<number, Int16Array | null>();

  constructor(
    private readonly lattice: Lattice,
    private readonly source: ChunkSource,
    private readonly backend: FieldBackend,
  ) {}

  get isEmpty(): boolean {
    return this.held.size === 0;
  }

  /** Fetches the first of these tiles that fit in one round trip. Returns whether another would fetch more. */
  fetch(tiles: Iterable<Vec3>): boolean {
    const { lattice, held } = this;
    const { batches } = this.backend;
    const side = TILE + 2 * lattice.reach;
    const capacity = batches?.capacity([side, side, side]) ?? 0;
    if (!batches || capacity === 0) return false;
    const grids = new Map<number, VoxelGrid>();
    for (const at of tiles) {
      const key = lattice.key(...at);
      if (held.has(key) || grids.has(key)) continue;
      const voxels = voxelsNear(this.source, { min: at, max: at }, lattice.reach);
      if (!voxels) held.set(key, null);
      else if (grids.set(key, voxels).size === capacity) break;
    }
    const results = grids.size > 0 ? batches.transform([...grids.values()], lattice.reach) : [];
    [...grids.keys()].forEach((key, i) => held.set(key, results[i]));
    for (const key of held.keys()) {
      if (held.size <= MOST_HELD) break;
      held.delete(key);
    }
    return grids.size === capacity && held.size < MOST_HELD;
  }

  /** Hands over a tile's squared distances. Undefined if it has not been fetched, or has nothing near. */
  take(x: number, y: number, z: number): Int16Array | undefined {
    if (this.isEmpty) return undefined;
    const key = this.lattice.key(x, y, z);
    const squares = this.held.get(key);
    this.held.delete(key);
    return squares ?? undefined;
  }

  forget(tiles: IndexBox): void {
    if (!this.isEmpty) this.lattice.forEachStored(this.held, tiles, (_, key) => this.held.delete(key));
  }
}
