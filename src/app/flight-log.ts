import { TICK_RATE, type FlightEvent, type FlightResult, type Snapshot } from '../sim/types.js';
import type { Action, Level } from '../world/level.js';
import { isMoving } from '../world/motion.js';
import type { Obstacle } from '../world/obstacle.js';
import { droneLevels } from '../world/swarm.js';

/** Plans are most of a snapshot's size. Before the latest minute, shared among the drones, only a tick in ten keeps its own. */
const TICKS_IN_FULL = 60 * TICK_RATE;
const THINNING = 10;

/** These come too often to be marked. */
const STEERING: FlightEvent['type'][] = ['velocity', 'follow', 'look'];

/** The obstacles through a flight, whichever drone's events changed them. */
class WorldLog {
  /** Whether anything has moved in it so far. */
  hasMovers: boolean;
  /** The obstacles from each tick at which they changed. */
  private readonly worlds: { tick: number; obstacles: readonly Obstacle[] }[];

  constructor(obstacles: readonly Obstacle[]) {
    this.worlds = [{ tick: 0, obstacles }];
    this.hasMovers = obstacles.some(isMoving);
  }

  change(tick: number, action: Action): void {
    const before = this.at(tick);
    if (action.type === 'add') this.worlds.push({ tick, obstacles: before.concat(action.obstacles) });
    if (action.type === 'add') this.hasMovers ||= action.obstacles.some(isMoving);
    if (action.type === 'remove') this.worlds.push({ tick, obstacles: before.filter(({ id }) => id !== action.id) });
  }

  at(tick: number): readonly Obstacle[] {
    return this.worlds.findLast((world) => world.tick <= tick)!.obstacles;
  }
}

/** One drone's flight so far, for looking back. A snapshot's index is its tick. */
export class FlightLog {
  readonly snapshots: Snapshot[] = [];
  readonly events: FlightEvent[] = [];
  /** The whole flight's. */
  result: FlightResult | undefined;
  /** For each tick: the one with the least clearance up to it, and the least separation so far (m). */
  private readonly closest: number[] = [];
  private readonly separations: number[] = [];

  /** `level` is expanded, and this drone's own. */
  constructor(
    readonly level: Level,
    private readonly world = new WorldLog(level.obstacles),
    private readonly ticksInFull = TICKS_IN_FULL,
  ) {}

  /** A log for each drone. Every one must be given a tick before any is given the next. */
  static forDrones(level: Level): FlightLog[] {
    const [world, levels] = [new WorldLog(level.obstacles), droneLevels(level)];
    return levels.map((own) => new FlightLog(own, world, Math.ceil(TICKS_IN_FULL / levels.length)));
  }

  get lastTick(): number {
    return this.snapshots.length - 1;
  }

  get hasMovers(): boolean {
    return this.world.hasMovers;
  }

  add(snapshot: Snapshot): void {
    const { snapshots, closest, separations } = this;
    const tick = snapshots.push(snapshot) - 1;
    const soFar = closest[tick - 1] ?? tick;
    closest.push(snapshot.clearance < snapshots[soFar].clearance ? tick : soFar);
    separations.push(Math.min(separations[tick - 1] ?? Infinity, snapshot.separation ?? Infinity));
    for (const event of snapshot.events) {
      // Setting off for the first time is no news.
      const isNews = event.type !== 'resume' || this.events.some(({ type }) => type === 'brake');
      if (isNews && !STEERING.includes(event.type)) this.events.push(event);
      if (event.action) this.world.change(tick, event.action);
    }
    const old = tick - this.ticksInFull;
    if (old > 0 && old % THINNING !== 0) {
      const { plan, fallback } = snapshots[old - 1];
      snapshots[old] = { ...snapshots[old], plan, fallback };
    }
  }

  /** It is the same array for as long as nothing changes. */
  obstaclesAt(tick: number): readonly Obstacle[] {
    return this.world.at(tick);
  }

  closestUpTo(tick: number): Snapshot {
    return this.snapshots[this.closest[tick]];
  }

  separationUpTo(tick: number): number {
    return this.separations[tick];
  }
}
