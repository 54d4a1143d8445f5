import { Observable } from '@babylonjs/core/Misc/observable.js';
import type { DronePlugin } from '../babylon/drone-plugin.js';
import { clamp } from '../math/vec3.js';
import type { FlightRecord } from '../sim/record/record.js';
import { TICK_RATE, type Snapshot } from '../sim/types.js';
import type { Action } from '../world/level.js';
import { levelOf, varied, type Scenario } from './scenario.js';
import { fetchLevel } from './shipped-levels.js';
import { liveMembers, recordedMembers, withPick, type Flight } from './shown-flight.js';

/** Ticks flown between two looks at whether a long run is still wanted. */
const RUN_BATCH = 50;

/** Which flight is on screen, and which of its ticks. */
export class Session {
  /** Another flight or another of its drones is on screen, or none while the next one loads. */
  readonly onFlight = new Observable<Flight | undefined>();
  /** Anything has changed that a paused page must show. */
  readonly onChange = new Observable<void>();
  /** The scenario has changed, by a new flight or by an edit of this one. */
  readonly onScenario = new Observable<void>();

  flight: Flight | undefined;
  /** What the page is waiting for, in words. */
  waitingFor: string | undefined;
  /** Seconds of flight for each second of real time. */
  speed = 1;
  /** Whether the user wants time to pass. It stays true at a flight's end, so that the next one starts by itself. */
  private wantsToPlay = true;
  /** The tick on screen, with a fraction, while it is not the latest. */
  private cursor: number | undefined;
  /** The run ahead that is under way. */
  private run: object | undefined;
  /** The shipped level that is on its way, unless another flight has overtaken it. */
  private fetching: Promise<unknown> | undefined;
  private wantedDrone = 0;

  constructor(
    private readonly plugin: DronePlugin,
    /** That of the flight on screen, or of the one that is loading. */
    public scenario: Scenario,
  ) {
    plugin.onProgressObservable.add((text) => this.wait(text));
    plugin.onErrorObservable.add(() => this.setPlaying(false));
  }

  get tick(): number {
    return Math.floor(this.cursor ?? this.flight?.log.lastTick ?? 0);
  }

  /** The flight's time on screen, which may lie between two ticks, s. */
  get timeShown(): number {
    if (this.cursor !== undefined) return Math.min(this.cursor / TICK_RATE, this.flight?.log.result?.time ?? Infinity);
    return this.flight?.drone?.timeShown ?? this.snapshot?.vehicle.time ?? 0;
  }

  get snapshot(): Snapshot | undefined {
    return this.flight?.log.snapshots[this.tick];
  }

  /** Whether the tick on screen is the latest. */
  get isLatest(): boolean {
    return this.cursor === undefined;
  }

  /** Whether there is nothing after the tick on screen. */
  get isAtEnd(): boolean {
    return this.isLatest && (this.flight?.log.result !== undefined || this.flight?.record !== undefined);
  }

  get isPlaying(): boolean {
    return this.wantsToPlay && !this.isAtEnd;
  }

  setPlaying(playing: boolean): void {
    this.wantsToPlay = playing;
    if (!playing && this.run) this.endRun();
    this.changed();
  }

  /** At the end, playing shows the flight again. */
  togglePlaying(): void {
    const playing = !this.isPlaying && !this.run;
    if (playing && this.isAtEnd) this.seek(0);
    this.setPlaying(playing);
  }

  setSpeed(speed: number): void {
    this.speed = speed;
    this.changed();
  }

  /** Flies a scenario, as far as `tick` at once. A scenario with a fault leaves the flight on screen alone. */
  async fly(scenario: Scenario, tick = 0): Promise<void> {
    const fetching = (this.fetching = typeof scenario.level === 'string' ? fetchLevel(scenario.level) : undefined);
    if (fetching) {
      this.waitingFor = 'Loading the level';
      this.changed();
      await fetching.finally(() => this.fetching === fetching && this.wait(undefined));
      if (this.fetching !== fetching) return;
    }
    const level = levelOf(scenario);
    this.replace(undefined, scenario);
    this.wait('Starting the simulation');
    const { seed, inputs } = scenario;
    const drone = await this.plugin.flyLevel(level, { seed, inputs, draw: false }).catch((error: Error) => {
      if (error.name !== 'AbortError') this.wait(undefined);
      throw error;
    });
    if (this.scenario !== scenario) return drone.dispose();
    const members = liveMembers(this.plugin.drones, () => this.changed());
    this.replace(withPick({ scenario, level: drone.flight.level, members }, this.wantedDrone), scenario);
    if (tick > 0) await this.runTo(tick);
  }

  /** Flies the same level again from its start, with changes. */
  vary(changes: Partial<Scenario> = {}): Promise<void> {
    return this.fly(varied(this.scenario, changes));
  }

