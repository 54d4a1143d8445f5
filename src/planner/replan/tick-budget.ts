import type { Meter } from '../meter.js';
import type { PlannerSettings } from '../settings.js';
import { TICK_BUDGET } from './tuning.js';

/** Deals out work tick by tick. What a tick overspends, the next ones pay back, so that the mean keeps to the budget. */
export class TickBudget {
  private allowance = 0;
  private began = 0;
  private urgent = 0;
  /** The work that the search for a better path has left. */
  private savings = 0;

  constructor(
    private readonly meter: Meter,
    private readonly settings: Pick<PlannerSettings, 'workPerTick' | 'msPerTick'>,
  ) {}

  /** `isWaiting`: the drone is at rest and has no plan. */
  beginTick(isWaiting: boolean): void {
    this.urgent = isWaiting ? TICK_BUDGET.hovering : TICK_BUDGET.urgent;
    const { meter, settings } = this;
    const { workPerTick, msPerTick } = settings;
    this.began = meter.clock;
    const debt = Math.min(Math.max(0, this.began - this.allowance), TICK_BUDGET.urgent + TICK_BUDGET.overrun);
    this.allowance = this.began + workPerTick - debt;
    if (msPerTick !== undefined) meter.stopBy(performance.now() + msPerTick);
  }

  /** Gives the meter its limit for a step towards getting the drone a plan. False if none is to begin. */
  grantUrgent(): boolean {
    return this.grant(this.began + this.urgent + this.settings.workPerTick);
  }

  /** The same for a step towards a better plan. */
  grantRoutine(): boolean {
    return this.grant(this.allowance);
  }

  /** Lets a search for a better path have this share of the tick's work. What it overspends, it waits for. */
  allowSearch(effort: number): void {
    const { settings } = this;
    this.savings =
      settings.msPerTick === undefined ? Math.min(0, this.savings) + effort * settings.workPerTick : Infinity;
  }

  /** Takes one step of that search, if it may. */
  search(step: () => void): boolean {
    if (this.savings <= 0) return false;
    const began = this.meter.clock;
    step();
    this.savings -= this.meter.clock - began;
    return true;
  }

  /** A step that is cut short is wasted, so one that has begun may run over. */
  private grant(until: number): boolean {
    const { meter, settings } = this;
    if (settings.msPerTick !== undefined) return !meter.isSpent();
    meter.stopAt(meter.total + Math.max(0, until - meter.clock) + TICK_BUDGET.overrun);
    return meter.clock < until;
  }
}
