import { clearMisses } from './clear-misses.js';
import { ExploredSpace } from './explored-space.js';
import { markHits } from './mark-hits.js';
import type { Chunk } from '../occupancy.js';
import type { RangeScan } from './range-scan.js';
import { ScanView } from './scan-view.js';
import { SeenSpace } from './seen-space.js';
import { SensedChunks } from './sensed-chunks.js';
import { VoxelMap, type MapOptions } from '../voxel-map.js';

/** A map that knows only what scans have shown it. */
export class SensedMap extends VoxelMap {
  private readonly chunks = new SensedChunks(this.lattice);
  private readonly explored = new ExploredSpace(this.lattice);
  private readonly seen: SeenSpace;
  private scans = 0;

  constructor(options: MapOptions) {
    super(options);
    this.seen = new SeenSpace(this.chunks, this.extent, options.radius);
  }

  /** Takes in a scan made at the vehicle's centre. The map keeps it for a while, so it must not be changed. */
  integrate(scan: RangeScan): void {
    const view = new ScanView(scan, this.lattice);
    markHits(this.chunks, scan);
    clearMisses(this.chunks, view, this.scans++);
    this.seen.add(view);
    this.explored.add([...scan.origin], scan.range);
    this.commit(this.chunks.takeChanges());
  }

  isSeen(x: number, y: number, z: number, radius: number): boolean {
    return this.seen.holdsBall(x, y, z, radius);
  }

  isExplored(x: number, y: number, z: number): boolean {
    return this.explored.has(x, y, z);
  }

  protected occupiedIn(x: number, y: number, z: number): Chunk | undefined {
    return this.chunks.occupiedIn(x, y, z);
  }
}
