// What a cloud holds above each cell of a grid.
import type { Vec3 } from '../../math/vec3.js';
import type { Grid } from './grid.js';

/** Shows `visit` each point, in the level's frame. */
export type Points = (visit: (x: number, y: number, z: number) => void) => void;

/** A ceiling is at least this far above the floor, and this level from one cell to the next, m. */
const [LEAST_HEADROOM, CEILING_STEP] = [1.8, 0.15];

export class Layers {
  /** x, y, z of each cell's lowest point. */
  private readonly lowest: Float64Array;
  private readonly highest: Float64Array;
  /** Those that hold a point. */
  readonly cells: number[] = [];

  constructor(
    readonly grid: Grid,
    points: Points,
  ) {
    const lowest = (this.lowest = new Float64Array(3 * grid.size).fill(Infinity));
    const highest = (this.highest = new Float64Array(grid.size).fill(-Infinity));
    points((x, y, z) => {
      const cell = grid.cellAt(x, y);
      if (z > highest[cell]) highest[cell] = z;
      if (z < lowest[3 * cell + 2]) lowest.set([x, y, z], 3 * cell);
    });
    highest.forEach((z, cell) => z > -Infinity && this.cells.push(cell));
  }

  lowestIn(cell: number): Vec3 {
    return [this.lowest[3 * cell], this.lowest[3 * cell + 1], this.lowest[3 * cell + 2]];
  }

  /** Whether a cell holds something a storey above its lowest point. */
  isCovered(cell: number): boolean {
    return this.highest[cell] - this.lowest[3 * cell + 2] >= LEAST_HEADROOM;
  }

  /** Whether that something is level, as a ceiling is and a canopy is not. */
  hasCeiling(cell: number): boolean {
    const isLevel = (other: number): boolean => Math.abs(this.highest[other] - this.highest[cell]) <= CEILING_STEP;
    return this.isCovered(cell) && this.grid.beside(cell).filter(isLevel).length >= 3;
  }
}
