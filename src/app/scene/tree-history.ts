import type { TreeView } from '../../planner/types.js';
import { TICK_RATE } from '../../sim/types.js';

const MOST_BYTES = 48e6;
/** A tree from further away in time would mislead. */
const NEAR_TICKS = TICK_RATE;

/** The trees that were drawn during a flight, for looking back. Past a memory limit, every other one is dropped. */
export class TreeHistory {
  private trees: { tick: number; tree: TreeView }[] = [];

  add(tick: number, tree: TreeView): void {
    this.trees.push({ tick, tree });
    const bytes = this.trees.reduce((sum, kept) => sum + kept.tree.edges.byteLength, 0);
    if (bytes > MOST_BYTES) this.trees = this.trees.filter((_, i, all) => (all.length - i) % 2 === 1);
  }

  get latest(): TreeView | undefined {
    return this.trees.at(-1)?.tree;
  }

  /** The last tree at or shortly before a tick. */
  at(tick: number): TreeView | undefined {
    const found = this.trees.findLast((kept) => kept.tick <= tick);
    return found && tick - found.tick <= NEAR_TICKS ? found.tree : undefined;
  }
}
