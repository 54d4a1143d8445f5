import { TICK_RATE } from '../sim/types.js';

/** A longer frame, or a hidden tab, counts as this long (s): the flight waits rather than leaps. */
const LONGEST_FRAME = 0.25;
/** Ticks in one request. It bounds how long a user's action waits behind the simulation. */
const LARGEST_BATCH = 100;

export interface TickSource<Tick> {
  /** Simulates up to `count` ticks; fewer once there is nothing left to fly. */
  simulate(count: number): Promise<Tick[]>;
  publish(tick: Tick): void;
  fail(error: unknown): void;
}

/**
 * The fixed-step accumulator. The simulation runs a few ticks ahead of the screen, so that there is always a next tick
 * to interpolate towards. Frames decide only when a tick is shown, never what happens in it.
 */
export class Playback<Tick> {
  /** How far the screen is from the last published tick to the next, 0 to 1. */
  fraction = 0;
  private queue: Tick[] = [];
  private request: Promise<number> | undefined;

  constructor(private readonly source: TickSource<Tick>) {}

  get next(): Tick | undefined {
    return this.queue[0];
  }

  /** How far the simulation is ahead of the screen, s. */
  get lead(): number {
    return (this.queue.length - this.fraction) / TICK_RATE;
  }

  /** Lets a frame of `seconds` pass. Time that the simulation could not keep up with is dropped, not owed. */
  advance(seconds: number, speed: number): void {
    const ticks = Math.min(seconds, LONGEST_FRAME) * speed * TICK_RATE;
    this.fraction += ticks;
    for (; this.fraction >= 1 && this.queue.length > 0; this.fraction--) this.publishNext();
    if (this.queue.length === 0) this.fraction = 0;
    const wanted = Math.ceil(1.5 * ticks) + 2 - this.queue.length;
    if (wanted > 0 && !this.request) this.fetch(wanted).catch((error: unknown) => this.source.fail(error));
  }

  /** Publishes exactly `count` ticks, simulating at most `batch` at once. It stops early at the end, or if cleared. */
  async step(count: number, batch = LARGEST_BATCH): Promise<void> {
    const { queue } = this;
    for (let left = count; left > 0 && queue === this.queue;) {
      if (queue.length > 0) {
        this.fraction = 0;
        this.publishNext();
        left--;
      } else if (this.request) await this.request;
      else if ((await this.fetch(Math.min(left, batch))) === 0) return;
    }
  }

  /** Forgets the ticks not yet shown, those under way included. */
  clear(): void {
    this.queue = [];
    this.fraction = 0;
  }

  private publishNext(): void {
    this.source.publish(this.queue.shift() as Tick);
  }

  private fetch(count: number): Promise<number> {
    const { queue } = this;
    this.request = this.source
      .simulate(Math.min(count, LARGEST_BATCH))
      .then((ticks) => {
        queue.push(...ticks);
        return ticks.length;
      })
      .finally(() => (this.request = undefined));
    return this.request;
  }
}
