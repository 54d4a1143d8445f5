import type { FieldBackend } from '../field/backend.js';
import type { RangeScan } from '../field/sensing/range-scan.js';
import type { VoxelMap } from '../field/voxel-map.js';
import { setpointAt, slicePieces } from '../math/trajectory.js';
import { boxContains, growBox, norm, scale, sub, type Vec3 } from '../math/vec3.js';
import { createReplanner } from '../planner/replan/replanner.js';
import type { PlannerContext, Replanner, ReplannerFactory, ReplanResult, TreeView } from '../planner/types.js';
import type { ControllerFactory } from '../vehicle/vehicle.js';
import { expandLevel } from '../world/expand.js';
import type { Action, Level, Outcome } from '../world/level.js';
import type { ObstacleIndex } from '../world/obstacle-index.js';
import { Aircraft } from './aircraft.js';
import { Collider } from './physics/collider.js';
import { guardController, guardPlanner } from './guards.js';
import type { HavokInstance, HavokLoader } from './physics/havok.js';
import { InputQueue } from './input-queue.js';
import { isBlocked, Mission, REST_SPEED } from './mission.js';
import { Perception } from './perception.js';
import { plannerContextFor } from './planner-context.js';
import type { FlightRecord } from './record/record-schema.js';
import { Recorder } from './record/recorder.js';
import { Tally } from './tally.js';
import { TICK_RATE, TRACE_RATE } from './types.js';
import type { FlightEvent, FlightResult, Snapshot, UserInput, VehicleSample } from './types.js';
import { verdict } from './verdict.js';
import { World } from './world.js';

const PERIOD = 1 / TICK_RATE;
/** A start or goal may lie on the bounds, so tracking gets this much beyond them, m. */
const BOUNDS_TOLERANCE = 0.001;

export interface FlightOptions {
  /** Default: 1. */
  seed?: number;
  havok: HavokLoader;
  /** Default: the CPU. The flight does not dispose of it. */
  backend?: FieldBackend;
  planner?: ReplannerFactory;
  controller?: ControllerFactory;
  /** A user's actions from an earlier flight, to be made again. */
  inputs?: readonly UserInput[];
  /** Another flight's `shared`: both fly among its obstacles, and this level's own are ignored. */
  shared?: World;
  /** Hover and wait for new goals, where the flight would end `reached`, `goal-blocked`, `no-path` or `timeout`. */
  keepFlying?: boolean;
  /** Default: true. False keeps no trace and no record, so that memory does not grow with time. */
  history?: boolean;
}

/** One closed-loop flight: a pure function of its level, seed and inputs. */
export class Flight {
  /** With everything generated expanded into `obstacles`. */
  readonly level: Level;
  readonly seed: number;
  readonly shared: World;
  readonly plannerContext: PlannerContext;
  /** The last tick. */
  snapshot: Snapshot;

  private readonly inputs: InputQueue;
  private readonly mission: Mission;
  private readonly perception: Perception;
  private readonly planner: Replanner;
  private readonly tally: Tally;
  private readonly recorder: Recorder | undefined;
  /** All that holds Havok's memory. */
  private physics: { aircraft: Aircraft; collider: Collider } | undefined;
  /** Where the last tick began. */
  private cameFrom: Vec3;
  private impactAt: Vec3 | undefined;
  /** The result at the moment that the present standing began. */
  private standingResult: FlightResult | undefined;

  /** Use `createFlight`. */
  constructor(
    level: Level,
    havok: HavokInstance,
    private readonly options: FlightOptions,
  ) {
    const { seed = 1, shared, backend, planner, controller, inputs = [], history = true } = options;
    this.seed = seed;
    this.inputs = new InputQueue(level.bounds, inputs);
    const aircraft = new Aircraft(level, seed, havok, controller && guardController(controller));
    this.level = level = expandLevel(level, seed);
    if (shared) this.level = level = { ...level, obstacles: [...shared.obstacles.all] };
    const world = (this.shared = shared ?? new World(level.obstacles));
    this.physics = { aircraft, collider: new Collider(havok, world, level.vehicle.radius) };
    this.mission = new Mission(level, world);
    this.perception = new Perception(level, seed, world, backend);
    this.plannerContext = plannerContextFor(level, seed, this.map, world.obstacles);
    this.planner = (planner ? guardPlanner(planner) : createReplanner)(this.plannerContext);
    this.tally = new Tally(world.obstacles, aircraft.sample);
    this.cameFrom = level.start.position;

    const isStartBlocked = isBlocked(world.obstacles, level.start.position, level.vehicle.radius);
    const first = this.describe(aircraft, 0, { pieces: [], status: 'holding' }, 0, []);
    this.snapshot = this.judge(first, isStartBlocked ? 'start-blocked' : undefined, false);
    if (history) this.recorder = new Recorder(this.snapshot);
  }

