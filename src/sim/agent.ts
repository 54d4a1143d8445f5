import type { FieldBackend } from '../field/backend.js';
import { setpointAt, slicePieces } from '../math/trajectory.js';
import { add, distance, norm, scale, sub, type Vec3 } from '../math/vec3.js';
import { createReplanner } from '../planner/replan/replanner.js';
import type {
  Broadcast,
  Membership,
  PlannerContext,
  Replanner,
  ReplannerFactory,
  ReplanResult,
} from '../planner/types.js';
import type { ControllerFactory } from '../vehicle/vehicle.js';
import type { Action, Level } from '../world/level.js';
import { Aircraft, controlLimits } from './aircraft.js';
import { guardController, guardPlanner } from './guards.js';
import { InputQueue } from './input-queue.js';
import { Mission, REST_SPEED, type Happenings } from './mission.js';
import { trackViews } from './movers/track-view.js';
import { latencyTicks } from './onboard/delay-line.js';
import { noiseOf, type Estimator } from './onboard/estimator.js';
import { goalsAfter } from './onboard/late-goals.js';
import { StatePredictor } from './onboard/predictor.js';
import { Perception } from './perception.js';
import type { HavokInstance } from './physics/havok.js';
import { blindnessOf, plannerContextFor } from './planner-context.js';
import {
  TICK_RATE,
  TRACE_RATE,
  type FlightEvent,
  type Snapshot,
  type TrackView,
  type UserInput,
  type VehicleSample,
} from './types.js';
import { WaitClock } from './waiting.js';
import type { World } from './world.js';

const PERIOD = 1 / TICK_RATE;
/** Views get the tracks anew this often, ticks. */
const TRACKS_PERIOD = 5;

export interface AgentOptions {
  /** Default: 1. */
  seed?: number;
  /** Default: the CPU. The flight does not dispose of it. */
  backend?: FieldBackend;
  planner?: ReplannerFactory;
  controller?: ControllerFactory;
  /** A user's actions from an earlier flight, to be made again. */
  inputs?: readonly UserInput[];
  /** Leaves a small level's known field to be computed on demand: for a planner that seldom asks. */
  lazyField?: boolean;
}

/** What a drone has in common with others. */
export interface Company {
  membership?: Membership;
  happenings?: Happenings;
}

/** One drone: its vehicle, sensor, estimator, map, planner and mission. The simulation calls its phases in the order written. */
export class Agent {
  readonly mission: Mission;
  readonly perception: Perception;
  readonly plannerContext: PlannerContext;
  readonly planner: Replanner;
  readonly estimator: Estimator | undefined;
  readonly inputs: InputQueue;
  readonly waitClock = new WaitClock();
  /**
   * Its last finished tick, in which the referee fills in clearance, separation, outcome and hash. An agent counts ticks
   * and time from when it joined.
   */
  report: Snapshot;
  /** Its planner's last. */
  answer: ReplanResult = { pieces: [], status: 'holding' };
  /** With an estimator: how far the drone truly was from the last goal that it met, m. */
  goalError: number | undefined;

  /** Both are absent without latency. */
  private readonly predictor: StatePredictor | undefined;
  private readonly lateGoals: ReturnType<typeof goalsAfter> | undefined;
  /** Unset once disposed of: a quadrotor holds Havok's memory. */
  private liveAircraft: Aircraft | undefined;
  /** Where the last tick began. */
  private cameFrom: Vec3;
  // The tick under way.
  private events: FlightEvent[] = [];
  private departure: VehicleSample;
  /** The same, as the drone takes it to be. */
  private estimated: VehicleSample;
  private replanMs = 0;
  /** Whether the nose is turning to the goal's heading. */
  private isFacingGoal = false;
  private tracks: TrackView[] = [];

