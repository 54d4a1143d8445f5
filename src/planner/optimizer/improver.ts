import type { Meter, Source } from '../meter.js';
import type { TreeNode } from '../std-trees/tree.js';

/** A part that lowers the cost of a path that is already valid, between the iterations of Algorithm 1. */
export interface PathImprover {
  /** One attempt on the best path, if one is due. False if none was. */
  improve(path: readonly TreeNode[]): boolean;
  /** To be called with the best path after the map has changed. */
  review?(path: readonly TreeNode[]): void;
}

/** Keeps a source to its share of all the work. */
export class WorkShare {
  constructor(
    private readonly meter: Meter,
    private readonly source: Source,
    private readonly share: number,
    /** The total at which its next turn comes. */
    private due = 0,
  ) {}

  get isDue(): boolean {
    return this.meter.total >= this.due;
  }

  /** `least` is counted on top, for a step that may cost next to nothing. */
  run(step: () => void, least = 0): void {
    const began = this.meter.total;
    this.meter.as(this.source, step);
    this.due = began + (this.meter.total - began + least) / this.share;
  }
}
