import type { Box3 } from '../../math/vec3.js';

/** Square cells over a box seen from above, on the world's lattice. They are numbered row by row. */
export class Grid {
  readonly columns: number;
  readonly rows: number;
  private readonly firstColumn: number;
  private readonly firstRow: number;

  /** `cell` is an edge, m. */
  constructor(
    { min, max }: Box3,
    readonly cell: number,
  ) {
    [this.firstColumn, this.firstRow] = [Math.floor(min[0] / cell), Math.floor(min[1] / cell)];
    this.columns = Math.floor(max[0] / cell) - this.firstColumn + 1;
    this.rows = Math.floor(max[1] / cell) - this.firstRow + 1;
  }

  /** With the least edge, in whole tenths of a metre, that is at least `finest` and makes about `most` cells or fewer. */
  static over(box: Box3, finest: number, most: number): Grid {
    const [width, depth] = [0, 1].map((axis) => box.max[axis] - box.min[axis]);
    const cell = Math.max(finest, Math.sqrt((width * depth) / most), (width + depth) / most);
    return new Grid(box, Math.ceil(10 * cell - 1e-6) / 10);
  }

  get size(): number {
    return this.columns * this.rows;
  }

  /** The nearest, for a place outside the grid. */
  columnAt(x: number): number {
    return Math.max(0, Math.min(this.columns - 1, Math.floor(x / this.cell) - this.firstColumn));
  }

  rowAt(y: number): number {
    return Math.max(0, Math.min(this.rows - 1, Math.floor(y / this.cell) - this.firstRow));
  }

  cellAt(x: number, y: number): number {
    return this.rowAt(y) * this.columns + this.columnAt(x);
  }

  /** Where a column begins. */
  x(column: number): number {
    return Math.round(10 * (this.firstColumn + column) * this.cell) / 10 + 0;
  }

  y(row: number): number {
    return Math.round(10 * (this.firstRow + row) * this.cell) / 10 + 0;
  }

  /** The cells that share an edge with one. */
  beside(cell: number): number[] {
    const { columns, size } = this;
    const inRow = [cell - 1, cell + 1].filter((other) => Math.floor(other / columns) === Math.floor(cell / columns));
    return [...inRow, ...[cell - columns, cell + columns].filter((other) => other >= 0 && other < size)];
  }
}
