import { clamp } from '../math/vec3.js';
import { TICK_RATE } from '../sim/types.js';

/** A longer frame, or a hidden tab, counts as this long (s): the flight waits rather than leaps. */
const LONGEST_FRAME = 0.25;
/** Ticks in one request. It bounds how long a user's action waits behind the simulation. */
const LARGEST_BATCH = 100;

/** The next frame is expected to take up to this many times as long as the last. */
const UNEVEN = 1.15;
/** Each frame that finds no tick ready adds one to those kept ready, up to this many; one goes again after this long, s. */
const MOST_SPARE = 3;
const CALM = 1;

export interface TickSource<Tick> {
  /** Simulates up to `count` ticks; fewer once there is nothing left to fly. */
  simulate(count: number, isBetweenFrames: boolean): Promise<Tick[]>;
  publish(tick: Tick): void;
  fail(error: unknown): void;
}

/**
 * The fixed-step accumulator. The simulation runs just far enough ahead of the screen that there is always a next tick
 * to interpolate towards: whatever it is ahead, a command is late. Frames decide only when a tick is shown, never what happens in it.
 */
export class Playback<Tick> {
  /** How far the screen is from the last published tick to the next, 0 to 1. */
  fraction = 0;
  private queue: Tick[] = [];
  /** Both in ticks. */
  private owed = 0;
  private spare = 0;
  private hasAdvanced = false;
  private request: Promise<number> | undefined;

  constructor(private readonly source: TickSource<Tick>) {}

  get next(): Tick | undefined {
    return this.queue[0];
  }

  /** How far the simulation is ahead of the screen, s. */
  get lead(): number {
    return (this.queue.length - this.fraction) / TICK_RATE;
  }

  /**
   * Lets a frame of `seconds` pass. Time that the simulation could not keep up with is dropped, unless the host's steps
   * are fixed: then up to a longest frame is owed.
   */
  advance(seconds: number, speed: number, isFixed = false): void {
    const ticks = Math.min(seconds, LONGEST_FRAME) * speed * TICK_RATE;
    this.fraction += ticks + this.owed;
    for (; this.fraction >= 1 && this.queue.length > 0; this.fraction--) this.publishNext();
    const isStarved = this.queue.length === 0;
    this.owed = isStarved && isFixed ? Math.min(this.fraction, LONGEST_FRAME * speed * TICK_RATE) : 0;
    if (isStarved) this.fraction = 0;
    const isLate = isStarved && !isFixed && this.hasAdvanced;
    this.spare = clamp(this.spare + (isLate ? 1 : -seconds / CALM), 0, MOST_SPARE);
    this.hasAdvanced = true;
    const needed = Math.max(2, Math.floor(this.fraction + this.owed + UNEVEN * ticks) + 1);
    const wanted = needed + Math.ceil(this.spare) - this.queue.length;
    if (wanted > 0 && !this.request) this.fetch(wanted, false).catch((error: unknown) => this.source.fail(error));
  }

  /** Publishes exactly `count` ticks, simulating at most `batch` at once. It stops early at the end, or if cleared. */
  async step(count: number, batch = LARGEST_BATCH): Promise<void> {
    const { queue } = this;
    this.hasAdvanced = false;
    for (let left = count; left > 0 && queue === this.queue;) {
      if (queue.length > 0) {
        this.fraction = 0;
        this.publishNext();
        left--;
      } else if (this.request) await this.request;
      else if ((await this.fetch(Math.min(left, batch), true)) === 0) return;
    }
  }

  /** Forgets the ticks not yet shown, those under way included. */
  clear(): void {
    this.queue = [];
    this.fraction = this.owed = 0;
    this.hasAdvanced = false;
  }

  private publishNext(): void {
    this.source.publish(this.queue.shift() as Tick);
  }

  private fetch(count: number, isBetweenFrames: boolean): Promise<number> {
    const { queue } = this;
    this.request = this.source
      .simulate(Math.min(count, LARGEST_BATCH), isBetweenFrames)
      .then((ticks) => {
        queue.push(...ticks);
        return ticks.length;
      })
      .finally(() => (this.request = undefined));
    return this.request;
  }
}
