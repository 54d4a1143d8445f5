import type { AgentMap } from '../field/agent-map.js';
import type { RangeScan } from '../field/sensing/range-scan.js';
import type { PlannerContext, TreeView } from '../planner/types.js';
import { expandLevel } from '../world/expand.js';
import type { Action, Level, Outcome } from '../world/level.js';
import type { ObstacleIndex } from '../world/obstacle-index.js';
import { Agent, type AgentOptions } from './agent.js';
import type { HavokInstance, HavokLoader } from './physics/havok.js';
import type { FlightRecord } from './record/record-schema.js';
import type { Recorder } from './record/recorder.js';
import { Referee, type RefereeOptions } from './referee.js';
import { Simulation } from './simulation.js';
import type { FlightResult, Snapshot, VehicleSample } from './types.js';
import { World } from './world.js';

export interface FlightOptions extends AgentOptions, RefereeOptions {
  havok: HavokLoader;
  /** A simulation to fly in, among its obstacles: this level's own are ignored. Default: one of its own. */
  shared?: Simulation;
}

/** A user's hold on one agent of a simulation. Its flight is a pure function of its level, seed and inputs. */
export class Flight {
  /** With everything generated expanded into `obstacles`. */
  readonly level: Level;
  readonly seed: number;
  readonly simulation: Simulation;

  private readonly agent: Agent;
  private readonly referee: Referee;
  private isDisposed = false;

  /** Use `createFlight`. Havok repeats itself only from a fresh instance, so each agent has one of its own. */
  constructor(
    level: Level,
    havok: HavokInstance,
    private readonly options: FlightOptions,
  ) {
    const { seed = 1, shared } = options;
    this.seed = seed;
    level = expandLevel(level, seed);
    this.level = shared ? { ...level, obstacles: shared.world.all } : level;
    const { world } = (this.simulation = shared ?? new Simulation(new World(level.obstacles)));
    this.agent = new Agent(this.level, world, havok, options);
    this.referee = new Referee(this.agent, this.level, world, havok, options);
  }

  /** The last tick. */
  get snapshot(): Snapshot {
    return this.referee.snapshot;
  }

  get plannerContext(): PlannerContext {
    return this.agent.plannerContext;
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
    return this.agent.perception.map;
  }

  get lastScan(): RangeScan | undefined {
    return this.agent.perception.lastScan;
  }

  /** The true state from t = 0, at 100 Hz. */
  get trace(): readonly VehicleSample[] {
    return this.history().trace;
  }

  /** A user's action. It takes effect at the start of the next tick, and is recorded. */
  apply(action: Action): void {
    if (!this.outcome) this.agent.inputs.add({ tick: this.snapshot.tick, action });
  }

  /** Takes part in the simulation's ticks from the next one on. Until then the drone waits at its start. */
  join(): void {
    if (this.isDisposed) throw new Error('The flight has been disposed of.');
    this.simulation.join(this.agent, this.referee);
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
    return this.referee.result();
  }

  record(): FlightRecord {
    const { planner, controller, shared, keepFlying = false } = this.options;
    const flownWith = { planner: !!planner, controller: !!controller, shared: !!shared, keepFlying };
    return this.history().record({ level: this.level, seed: this.seed, flownWith }, this.result());
  }

  treeView(): TreeView {
    return this.agent.planner.treeView?.() ?? { edges: new Float64Array(0), costs: new Float32Array(0) };
  }

  /** Leaves the simulation and lets go of the Havok instance. The result, trace and record can still be read. */
  dispose(): void {
    this.isDisposed = true;
    this.simulation.leave(this.agent);
    this.agent.dispose();
    this.referee.dispose();
  }

  private history(): Recorder {
    if (!this.referee.recorder)
      throw new Error('This flight keeps no trace or record: it was made with `history: false`.');
    return this.referee.recorder;
  }
}

/** `level` must have come from `readLevel` or `parseLevel`. */
export async function createFlight(level: Level, options: FlightOptions): Promise<Flight> {
  return new Flight(level, await options.havok(), options);
}
