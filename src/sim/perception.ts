import { AgentMap } from '../field/agent-map.js';
import type { FieldBackend } from '../field/backend.js';
import { VOXEL } from '../field/distance-field.js';
import { aged, type Mover } from '../field/mover.js';
import type { RangeScan } from '../field/sensing/range-scan.js';
import type { Blindness } from '../field/sensing/seen-space.js';
import { SensedMap } from '../field/sensing/sensed-map.js';
import { pointsAlong, type Piece } from '../math/trajectory.js';
import { add, norm, sub, type Vec3 } from '../math/vec3.js';
import type { Gaze } from '../vehicle/gaze.js';
import { Sensor } from '../vehicle/sensor.js';
import type { Level } from '../world/level.js';
import { hasSensor, rigOf } from '../world/sensors.js';
import { createMoverWatch, type MoverWatch } from './movers/mover-watch.js';
import { DelayLine, latencyTicks } from './onboard/delay-line.js';
import { NOISE_BOUND } from './onboard/estimator.js';
import { likelyPlaces, nextStretch, SIDES } from './onboard/field-ahead.js';
import { TICK_RATE, type VehicleSample } from './types.js';
import { isSmall, type World } from './world.js';

/** The field along the plan is brought up to date at least this often, ticks. */
const PREFETCH_PERIOD = 10;
/** What a sensor sees along this much of the plan (s) is remembered, round points this far apart (m). */
const WAY_TIME = 3;
const WAY_SPACING = 0.4;
/** They are renewed this often, ticks. */
const WAY_PERIOD = 5;

/** The least time between two forgettings, s. */
const DOUBT_PERIOD = 1.5;

/** A scan as the drone has placed it, with when (s, on the world's clock) and where it was truly made. */
export interface Shot {
  scan: RangeScan;
  time: number;
  trueOrigin: Vec3;
}

/** What the drone knows of the world: all of it, or what its sensors have shown. */
export class Perception {
  readonly map: AgentMap;
  /** Each sensor's last that has reached the map. The list is replaced, never changed. */
  shots: readonly (Shot | undefined)[];
  /** What it knows of the things that move. */
  movers: Mover[] = [];
  /** For views: the points of its way that it has yet to see. */
  unseen: Vec3[] = [];
  private readonly sensing: { rig: Sensor[]; map: SensedMap } | undefined;
  private watch: MoverWatch | undefined;
  private readonly delay: DelayLine<{ shots: Shot[]; known?: ReturnType<MoverWatch['update']> }>;
  private newShots: Shot[] = [];
  /** Points along the last plan, round which the map remembers what was seen. */
  private way: Vec3[] = [];
  private readonly doubts = { count: 0, time: -Infinity };
  private revision: number;
  /** The last scans after which tiles were fetched. */
  private fetchedFor: Perception['shots'];

  constructor(
    private readonly level: Level,
    seed: number,
    private readonly world: World,
    readonly blindness: Blindness,
    backend?: FieldBackend,
    lazyField = false,
  ) {
    this.delay = new DelayLine(latencyTicks(level));
    this.fetchedFor = this.shots = rigOf(level).map(() => undefined);
    if (hasSensor(level)) {
      const map = new SensedMap({ bounds: level.bounds, radius: level.vehicle.radius, backend, ...blindness });
      this.map = new AgentMap(map);
      const rig = rigOf(level).map((own, i) => new Sensor(own, world.obstacles, seed, map.extent, i));
      this.sensing = { rig, map };
    } else {
      this.map = new AgentMap(world.knownMap(level, blindness.margin ?? 0, backend));
      if (!lazyField && isSmall(level.bounds)) this.buildWhole();
    }
    this.revision = this.map.revision;
  }

  get mayHideMovers(): boolean {
    return this.watch?.isFromScans ?? false;
  }

