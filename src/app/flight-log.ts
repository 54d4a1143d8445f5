import { TICK_RATE, type FlightEvent, type FlightResult, type Snapshot } from '../sim/types.js';
import type { Level } from '../world/level.js';
import { isMoving } from '../world/motion.js';
import type { Obstacle } from '../world/obstacle.js';

/** Plans are most of a snapshot's size. Before the latest minute, only a tick in ten keeps its own. */
const TICKS_IN_FULL = 60 * TICK_RATE;
const THINNING = 10;

/** A flight so far, for looking back. A snapshot's index is its tick. */
export class FlightLog {
  readonly snapshots: Snapshot[] = [];
  readonly events: FlightEvent[] = [];
  result: FlightResult | undefined;
  /** Whether anything has moved in it so far. */
  hasMovers: boolean;
  /** For each tick, the one with the least clearance up to it. */
  private readonly closest: number[] = [];
  /** The obstacles from each tick at which they changed. */
  private readonly worlds: { tick: number; obstacles: readonly Obstacle[] }[];

  /** `level` is expanded. */
  constructor(readonly level: Level) {
    this.worlds = [{ tick: 0, obstacles: level.obstacles }];
    this.hasMovers = level.obstacles.some(isMoving);
  }

  get lastTick(): number {
    return this.snapshots.length - 1;
  }

  add(snapshot: Snapshot): void {
    const { snapshots, closest } = this;
    const tick = snapshots.push(snapshot) - 1;
    const soFar = closest[tick - 1] ?? tick;
    closest.push(snapshot.clearance < snapshots[soFar].clearance ? tick : soFar);
    for (const event of snapshot.events) {
      // Setting off for the first time is no news.
      if (event.type !== 'resume' || this.events.some(({ type }) => type === 'brake')) this.events.push(event);
      const { action } = event;
      const before = this.obstaclesAt(tick);
      if (action?.type === 'add') this.worlds.push({ tick, obstacles: before.concat(action.obstacles) });
      if (action?.type === 'add') this.hasMovers ||= action.obstacles.some(isMoving);
      if (action?.type === 'remove') this.worlds.push({ tick, obstacles: before.filter(({ id }) => id !== action.id) });
    }
    const old = tick - TICKS_IN_FULL;
    if (old > 0 && old % THINNING !== 0) {
      const { plan, fallback } = snapshots[old - 1];
      snapshots[old] = { ...snapshots[old], plan, fallback };
    }
  }

  /** It is the same array for as long as nothing changes. */
  obstaclesAt(tick: number): readonly Obstacle[] {
    return this.worlds.findLast((world) => world.tick <= tick)!.obstacles;
  }

  closestUpTo(tick: number): Snapshot {
    return this.snapshots[this.closest[tick]];
  }
}
