import type { Problem } from '../space/problem.js';

/** The work that a tick may spend on top of its budget while the drone has no plan. */
const URGENT = 1000;
/** The work that a step may take beyond a tick's end. */
const OVERRUN = 1500;

/** Deals out work tick by tick. What a tick overspends, the next ones pay back, so that the mean keeps to the budget. */
export class TickBudget {
  private allowance = 0;
  private began = 0;

  constructor(private readonly problem: Problem) {}

  beginTick(): void {
    const { meter, settings } = this.problem;
    const { workPerTick, msPerTick } = settings;
    this.began = meter.total;
    const debt = Math.min(Math.max(0, this.began - this.allowance), URGENT + OVERRUN);
    this.allowance = this.began + workPerTick - debt;
    if (msPerTick !== undefined) meter.deadline = performance.now() + msPerTick;
  }

  /** Whether to begin another step towards getting the drone a plan. */
  allowsUrgent(): boolean {
    return this.allows(this.began + URGENT + this.problem.settings.workPerTick);
  }

  /** Whether to begin another step towards a better plan. */
  allowsMore(): boolean {
    return this.allows(this.allowance);
  }

  /** A step that is cut short is wasted, so one that has begun may run over. */
  private allows(total: number): boolean {
    const { meter, settings } = this.problem;
    if (settings.msPerTick !== undefined) return !meter.isSpent();
    meter.limit = Math.max(total, meter.total) + OVERRUN;
    return meter.total < total;
  }
}
