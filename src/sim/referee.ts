import { boxContains, growBox, type Vec3 } from '../math/vec3.js';
import { isBlocked } from '../world/goal-room.js';
import type { Level, Outcome } from '../world/level.js';
import type { Shape } from '../world/obstacle.js';
import type { Agent } from './agent.js';
import { Collider } from './physics/collider.js';
import type { Crashes } from './physics/crashes.js';
import type { HavokInstance } from './physics/havok.js';
import type { Touch } from './physics/touch.js';
import { Recorder } from './record/recorder.js';
import type { StateHash } from './record/state-hash.js';
import { Tally } from './tally.js';
import type { FlightResult, Snapshot } from './types.js';
import { verdict } from './verdict.js';
import type { World } from './world.js';

/** A start or goal may lie on the bounds, so tracking gets this much beyond them, m. */
const BOUNDS_TOLERANCE = 0.001;

/** A drone that still touches something when it has been put back from so many surfaces is wedged, and stays. */
const MOST_SURFACES = 4;

export interface RefereeOptions {
  /** Hover and wait for new goals, where the flight would end `reached`, `goal-blocked`, `no-path` or `timeout`. */
  keepFlying?: boolean;
  /** Default: true. False keeps no trace and no record, so that memory does not grow with time. */
  history?: boolean;
}

/** How the drones of a level stand together. */
export type JointRuling = Pick<Snapshot, 'outcome' | 'hash'>;

/** The simulation's account of one agent, kept against the true shapes: contacts, figures, outcome and record. */
export class Referee {
  /** The last tick, once `publish` has been called. */
  snapshot!: Snapshot;
  /** What ended the flight before or within a tick. */
  crash: Outcome | undefined;
  recorder: Recorder | undefined;
  /** At the last row of the trace. */
  position: Vec3;

