import type { AgentMap } from '../field/agent-map.js';
import type { RangeScan } from '../field/sensing/range-scan.js';
import type { Vec3 } from '../math/vec3.js';
import type { PlannerContext, TreeView } from '../planner/types.js';
import { expandLevel } from '../world/expand.js';
import { InputError } from '../world/input-error.js';
import { missingDrone } from '../world/input/swarm-checks.js';
import type { Action, Level, Outcome } from '../world/level.js';
import type { ObstacleIndex } from '../world/obstacle-index.js';
import { droneLevel, droneLevels, droneOf } from '../world/swarm.js';
import { quoted } from '../world/text.js';
import { timeoutOf } from '../world/timeout.js';
import { Agent, type AgentOptions } from './agent.js';
import { assertFlyable, assertGoalsFlyable } from './flyable.js';
import { Happenings } from './mission.js';
import type { HavokInstance, HavokLoader } from './physics/havok.js';
import type { FlightRecord } from './record/record-schema.js';
import { recordOf, type Recorder } from './record/recorder.js';
import { Referee, type RefereeOptions } from './referee.js';
import { Simulation } from './simulation.js';
import { Airspace, droneSeed } from './swarm/airspace.js';
import { SwarmReferee } from './swarm/swarm-referee.js';
import type { FlightResult, Snapshot, VehicleSample } from './types.js';
import { World } from './world.js';

export interface FlightOptions extends AgentOptions, RefereeOptions {
  havok: HavokLoader;
  /** A simulation for one drone to fly in, among its obstacles: this level's own are ignored. Default: one of its own. */
  shared?: Simulation;
}

function simulationFor({ obstacles, drones = [], radio = {} }: Level, seed: number): Simulation {
  return new Simulation(new World(obstacles), drones.length > 1 ? new Airspace(radio, seed) : undefined);
}

/**
 * A user's hold on a level's drones in a simulation. Their flight is a pure function of the level, seed and inputs.
 * What concerns one drone is the first one's, unless another is named.
 */
export class Flight {
  /** With everything generated expanded into `drones` and `obstacles`. */
  readonly level: Level;
  readonly seed: number;
  readonly simulation: Simulation;
  readonly agents: readonly Agent[];

  private readonly referees: readonly Referee[];
  private isDisposed = false;

  /** Use `createFlight`. Havok repeats itself only from a fresh instance, so each flight has one of its own. */
  constructor(
    level: Level,
    havok: HavokInstance,
    private readonly options: FlightOptions,
  ) {
    const { seed = 1, shared, inputs = [], keepFlying = false } = options;
    this.seed = seed;
    level = expandLevel(level, seed);
    assertFlyable(level);
    if (shared && level.drones) throw new Error('A swarm flies in a simulation of its own.');
    this.level = shared ? { ...level, obstacles: shared.world.all } : level;
    for (const { action } of inputs) this.assertHasDrone(action);
    const { world, airspace } = (this.simulation = shared ?? simulationFor(level, seed));
    const levels = droneLevels(level.drones ? { ...level, timeout: timeoutOf(level) } : this.level);
    const memberships = airspace?.admit(levels, world.time);
    const happenings = new Happenings();
    this.agents = levels.map((own, i) => {
      const membership = memberships?.[i];
      const ownInputs = inputs.filter(({ action }) => (droneOf(action) ?? 0) === i);
      const ownOptions = { ...options, seed: droneSeed(seed, membership?.id ?? 0), inputs: ownInputs };
      return new Agent(own, world, havok, ownOptions, { membership, happenings });
    });
    this.referees = this.agents.map((agent, i) => new Referee(agent, levels[i], world, havok, options));
    this.agents.forEach((agent, i) => airspace?.enter(agent, this.referees[i]));
    if (!shared) airspace?.checkRow();
    if (level.drones) this.simulation.swarm = new SwarmReferee(this.referees, level.expect, keepFlying);
    this.judge.publish();
  }

  /** The last tick. */
  get snapshot(): Snapshot {
    return this.referees[0].snapshot;
  }

  snapshotOf(drone: number): Snapshot {
    return this.referees[drone].snapshot;
  }

  /** For each drone. */
  get snapshots(): Snapshot[] {
    return this.referees.map(({ snapshot }) => snapshot);
  }