  /** Scans from the true pose: on the first tick, and then at each sensor's rate, unless they have failed. */
  sense(tick: number, { position, attitude }: VehicleSample, { pan, pitch }: Gaze, isBlind = false): void {
    const { movers, time } = this.world;
    this.newShots = [];
    for (const sensor of this.sensing?.rig ?? []) {
      if (!sensor.takeTurn(tick, TICK_RATE) || isBlind) continue;
      const reach = sensor.settings.range + norm(sensor.settings.position);
      const placed = movers.shapesNear(position, reach, time);
      const scan = sensor.scan(position, pan.angle, pitch.angle, placed, attitude);
      this.newShots.push({ scan, time, trueOrigin: scan.origin });
    }
  }

  /** Places the scans by the estimated position, which is off by `error` (m). The map gets them after the latency. */
  register(position: Vec3, error: Vec3 | undefined, newShots = this.newShots): void {
    const { level, world, delay } = this;
    // Seen from the map, noise in the pose is noise in every range.
    const doubt = NOISE_BOUND * (level.estimator?.positionNoise ?? 0);
    for (const shot of error ? newShots : []) {
      const { origin, centre, maxError } = shot.scan;
      const estimated = { centre: position, origin: add(position, sub(origin, centre!)), maxError: maxError + doubt };
      shot.scan = { ...shot.scan, ...estimated };
    }
    // A level in which nothing moves is spared the tracker's work, unless it asks for it.
    if (level.movers || world.movers.entries.length > 0) this.watch ??= createMoverWatch(level, world.movers);
    const scans = newShots.map(({ scan }) => scan);
    const due = delay.pass({ shots: newShots, known: this.watch?.update(world.time, position, scans, error) });
    if (due?.known) {
      const { movers } = due.known;
      this.movers = delay.ticks > 0 ? movers.map((mover) => aged(mover, delay.ticks / TICK_RATE)) : movers;
    }
    due?.shots.forEach((shot, i) => {
      this.sensing!.map.integrate(shot.scan, due.known?.exclusions[i], this.way);
      this.shots = this.shots.with(shot.scan.sensor!, shot);
    });
  }

  /** Takes in the room that the range finder has measured round a place, m. */
  registerRoom(position: Vec3, room: number): void {
    this.sensing?.map.addFreeBall(position, room);
  }

  /**
   * For a drone that sees no way. What was seen shut may have opened, so now and then it is forgotten, and the drone goes
   * to look again: by turns what has come where there was free space, and everything.
   */
  doubtMap(time: number): void {
    if (time < this.doubts.time + DOUBT_PERIOD) return;
    this.sensing?.map.forget(this.doubts.count++ % 2 === 0 ? 'arrivals' : 'all');
    this.doubts.time = time;
  }

  /** Computes the field along the next stretch of a plan, so that the planner's budget goes on planning. */
  updateField(tick: number, plan: readonly Piece[], position: Vec3, goal?: Vec3): void {
    const { map } = this;
    if (this.sensing && tick % WAY_PERIOD === 0) {
      this.way = pointsAlong(plan, WAY_SPACING, WAY_TIME);
      this.unseen = this.way.filter((point) => !map.isSeen(...point, VOXEL));
    }
    if (map.isBatched && this.isFetchDue(tick)) {
      this.fetchedFor = this.shots;
      map.fetch(nextStretch(plan), likelyPlaces(this.sensing ? SIDES.sensed : SIDES.known, position, plan, goal));
    }
    const isLarge = !isSmall(this.level.bounds);
    if (isLarge) map.follow(position);
    const isLazy = this.sensing !== undefined || isLarge;
    if (map.revision === this.revision && !(isLazy && tick % PREFETCH_PERIOD === 0)) return;
    this.revision = map.revision;
    for (const box of nextStretch(plan)) map.build(box);
  }

  /** Computes all of a small known map's field, so that no tick waits for it. It costs more than a flight would read. */
  computeField(): void {
    if (isSmall(this.level.bounds)) this.map.compute(this.level.bounds);
  }

  /** Once for each scan. On a known map: now and then, and after a change. */
  private isFetchDue(tick: number): boolean {
    if (this.sensing) return this.shots !== this.fetchedFor;
    return tick % PREFETCH_PERIOD === 0 || this.map.revision !== this.revision;
  }

  private buildWhole(): void {
    const { map, level } = this;
    map.build(level.bounds);
    if (map.isBatched) map.fetch([level.bounds]);
  }
}
