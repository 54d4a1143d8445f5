import type { Box3, Vec3 } from '../../math/vec3.js';
import type { SavedDrone } from '../../sim/control/saved-drone.js';
import { Flight, type FlightOptions } from '../../sim/flight.js';
import { havokLoader } from '../../sim/havok-loader.js';
import type { HavokInstance } from '../../sim/physics/havok.js';
import { Simulation } from '../../sim/simulation.js';
import { Airspace } from '../../sim/swarm/airspace.js';
import type { Snapshot } from '../../sim/types.js';
import { World } from '../../sim/world.js';
import type { Ball } from '../../world/control.js';
import { InputError } from '../../world/input-error.js';
import { parseAction, parseLevel } from '../../world/input/read-level.js';
import type { Action, Level } from '../../world/level.js';
import type { Zone } from '../../world/mission/zone.js';
import { chooseBackend, type ChosenBackend } from './choose-backend.js';
import { applyAll, type Verdict } from './commands.js';
import { DroneMemory, type Question, type Recalled } from './drone-memory.js';
import type { FieldChoice, FieldStatus } from './field-choice.js';
import { QUERIES, soon, type Queries } from './queries.js';
import { readSavedScene } from './saved-scene.js';
import { SceneMeshes, type SceneChanges } from './meshes/scene-meshes.js';
import { importTerms } from './term-modules.js';
import { tickOf, type DroneTick } from './tick-news.js';

export interface ServiceSettings {
  field: FieldChoice;
  /** Absolute, in the order in which they are tried. */
  havokUrls: string[];
  /** Whether the flights `inScene` know of each other and can touch. */
  swarm?: boolean;
}

/** What is loading, or why the field is no longer computed with gpu.js. */
export type ServiceMessage = { type: 'progress' | 'fallback'; text: string };

export interface OpenOptions extends Pick<
  FlightOptions,
  'inputs' | 'keepFlying' | 'planner' | 'controller' | 'roams' | 'historyTicks'
> {
  seed?: number;
  /** The absolute addresses of modules whose default exports are terms. */
  terms?: readonly string[];
  /** Flies among the obstacles of `changeScene`, in one simulation with all that do. It keeps flying, and keeps no record. */
  inScene?: boolean;
  /** Keeps what its drones knew at their latest ticks, for `recall`. */
  remembers?: boolean;
}

/** One of a flight's drones, counted from 0. */
export interface DroneAddress {
  id: number;
  drone: number;
}

/** One drone as its flight begins. `number` is that by which contacts name it, if it can touch other drones. */
export interface DroneStart {
  snapshot: Snapshot;
  number: number | undefined;
  /** kg */
  mass: number;
}

/** What has changed in a host's scene, with the ticks that its moves take, and what its drones are to follow and look at. */
export interface SceneNews {
  surveys: { changes: SceneChanges; ticks: number }[];
  commands?: { id: number; action: Action }[];
}

/** In a scene's swarm, so many drones share a Havok instance. Its memory is freed once they have all gone. */
const DRONES_PER_HAVOK = 32;
/** What a drone has let go of is an obstacle again once it is this far beyond the drone's margin, m. */
const PARTED = 0.15;

const startsOf = ({ agents, snapshots }: Flight): DroneStart[] =>
  agents.map(({ plannerContext, aircraft }, i) => ({
    snapshot: snapshots[i],
    number: plannerContext.swarm?.id,
    mass: aircraft.airframe.mass,
  }));

/** At once and not by an action, which a drone that has crashed would miss. */
const bind = ({ agents }: Flight, zones: Zone[]): void => agents[0].mission.happenings.setZones(zones);

/** Holds flights, in a worker or beside the scene. Everything that goes in or out can cross to another thread. */
export class FlightService {
  private readonly flights = new Map<number, Flight>();
  /** What each flight in the scene was opened with. */
  private readonly inScene = new Map<number, FlightOptions>();
  /** For each drone of the flights that remember. */
  private readonly memories = new Map<Flight | undefined, DroneMemory[]>();
  private readonly havok;
  private loadingBackend: Promise<ChosenBackend> | undefined;
  private chosen: ChosenBackend | undefined;
  private readonly world = new World([]);
  private readonly meshes = new SceneMeshes(this.world, () => this.dronesInScene());
  private scene: Simulation;
  private sceneHavok: { instance: HavokInstance; users: number } | undefined;
  private zones: Zone[] = [];
  private lastId = 0;