  showRecord(record: FlightRecord, fileName: string): void {
    const {
      level,
      seed,
      inputs,
      release,
      flownWith: { terms },
    } = record;
    const members = recordedMembers(record, this.plugin);
    const scenario = { level, fileName, set: [], seed, inputs, hash: members[0].log.result?.hash, release, terms };
    this.replace(withPick({ scenario, level, members, record }, this.wantedDrone), scenario);
    this.seek(0);
  }

  /** Chooses the drone that the camera, overlays and plots are about, in this flight and those to come. */
  pick(drone: number): void {
    this.wantedDrone = drone;
    const flight = this.flight && withPick(this.flight, drone);
    if (flight?.picked === this.flight?.picked) return;
    this.flight = flight;
    this.onFlight.notifyObservers(flight);
    this.changed();
  }

  /** Shows a tick that has been flown. */
  seek(tick: number): void {
    const last = this.flight?.log.lastTick ?? 0;
    this.cursor = tick < last ? Math.max(0, tick) : undefined;
    this.changed();
  }

  /** Pauses, and moves by whole ticks. */
  async step(ticks: number): Promise<void> {
    this.setPlaying(false);
    const wanted = this.tick + ticks;
    const ahead = wanted - (this.flight?.log.lastTick ?? 0);
    this.seek(wanted);
    if (ahead > 0 && this.flight?.drone) await this.plugin.step(ahead);
    this.changed();
  }

  /** Goes to a tick, or to the end, flying whatever is missing as fast as the machine can. */
  async runTo(tick: number): Promise<void> {
    const { flight } = this;
    if (!flight) return;
    const run = (this.run = {});
    const { log } = flight;
    this.seek(tick);
    try {
      while (this.run === run && flight.drone && !log.result && log.lastTick < tick) {
        this.wait(`Flying ahead: ${(log.lastTick / TICK_RATE).toFixed(0)} s`);
        await this.plugin.step(Math.min(RUN_BATCH, tick - log.lastTick));
      }
    } finally {
      if (this.run === run) this.endRun();
    }
  }

  /**
   * Changes the flight at the tick on screen. If that is in the past, the flight is flown again up to there, and what
   * came after it is dropped. So it is if the action needs other overrides. `isQuiet` is for a stick, whose
   * actions are too many to write a URL for each.
   */
  async edit(action: Action, { tick = this.tick, set = this.scenario.set, isQuiet = false } = {}): Promise<void> {
    const { flight, scenario } = this;
    if (!flight) return;
    const handle = flight.drone?.flight;
    const hasInputsToCome = handle && scenario.inputs.some((input) => input.tick > handle.snapshot.tick);
    if (handle && this.isLatest && !hasInputsToCome && set === scenario.set) {
      // The simulation runs a little ahead of the screen, and may have ended there. It answers in order.
      await handle.apply(action);
      if (this.flight?.members !== flight.members) return;
      if (!handle.snapshot.outcome) {
        const input = { tick: handle.snapshot.tick, action };
        this.scenario = this.flight.scenario = varied(scenario, { inputs: [...this.scenario.inputs, input] });
        if (!isQuiet) this.onScenario.notifyObservers();
        return this.wantsToPlay ? undefined : this.runTo(input.tick + 1);
      }
    }
    const inputs = [...scenario.inputs.filter((input) => input.tick < tick), { tick, action }];
    await this.fly(varied(scenario, { inputs, set }), tick + 1);
  }

  /** Lets real time pass for a flight's past. Its present is moved by the plugin. */
  advance(seconds: number): void {
    if (this.cursor === undefined || !this.isPlaying || this.waitingFor) return;
    this.seek(this.cursor + clamp(seconds, 0, 0.25) * this.speed * TICK_RATE);
  }

  /** Puts the drones where they were, unless the plugin is showing where they are. */
  placeDrones(): void {
    const { flight, tick, cursor = tick } = this;
    if (!flight || (flight.drone && this.isLatest)) return;
    for (const { log, model } of flight.members)
      model.show(this.plugin.frame, log.snapshots[tick], log.snapshots[tick + 1], cursor - tick);
  }

  private replace(flight: Flight | undefined, scenario: Scenario): void {
    const old = this.flight;
    this.flight = flight;
    this.scenario = scenario;
    this.cursor = this.run = this.fetching = this.waitingFor = undefined;
    for (const { drone, model } of old?.members ?? []) (drone ?? model).dispose();
    this.changed();
    this.onFlight.notifyObservers(flight);
    if (flight) this.onScenario.notifyObservers();
  }

  private endRun(): void {
    this.run = undefined;
    this.wait(undefined);
  }

  private wait(text: string | undefined): void {
    // A level that was overtaken by a record may still report on its loading.
    if (this.flight && !this.run && text !== undefined) return;
    this.waitingFor = text;
    this.changed();
  }

  private changed(): void {
    const { plugin, flight } = this;
    plugin.paused = !this.wantsToPlay || !this.isLatest || this.waitingFor !== undefined;
    plugin.speed = this.speed;
    for (const { drone, log } of flight?.members ?? [])
      if (drone) drone.pinned = this.isLatest ? undefined : log.snapshots[this.tick];
    this.onChange.notifyObservers();
  }
}
