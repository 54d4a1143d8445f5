import type { Level } from '../../world/level.js';
import { TICK_RATE } from '../types.js';

/** Plans take effect at ticks, so a latency is rounded up to whole ones. */
export const latencyTicks = ({ latency = 0 }: Level): number => Math.max(0, Math.ceil(latency * TICK_RATE - 1e-9));

/** Hands each tick's value on some ticks later. */
export class DelayLine<T> {
  private readonly waiting: T[] = [];

  constructor(readonly ticks: number) {}

  /** Takes this tick's value and gives the one that is due, if there is one yet. */
  pass(value: T): T | undefined {
    return this.waiting.push(value) > this.ticks ? this.waiting.shift() : undefined;
  }
}
