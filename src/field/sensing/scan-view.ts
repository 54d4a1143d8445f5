import { cos } from '../../math/portable.js';
import { sub } from '../../math/vec3.js';
import { VOXEL } from '../distance-field.js';
import type { Lattice } from '../lattice.js';
import { roughAtan2, type RangeScan } from './range-scan.js';

/** The radius of the ball round a voxel, m. */
const VOXEL_RADIUS = (Math.sqrt(3) / 2) * VOXEL;

/** What a scan says of a voxel. */
export type Sight = 'out-of-view' | 'hidden' | 'clear';

/** Answers questions about voxels by projecting them into a scan, so that no ray is ever marched. */
export class ScanView {
  /** The distance (m), column and row of the voxel last projected. */
  private readonly scratchProjection = new Float64Array(3);
  /** The sensor's position, in voxels from the centre of voxel (0, 0, 0). */
  private readonly origin: Float64Array;
  /** Outside the cone round a camera's view, a voxel lies fewer voxels ahead than this for each metre away. */
  private readonly leastAhead: number;

  constructor(
    readonly scan: RangeScan,
    lattice: Lattice,
  ) {
    this.origin = Float64Array.from(sub(lattice.toLattice(scan.origin), [0.5, 0.5, 0.5]));
    const [wide, high] = [scan.azimuths, scan.elevations].map(({ first, step, count }) =>
      Math.max(Math.abs(first), Math.abs(first + step * count)),
    );
    this.leastAhead = wide < Math.PI / 2 && high < Math.PI / 2 ? (cos(wide) * cos(high)) / VOXEL : -2 / VOXEL;
  }

  /** Clear if the four rays round the voxel's centre all get that far, give or take their noise. */
  sightOfCentre(x: number, y: number, z: number): Sight {
    if (!this.project(x, y, z)) return 'out-of-view';
    const { scratchProjection: projected } = this;
    const column = Math.floor(projected[1]);
    const row = Math.floor(projected[2]);
    projected[0] -= Math.min(this.scan.maxError, VOXEL / 2);
    return this.sightThrough(column, column + 1, row, row + 1);
  }

  /** Clear if every ray through the voxel, and the ring of rays round those, surely ends beyond it. */
  sightOfWhole(x: number, y: number, z: number): Sight {
    if (!this.project(x, y, z)) return 'out-of-view';
    const { scratchProjection: projected, scan } = this;
    const { azimuths, elevations } = scan;
    const distance = projected[0];
    projected[0] += VOXEL_RADIUS + scan.maxError;
    if (projected[0] > scan.range) return 'out-of-view';
    const halfAngle = VOXEL_RADIUS / Math.max(distance, VOXEL_RADIUS);
    // Columns crowd together towards the poles, as the cosine of the elevation, which this stays below.
    const elevation = elevations.first + projected[2] * elevations.step;
    const crowding = Math.max(1 - 0.405285 * elevation * elevation - 0.06, halfAngle / Math.PI);
    const halfColumns = halfAngle / (crowding * azimuths.step);
    const halfRows = halfAngle / elevations.step;
    return this.sightThrough(
      Math.floor(projected[1] - halfColumns),
      Math.ceil(projected[1] + halfColumns),
      Math.floor(projected[2] - halfRows),
      Math.ceil(projected[2] + halfRows),
    );
  }

  /** About how many rays of the scan pass through the voxel. */
  raysThrough(x: number, y: number, z: number): number {
    const { origin, scan } = this;
    const dx = x - origin[0];
    const dy = y - origin[1];
    const dz = z - origin[2];
    return 1 / ((dx * dx + dy * dy + dz * dz) * scan.azimuths.step * scan.elevations.step);
  }

  /** False if the voxel's centre is out of range, or far out of view. */
  private project(x: number, y: number, z: number): boolean {
    const { origin, scratchProjection: projected } = this;
    const { forward, left, up, azimuths, elevations, range } = this.scan;
    const dx = x - origin[0];
    const dy = y - origin[1];
    const dz = z - origin[2];
    projected[0] = VOXEL * Math.sqrt(dx * dx + dy * dy + dz * dz);
    if (projected[0] > range) return false;
    const ahead = dx * forward[0] + dy * forward[1] + dz * forward[2];
    if (ahead < this.leastAhead * projected[0]) return false;
    const aside = dx * left[0] + dy * left[1] + dz * left[2];
    const above = dx * up[0] + dy * up[1] + dz * up[2];
    projected[1] = (roughAtan2(aside, ahead) - azimuths.first) / azimuths.step;
    projected[2] = (roughAtan2(above, Math.sqrt(ahead * ahead + aside * aside)) - elevations.first) / elevations.step;
    return true;
  }

  /** Whether the rays of a rectangle all reach the projected distance. At least half must have given a reading. */
  private sightThrough(firstColumn: number, lastColumn: number, firstRow: number, lastRow: number): Sight {
    const { azimuths, elevations, ranges } = this.scan;
    const columns = azimuths.count;
    const rows = elevations.count;
    if (!azimuths.isComplete && (firstColumn < 0 || lastColumn >= columns)) return 'out-of-view';
    if (!elevations.isComplete && (firstRow < 0 || lastRow >= rows)) return 'out-of-view';
    const distance = this.scratchProjection[0];
    const low = Math.min(rows - 1, Math.max(0, firstRow));
    const high = Math.max(0, Math.min(rows - 1, lastRow));
    const { hasDropouts } = this.scan;
    let majority = 0;
    for (let column = firstColumn; column <= lastColumn; column++) {
      const start = rows * (column < 0 ? column + columns : column >= columns ? column - columns : column);
      for (let row = low; row <= high; row++) if (ranges[start + row] < distance) return 'hidden';
      if (hasDropouts) for (let row = low; row <= high; row++) majority += Number.isNaN(ranges[start + row]) ? -1 : 1;
    }
    return majority < 0 ? 'out-of-view' : 'clear';
  }
}
