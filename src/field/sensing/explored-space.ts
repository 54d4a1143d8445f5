import { clamp, distance, growBox, length3, type Vec3 } from '../../math/vec3.js';
import { forEachIndex, PER_METRE, TILE, type Lattice } from '../lattice.js';

/** The most cells that span the sensor's range. */
const CELLS_IN_RANGE = 16;

/** The coarse cells that the sensor's range has reached, whatever was in the way. */
export class ExploredSpace {
  private readonly cells = new Set<number>();
  /** A cell's edge in voxels, set by the first scan. */
  private cell = 0;
  /** The ball last added, m. It is half a cell wider than the range, so that it serves for several scans. */
  private ball = { center: [0, 0, 0] as Vec3, radius: 0 };

  constructor(private readonly lattice: Lattice) {}

  add(center: Vec3, range: number): void {
    if (distance(center, this.ball.center) + range <= this.ball.radius) return;
    const { lattice } = this;
    const cell = (this.cell ||= TILE * Math.ceil((range * PER_METRE) / (TILE * CELLS_IN_RANGE)));
    const radius = range + cell / PER_METRE / 2;
    this.ball = { center, radius };
    const { min, max } = lattice.voxelsIn(growBox({ min: center, max: center }, radius));
    const toCells = (voxel: Vec3): Vec3 => voxel.map((x) => Math.floor(x / cell)) as Vec3;
    const [u, v, w] = lattice.toLattice(center).map((x) => x / cell - 0.5);
    const reach = (radius * PER_METRE) / cell + Math.sqrt(3) / 2;
    forEachIndex({ min: toCells(min), max: toCells(max) }, (x, y, z) => {
      if (length3(x - u, y - v, z - w) <= reach) this.cells.add(lattice.key(x, y, z));
    });
  }

  /** Points beyond the map take the answer at its edge. */
  has(x: number, y: number, z: number): boolean {
    return this.cells.has(this.lattice.key(this.cellAlong(0, x), this.cellAlong(1, y), this.cellAlong(2, z)));
  }

  private cellAlong(axis: number, x: number): number {
    const { origin, voxels } = this.lattice;
    return Math.floor(clamp(x * PER_METRE - origin[axis], voxels.min[axis], voxels.max[axis]) / this.cell);
  }
}