  private readonly tally: Tally;
  private collisions = 0;
  /** Unset once disposed of: it holds Havok's memory. */
  private collider: Collider | undefined;
  private impactAt: Vec3 | undefined;
  /** The other drone, if it was one. */
  private impactWith: number | undefined;
  /** To the nearest other drone in the last row, and the least so far, m. */
  private separation = Infinity;
  private minSeparation = Infinity;
  private encounter: FlightResult['encounter'];
  /** As one of a level's drones: how it stands, and since when (s). */
  private own: { standing: Outcome | undefined; since: number } | undefined;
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
    this.position = sample.position;
    const { radius } = level.vehicle;
    const isMet = world.movers.distance(sample.position, world.time) < radius;
    if (isMet || isBlocked(world.obstacles, level.start.position, radius)) this.crash = 'start-blocked';
  }

  /** Of this drone's states alone. */
  get hash(): StateHash {
    return this.tally.hash;
  }

  /** Whether its flight ended before this tick. */
  get isOver(): boolean {
    return this.snapshot?.outcome !== undefined;
  }

  private get id(): number {
    return this.agent.plannerContext.swarm?.id ?? 0;
  }

  /** To be called when the agent has acted. A teleport is no way that was flown. */
  beginTick(): void {
    const { sample } = this.agent.aircraft;
    if (sample.position === this.position) return;
    this.position = sample.position;
    this.tally.jumpTo(sample);
  }

  /** Takes in the row of the trace that the agent has just flown. */
  checkRow(): void {
    const { aircraft, crashes, mission } = this.agent;
    for (let met = 0; ; met++) {
      const touch = this.collider?.contact(this.position, aircraft.vehicle.state.position);
      if (!touch || this.meet(touch) !== 'moved') break;
      if (met < MOST_SURFACES) continue;
      aircraft.place({ position: this.position, velocity: [0, 0, 0] });
      break;
    }
    const { bounds } = mission.level;
    crashes.settle(bounds);
    const { sample, trackingError } = aircraft;
    this.tally.add(sample, trackingError);
    this.recorder?.trace.push(sample);
    this.position = sample.position;
    const isInside =
      boxContains(bounds, sample.position) || boxContains(growBox(bounds, BOUNDS_TOLERANCE), sample.position);
    if (!isInside) this.crash ??= 'out-of-bounds';
  }

  /** Takes back the end of the flight, for a teleport that is about to come. */
  revive(): void {
    this.crash = this.impactAt = this.impactWith = undefined;
    this.snapshot = { ...this.snapshot, outcome: undefined };
  }

  /** Takes in how near the nearest other drone came in that row, m. */
  noteSeparation(apart: number, other: number | undefined): void {
    this.separation = apart;
    if (apart >= this.minSeparation || this.isOver) return;
    this.minSeparation = apart;
    this.encounter = { drones: [this.id, other!], time: this.agent.aircraft.sample.time, position: this.position };
  }

  /** What Havok finds the drone to touch of a shape on a straight way, if anything. */
  contactWith(shape: Shape, from: Vec3, to: Vec3): Touch | undefined {
    return this.collider?.contactWith(shape, from, to);
  }

  /** The drone as another that touches it meets it. */
  get asObstacle(): Pick<Touch, 'velocity' | 'drone'> {
    const { sample, airframe } = this.agent.aircraft;
    return { velocity: sample.velocity, drone: { id: this.id, mass: airframe.mass } };
  }

  collideWith(other: Touch): void {
    if (this.impactAt || this.isOver || this.meet(other) !== 'moved') return;
    const { aircraft } = this.agent;
    // Nothing may be pushed into an obstacle.
    if (this.collider?.contact(this.position, aircraft.sample.position)) aircraft.place({ position: this.position });
    this.position = aircraft.sample.position;
  }

  /** How the drone stands as one of a level's several, after the tick that it has just finished. */
  judgeInSwarm(): Outcome | undefined {
    const { mission, ownState: vehicle, isStuck } = this.agent;
    const standing = this.crash ?? this.wreckage ?? mission.outcomeInSwarm(vehicle.time, vehicle, isStuck);
    if (!this.own || this.own.standing !== standing) this.own = { standing, since: vehicle.time };
    return standing;
  }

  /** Publishes the snapshot of the start, or of the tick just finished. Without a ruling, it judges the drone alone. */
  publish(ruling?: JointRuling): Snapshot {
    const { tick, replanMs } = this.agent.report;
    if (tick > 0) this.tally.latencies.add(replanMs);
    const snapshot = (this.snapshot = this.describe(ruling?.hash ?? this.hash.toString()));
    if (ruling) [snapshot.outcome, snapshot.standing] = [ruling.outcome, this.own?.standing];
    else this.judge(snapshot);
    if (snapshot.outcome) snapshot.events.push({ time: snapshot.vehicle.time, type: 'end' });
    if (this.recorder) this.recorder.addTick(snapshot);
    else if (this.options.history ?? true) this.recorder = new Recorder(snapshot);
    return snapshot;
  }

  result(): FlightResult {
    return this.standingResult ?? this.resultOf(this.snapshot);
  }

  dispose(): void {
    this.collider = undefined;
  }

  /** A fallen drone that nothing is going to revive has collided, once it lies still. */
  private get wreckage(): Outcome | undefined {
    const { crashes, mission } = this.agent;
    return crashes.isWrecked && !mission.awaitsTeleport ? 'collided' : undefined;
  }

  private meet(touch: Touch): ReturnType<Crashes['meet']> {
    const result = this.agent.crashes.meet(touch);
    if (result === 'fatal') [this.crash, this.impactAt, this.impactWith] = ['collided', touch.point, touch.drone?.id];
    return result;
  }

  private describe(hash: string): Snapshot {
    // Filled in place: copying it would be a tenth of the simulation's work for a drone.
    const snapshot = this.agent.report;
    snapshot.clearance = this.tally.clearance;
    snapshot.hash = hash;
    for (const { contact } of snapshot.events) if (contact) this.collisions++;
    if (this.separation < Infinity) snapshot.separation = this.separation;
    return snapshot;
  }

  private judge(snapshot: Snapshot): void {
    const { agent, crash } = this;
    const standing = crash ? undefined : (this.wreckage ?? agent.mission.outcome(snapshot.vehicle.time, agent.isStuck));
    if (this.options.keepFlying && standing) {
      snapshot.standing = standing;
      const isNew = this.standingResult?.outcome !== standing || snapshot.events.some(({ type }) => type === 'goals');
      if (isNew) this.standingResult = this.resultOf(snapshot);
      return;
    }
    this.standingResult = undefined;
    snapshot.outcome = crash ?? standing;
  }

  private resultOf(snapshot: Snapshot): FlightResult {
    const { own, impactAt, impactWith, minSeparation, encounter } = this;
    const { time, length, minClearance, ...rest } = this.tally.figures();
    const { waited, waitedFor } = this.agent.waitClock;
    const { estimator, goalError } = this.agent;
    const outcome = (own ? own.standing : (snapshot.outcome ?? snapshot.standing)) ?? 'timeout';
    const hasCompany = own !== undefined || this.agent.plannerContext.swarm !== undefined;
    const figures = {
      outcome,
      time: own?.standing === 'reached' ? own.since : time,
      length,
      minClearance,
      ...(hasCompany && { minSeparation }),
      waited,
      waitedFor,
    };
    return {
      ...figures,
      ticks: snapshot.tick,
      ...rest,
      ...(estimator && { estimateError: estimator.error }),
      ...(goalError !== undefined && { goalError }),
      ...(encounter && { encounter }),
      ...((this.level.vehicle.collision ?? 'end') !== 'end' && { collisions: this.collisions }),
      ...(impactAt && { impactAt }),
      ...(impactAt && hasCompany && { impactOf: impactWith === undefined ? [this.id] : [this.id, impactWith] }),
      passed: verdict(this.level.expect, figures).every(({ met }) => met),
    };
  }
}