  constructor(
    level: Level,
    private readonly world: World,
    havok: HavokInstance,
    { seed = 1, backend, planner, controller, inputs = [], lazyField }: AgentOptions,
    { membership, happenings }: Company = {},
  ) {
    this.inputs = new InputQueue(level.bounds, inputs);
    this.liveAircraft = new Aircraft(level, seed, havok, controller && guardController(controller));
    this.estimator = this.aircraft.estimator;
    const ticks = latencyTicks(level);
    if (ticks > 0) {
      this.predictor = new StatePredictor(ticks, level, controlLimits(level), noiseOf(level) !== undefined);
      this.lateGoals = goalsAfter(ticks);
    }
    this.mission = new Mission(level, world, happenings);
    this.perception = new Perception(
      level,
      seed,
      world,
      blindnessOf(level, membership !== undefined),
      backend,
      lazyField,
    );
    this.plannerContext = plannerContextFor(level, seed, this.perception.map, world.obstacles, membership);
    this.planner = (planner ? guardPlanner(planner) : createReplanner)(this.plannerContext);
    this.cameFrom = level.start.position;
    this.estimated = this.departure = this.aircraft.sample;
    this.report = this.describe(0);
  }

  get aircraft(): Aircraft {
    if (!this.liveAircraft) throw new Error('The flight has been disposed of.');
    return this.liveAircraft;
  }

  /** The true state in the drone's own frame, which drifts. Goals are met in that frame. */
  get ownState(): VehicleSample {
    const { sample } = this.aircraft;
    return this.estimator ? { ...sample, position: add(sample.position, this.estimator.drift) } : sample;
  }

  /** Whether the planner sees no way and the drone has come to rest. */
  get isStuck(): boolean {
    const { status, pieces } = this.answer;
    if (status !== 'no-path' || norm(this.aircraft.sample.velocity) >= REST_SPEED) return false;
    const wanted = setpointAt(pieces, PERIOD);
    return norm(wanted.velocity) < 1e-3 && norm(wanted.acceleration) < 1e-2;
  }

  /** Makes the level's events that are due, then the user's actions, which it returns. */
  act(): UserInput[] {
    const { mission } = this;
    const { vehicle, sample } = this.aircraft;
    const { time } = sample;
    const perform = (action: Action, byUser: boolean): void => {
      if (action.type === 'push') vehicle.push(action.velocity);
      else if (action.type === 'goals') mission.setGoals(action.goals, byUser, time, sample);
      else {
        this.world.change(action, this);
        mission.obstaclesChanged(time);
      }
      this.events.push({ time, type: action.type, action });
    };
    const inputs = this.inputs.take(this.report.tick);
    for (const action of mission.dueActions(time, this.cameFrom, sample.position)) perform(action, false);
    for (const { action } of inputs) perform(action, true);
    this.departure = this.aircraft.sample;
    return inputs;
  }

  sense(): void {
    this.perception.sense(this.report.tick, this.departure, this.aircraft.gaze);
  }

  estimate(): void {
    const { estimator, departure } = this;
    estimator?.advance();
    this.estimated = estimator?.of(departure, 0) ?? departure;
    this.perception.register(this.estimated.position, estimator && sub(this.estimated.position, departure.position));
  }

  updateField(): void {
    this.perception.updateField(this.report.tick, this.report.plan);
  }

  replan(inbox?: readonly Broadcast[]): void {
    const { estimated, predictor, mission } = this;
    const { time } = estimated;
    const { position, velocity, acceleration } = predictor?.predict(estimated) ?? estimated;
    const goals = this.lateGoals?.({ goals: mission.targets, edition: mission.edition }) ?? mission.targets;
    const { movers } = this.perception;
    if (this.report.tick % TRACKS_PERIOD === 0) this.tracks = trackViews(movers, position, time);
    const began = performance.now();
    const state = { position, velocity, acceleration };
    this.answer = this.planner.replan({ time, period: PERIOD, state, goals, movers, inbox });
    this.replanMs = performance.now() - began;
    predictor?.add(estimated, this.answer.pieces);
    this.aim(position);
  }

