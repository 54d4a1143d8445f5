import { sin } from '../../math/portable.js';
import { distance, dot, length3, type Box3, type Vec3 } from '../../math/vec3.js';
import { PER_METRE, TILE } from '../lattice.js';
import { createChunk, rowMask } from '../occupancy.js';
import type { RangeScan } from './range-scan.js';
import type { ScanView } from './scan-view.js';
import type { SensedChunks } from './sensed-chunks.js';
import { lowestBit } from '../voxel-grid.js';

/** How many of the latest scans are kept, and how many older ones from other poses. */
const RECENT_SCANS = 6;
const OLDER_SCANS = 12;
/** An older scan is kept once the sensor has moved this far (m), or turned until its axes' dot product is this. */
const NEW_PLACE = 0.75;
const NEW_HEADING = 0.9;
/** What a kept scan shows this far beyond the vehicle's radius is settled, so that the way flown stays seen, m. */
const SETTLED_REACH = 2;
/** What the blind zone allows for beyond the vehicle's radius, and the furthest it reaches beyond it, m. */
const BLIND_SLACK = 0.15;
const MOST_BLIND = 2;

const NO_VOXELS = createChunk();

/** How far a ball must move before a view this wide (rad) from its centre holds all of it, even somewhat off its axis, m. */
export const blindDistanceFor = (width: number, radius: number): number =>
  Math.min(radius + MOST_BLIND, (radius + BLIND_SLACK) / sin(0.375 * width));

/** Each is in metres. Absent: it follows from the width of the scans. */
export interface Blindness {
  /** See `blindDistanceFor`. */
  blindDistance?: number;
  /** Round the first scan, how far what is out of view is taken to be free. Absent: the blind distance. */
  clearStart?: number;
}

function blindDistanceIn({ azimuths, elevations }: RangeScan, radius: number): number {
  if (azimuths.isComplete && elevations.isComplete) return 0;
  const narrowest = Math.min(azimuths.step * azimuths.count, elevations.step * elevations.count);
  return blindDistanceFor(narrowest, radius);
}

/** Takes some voxels, as bits, of the row that begins at (x, y, z). False stops the walk. */
type RowVisitor = (x: number, y: number, z: number, voxels: number) => boolean;

/**
 * A voxel is seen if a kept scan shows it, or if it was settled: marked for good as the sensor passed near it. Only
 * `add` settles, so a question never changes a later answer.
 */
export class SeenSpace {
  /** Newest first. */
  private recent: ScanView[] = [];
  private older: ScanView[] = [];
  private views: ScanView[] = [];
  private unsettledScans = 0;
  /** The ball round the first scan, in voxels, in which what is out of view is taken to be free. */
  private blindZone = { center: [0, 0, 0] as Vec3, radius: 0 };

  constructor(
    private readonly chunks: SensedChunks,
    private readonly extent: Box3,
    private readonly vehicleRadius: number,
    private readonly blindness: Blindness,
  ) {}

  add(view: ScanView): void {
    const { origin, forward } = view.scan;
    const blind = this.blindness.blindDistance ?? blindDistanceIn(view.scan, this.vehicleRadius);
    if (this.views.length === 0) {
      const radius = (this.blindness.clearStart ?? blind) * PER_METRE;
      this.blindZone = { center: this.chunks.lattice.toLattice(origin), radius };
    }
    const last = this.older.at(0)?.scan;
    const hasTurned = last && blind > 0 && dot(forward, last.forward) < NEW_HEADING;
    const isNewPose = !last || hasTurned || distance(origin, last.origin) > NEW_PLACE;
    // A narrow sensor saw its surroundings only on the way here: settle them before those scans are dropped.
    // One that tilts may have seen them in a single scan, and stop before its next new pose.
    const isOverdue = this.blindness.blindDistance !== undefined && ++this.unsettledScans >= RECENT_SCANS;
    if ((isNewPose || isOverdue) && last && blind > 0) {
      this.settle(origin, blind, (x, y, z) => this.wasSeen(x, y, z));
      this.unsettledScans = 0;
    }
    if (isNewPose) {
      this.settle(origin, this.vehicleRadius + SETTLED_REACH, (x, y, z) => view.sightOfCentre(x, y, z) === 'clear');
      this.older = [view, ...this.older.slice(0, OLDER_SCANS - 1)];
    }
    this.recent = [view, ...this.recent.slice(0, RECENT_SCANS - 1)];
    this.views = [...new Set([...this.recent, ...this.older])];
    // The vehicle itself fills this ball.
    this.settle(origin, this.vehicleRadius, () => true);
  }

