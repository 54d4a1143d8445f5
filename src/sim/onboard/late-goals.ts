import type { Goal } from '../../world/level.js';
import { DelayLine } from './delay-line.js';

export interface Orders {
  goals: readonly Goal[];
  /** How often the goals have been replaced. */
  edition: number;
}

/** New goals take effect after the latency. That a goal has been met needs no telling: the plan foresaw it. */
export function delayedGoals(ticks: number): (orders: Orders) => readonly Goal[] {
  const line = new DelayLine<Orders>(ticks);
  return (now) => {
    const due = line.pass(now);
    return due?.edition === now.edition ? now.goals : (due?.goals ?? []);
  };
}
