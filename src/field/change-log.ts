import type { Box3 } from '../math/vec3.js';

/** How many revisions are kept in detail. */
const KEPT = 16;

/** Where a map changed at each of its recent revisions. */
export class ChangeLog {
  revision = 0;
  private readonly recent: Box3[][] = [];

  /** `everywhere` stands for the changes of revisions no longer kept. */
  constructor(private readonly everywhere: Box3) {}

  record(boxes: Box3[]): void {
    if (boxes.length === 0) return;
    this.revision++;
    if (this.recent.push(boxes) > KEPT) this.recent.shift();
  }

  since(revision: number): Box3[] {
    const first = this.recent.length - (this.revision - revision);
    return first < 0 ? [this.everywhere] : ([] as Box3[]).concat(...this.recent.slice(first));
  }
}
