import { kernelMemory, Region } from './scan-kernel.js';

/** Takes some voxels, as bits, of the row that begins at (x, y, z), or what a scan says of them. */
export type RowTaker = (x: number, y: number, z: number, bits: number) => void;

/** A batch is answered when it has this many rows, at the latest. */
const MOST_ROWS = 1024;

const region = new Region();

/** Rows of voxels that a scan is asked about together, which is several times quicker than one by one. */
export class RowBatch {
  /** Four integers a row, as kernels/scan/sight.ts has them. */
  private static rows = new Int32Array(0);
  private readonly address = region.reserve(16 * MOST_ROWS);
  private size = 0;

  /** `look` puts the answers in place of the voxels. Only one batch may hold rows at a time. */
  constructor(
    private readonly look: (address: number, count: number) => void,
    private readonly take: RowTaker,
  ) {}

  add(x: number, y: number, z: number, voxels: number): void {
    const rows = this.rows;
    const at = 4 * this.size;
    rows[at] = x;
    rows[at + 1] = y;
    rows[at + 2] = z;
    rows[at + 3] = voxels;
    if (++this.size === MOST_ROWS) this.answer();
  }

  /** Passes on the answer for each row with something in view, and empties the batch. */
  answer(): void {
    if (this.size === 0) return;
    this.look(this.address, this.size);
    const { rows, take } = this;
    for (let at = 0; at < 4 * this.size; at += 4) {
      if (rows[at + 3] !== 0) take(rows[at], rows[at + 1], rows[at + 2], rows[at + 3]);
    }
    this.size = 0;
  }

  /** A view is empty once the kernel's memory has grown. */
  private get rows(): Int32Array {
    if (RowBatch.rows.length === 0) RowBatch.rows = new Int32Array(kernelMemory(), this.address, 4 * MOST_ROWS);
    return RowBatch.rows;
  }
}
