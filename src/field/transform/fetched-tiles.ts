import type { Vec3 } from '../../math/vec3.js';
import type { FieldBackend, SlabTransform } from '../backend.js';
import { forEachIndex, type IndexBox, type Lattice } from '../lattice.js';
import { hasVoxelsNear, voxelsNear, type ChunkSource } from '../occupancy.js';
import { innerCorners } from '../voxel-grid.js';
import { fixedPointFor, startOf, takeRoots } from './roots.js';
import { cutIntoSlabs, type Slab } from './slabs.js';

/** Beyond this many (40 MB) the oldest are dropped. No more are asked for at once. */
const MOST_HELD = 4096;

/** A tile's stored values, and the least squared distance among them. */
export interface FetchedTile {
  values: Int16Array;
  least: number;
}

/**
 * Tiles that a GPU has computed, held until they are needed or out of date. They stand in for the CPU's transform and for
 * nothing else, so what has come, and when, changes no value and no count of work.
 */
export class FetchedTiles {
  /** A slab stands for a tile that is on its way in it. */
  private readonly held = new Map<number, FetchedTile | Slab>();
  /** For the next batch. */
  private readonly asked = new Map<number, Vec3>();
  private fetching: Promise<void> | undefined;
  private readonly empty: FetchedTile;

  constructor(
    private readonly lattice: Lattice,
    private readonly source: ChunkSource,
    private readonly backend: FieldBackend,
    private readonly isWanted: (key: number) => boolean,
  ) {
    this.empty = { values: fixedPointFor(lattice.reach).far, least: lattice.reach * lattice.reach };
  }

  get isEmpty(): boolean {
    return this.held.size === 0;
  }

  /** They go with the next batch, if they are still wanted then. */
  ask(tiles: IndexBox): void {
    const { lattice, asked } = this;
    if (!this.backend.slabs) return;
    forEachIndex(tiles, (x, y, z) => {
      const key = lattice.key(x, y, z);
      if (asked.size < MOST_HELD && !this.held.has(key) && this.isWanted(key)) asked.set(key, [x, y, z]);
    });
    if (asked.size > 0) this.fetching ??= this.fetchAll();
  }

  /** Settles once nothing is asked for or on its way. */
  async arrivals(): Promise<void> {
    await this.fetching;
  }

  /** Hands over a tile that has come. One that is still on its way is given up. */
  take(x: number, y: number, z: number): FetchedTile | undefined {
    if (this.isEmpty) return undefined;
    const key = this.lattice.key(x, y, z);
    const entry = this.held.get(key);
    this.held.delete(key);
    return entry && 'values' in entry ? entry : undefined;
  }

  forget(tiles: IndexBox): void {
    if (!this.isEmpty) this.lattice.forEachStored(this.held, tiles, (_, key) => this.held.delete(key));
  }

  /** One batch at a time, so that a slow GPU gathers no queue. */
  private async fetchAll(): Promise<void> {
    // Nothing can come before the running ticks end, and they compute or outdate much of what they ask for.
    await undefined;
    while (this.asked.size > 0 && this.backend.slabs) await this.fetchBatch(this.backend.slabs);
    this.fetching = undefined;
  }

  private async fetchBatch(gpu: SlabTransform): Promise<void> {
    const { held, asked } = this;
    const tiles: Vec3[] = [];
    for (const [key, at] of asked) {
      if (!this.isWanted(key)) continue;
      if (hasVoxelsNear(this.source, at, this.lattice.reach)) tiles.push(at);
      else held.set(key, this.empty);
    }
    asked.clear();
    await Promise.all(cutIntoSlabs(tiles, this.lattice.reach, gpu).map((slab) => this.fetchSlab(slab, gpu)));
    for (const key of held.keys()) {
      if (held.size <= MOST_HELD) break;
      held.delete(key);
    }
  }

  private async fetchSlab(slab: Slab, gpu: SlabTransform): Promise<void> {
    const { lattice, held, empty } = this;
    const { reach } = lattice;
    const { roots } = fixedPointFor(reach);
    const voxels = voxelsNear(this.source, slab, reach)!;
    for (const at of slab.tiles) held.set(lattice.key(...at), slab);
    await gpu.transform(voxels, reach, (result) => {
      const squares = { values: result, size: innerCorners(voxels, reach) };
      for (const [x, y, z] of slab.tiles) {
        const key = lattice.key(x, y, z);
        if (held.get(key) !== slab) continue;
        const values = new Int16Array(empty.values.length);
        const start = startOf(squares, x - slab.min[0], y - slab.min[1], z - slab.min[2]);
        const least = takeRoots(squares, start, roots, values);
        held.set(key, least === empty.least ? empty : { values, least });
      }
    });
  }
}
