// The floor under the drone and the ceiling over it, as far as the map has them.
import { VOXEL, type WorldMap } from '../../field/distance-field.js';
import { cos, sin } from '../../math/portable.js';
import type { Vec3 } from '../../math/vec3.js';
import { WORK, type Meter } from '../meter.js';
import type { FreeSpace } from './free-space.js';
import { CEILING, TALLEST_HEAD } from './tuning.js';

export class Storey {
  /** How far above a floor the drone's centre clears the heads on it, m. */
  readonly headroom: number;

  /** `kept` is the vehicle's radius and margin, m. */
  constructor(
    private readonly space: FreeSpace,
    private readonly map: WorldMap,
    private readonly meter: Meter,
    private readonly kept: number,
  ) {
    this.headroom = TALLEST_HEAD + kept;
  }

  /** The height from which the drone clears the heads of those under some points, m. */
  overHeads(points: readonly Vec3[]): number {
    return this.floorUnder(points, CEILING.highest) + this.headroom;
  }

  /** Whether what is over a point keeps the drone under a height there. */
  keepsUnder(point: Vec3, height: number): boolean {
    return point[2] < height && this.surfaceFrom(point, 1, height + this.kept - point[2]) !== undefined;
  }

  /**
   * The height of what people would walk on under some points, looked for so far down (m). What lies under only some of
   * them is a branch or a table. The floor of the bounds stands in for one that has not been seen.
   */
  floorUnder(points: readonly Vec3[], depth: number): number {
    const lowest = this.space.innerBounds.min[2];
    return Math.min(
      ...points.map((point) => this.surfaceFrom(point, -1, Math.min(depth, point[2] - lowest)) ?? lowest),
    );
  }

  /** Whether a level ceiling has been seen over most of a ring round a place. A wall or a stair opening may hide some. */
  isCeiled([x, y, z]: Vec3): boolean {
    const { ring, points, agreeing, highest } = CEILING;
    const heights = Array.from({ length: points }, (_, i) => (2 * Math.PI * i) / points).flatMap((angle) => {
      const [u, v] = [x + ring * cos(angle), y + ring * sin(angle)];
      const height = this.surfaceFrom([u, v, z], 1, highest) ?? z;
      return height > z + VOXEL && this.map.isSeen(u, v, height - 2 * VOXEL, VOXEL) ? height : [];
    });
    return heights.some(
      (height) => heights.filter((other) => Math.abs(other - height - VOXEL / 2) < VOXEL).length >= agreeing,
    );
  }

  /** The height of the first surface within a length (m) straight up or down. */
  private surfaceFrom([x, y, z]: Vec3, side: 1 | -1, length: number): number | undefined {
    for (let along = 0; along < length;) {
      this.meter.add(WORK.fieldQuery);
      const free = this.space.voxels.distance(x, y, z + side * along);
      along += free;
      if (free < VOXEL) return VOXEL * Math.round((z + side * along) / VOXEL);
    }
    return undefined;
  }
}