  /** Control and physics up to the next row of the trace. `row` counts from the tick's start. */
  fly(row: number): void {
    const { mission, answer, isFacingGoal } = this;
    const isHeld = !isFacingGoal && answer.status === 'holding' && mission.goals.length > 0 && mission.blockedAt !== 0;
    this.aircraft.fly(answer.pieces, row / TRACE_RATE, isHeld && this.perception.hasBlindSide);
    if (mission.goals.length > 0)
      this.waitClock.addRow(this.aircraft.sample, answer, mission.blockedAt === 0, isFacingGoal);
  }

  /** Ticks off the goals that were met, and renews `report`. */
  finishTick(hasCrashed: boolean): void {
    const { departure, events, report: before } = this;
    const after = this.aircraft.sample;
    const { goals } = this.mission;
    const from = this.estimator ? add(departure.position, this.estimator.drift) : departure.position;
    const met = hasCrashed ? 0 : this.mission.advance(from, this.ownState);
    if (met > 0 && this.estimator) this.goalError = distance(after.position, goals[met - 1].position);
    for (let i = 0; i < met; i++) events.push({ time: after.time, type: 'goal-reached' });
    this.waitClock.finishTick(this.mission.goals.length > 0);
    const report = (this.report = this.describe(before.tick + 1));
    report.jerk = scale(sub(after.acceleration, departure.acceleration), 1 / (after.time - departure.time));
    report.events = [...events, ...brakeEvents(before, report)];
    this.cameFrom = departure.position;
    this.events = [];
  }

  dispose(): void {
    this.liveAircraft = undefined;
    this.perception.map.dispose();
  }

  private aim(from: Vec3): void {
    const { pieces, plan = [], lookAt } = this.answer;
    // A narrow sensor must watch the way until all that is left of it has been committed to.
    const yaw = this.mission.headingDue(this.perception.hasBlindSide || plan.length === 0 ? pieces : plan);
    this.isFacingGoal = yaw !== undefined;
    if (yaw === undefined) this.aircraft.look(from, lookAt, pieces);
    else this.aircraft.gaze.face(yaw);
  }

  private describe(tick: number): Snapshot {
    const { aircraft, answer, replanMs } = this;
    const { goals, blockedAt } = this.mission;
    const { pieces, plan = pieces, fallback = [], status = 'flying' } = answer;
    return {
      tick,
      vehicle: aircraft.sample,
      ...(this.estimator && {
        estimate: this.estimator.of(aircraft.sample, aircraft.sample.time - this.departure.time).position,
      }),
      jerk: [0, 0, 0],
      rotorSpeeds: aircraft.vehicle.state.rotorSpeeds,
      wind: aircraft.wind.velocity,
      trackingError: aircraft.trackingError,
      status: goals.length === 0 ? 'holding' : blockedAt === 0 ? 'no-path' : status,
      waiting: this.waitClock.reason,
      waited: this.waitClock.waited,
      plan: slicePieces(plan, PERIOD),
      // A stop that is already under way began a tick ago.
      fallback: status === 'flying' ? fallback : slicePieces(fallback, PERIOD),
      tracks: this.tracks.length > 0 ? this.tracks : undefined,
      costToGo: answer.cost,
      nodes: answer.nodes ?? 0,
      work: answer.work ?? 0,
      replanMs,
      goals,
      gaze: { yaw: aircraft.gaze.yaw.angle, pitch: aircraft.gaze.pitch.angle },
      events: [],
      clearance: Infinity,
      separation: undefined,
      outcome: undefined,
      standing: undefined,
      hash: '',
    };
  }
}

function brakeEvents(before: Snapshot, { status, goals }: Snapshot): FlightEvent[] {
  const isFlying = status === 'flying';
  if (isFlying === (before.status === 'flying') || goals.length === 0 || before.goals.length === 0) return [];
  return before.tick === 0 ? [] : [{ time: before.vehicle.time, type: isFlying ? 'resume' : 'brake' }];
}