  get plannerContext(): PlannerContext {
    return this.agents[0].plannerContext;
  }

  /** Set once the flight has ended. A blocked start or goal ends it before the first tick. */
  get outcome(): Outcome | undefined {
    return this.snapshot.outcome;
  }

  /** Those that stand still. */
  get obstacles(): ObstacleIndex {
    return this.simulation.world.obstacles;
  }

  get map(): AgentMap {
    return this.agents[0].perception.map;
  }

  get lastScan(): RangeScan | undefined {
    return this.agents[0].perception.lastScan;
  }

  /** The true state from t = 0, at 100 Hz. */
  get trace(): readonly VehicleSample[] {
    return this.traces[0];
  }

  /** The same for each drone. */
  get traces(): (readonly VehicleSample[])[] {
    return this.recorders().map(({ trace }) => trace);
  }

  /**
   * A user's action. It takes effect at the start of the next tick, and is recorded. In a shared simulation, which keeps
   * no record, a teleport revives a drone whose flight has ended.
   */
  apply(action: Action): void {
    this.assertHasDrone(action);
    if (action.type === 'goals') assertGoalsFlyable(action.goals, droneLevel(this.level, action.drone ?? 0), ['goals']);
    if (action.type === 'teleport') this.assertHasRoom(action.position, this.agents[action.drone ?? 0]);
    if (action.type === 'teleport' && this.outcome && this.options.shared) this.referees[0].revive();
    if (!this.outcome) this.agents[droneOf(action) ?? 0].inputs.add({ tick: this.snapshot.tick, action });
  }

  /** Takes part in the simulation's ticks from the next one on. Until then the drones wait at their starts. */
  join(): void {
    if (this.isDisposed) throw new Error('The flight has been disposed of.');
    this.agents.forEach((agent, i) => this.simulation.join(agent, this.referees[i]));
  }

  /** Flies one tick, with all that have joined its simulation. After the end it gives the last snapshot again. */
  step(): Snapshot {
    if (this.outcome) return this.snapshot;
    this.join();
    this.simulation.step();
    return this.snapshot;
  }

  /** The figures so far. A flight that is still on its way counts as a `timeout`. */
  result(): FlightResult {
    return this.judge.result();
  }

  record(): FlightRecord {
    const { planner, controller, shared, keepFlying = false } = this.options;
    const flownWith = { planner: !!planner, controller: !!controller, shared: !!shared, keepFlying };
    return recordOf(this.recorders(), { level: this.level, seed: this.seed, flownWith, result: this.result() });
  }

  treeView(drone = 0): TreeView {
    return (
      this.agents[drone].cockpit.planner.treeView?.() ?? { edges: new Float64Array(0), costs: new Float32Array(0) }
    );
  }

  /** Leaves the simulation and lets go of the Havok instance. The result, trace and record can still be read. */
  dispose(): void {
    this.isDisposed = true;
    for (const agent of this.agents) {
      this.simulation.leave(agent);
      agent.dispose();
    }
    for (const referee of this.referees) referee.dispose();
  }

  private get judge(): SwarmReferee | Referee {
    return this.simulation.swarm ?? this.referees[0];
  }

  private assertHasRoom(position: Vec3, agent: Agent): void {
    const { world, airspace } = this.simulation;
    const { radius } = agent.plannerContext;
    const obstacle = world.obstacleAt(position, radius);
    if (!obstacle && !airspace?.isTaken(position, radius, agent)) return;
    const what = !obstacle ? 'another drone' : obstacle.id === undefined ? 'an obstacle' : quoted(obstacle.id);
    throw new InputError(`teleport: the drone would touch ${what}`);
  }

  private assertHasDrone(action: Action): void {
    const missing = missingDrone(this.level, action);
    if (missing) throw new InputError(`${action.type}: ${missing}`);
  }

  private recorders(): Recorder[] {
    return this.referees.map(({ recorder }) => {
      if (!recorder) throw new Error('This flight keeps no trace or record: it was made with `history: false`.');
      return recorder;
    });
  }
}

/** `level` must have come from `readLevel` or `parseLevel`. */
export async function createFlight(level: Level, options: FlightOptions): Promise<Flight> {
  return new Flight(level, await options.havok(), options);
}
