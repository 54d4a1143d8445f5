import { dot, length3, normalize, sub, type Box3, type Vec3 } from '../../math/vec3.js';
import { VOXEL, type UnseenVoxel } from '../distance-field.js';
import { PER_METRE, TILE } from '../lattice.js';
import { createChunk, rowMask } from '../occupancy.js';
import { lowestBit } from '../voxel-grid.js';
import { isNarrow, KeptScans } from './kept-scans.js';
import type { RangeScan } from './range-scan.js';
import type { RowBatch } from './row-batch.js';
import { clearOf, hiddenOf, type ScanView } from './scan-view.js';
import { rowOf, type SensedChunks } from './sensed-chunks.js';

/** What a kept scan shows this far beyond the vehicle's radius is settled, so that the way flown stays seen, m. */
const SETTLED_REACH = 2;
/** The same for every scan: round the vehicle if its view is narrow, and round its way, which each tick asks about, m. */
const GLANCE_REACH = 0.6;
const WAY_REACH = 0.25;

/** With fewer rays than this through a voxel, they are over 6 cm apart, and a branch can lie between them. */
export const SHARP_RAYS = 2.8;
/** So many scans must then agree. */
export const COARSE_SCANS = 3;

/** The `clearHeight` above the start grows at this slope, for a gentle climb. */
const CLEAR_CLIMB = 0.25;

const NO_VOXELS = createChunk();

/** Lengths are in metres. Absent: 0. */
export interface Blindness {
  /** Whether the sensor cannot be aimed. It may never get a closer look, so a coarse one needs two more to agree. */
  isFixed?: boolean;
  /** Round the first scan, how far what is out of view is taken to be free. */
  clearStart?: number;
  /** And how far above and below it. Absent: as far. */
  clearHeight?: number;
  /** −1 if a sensor looks straight down, 1 if one looks up. That way `clearHeight` is measured sideways. */
  poles?: readonly number[];
  /** The room that the vehicle keeps beyond its radius. */
  margin?: number;
  /** The room that it may want, which the field must be able to show. */
  lookout?: number;
}

/** Takes some voxels, as bits, of the row that begins at (x, y, z). False stops the walk. */
type RowVisitor = (x: number, y: number, z: number, voxels: number) => boolean;

/**
 * A voxel is seen if a kept scan shows it, or if it was settled: marked for good as the sensor passed near it. Only
 * `add` settles, so a question never changes a later answer.
 */
export class SeenSpace {
  /** By sensor. */
  private readonly rig = new Map<number, KeptScans>();
  /** All that are kept, and each sensor's last. */
  private views: ScanView[] = [];
  private latest: ScanView[] = [];
  /** The ball round the first scan, in voxels, in which what is out of view is taken to be free. */
  private blindZone = { center: [0, 0, 0] as Vec3, radius: 0 };

  constructor(
    private readonly chunks: SensedChunks,
    private readonly extent: Box3,
    private readonly vehicleRadius: number,
    private readonly blindness: Blindness,
  ) {}

  /** Those that are kept. */
  get scans(): RangeScan[] {
    return this.views.map(({ scan }) => scan);
  }

