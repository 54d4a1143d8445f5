/** A symmetric positive definite system whose rows each begin at some column, as a chain of edges gives. */
export class SkylineSystem {
  size = 0;
  /** The lower triangle: entry (row, column) is at `rowOffset[row] + column`. */
  values = new Float64Array(0);
  rowOffset = new Int32Array(0);
  private firstColumn = new Int32Array(0);
  private factor = new Float64Array(0);
  private stored = 0;

  reshape(firstColumn: readonly number[]): void {
    this.size = firstColumn.length;
    if (this.rowOffset.length < this.size) {
      this.rowOffset = new Int32Array(2 * this.size);
      this.firstColumn = new Int32Array(2 * this.size);
    }
    this.stored = 0;
    for (let row = 0; row < this.size; row++) {
      this.firstColumn[row] = firstColumn[row];
      this.rowOffset[row] = this.stored - firstColumn[row];
      this.stored += row - firstColumn[row] + 1;
    }
    if (this.values.length < this.stored) {
      this.values = new Float64Array(2 * this.stored);
      this.factor = new Float64Array(2 * this.stored);
    }
  }

  clear(): void {
    this.values.fill(0, 0, this.stored);
  }

  /** Solves A·x = b by Cholesky's method. False if A is not positive definite. */
  solve(b: Float64Array, x: Float64Array): boolean {
    const { size, values, factor, rowOffset, firstColumn } = this;
    for (let row = 0; row < size; row++) {
      const offset = rowOffset[row];
      const first = firstColumn[row];
      let pivot = values[offset + row];
      let rest = b[row];
      for (let column = first; column < row; column++) {
        const other = rowOffset[column];
        let sum = values[offset + column];
        for (let k = Math.max(first, firstColumn[column]); k < column; k++)
          sum -= factor[offset + k] * factor[other + k];
        // The factor's diagonal is stored inverted.
        sum *= factor[other + column];
        factor[offset + column] = sum;
        pivot -= sum * sum;
        rest -= sum * x[column];
      }
      if (!(pivot > 0)) return false;
      factor[offset + row] = 1 / Math.sqrt(pivot);
      x[row] = rest * factor[offset + row];
    }
    for (let row = size - 1; row >= 0; row--) {
      const offset = rowOffset[row];
      const value = (x[row] *= factor[offset + row]);
      for (let column = firstColumn[row]; column < row; column++) x[column] -= factor[offset + column] * value;
    }
    return true;
  }
}
