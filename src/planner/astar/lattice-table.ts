/** Numbers per entry of `LatticeTable.cells`: i, j, k and the parent entry. */
export const CELL = 4;

/** The voxel corners that a search has met, found by their indices. It grows as needed. */
export class LatticeTable {
  count = 0;
  cells = new Int32Array(CELL * 512);
  /** For each entry: the length of the best way to it, and its room (m). */
  values = new Float64Array(2 * 512);
  /** Open addressing; an entry's number plus one. */
  private slots = new Int32Array(2048);

  /** The entry for a corner. A new one has no way to it yet, and NaN for its room. */
  entry(i: number, j: number, k: number): number {
    const slot = this.slotOf(i, j, k);
    if (this.slots[slot] !== 0) return this.slots[slot] - 1;
    const entry = this.count++;
    this.slots[slot] = entry + 1;
    this.cells[CELL * entry] = i;
    this.cells[CELL * entry + 1] = j;
    this.cells[CELL * entry + 2] = k;
    this.values[2 * entry] = Infinity;
    this.values[2 * entry + 1] = NaN;
    if (2 * this.count === this.values.length) this.grow();
    return entry;
  }

  private slotOf(i: number, j: number, k: number): number {
    const { slots, cells } = this;
    const mixed = Math.imul(i, 0x2c1b3c6d) ^ Math.imul(j, 0x297a2d39) ^ Math.imul(k, 0x61c88647);
    for (let slot = (mixed ^ (mixed >>> 15)) & (slots.length - 1); ; slot = (slot + 1) & (slots.length - 1)) {
      const at = CELL * (slots[slot] - 1);
      if (at < 0 || (cells[at] === i && cells[at + 1] === j && cells[at + 2] === k)) return slot;
    }
  }

  private grow(): void {
    const { cells, values } = this;
    this.cells = new Int32Array(2 * cells.length);
    this.cells.set(cells);
    this.values = new Float64Array(2 * values.length);
    this.values.set(values);
    this.slots = new Int32Array(2 * this.slots.length);
    for (let entry = 0, at = 0; entry < this.count; entry++, at += CELL) {
      this.slots[this.slotOf(cells[at], cells[at + 1], cells[at + 2])] = entry + 1;
    }
  }
}