  /** `way` holds points of the vehicle's plan, about its radius apart. Returns whether the scan is from a new pose. */
  add(view: ScanView, way: readonly Vec3[]): boolean {
    const { vehicleRadius, blindness } = this;
    const { origin, centre = origin, sensor = 0 } = view.scan;
    const kept = vehicleRadius + (blindness.margin ?? 0);
    const glimpsed: number[] = [];
    const isClear = view.batchOfCentres((x, y, z, sights) => {
      const clear = clearOf(sights);
      if (clear !== 0 && this.isCoarse(view, x, y, z, clear)) glimpsed.push(x, y, z, clear);
      else this.markSeen(x, y, z, clear);
    });
    if (this.views.length === 0) {
      const radius = (blindness.clearStart ?? 0) * PER_METRE;
      this.blindZone = { center: this.chunks.lattice.toLattice(centre), radius };
    }
    if (!this.rig.has(sensor)) this.rig.set(sensor, new KeptScans());
    if (this.rig.get(sensor)!.add(view, blindness.isFixed)) this.settle(centre, vehicleRadius + SETTLED_REACH, isClear);
    else if (isNarrow(view)) this.settle(centre, kept + GLANCE_REACH, isClear);
    for (const point of way) {
      const [u, v, w] = this.chunks.lattice.toLattice(point);
      if (!view.mayShow(u - 0.5, v - 0.5, w - 0.5, (kept + WAY_REACH) * PER_METRE)) continue;
      const isHidden = hiddenOf(view.sightsOfCentres(Math.floor(u), Math.floor(v), Math.floor(w), 1)) !== 0;
      if (!isHidden) this.settle(point, kept + WAY_REACH, isClear);
    }
    const rig = [...this.rig.values()];
    this.latest = rig.map(({ recent }) => recent[0]);
    this.views = [...new Set([...this.latest, ...rig.flatMap(({ recent, older }) => [...recent, ...older])])];
    for (let i = 0; i < glimpsed.length; i += 4) {
      const [x, y, z, clear] = [glimpsed[i], glimpsed[i + 1], glimpsed[i + 2], glimpsed[i + 3]];
      this.markSeen(x, y, z, clear & ~this.unseenOf(x, y, z, clear));
    }
    // The vehicle itself fills the first ball. In the second, what hides a voxel is on the map and keeps it off.
    this.markBall(centre, vehicleRadius);
    const isInView = view.batchOfCentres((x, y, z, sights) =>
      this.markSeen(x, y, z, clearOf(sights) | hiddenOf(sights)),
    );
    this.settle(centre, kept + VOXEL, isInView);
    return this.rig.get(sensor)!.older[0] === view;
  }

  /** Takes a ball (m) to be free on other evidence. That replaces what was assumed round the start. */
  addBall(center: Vec3, radius: number): void {
    this.blindZone.radius = 0;
    this.markBall(center, radius);
  }

  /** Whether every voxel with its centre in the ball (m) is known. With `towards`, only in that half of it. */
  holdsBall(x: number, y: number, z: number, radius: number, towards?: Vec3): boolean {
    const { min, max } = this.extent;
    const isInMap =
      x - radius >= min[0] &&
      x + radius <= max[0] &&
      y - radius >= min[1] &&
      y + radius <= max[1] &&
      z - radius >= min[2] &&
      z + radius <= max[2];
    return isInMap && this.everyUnsettledRow(x, y, z, radius, this.isRowSeen, towards);
  }

  /** The same for one voxel that is not occupied. */
  holdsVoxel(x: number, y: number, z: number): boolean {
    const unsettled = (1 << (x & 15)) & ~(this.chunks.find(x >> 4, y >> 4, z >> 4)?.seen?.[rowOf(y, z)] ?? 0);
    return unsettled === 0 || this.isRowSeen(x & -TILE, y, z, unsettled);
  }

  /** The voxels that such a ball lacks. */
  unseenIn(center: Vec3, radius: number, towards?: Vec3): UnseenVoxel[] {
    const { origin } = this.chunks.lattice;
    const found: UnseenVoxel[] = [];
    const gather: RowVisitor = (first, y, z, voxels) => {
      for (let left = this.unseenOf(first, y, z, voxels); left !== 0; left &= left - 1) {
        const x = first + lowestBit(left);
        const center = [x, y, z].map((index, axis) => (index + origin[axis] + 0.5) * VOXEL) as Vec3;
        const voxel: UnseenVoxel = { center, isInView: false, ahead: -Infinity, offset: [0, 0, 0] };
        for (const view of this.latest) {
          const { origin, centre = origin, forward } = view.scan;
          const ahead = dot(normalize(sub(center, origin)), forward);
          voxel.isInView ||= hiddenOf(view.sightsOfCentres(x, y, z, 1)) !== 0;
          if (ahead > voxel.ahead) [voxel.ahead, voxel.offset] = [ahead, sub(origin, centre)];
        }
        found.push(voxel);
      }
      return true;
    };
    this.everyUnsettledRow(...center, radius, gather, towards);
    return found;
  }

