import { boxContains, growBox, type Box3, type Vec3 } from '../math/vec3.js';
import { isBlocked } from '../world/goal-room.js';
import type { Level, Outcome } from '../world/level.js';
import type { Agent } from './agent.js';
import { Collider } from './physics/collider.js';
import type { HavokInstance } from './physics/havok.js';
import { Recorder } from './record/recorder.js';
import { Tally } from './tally.js';
import type { FlightResult, Snapshot } from './types.js';
import { verdict } from './verdict.js';
import type { World } from './world.js';

/** A start or goal may lie on the bounds, so tracking gets this much beyond them, m. */
const BOUNDS_TOLERANCE = 0.001;

export interface RefereeOptions {
  /** Hover and wait for new goals, where the flight would end `reached`, `goal-blocked`, `no-path` or `timeout`. */
  keepFlying?: boolean;
  /** Default: true. False keeps no trace and no record, so that memory does not grow with time. */
  history?: boolean;
}

/** The simulation's account of one agent, kept against the true shapes: contacts, figures, outcome and record. */
export class Referee {
  /** The last tick. */
  snapshot: Snapshot;
  /** What ended the flight before or within a tick. */
  crash: Outcome | undefined;
  readonly recorder: Recorder | undefined;

  private readonly tally: Tally;
  private readonly bounds: Box3;
  /** Unset once disposed of: it holds Havok's memory. */
  private collider: Collider | undefined;
  /** At the last row of the trace. */
  private position: Vec3;
  private impactAt: Vec3 | undefined;
  /** The result at the moment that the present standing began. */
  private standingResult: FlightResult | undefined;

  constructor(
    private readonly agent: Agent,
    private readonly level: Level,
    world: World,
    havok: HavokInstance,
    private readonly options: RefereeOptions,
  ) {
    const { sample } = agent.aircraft;
    this.collider = new Collider(havok, world, level.vehicle.radius);
    this.tally = new Tally(world, sample);
    this.bounds = growBox(level.bounds, BOUNDS_TOLERANCE);
    this.position = sample.position;
    const { radius } = level.vehicle;
    const isMet = world.movers.distance(sample.position, world.time) < radius;
    if (isMet || isBlocked(world.obstacles, level.start.position, radius)) this.crash = 'start-blocked';
    this.snapshot = this.judge();
    if (options.history ?? true) this.recorder = new Recorder(this.snapshot);
  }

  /** Takes in the row of the trace that the agent has just flown. */
  checkRow(): void {
    const { sample, trackingError } = this.agent.aircraft;
    this.tally.add(sample, trackingError);
    this.recorder?.trace.push(sample);
    this.impactAt = this.collider?.contact(this.position, sample.position);
    this.position = sample.position;
    if (this.impactAt) this.crash = 'collided';
    else if (!boxContains(this.bounds, sample.position)) this.crash = 'out-of-bounds';
  }

  /** Judges the tick that the agent has just finished, and publishes its snapshot. */
  closeTick(): void {
    this.tally.latencies.add(this.agent.report.replanMs);
    this.snapshot = this.judge();
    this.recorder?.addTick(this.snapshot);
  }

  result(): FlightResult {
    return this.standingResult ?? this.resultOf(this.snapshot);
  }

  dispose(): void {
    this.collider = undefined;
  }

  private judge(): Snapshot {
    const { agent, crash, tally } = this;
    const snapshot: Snapshot = {
      ...agent.report,
      clearance: tally.clearance,
      outcome: undefined,
      hash: tally.hash.toString(),
    };
    const { time } = snapshot.vehicle;
    const standing = crash ? undefined : agent.mission.outcome(time, agent.isStuck);
    if (this.options.keepFlying && standing) {
      snapshot.standing = standing;
      const isNew = this.standingResult?.outcome !== standing || snapshot.events.some(({ type }) => type === 'goals');
      if (isNew) this.standingResult = this.resultOf(snapshot);
      return snapshot;
    }
    this.standingResult = undefined;
    snapshot.outcome = crash ?? standing;
    if (snapshot.outcome) snapshot.events.push({ time, type: 'end' });
    return snapshot;
  }

  private resultOf(snapshot: Snapshot): FlightResult {
    const { time, length, minClearance, ...rest } = this.tally.figures();
    const { waited, waitedFor } = this.agent.waitClock;
    const outcome = snapshot.outcome ?? snapshot.standing ?? 'timeout';
    const figures = { outcome, time, length, minClearance, waited, waitedFor };
    const passed = verdict(this.level.expect, figures).every(({ met }) => met);
    return { ...figures, ticks: snapshot.tick, ...rest, ...(this.impactAt && { impactAt: this.impactAt }), passed };
  }
}