  constructor(
    private readonly settings: ServiceSettings,
    private readonly tell: (message: ServiceMessage) => void,
  ) {
    this.havok = havokLoader(settings.havokUrls);
    this.scene = this.newScene();
  }

  /** The back end that computes the field now; it changes if the GPU is lost. */
  fieldStatus(): FieldStatus | undefined {
    return this.chosen?.status;
  }

  async open(json: Level, options: OpenOptions): Promise<{ id: number; level: Level; drones: DroneStart[] }> {
    const { inScene, remembers, ...rest } = options;
    const level = parseLevel(json, inScene ? 'addDrone' : 'level');
    const terms = await importTerms(options.terms);
    this.tell({ type: 'progress', text: 'Starting the distance field' });
    this.loadingBackend ??= chooseBackend(this.settings.field, (text) => this.tell({ type: 'fallback', text }));
    const { backend } = (this.chosen = await this.loadingBackend);
    this.tell({ type: 'progress', text: 'Loading Havok' });
    const havok = await (inScene ? this.havokInScene() : this.havok());
    this.tell({ type: 'progress', text: 'Building the world' });
    const all = { ...rest, terms, havok: this.havok, backend, ...(inScene && { keepFlying: true }) };
    if (inScene) this.assertRoom(level);
    const flight = new Flight(level, havok, inScene ? { ...all, shared: this.scene } : all);
    if (inScene) bind(flight, this.zones);
    this.flights.set(++this.lastId, flight);
    if (inScene) this.inScene.set(this.lastId, all);
    if (remembers)
      this.memories.set(
        flight,
        flight.agents.map((_, drone) => new DroneMemory(flight, drone)),
      );
    const opened = { id: this.lastId, level: inScene ? level : flight.level, drones: startsOf(flight) };
    // The scene's drones share a map, for which those in flight may never stop asking.
    if (!inScene) await Promise.all(flight.agents.map(({ perception }) => perception.map.arrivals()));
    return opened;
  }

  /** Steps these flights' simulations, until all have ended. For each tick: that of each drone that is still flying. */
  step(drones: (DroneAddress & { scans?: boolean })[], count: number, news?: SceneNews): (DroneTick | undefined)[][] {
    if (news) this.update(news);
    const flights = drones.map(({ id }) => this.flights.get(id));
    const isFlying = (flight?: Flight): flight is Flight => flight !== undefined && !flight.outcome;
    const ticks = [];
    while (ticks.length < count && flights.some(isFlying)) {
      const flying = flights.map((flight) => (isFlying(flight) ? flight : undefined));
      const agents = flying.map((flight, i) => flight?.agents[drones[i].drone]);
      const before = agents.map((agent, i) => ({
        tracks: agent?.report.tracks,
        shots: drones[i].scans ? agent?.perception.shots : undefined,
      }));
      this.meshes.age();
      for (const flight of new Set(flying)) flight?.join();
      for (const simulation of new Set(flying.map((flight) => flight?.simulation))) simulation?.step();
      for (const flight of new Set(flying)) this.memories.get(flight)?.forEach((memory) => memory.note());
      ticks.push(
        agents.map(
          (agent, i) => agent && tickOf(agent, flying[i]!.snapshotOf(drones[i].drone), before[i]!, this.world),
        ),
      );
    }
    return ticks;
  }

  /** They take effect at the start of the next tick. */
  command(commands: { id: number; action: Action }[]): Verdict[] {
    if (commands.some(({ action }) => action?.type === 'teleport')) this.meshes.arrive();
    return applyAll(commands.map(({ id, action }) => ({ flight: this.flights.get(id), action })));
  }

  update({ surveys, commands = [] }: SceneNews): void {
    for (const { changes, ticks } of surveys) this.meshes.change(changes, ticks);
    this.command(commands);
  }

  setZones(zones: Zone[]): void {
    parseAction({ type: 'zones', zones }, 'addZone');
    this.zones = zones;
    for (const id of this.inScene.keys()) bind(this.flightOf(id), zones);
  }

  /** Among the obstacles of a flight, or without one among the host's meshes. */
  isFree(point: Vec3, radius: number, id?: number): boolean {
    const world = id === undefined ? this.world : this.flightOf(id).simulation.world;
    return !world.obstacleAt(point, radius, soon(world));
  }

  save(ids: number[]): SavedDrone[] {
    return ids.map((id) => this.flightOf(id).save());
  }