  private readonly isRowSeen: RowVisitor = (x, y, z, voxels) => this.unseenOf(x, y, z, voxels) === 0;

  /** Puts the voxels of a ball (m) that are not yet known to a test, which marks those that pass. */
  private settle(center: Vec3, radius: number, test: RowBatch): void {
    this.everyUnsettledRow(
      center[0],
      center[1],
      center[2],
      radius,
      (x, y, z, voxels) => (test.add(x, y, z, voxels), true),
    );
    test.answer();
  }

  /** By the further end of some voxels of a row. */
  private isCoarse(view: ScanView, x: number, y: number, z: number, voxels: number): boolean {
    if (!this.blindness.isFixed) return false;
    const last = x + 31 - Math.clz32(voxels);
    return Math.min(view.raysThrough(x + lowestBit(voxels), y, z), view.raysThrough(last, y, z)) < SHARP_RAYS;
  }

  private markBall(center: Vec3, radius: number): void {
    this.everyUnsettledRow(...center, radius, (x, y, z, voxels) => (this.markSeen(x, y, z, voxels), true));
  }

  private markSeen(x: number, y: number, z: number, voxels: number): void {
    if (voxels !== 0) (this.chunks.at(x >> 4, y >> 4, z >> 4).seen ??= createChunk())[rowOf(y, z)] |= voxels;
  }

  /** Walks the map's voxels in a ball (m) that are neither settled nor occupied. False if the visitor stopped it. */
  private everyUnsettledRow(
    x: number,
    y: number,
    z: number,
    radius: number,
    visit: RowVisitor,
    towards?: Vec3,
  ): boolean {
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
              const row = rowOf(j, k);
              const unknown = widest & ~(seen[row] | occupied[row]);
              if (unknown === 0) continue;
              const squared = r * r - (k - w) * (k - w) - (j - v) * (j - v);
              if (squared < 0) continue;
              const half = Math.sqrt(squared);
              let low = u - half;
              let high = u + half;
              if (towards) {
                // Where the row crosses the plane through the centre.
                const across = (j - v) * towards[1] + (k - w) * towards[2];
                if (towards[0] > 0) low = Math.max(low, u - across / towards[0]);
                else if (towards[0] < 0) high = Math.min(high, u - across / towards[0]);
                else if (across < 0) continue;
                if (low > high) continue;
              }
              const asked = unknown & rowMask((Math.ceil(low) | 0) - x0, (Math.floor(high) | 0) - x0);
              if (asked !== 0 && !visit(x0, j, k, asked)) return false;
            }
          }
        }
      }
    }
    return true;
  }

  /** Those of a row's voxels that no kept scan shows, and that the blind zone does not excuse. */
  private unseenOf(x: number, y: number, z: number, voxels: number): number {
    let unseen = voxels;
    let hidden = 0;
    let once = 0;
    let twice = 0;
    for (const view of this.views) {
      const sights = view.sightsOfCentres(x, y, z, unseen);
      const clear = clearOf(sights);
      unseen &= ~(clear !== 0 && this.isCoarse(view, x, y, z, clear) ? clear & twice : clear);
      twice |= once & clear;
      once |= clear;
      if (unseen === 0) return 0;
      hidden |= hiddenOf(sights);
    }
    const { center, radius } = this.blindZone;
    const { clearHeight = Infinity, poles } = this.blindness;
    const north = y + 0.5 - center[1];
    const rise = z + 0.5 - center[2];
    for (let left = unseen & ~hidden; left !== 0; left &= left - 1) {
      const east = x + lowestBit(left) + 0.5 - center[0];
      const away = length3(east, north, rise);
      if (away >= radius) continue;
      const aside = poles?.includes(Math.sign(rise)) ? length3(east, north, 0) : Infinity;
      if (Math.min(aside, Math.max(-rise, rise - CLEAR_CLIMB * away)) < clearHeight * PER_METRE) unseen ^= left & -left;
    }
    return unseen;
  }
}