  /** Set once the flight has ended. A blocked start or goal ends it before the first tick. */
  get outcome(): Outcome | undefined {
    return this.snapshot.outcome;
  }

  get obstacles(): ObstacleIndex {
    return this.shared.obstacles;
  }

  get map(): VoxelMap {
    return this.perception.map;
  }

  get lastScan(): RangeScan | undefined {
    return this.perception.lastScan;
  }

  /** The true state from t = 0, at 100 Hz. */
  get trace(): readonly VehicleSample[] {
    return this.history().trace;
  }

  /** A user's action. It takes effect at the start of the next tick, and is recorded. */
  apply(action: Action): void {
    if (!this.outcome) this.inputs.add({ tick: this.snapshot.tick, action });
  }

  /** Flies one tick. After the end it gives the last snapshot again. */
  step(): Snapshot {
    if (this.outcome) return this.snapshot;
    if (!this.physics) throw new Error('The flight has been disposed of.');
    const { aircraft, collider } = this.physics;
    const { mission, perception, snapshot: before } = this;
    const { tick } = before;

    const events = this.takeActions(aircraft);
    const { time, position, velocity, acceleration } = aircraft.sample;
    perception.sense(tick, position, aircraft.gaze);
    perception.updateField(tick, before.plan);

    const began = performance.now();
    const state = { position, velocity, acceleration };
    const answer = this.planner.replan({ time, period: PERIOD, state, goals: mission.targets });
    const replanMs = performance.now() - began;
    this.tally.latencies.add(replanMs);

    const crash = this.fly(aircraft, collider, answer);
    this.cameFrom = position;
    const after = aircraft.sample;
    const met = crash ? 0 : mission.advance(position, after);
    for (let i = 0; i < met; i++) events.push({ time: after.time, type: 'goal-reached' });

    const snapshot = this.describe(aircraft, tick + 1, answer, replanMs, events);
    snapshot.jerk = scale(sub(after.acceleration, acceleration), 1 / (after.time - time));
    events.push(...brakeEvents(before, snapshot));
    this.snapshot = this.judge(snapshot, crash, isStuck(answer, after));
    this.recorder?.addTick(this.snapshot);
    return this.snapshot;
  }

  /** The figures so far. A flight that is still on its way counts as a `timeout`. */
  result(): FlightResult {
    return this.standingResult ?? this.resultOf(this.snapshot);
  }

  record(): FlightRecord {
    const { planner, controller, shared, keepFlying = false } = this.options;
    const flownWith = { planner: !!planner, controller: !!controller, shared: !!shared, keepFlying };
    return this.history().record({ level: this.level, seed: this.seed, flownWith }, this.result());
  }

  treeView(): TreeView {
    return this.planner.treeView?.() ?? { edges: new Float64Array(0), costs: new Float32Array(0) };
  }

  /** Lets go of the Havok instance. The result, trace and record can still be read. */
  dispose(): void {
    this.physics = undefined;
  }

  private history(): Recorder {
    if (!this.recorder) throw new Error('This flight keeps no trace or record: it was made with `history: false`.');
    return this.recorder;
  }

  /** Makes the level's events that are due, then the user's actions. */
  private takeActions({ vehicle, sample }: Aircraft): FlightEvent[] {
    const { mission } = this;
    const { time } = sample;
    const perform = (action: Action, byUser: boolean): FlightEvent => {
      if (action.type === 'push') vehicle.push(action.velocity);
      else if (action.type === 'goals') mission.setGoals(action.goals, byUser, time, sample);
      else {
        this.shared.change(action, this);
        mission.obstaclesChanged(time);
      }
      return { time, type: action.type, action };
    };
    const inputs = this.inputs.take(this.snapshot.tick);
    this.recorder?.addInputs(inputs);
    return [
      ...mission.dueActions(time, this.cameFrom, sample.position).map((action) => perform(action, false)),
      ...inputs.map(({ action }) => perform(action, true)),
    ];
  }

