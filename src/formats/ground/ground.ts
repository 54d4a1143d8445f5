import { PER_METRE } from '../../field/lattice.js';
import type { Box3, Vec3 } from '../../math/vec3.js';
import type { Obstacle } from '../../world/obstacle.js';
import { Grid } from './grid.js';
import { surfaceTops } from './surface.js';

/** Narrower columns follow a slope more closely, but make more boxes. */
const COLUMNS = { narrowest: 0.4, most: 160_000, perSpacing: 2 };

/** The ground of a scan, as upright columns that are solid all the way down. */
export class Ground {
  readonly lowest: number;
  readonly highest: number;
  /** Indoors: whether there is a ceiling over a place. */
  hasCeilingAt?: (x: number, y: number) => boolean;

  private constructor(
    private readonly grid: Grid,
    private readonly tops: Float64Array,
  ) {
    this.lowest = tops.reduce((least, z) => Math.min(least, z));
    this.highest = tops.reduce((most, z) => Math.max(most, z));
  }

  static flat(z: number): Ground {
    return new Ground(new Grid({ min: [0, 0, 0], max: [0, 0, 0] }, 1), Float64Array.of(z));
  }

  /** No lower than the surface through some points of a region, and on the field's lattice. */
  static through(points: Vec3[], region: Box3): Ground {
    const area = (region.max[0] - region.min[0]) * (region.max[1] - region.min[1]);
    const spacing = Math.sqrt(area / points.length);
    const grid = Grid.over(
      region,
      Math.max(COLUMNS.narrowest, Math.min(1, spacing / COLUMNS.perSpacing)),
      COLUMNS.most,
    );
    return new Ground(
      grid,
      surfaceTops(grid, points).map((z) => Math.ceil(z * PER_METRE - 1e-4) / PER_METRE + 0),
    );
  }

  heightAt(x: number, y: number): number {
    return this.tops[this.grid.cellAt(x, y)];
  }

  /** Whether a box lies wholly in the ground. */
  buries({ min, max }: Box3): boolean {
    const { grid, tops } = this;
    for (let row = grid.rowAt(min[1] + 1e-4); row <= grid.rowAt(max[1] - 1e-4); row++) {
      for (let column = grid.columnAt(min[0] + 1e-4); column <= grid.columnAt(max[0] - 1e-4); column++) {
        if (tops[row * grid.columns + column] < max[2]) return false;
      }
    }
    return true;
  }

  /** A plane with boxes on it, one for each rectangle of equal columns. The outermost reach as far as `region`. */
  obstacles(region: Box3): Obstacle[] {
    const { grid, lowest } = this;
    const { columns, rows } = grid;
    const tops = this.tops.slice();
    const outwards = (axis: number, at: number, count: number, edge: number): number => {
      if (at === 0) return Math.min(edge, Math.floor(region.min[axis] * PER_METRE) / PER_METRE);
      return at === count ? Math.max(edge, Math.ceil(region.max[axis] * PER_METRE) / PER_METRE) : edge;
    };
    const corner = (column: number, row: number, z: number): Vec3 => [
      outwards(0, column, columns, grid.x(column)),
      outwards(1, row, rows, grid.y(row)),
      z,
    ];
    const obstacles: Obstacle[] = [{ type: 'ground', z: lowest }];
    tops.forEach((top, cell) => {
      if (top === lowest) return;
      const [column, row] = [cell % columns, Math.floor(cell / columns)];
      let [width, depth] = [1, 0];
      while (column + width < columns && tops[cell + width] === top) width++;
      const strip = (): Float64Array => tops.subarray(cell + depth * columns, cell + depth * columns + width);
      for (; row + depth < rows && strip().every((other) => other === top); depth++) strip().fill(lowest);
      const [min, max] = [corner(column, row, lowest), corner(column + width, row + depth, top)];
      obstacles.push({ type: 'box', min, max, part: 'terrain' });
    });
    return obstacles;
  }
}
