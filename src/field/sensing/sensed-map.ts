import { add, distance, scale, type Box3, type Vec3 } from '../../math/vec3.js';
import { boxAround } from '../../world/geometry.js';
import type { Shape } from '../../world/obstacle.js';
import { VOXEL, type Extent, type UnseenVoxel } from '../distance-field.js';
import { TILE, tilesHolding } from '../lattice.js';
import type { Chunk } from '../occupancy.js';
import { lowestBit } from '../voxel-grid.js';
import { VoxelMap, type MapOptions } from '../voxel-map.js';
import { clearMisses, clearTrail } from './clear-misses.js';
import { ExploredSpace } from './explored-space.js';
import { HitBoxes } from './hit-boxes.js';
import { markHits } from './mark-hits.js';
import { nearHits } from './near-hits.js';
import { presumeSurfaces, withdrawPresumed } from './presumed-surfaces.js';
import type { RangeScan } from './range-scan.js';
import { ScanView } from './scan-view.js';
import { SeenSpace, type Blindness } from './seen-space.js';
import type { SensedChunk } from './sensed-chunk.js';
import { SensedChunks } from './sensed-chunks.js';

/** What movers would leave in the map. */
export interface Exclusions {
  /** The rays of this scan that ended on one. */
  rays: readonly number[];
  /** Where one has been before it was known to move. */
  trails: readonly Box3[];
}

/** A map that knows only what scans have shown it. */
export class SensedMap extends VoxelMap {
  readonly grain = TILE;
  private readonly chunks = new SensedChunks(this.lattice);
  private readonly explored = new ExploredSpace(this.lattice);
  private readonly seen: SeenSpace;
  private readonly hitBoxes = new HitBoxes(() => this.seen.scans);
  /** The number of each sensor's last scan. */
  private readonly scans: number[] = [];

  private isPresuming = false;

  constructor(private readonly options: MapOptions & Blindness) {
    super(options);
    this.seen = new SeenSpace(this.chunks, this.extent, options.radius, options);
  }

  /**
   * Takes in a scan. The map keeps it for a while, so it must not be changed. What it shows
   * round the points of `way` stays seen for good.
   */
  integrate(scan: RangeScan, exclusions?: Exclusions, way: readonly Vec3[] = []): void {
    const view = new ScanView(scan, this.lattice);
    markHits(this.chunks, scan, exclusions?.rays);
    for (const trail of exclusions?.trails ?? []) clearTrail(this.chunks, view, trail);
    const { sensor = 0 } = scan;
    clearMisses(this.chunks, view, (this.scans[sensor] = (this.scans[sensor] ?? -1) + 1));
    const isNew = this.seen.add(view, way);
    const { bounds, radius, margin = 0 } = this.options;
    if (isNew && this.isPresuming) presumeSurfaces(this.chunks, this.seen, scan, bounds, radius + margin);
    this.explored.add([...scan.origin], scan.range);
    const grown = this.hitBoxes.add(scan).map((box) => this.lattice.voxelsIn(box));
    this.commit(this.chunks.takeChanges(), grown);
  }

  /** Makes occupied voxels unknown again: all, or those that had been seen to be free. */
  forget(which: 'all' | 'arrivals'): void {
    const { chunks } = this;
    chunks.forEachIn(tilesHolding(this.lattice.voxels), (chunk) => {
      if (chunk.occupiedCount === 0) return;
      chunks.opened(chunk).occupied.forEach((occupied, row) => {
        const forgotten = occupied & (which === 'all' ? 0xffff : (chunk.seen?.[row] ?? 0));
        for (let left = forgotten; left !== 0; left &= left - 1) chunks.forget(chunk, row, lowestBit(left));
      });
    });
    this.commit(chunks.takeChanges());
  }

  setPresuming(isOn: boolean): void {
    if (this.isPresuming && !isOn) {
      withdrawPresumed(this.chunks);
      this.commit(this.chunks.takeChanges());
    }
    this.isPresuming = isOn;
  }

  /** Takes in a ball that a range finder has found free. */
  addFreeBall(center: Vec3, radius: number): void {
    this.seen.addBall(center, radius);
  }

  isSeen(x: number, y: number, z: number, radius: number, towards?: Vec3): boolean {
    return this.seen.holdsBall(x, y, z, radius, towards);
  }

  unseenIn(center: Vec3, radius: number, towards?: Vec3): UnseenVoxel[] {
    return this.seen.unseenIn(center, radius, towards);
  }

  shapesIn(box: Box3): readonly Shape[] {
    return this.hitBoxes.shapesOf(this.occupiedVoxels(box));
  }

  hitsNear(center: Vec3, radius: number): Vec3[] | undefined {
    const { scans } = this.seen;
    if (scans.length === 0 || distance(scans[0].origin, center) > radius / 2) return undefined;
    const hits = nearHits(scans, center, radius);
    // A voxel that these scans do not explain was hit earlier, or is presumed.
    const centres = this.occupiedVoxels(boxAround([center], radius));
    const voxels = Array.from(
      { length: centres.length / 3 },
      (_, i) => [...centres.subarray(3 * i, 3 * i + 3)] as Vec3,
    );
    return hits.concat(voxels.filter((voxel) => hits.every((hit) => distance(hit, voxel) > 1.5 * VOXEL)));
  }

  isExplored(x: number, y: number, z: number): boolean {
    return this.explored.has(x, y, z);
  }

  /** One for each chunk. */
  extentsIn({ min, max }: Box3, most: number): Extent[] | undefined {
    const { lattice } = this;
    const voxels = lattice.voxelsIn({ min: scale(min, VOXEL), max: scale(max, VOXEL) });
    const found: SensedChunk[] = [];
    this.chunks.forEachIn(tilesHolding(voxels), (chunk) => {
      if (chunk.occupiedCount > 0 && found.length <= most) found.push(chunk);
    });
    if (found.length > most) return undefined;
    return found.map((chunk) => {
      const { min, max } = this.chunks.opened(chunk).occupiedCorners();
      return { min: add(min, lattice.origin), max: add(max, lattice.origin), isSolid: false, distanceTo: undefined };
    });
  }

  protected occupiedIn(x: number, y: number, z: number): Chunk | undefined {
    return this.chunks.occupiedIn(x, y, z);
  }
}
