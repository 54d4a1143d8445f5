import type { RangeScan } from '../../field/sensing/range-scan.js';
import { length3, type Vec3 } from '../../math/vec3.js';

/** A scan's rays as points that have neighbours. A ray is its index in the scan's ranges. */
export class RangeGrid {
  readonly rows: number;

  constructor(
    readonly scan: RangeScan,
    readonly directions: Float64Array,
  ) {
    this.rows = scan.elevations.count;
  }

  coordinate(ray: number, axis: number): number {
    return this.scan.origin[axis] + this.scan.ranges[ray] * this.directions[3 * ray + axis];
  }

  point(ray: number): Vec3 {
    return [this.coordinate(ray, 0), this.coordinate(ray, 1), this.coordinate(ray, 2)];
  }

  /** The ray so many columns and rows on, or −1. */
  neighbour(ray: number, columns: number, rows: number): number {
    const { ranges, azimuths } = this.scan;
    const row = (ray % this.rows) + rows;
    const other = ray + columns * this.rows + rows;
    if (row < 0 || row >= this.rows) return -1;
    if (other >= 0 && other < ranges.length) return other;
    return azimuths.isComplete ? (other + ranges.length) % ranges.length : -1;
  }

  /** m */
  gap(ray: number, other: number): number {
    return length3(
      this.coordinate(other, 0) - this.coordinate(ray, 0),
      this.coordinate(other, 1) - this.coordinate(ray, 1),
      this.coordinate(other, 2) - this.coordinate(ray, 2),
    );
  }
}
