import type { Meter } from '../meter.js';
import type { PlannerSettings } from '../settings.js';
import type { Grant } from './tree-search.js';
import { BUDGET } from './tuning.js';

/** Deals out work round by round. What a round overspends, the next ones pay back, so that the mean keeps to the budget. */
export class RoundBudget {
  /** The meter's totals at which this round's work and its urgent work end. */
  private allowance = 0;
  private urgent = 0;
  /** Debt that is too large to pay back at once without starving the plan. */
  private arrears = 0;
  /** The work that routine steps have left, and the meter's total when one was last granted. */
  private savings = 0;
  private routineSince: number | undefined = undefined;

  constructor(
    private readonly meter: Meter,
    private readonly settings: Pick<PlannerSettings, 'workPerTick' | 'msPerTick'>,
  ) {}

  /** `isWaiting`: the drone is at rest and has no plan. The `ticks` since the last round have each paid off debt. */
  begin(isWaiting: boolean, ticks: number): void {
    const { meter } = this;
    const { workPerTick, msPerTick } = this.settings;
    const began = meter.total;
    const debt = Math.max(0, began - this.allowance - Math.max(0, ticks - 1) * workPerTick);
    const due = Math.min(debt, BUDGET.urgent + BUDGET.overrun);
    const instalment = Math.min((this.arrears += debt - due), BUDGET.instalment * workPerTick);
    this.arrears -= instalment;
    this.allowance = began + workPerTick - due - instalment;
    this.urgent = began + workPerTick + (isWaiting ? BUDGET.hovering : BUDGET.urgent);
    if (msPerTick !== undefined) meter.stopBy(performance.now() + msPerTick);
  }

  /** Lets routine steps have this share of the round's work. What they overspend, they wait for. */
  allowRoutine(share: number): void {
    const { workPerTick, msPerTick } = this.settings;
    this.savings = msPerTick !== undefined && share > 0 ? Infinity : Math.min(0, this.savings) + share * workPerTick;
  }

  /** A step that is cut short is wasted, so one that has begun may run over. */
  readonly grant: Grant = (need) => {
    const { meter } = this;
    this.settle();
    if (need === 'routine' && this.savings <= 0) return false;
    if (need === 'routine') this.routineSince = meter.total;
    if (this.settings.msPerTick !== undefined) return need === 'immediate' || !meter.isSpent();
    const until = need === 'immediate' || need === 'urgent' ? this.urgent : this.allowance;
    meter.stopAt(Math.max(meter.total, until) + BUDGET.overrun);
    return need === 'immediate' || meter.total < until;
  };

  /** To be called when the round's steps are over. */
  settle(): void {
    this.savings -= this.meter.total - (this.routineSince ?? this.meter.total);
    this.routineSince = undefined;
  }
}
