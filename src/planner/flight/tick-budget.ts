import type { Problem } from '../problem.js';

/** A tick may spend this many budgets to finish something it began, and this many while the drone has no plan. */
const BURST = 4;
const URGENT = 7;

/** Deals out work tick by tick. What a tick overspends, the next ones pay back, so that the mean keeps to the budget. */
export class TickBudget {
  private allowance = 0;
  private began = 0;

  constructor(private readonly problem: Problem) {}

  beginTick(): void {
    const { meter, settings } = this.problem;
    const { workPerTick, msPerTick } = settings;
    this.began = meter.total;
    const debt = Math.min(Math.max(0, this.began - this.allowance), URGENT * workPerTick);
    this.allowance = msPerTick === undefined ? this.began + workPerTick - debt : Infinity;
    if (msPerTick !== undefined) meter.deadline = performance.now() + msPerTick;
  }

  /** Whether there is work left to get the drone a plan. */
  allowsUrgent(): boolean {
    return !this.limitTo(URGENT);
  }

  /** Whether there is work left to improve the plan. */
  allowsMore(): boolean {
    return !this.limitTo(BURST) && this.problem.meter.total < this.allowance;
  }

  /** Returns whether that limit is spent already. */
  private limitTo(budgets: number): boolean {
    const { meter, settings } = this.problem;
    meter.limit = settings.msPerTick === undefined ? this.began + budgets * settings.workPerTick : Infinity;
    return meter.isSpent();
  }
}
