import { roughAtan2, type RangeScan } from '../../field/sensing/range-scan.js';
import type { Vec3 } from '../../math/vec3.js';

/**
 * What earlier scans say of a point that the latest one has hit. One of them saw through it, so it has `ARRIVED`;
 * the oldest saw a surface there too, so it is `STILL`; or it is `NEW` to the view.
 */
export const [NEW, STILL, ARRIVED] = [1, 2, 3];

/** The ages of the scans that are compared, s. The old one shows slow movers, the young one those just come in range. */
const AGES = [1, 0.45, 0.16];
/** A slow mover overlaps its place in a scan younger than this, which so cannot show that anything is still, s. */
const SETTLED = 0.9;
/** How far a corner or a curve can stick out between four rays, as a share of their spacing. */
const BULGE = 0.7;

/** The scans of the last second, as range images into which a point can be projected. */
export class ScanHistory {
  /** How far apart the rays were at the point last compared, m. */
  private spacing = 0.5;
  private kept: { scan: RangeScan; time: number }[] = [];
  private compared: { scan: RangeScan; isSettled: boolean }[] = [];

  /** Chooses the scans that this one is compared with, and keeps it. */
  advance(scan: RangeScan, time: number): void {
    // At first no scan is old enough, and the oldest stands in.
    const chosen = AGES.flatMap((age) => this.kept.findLast((old) => time - old.time >= age) ?? this.kept.slice(0, 1));
    this.compared = [...new Set(chosen)].map((old) => ({ scan: old.scan, isSettled: time - old.time >= SETTLED }));
    const oldest = this.kept.findLastIndex((old) => time - old.time >= AGES[0]);
    this.kept = [...this.kept.slice(Math.max(0, oldest)), { scan, time }];
  }

  verdict(x: number, y: number, z: number): number {
    for (let i = 0; i < this.compared.length; i++) {
      const verdict = this.compare(this.compared[i].scan, x, y, z);
      if (verdict === ARRIVED || (verdict === STILL && this.compared[i].isSettled)) return verdict;
    }
    return NEW;
  }

  /** Whether the latest scan shows that nothing is at a point. */
  seesThrough([x, y, z]: Vec3): boolean {
    return this.compare(this.kept.at(-1)!.scan, x, y, z) === ARRIVED;
  }

  /** The finest spacing of rays among the scans that saw through a point, m. */
  spacingThrough(x: number, y: number, z: number): number {
    return Math.min(
      ...this.compared.map(({ scan }) => (this.compare(scan, x, y, z) === ARRIVED ? this.spacing : Infinity)),
    );
  }

  /** By the four rays round the point. */
  private compare(scan: RangeScan, x: number, y: number, z: number): number {
    const { origin, forward, left, up, azimuths, elevations, ranges } = scan;
    const dx = x - origin[0];
    const dy = y - origin[1];
    const dz = z - origin[2];
    const away = Math.sqrt(dx * dx + dy * dy + dz * dz);
    const spacing = away * Math.max(azimuths.step, elevations.step);
    const margin = 2 * scan.maxError + BULGE * spacing + 0.01;
    if (away + margin > scan.range) return NEW;
    const ahead = dx * forward[0] + dy * forward[1] + dz * forward[2];
    const aside = dx * left[0] + dy * left[1] + dz * left[2];
    const above = dx * up[0] + dy * up[1] + dz * up[2];
    const rise = roughAtan2(above, Math.sqrt(ahead * ahead + aside * aside));
    const row = Math.floor((rise - elevations.first) / elevations.step);
    const column = Math.floor((roughAtan2(aside, ahead) - azimuths.first) / azimuths.step);
    const columns = azimuths.count;
    if (row < 0 || row + 1 >= elevations.count) return NEW;
    if (!azimuths.isComplete && (column < 0 || column + 1 >= columns)) return NEW;
    let nearest = Infinity;
    let furthest = 0;
    for (let corner = 0; corner < 4; corner++) {
      const range = ranges[((column + columns + (corner >> 1)) % columns) * elevations.count + row + (corner & 1)];
      if (range < nearest) nearest = range;
      if (range > furthest && range < Infinity) furthest = range;
    }
    this.spacing = spacing;
    return nearest > away + margin ? ARRIVED : away <= furthest + margin ? STILL : NEW;
  }
}