  /** Control and physics for one tick, or until something goes wrong. */
  private fly(aircraft: Aircraft, collider: Collider, { pieces, lookAt, status }: ReplanResult): Outcome | undefined {
    const isHeld = status === 'holding' && this.mission.goals.length > 0 && this.mission.blockedAt !== 0;
    const bounds = growBox(this.level.bounds, BOUNDS_TOLERANCE);
    aircraft.look(lookAt, pieces);
    for (let row = 0; row < TRACE_RATE / TICK_RATE; row++) {
      const from = aircraft.vehicle.state.position;
      aircraft.fly(pieces, row / TRACE_RATE, isHeld && this.perception.hasBlindSide);
      const { sample } = aircraft;
      this.tally.add(sample, aircraft.trackingError);
      this.recorder?.trace.push(sample);
      this.impactAt = collider.contact(from, sample.position);
      if (this.impactAt) return 'collided';
      if (!boxContains(bounds, sample.position)) return 'out-of-bounds';
    }
    return undefined;
  }

  private describe(
    aircraft: Aircraft,
    tick: number,
    answer: ReplanResult,
    replanMs: number,
    events: FlightEvent[],
  ): Snapshot {
    const { goals, blockedAt } = this.mission;
    const { pieces, plan = pieces, fallback = [], status = 'flying' } = answer;
    return {
      tick,
      vehicle: aircraft.sample,
      jerk: [0, 0, 0],
      rotorSpeeds: aircraft.vehicle.state.rotorSpeeds,
      wind: aircraft.wind.velocity,
      clearance: this.tally.clearance,
      trackingError: aircraft.trackingError,
      status: goals.length === 0 ? 'holding' : blockedAt === 0 ? 'no-path' : status,
      plan: slicePieces(plan, PERIOD),
      // A stop that is already under way began a tick ago.
      fallback: status === 'flying' ? fallback : slicePieces(fallback, PERIOD),
      costToGo: answer.cost,
      nodes: answer.nodes ?? 0,
      work: answer.work ?? 0,
      replanMs,
      goals,
      gaze: { yaw: aircraft.gaze.yaw.angle, pitch: aircraft.gaze.pitch.angle },
      events,
      outcome: undefined,
      hash: this.tally.hash.toString(),
    };
  }

  private judge(snapshot: Snapshot, crash: Outcome | undefined, isStuck: boolean): Snapshot {
    const { time } = snapshot.vehicle;
    const standing = crash ? undefined : this.mission.outcome(time, isStuck);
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
    const figures = { outcome: snapshot.outcome ?? snapshot.standing ?? 'timeout', time, length, minClearance };
    const passed = verdict(this.level.expect, figures).every(({ met }) => met);
    return { ...figures, ticks: snapshot.tick, ...rest, ...(this.impactAt && { impactAt: this.impactAt }), passed };
  }
}

/** Whether the planner sees no way and the drone has come to rest. */
function isStuck({ status, pieces }: ReplanResult, { velocity }: VehicleSample): boolean {
  if (status !== 'no-path' || norm(velocity) >= REST_SPEED) return false;
  const wanted = setpointAt(pieces, PERIOD);
  return norm(wanted.velocity) < 1e-3 && norm(wanted.acceleration) < 1e-2;
}

function brakeEvents(before: Snapshot, { status, goals }: Snapshot): FlightEvent[] {
  const isFlying = status === 'flying';
  if (isFlying === (before.status === 'flying') || goals.length === 0 || before.goals.length === 0) return [];
  return before.tick === 0 ? [] : [{ time: before.vehicle.time, type: isFlying ? 'resume' : 'brake' }];
}

/** `level` must have come from `readLevel` or `parseLevel`. */
export async function createFlight(level: Level, options: FlightOptions): Promise<Flight> {
  return new Flight(level, await options.havok(), options);
}
