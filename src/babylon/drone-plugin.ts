import type { Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import { Observable } from '@babylonjs/core/Misc/observable.js';
import type { TransformNode } from '@babylonjs/core/Meshes/transformNode.js';
import type { Node } from '@babylonjs/core/node.js';
import type { Scene } from '@babylonjs/core/scene.js';
import type { ISceneComponent } from '@babylonjs/core/sceneComponent.js';
import { boxContains, type Box3 } from '../math/vec3.js';
import { rangeWarning } from '../sim/swarm/range-warning.js';
import { TICK_RATE, type FlightResult, type Snapshot } from '../sim/types.js';
import { InputError } from '../world/input-error.js';
import type { Level } from '../world/level.js';
import { droneLevels } from '../world/swarm.js';
import { Drone, type DroneOwner } from './drone.js';
import { aborted, FlightClient, isAborted, type FlightHandle } from './worker/flight-client.js';
import { hostLevel } from './host/host-level.js';
import { HostObstacles } from './host/host-obstacles.js';
import type { LevelFile } from '../world/level-file.js';
import { Playback } from './playback.js';
import { openOptions, type DroneOptions, type DronePluginOptions, type LevelOptions } from './plugin-options.js';
import { requirePoint } from './host/require-point.js';
import { SceneFrame } from './host/scene-frame.js';
import { quadrotorFleet } from './views/quadrotor-fleet.js';
import { WorldView } from './views/world-view.js';

type Tick = Map<Drone, { snapshot: Snapshot; result?: FlightResult }>;

/** Flies drones in a scene: among the scene's own meshes, or through a level. */
export class DronePlugin implements ISceneComponent {
  readonly name = 'std-trees';
  /** Converts between the scene's coordinates and those of levels and snapshots. */
  readonly frame: SceneFrame;
  /** What is being loaded, in words. */
  readonly onProgressObservable = new Observable<string>();
  /** The field has fallen back from the GPU to the CPU, or a level's radio is too weak for its speed. */
  readonly onNoticeObservable = new Observable<string>();
  /** The simulation failed between frames. With no observer, the error is thrown as an unhandled rejection. */
  readonly onErrorObservable = new Observable<Error>();
  /** Seconds of flight for each second of real time. */
  speed = 1;

  private flying: Drone[] = [];
  private readonly client: FlightClient;
  private readonly obstacles: HostObstacles;
  private readonly playback = new Playback<Tick>({
    simulate: (count) => this.inTurn(() => this.simulate(count)),
    publish: (tick) => tick.forEach(({ snapshot, result }, drone) => drone.publish(snapshot, result)),
    fail: (error) => {
      this.paused ||= !isAborted(error);
      this.report(error);
    },
  });
  private readonly owner: DroneOwner;
  /** The level being flown, if any. Each call of `flyLevel` makes a new one, so that an earlier call sees it has lost. */
  private level: { view?: WorldView } | undefined;
  private lastCall: Promise<unknown> = Promise.resolve();
  /** Ticks, of all flights so far. */
  private simulated = 0;
  private isPaused: boolean;
  private lastFrameAt: number | undefined;
  private stopObserving: (() => void) | undefined;

  /** @internal Use `createDronePlugin`. */
  constructor(
    readonly scene: Scene,
    private readonly options: DronePluginOptions,
  ) {
    this.isPaused = options.paused ?? false;
    this.frame = new SceneFrame(scene.useRightHandedSystem, options.unitsPerMetre);
    this.obstacles = new HostObstacles(this.frame, (node) => this.flying.some((drone) => drone.node === node));
    this.client = new FlightClient({
      worker: options.worker ?? (typeof Worker !== 'undefined' && scene.getEngine().getClassName() !== 'NullEngine'),
      field: options.field,
      havokUrl: options.havokUrl,
      swarm: options.swarm,
      onProgress: (text) => this.onProgressObservable.notifyObservers(text),
      onNotice: (text) => this.onNoticeObservable.notifyObservers(text),
    });
    this.owner = {
      scene,
      frame: this.frame,
      enqueue: (call) => void this.inTurn(call).catch((error: unknown) => this.report(error)),
      forget: (drone) => {
        this.flying = this.flying.filter((other) => other !== drone);
        this.flying.find(({ flight }) => flight.address.id === drone.flight.address.id)?.dispose();
      },
    };
    scene._addComponent(this);
    this.register();
  }

  /** While true, only `step` moves the drones. */
  get paused(): boolean {
    return this.isPaused;
  }

  set paused(paused: boolean) {
    // A host may draw no frames while paused.
    if (paused !== this.isPaused) this.lastFrameAt = undefined;
    this.isPaused = paused;
  }

  get drones(): readonly Drone[] {
    return this.flying;
  }

  /** What computes the distance field, once there is a drone. */
  get fieldBackend(): string | undefined {
    return this.client.fieldBackend;
  }

  /**
   * Makes obstacles of these meshes and their descendants, and follows them as they move, are disabled or are disposed
   * of. Add a mesh again after you change its vertices or thin instances.
   */
  addObstacles(nodes: Node | readonly Node[]): void {
    this.obstacles.add([nodes].flat());
  }

  removeObstacles(nodes: Node | readonly Node[]): void {
    this.obstacles.remove([nodes].flat());
  }

  /** Adds a drone among the obstacles. It hovers until `flyTo`. A level that was being flown ends. */
  async addDrone(options: DroneOptions): Promise<Drone> {
    const position = requirePoint(options?.position, 'addDrone: position');
    if (this.level) this.clear();
    return this.inTurn(async () => {
      if (options.mesh) this.obstacles.remove([options.mesh]);
      this.frame.origin = [0, 0, 0];
      await this.followScene();
      const level = hostLevel({ ...options, position }, this.boundsFor(position), this.obstacles.all(), this.frame);
      const [flight] = await this.client.open(level, { ...openOptions(options), keepFlying: true, inScene: true });
      if (this.level || flight.snapshot.outcome) {
        flight.close();
        if (this.level) throw aborted('A level was started while the drone was being added.');
        throw new InputError(`addDrone: ${position} is nearer to an obstacle than the drone's radius`);
      }
      return this.adopt([flight], options.mesh, true)[0];
    });
  }

  /**
   * Flies a level in place of every drone so far, and gives its first drone; `drones` has all of a swarm. If another
   * call overtakes it, it rejects with an `AbortError`.
   */
  flyLevel(level: Level | LevelFile, options: LevelOptions = {}): Promise<Drone> {
    const { inputs, keepFlying, mesh, draw = true } = options;
    this.clear();
    const mine: typeof this.level = (this.level = {});
    const overtaken = (): DOMException => aborted('Another flight was started while this level was loading.');
    return this.inTurn(async () => {
      if (this.level !== mine) throw overtaken();
      const flights = await this.client.open(level as Level, { ...openOptions(options), inputs, keepFlying });
      const [flight] = flights;
      const result = flight.snapshot.outcome && (await flight.result());
      if (this.level !== mine) {
        flight.close();
        throw overtaken();
      }
      this.frame.centreOn(flight.level.bounds);
      const drones = this.adopt(flights, mesh, false);
      if (result) for (const drone of drones) drone.publish(drone.snapshot, result);
      const warning = rangeWarning(flight.level);
      if (warning) this.onNoticeObservable.notifyObservers(warning);
      if (draw) mine.view = new WorldView(this.scene, this.frame, flight.level, draw === true ? {} : draw);
      mine.view?.follow(...drones);
      return drones[0];
    });
  }

  /** Flies `ticks` ticks of 20 ms at once, or until every flight has ended. It needs no frames. */
  async step(ticks = 1): Promise<void> {
    // One at a time, what an observer does takes effect on the very next tick; but a worker answers only once a frame.
    await this.playback.step(ticks, this.client.inWorker ? undefined : 1);
    this.showDrones();
  }

  /** Part of Babylon's scene component interface. */
  register(): void {
    if (this.stopObserving) return;
    // Before animations and cameras, so that whatever follows a drone sees this frame's pose.
    const observer = this.scene.onBeforeAnimationsObservable.add(() => this.onFrame());
    this.stopObserving = () => observer.remove();
  }

  /** Part of Babylon's scene component interface. The time that the context was lost for is not flown. */
  rebuild(): void {
    this.lastFrameAt = undefined;
  }

  /** Removes everything that the plugin made and ends its worker. Disposing of the scene does so too. */
  dispose(): void {
    this.clear();
    this.client.dispose();
    this.obstacles.clear();
    this.stopObserving?.();
    for (const value of Object.values(this)) if (value instanceof Observable) value.clear();
    // Babylon can add a component to a scene, but has no call that takes one out.
    const lists = this.scene as unknown as Record<string, ISceneComponent[]>;
    for (const list of ['_components', '_transientComponents']) lists[list] = lists[list].filter((c) => c !== this);
  }

  /** @internal */
  ready(): Promise<void> {
    return this.client.ready();
  }

  private onFrame(): void {
    const now = performance.now();
    const seconds = (now - (this.lastFrameAt ?? now)) / 1000;
    this.lastFrameAt = now;
    const underWay = this.flying.some((drone) => !drone.snapshot.outcome);
    if (underWay && !this.paused && this.speed > 0) this.playback.advance(seconds, this.speed);
    this.showDrones();
  }

  private showDrones(): void {
    for (const drone of this.flying) drone.show(this.playback.next?.get(drone)?.snapshot, this.playback.fraction);
    const [view, drone] = [this.level?.view, this.flying.at(0)];
    if (view && drone) view.time = drone.timeShown;
  }

  private async simulate(count: number): Promise<Tick[]> {
    if (!this.level) await this.followScene();
    const drones = this.flying;
    const flights = drones.map((drone) => drone.flight);
    const ticks: Tick[] = [];
    for (const snapshots of await this.client.step(flights, count)) {
      const tick: Tick = new Map();
      let result: FlightResult | undefined;
      for (const [i, snapshot] of snapshots.entries()) {
        if (!snapshot || (this.flying !== drones && !this.flying.includes(drones[i]))) continue;
        // The drones of one flight follow each other, and share its result.
        if (flights[i].address.drone === 0) result = snapshot.outcome && (await flights[i].result());
        tick.set(drones[i], { snapshot, result });
      }
      ticks.push(tick);
    }
    this.simulated += ticks.length;
    return ticks;
  }

  private followScene(): Promise<void> {
    const { lead } = this.playback;
    const drones = this.flying.map(({ snapshot }) => snapshot.vehicle.position);
    return this.client.changeScene(this.obstacles.takeChanges(this.simulated / TICK_RATE - lead, drones), lead);
  }

  /** One call at a time, so that a drone that is being added misses no change of the obstacles. */
  private inTurn<T>(call: () => Promise<T>): Promise<T> {
    const answer = this.lastCall.then(call);
    this.lastCall = answer.catch(() => {});
    return answer;
  }

  /** The host's bounds, or else those of a drone that can share its field with one starting here. */
  private boundsFor(position: Vector3): Box3 | undefined {
    const { bounds } = this.options;
    if (bounds) return this.frame.boxToLevel(bounds.min, bounds.max);
    const start = this.frame.toLevel(position);
    return this.flying.map((drone) => drone.level.bounds).find((box) => boxContains(box, start));
  }

  private adopt(flights: FlightHandle[], mesh: TransformNode | undefined, isIdle: boolean): Drone[] {
    const radii = droneLevels(flights[0].level).map(({ vehicle }) => vehicle.radius * this.frame.unitsPerMetre);
    const looks = mesh ? [mesh, ...quadrotorFleet(this.scene, radii.slice(1))] : quadrotorFleet(this.scene, radii);
    const drones = flights.map((flight, i) => new Drone(this.owner, flight, looks[i], isIdle));
    this.flying = [...this.flying, ...drones];
    return drones;
  }

  private clear(): void {
    for (const drone of this.flying) drone.dispose();
    this.level?.view?.dispose();
    this.level = undefined;
    this.playback.clear();
  }

  private report(error: unknown): void {
    if (isAborted(error)) return;
    if (!this.onErrorObservable.hasObservers()) throw error;
    this.onErrorObservable.notifyObservers(error as Error);
  }
}