  /** Whether every voxel with its centre in the ball (m) is known. */
  holdsBall(x: number, y: number, z: number, radius: number): boolean {
    const { min, max } = this.extent;
    const isInMap =
      x - radius >= min[0] &&
      x + radius <= max[0] &&
      y - radius >= min[1] &&
      y + radius <= max[1] &&
      z - radius >= min[2] &&
      z + radius <= max[2];
    return isInMap && this.everyUnsettledRow(x, y, z, radius, this.isRowSeen);
  }

  private readonly isRowSeen: RowVisitor = (x, y, z, voxels) => {
    for (let left = voxels; left !== 0; left &= left - 1) if (!this.wasSeen(x + lowestBit(left), y, z)) return false;
    return true;
  };

  /** Marks the voxels of a ball (m) that pass the test as seen for good. */
  private settle(center: Vec3, radius: number, isFree: (x: number, y: number, z: number) => boolean): void {
    this.everyUnsettledRow(...center, radius, (x, y, z, voxels) => {
      let free = 0;
      for (let left = voxels; left !== 0; left &= left - 1) if (isFree(x + lowestBit(left), y, z)) free |= left & -left;
      if (free !== 0)
        (this.chunks.at(x >> 4, y >> 4, z >> 4).seen ??= createChunk())[((z & 15) << 4) | (y & 15)] |= free;
      return true;
    });
  }

  /** Walks the map's voxels in a ball (m) that are neither settled nor occupied. False if the visitor stopped it. */
  private everyUnsettledRow(x: number, y: number, z: number, radius: number, visit: RowVisitor): boolean {
    const { origin, voxels } = this.chunks.lattice;
    // In voxels, with their centres on whole numbers.
    const u = x * PER_METRE - origin[0] - 0.5;
    const v = y * PER_METRE - origin[1] - 0.5;
    const w = z * PER_METRE - origin[2] - 0.5;
    const r = radius * PER_METRE;
    const { min, max } = voxels;
    const firstX = Math.max(min[0], Math.ceil(u - r)) | 0;
    const firstY = Math.max(min[1], Math.ceil(v - r)) | 0;
    const firstZ = Math.max(min[2], Math.ceil(w - r)) | 0;
    const lastX = Math.min(max[0], Math.floor(u + r)) | 0;
    const lastY = Math.min(max[1], Math.floor(v + r)) | 0;
    const lastZ = Math.min(max[2], Math.floor(w + r)) | 0;
    for (let z0 = firstZ & -TILE; z0 <= lastZ; z0 += TILE) {
      for (let y0 = firstY & -TILE; y0 <= lastY; y0 += TILE) {
        for (let x0 = firstX & -TILE; x0 <= lastX; x0 += TILE) {
          const chunk = this.chunks.find(x0 >> 4, y0 >> 4, z0 >> 4);
          const seen = chunk?.seen ?? NO_VOXELS;
          const occupied = chunk?.occupied ?? NO_VOXELS;
          const widest = rowMask(firstX - x0, lastX - x0);
          for (let k = Math.max(firstZ, z0), endZ = Math.min(lastZ, z0 + 15); k <= endZ; k++) {
            for (let j = Math.max(firstY, y0), endY = Math.min(lastY, y0 + 15); j <= endY; j++) {
              const row = ((k & 15) << 4) | (j & 15);
              const unknown = widest & ~(seen[row] | occupied[row]);
              const squared = r * r - (k - w) * (k - w) - (j - v) * (j - v);
              if (unknown === 0 || squared < 0) continue;
              const half = Math.sqrt(squared);
              const asked = unknown & rowMask(Math.ceil(u - half) - x0, Math.floor(u + half) - x0);
              if (asked !== 0 && !visit(x0, j, k, asked)) return false;
            }
          }
        }
      }
    }
    return true;
  }

  private wasSeen(x: number, y: number, z: number): boolean {
    let wasInView = false;
    for (const view of this.views) {
      const sight = view.sightOfCentre(x, y, z);
      if (sight === 'clear') return true;
      wasInView ||= sight === 'hidden';
    }
    const { center, radius } = this.blindZone;
    return !wasInView && length3(x + 0.5 - center[0], y + 0.5 - center[1], z + 0.5 - center[2]) < radius;
  }
}