  /** Throws unless these flights can take up a saved game. With `carried`, the ids of payloads, it looks for room too. */
  assertRestorable(ids: number[], state: unknown, carried?: string[]): void {
    this.readSaved(ids, state).forEach(({ level: { start, vehicle }, outcome }, i) => {
      if (!carried) return;
      const obstacle = !outcome && this.world.obstacleAt(start.position, vehicle.radius, soon(this.world), carried);
      if (obstacle)
        throw new InputError(`restoreState: drone ${i} would touch "${obstacle.id}"; put the meshes back first`);
    });
  }

  /** Each flight begins anew from its saved drone, with a new clock, so that nothing of the past is left to tell two apart. */
  async restore(ids: number[], state: unknown): Promise<DroneStart[]> {
    const [resumptions, havoks] = [this.readSaved(ids, state), [] as HavokInstance[]];
    this.sceneHavok = undefined;
    while (havoks.length < ids.length) havoks.push(await this.havokInScene());
    for (const flight of ids.map((id) => this.flightOf(id))) flight.dispose();
    this.meshes.reset();
    this.world.time = 0;
    this.scene = this.newScene();
    return resumptions.flatMap(({ level, actions, outcome }, i) => {
      const flight = new Flight(level, havoks[i], { ...this.inScene.get(ids[i])!, shared: this.scene });
      this.flights.set(ids[i], flight);
      bind(flight, this.zones);
      flight.resume(actions, outcome);
      return startsOf(flight);
    });
  }

  sceneExtent(): Box3 | undefined {
    return this.world.obstacles.extent;
  }

  query({ id, drone }: DroneAddress, name: keyof Queries, args: unknown[]): unknown {
    return (QUERIES[name] as (...all: unknown[]) => unknown)(this.flightOf(id), drone, ...args);
  }

  recall(address: DroneAddress, tick: number, question: Question): Recalled<Question> | undefined {
    return this.memoryOf(address)?.recall(tick, question);
  }

  trace(address: DroneAddress, isTracing: boolean): void {
    this.memoryOf(address)?.trace(isTracing);
  }

  close(id: number): void {
    this.memories.delete(this.flights.get(id));
    this.flights.get(id)?.dispose();
    this.flights.delete(id);
    this.inScene.delete(id);
    if (this.flights.size > 0) return;
    this.scene = this.newScene();
    this.sceneHavok = undefined;
  }

  dispose(): void {
    for (const id of this.flights.keys()) this.close(id);
    void this.loadingBackend?.then(({ backend }) => backend.dispose());
  }

  private flightOf(id: number): Flight {
    const flight = this.flights.get(id);
    if (!flight) throw new DOMException('The flight is closed.', 'AbortError');
    return flight;
  }

  private memoryOf({ id, drone }: DroneAddress): DroneMemory | undefined {
    return this.memories.get(this.flightOf(id))?.[drone];
  }

  private newScene(): Simulation {
    return new Simulation(this.world, this.settings.swarm ? new Airspace({}, 1) : undefined);
  }

  private async havokInScene(): Promise<HavokInstance> {
    if (!this.settings.swarm) return this.havok();
    if (!this.sceneHavok || this.sceneHavok.users === DRONES_PER_HAVOK)
      this.sceneHavok = { instance: await this.havok(), users: 0 };
    this.sceneHavok.users++;
    return this.sceneHavok.instance;
  }

  private dronesInScene(): Ball[] {
    return Array.from(this.inScene.keys(), (id) => {
      const [{ aircraft, plannerContext, inputs }] = this.flightOf(id).agents;
      const radius = aircraft.bare.radius + plannerContext.margin + PARTED;
      return { center: inputs.destination ?? aircraft.sample.position, radius };
    });
  }

  private assertRoom({ start, vehicle }: Level): void {
    this.meshes.arrive();
    const inTheWay = this.world.obstacleAt(start.position, vehicle.radius);
    if (inTheWay) {
      const cause = `the position is inside "${inTheWay.id}", or nearer to an obstacle than the drone's radius`;
      throw new InputError(`addDrone: ${cause}. A room or a sky must be back-sided, or have no back-face culling`);
    }
    if (this.scene.airspace?.isTaken(start.position, vehicle.radius))
      throw new InputError('addDrone: its sphere would overlap that of another drone');
  }

  private readSaved(ids: number[], state: unknown): ReturnType<typeof readSavedScene> {
    const flights = ids.map((id) => this.flightOf(id));
    return readSavedScene(state, flights, this.inScene.get(ids[0])?.roams === true);
  }
}
