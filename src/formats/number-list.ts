/** A list that grows past the length at which an engine's own arrays fail. */
export class NumberList {
  length = 0;
  private values = new Float64Array(1024);

  get all(): Float64Array {
    return this.values.subarray(0, this.length);
  }

  push(value: number): void {
    if (this.length === this.values.length) {
      const full = this.values;
      this.values = new Float64Array(2 * full.length);
      this.values.set(full);
    }
    this.values[this.length++] = value;
  }
}
