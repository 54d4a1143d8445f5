import { clamp } from '../../math/vec3.js';
import { WORK, type Meter, type Source } from '../meter.js';
import type { Problem } from '../space/problem.js';
import type { ShareRange } from '../tuning.js';
import { EARNINGS } from './tuning.js';
import type { TreeNode } from '../std-trees/tree.js';

/** A part that lowers the cost of a path that is already valid, between the iterations of Algorithm 1. */
export interface PathImprover {
  /** One attempt on the best path, if one is due. False if none was. */
  improve(path: readonly TreeNode[]): boolean;
  /** Whether it has an attempt that should not wait for its share. */
  isPressed?(path: readonly TreeNode[]): boolean;
  /** To be called with the best path after the map has changed. */
  review?(path: readonly TreeNode[]): void;
}

/** Keeps a source to its share of the budget. */
export class WorkShare {
  constructor(
    private readonly meter: Meter,
    private readonly source: Source,
    protected share: number,
    /** The meter's clock when its next turn comes. */
    private due = 0,
  ) {}

  get isDue(): boolean {
    return this.meter.clock >= this.due;
  }

  /** `least` is counted on top, for a step that may cost next to nothing. Returns the work counted. */
  run(step: () => void, least = 0): number {
    const began = this.meter.clock;
    this.meter.as(this.source, step);
    const work = this.meter.clock - began + least;
    this.due = began + work / this.share;
    return work;
  }
}

/** The share of a search for another way. It shrinks while the search spends more than its gains are worth. */
export class EarnedShare extends WorkShare {
  /** Work that no gain has paid for. Negative: credit. */
  private debt = 0;

  constructor(
    private readonly problem: Pick<Problem, 'meter' | 'rho'>,
    source: Source,
    private readonly range: ShareRange,
  ) {
    super(problem.meter, source, range.most);
  }

  /** One search, which earns what it saves on the way to `goal`. */
  search(goal: TreeNode, step: () => void): void {
    const { most, least, patience } = this.range;
    const before = goal.cost;
    const work = this.run(step, WORK.iteration);
    const saved = Math.max(0, (before - goal.cost) / this.problem.rho - EARNINGS.slightSaving);
    const debt = this.debt + work - EARNINGS.workPerSecond * saved;
    this.debt = clamp(debt, -EARNINGS.mostCredit, patience * (most / least - 1));
    this.share = most / (1 + Math.max(0, this.debt) / patience);
  }
}
