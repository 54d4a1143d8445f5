import { TICK_RATE, type FlightResult, type Snapshot } from '../sim/types.js';
import { InputError } from '../world/input-error.js';
import type { Action } from '../world/level.js';
import type { Drone } from './drone.js';
import type { HostObstacles } from './host/host-obstacles.js';
import { Playback } from './playback.js';
import type { FlightClient } from './worker/flight-client.js';

type Tick = Map<Drone, { snapshot: Snapshot; result?: FlightResult }>;

/** Where no frame says what has moved, a tick asks so many nodes in turn: it then costs the same in any scene. */
const POLLED = 2500;

interface Host {
  drones(): readonly Drone[];
  /** False while a level is flown. */
  isAmongMeshes(): boolean;
  report(error: unknown): void;
  /** The same for an error that stops the flight. */
  fail(error: unknown): void;
}

/**
 * Carries the scene and the drones' orders to the simulation, and its ticks back. The simulation takes calls in order,
 * so only those that need an answer wait for one: on a busy page each answer costs a frame.
 */
export class SimulationLink {
  readonly playback = new Playback<Tick>({
    simulate: (count, isBetweenFrames) => this.inTurn(() => this.simulate(count, isBetweenFrames)),
    publish: (tick) => tick.forEach(({ snapshot, result }, drone) => drone.publish(snapshot, result)),
    fail: (error) => this.host.fail(error),
  });
  private lastCall: Promise<unknown> = Promise.resolve();
  /** Ticks, of all flights so far. */
  private simulated = 0;

  constructor(
    private readonly client: FlightClient,
    private readonly obstacles: HostObstacles,
    private readonly host: Host,
  ) {}

  /** One call at a time, so that a drone that is being added misses no change of the obstacles. */
  inTurn<T>(call: () => Promise<T>): Promise<T> {
    const answer = this.lastCall.then(call);
    this.lastCall = answer.catch(() => {});
    return answer.catch((error: unknown) => this.throwNamed(error));
  }

  async send(drone: Drone, action: Action): Promise<void> {
    const { answer } = await this.inTurn(async () => {
      // Whether the place is free depends on the scene as it is now.
      const news = action.type === 'teleport' ? this.followScene() : undefined;
      return { answer: Promise.all([news, drone.flight.apply(action)]) };
    });
    await answer.catch((error: unknown) => this.throwNamed(error));
  }

  async followScene(polled = Infinity): Promise<void> {
    if (!this.host.isAmongMeshes()) return;
    const drones = this.host.drones().map(({ snapshot }) => snapshot.vehicle.position);
    const changes = this.obstacles.takeChanges(this.timeShown, drones, polled);
    await this.client.changeScene(changes, this.playback.lead);
  }

  /** s */
  private get timeShown(): number {
    return this.simulated / TICK_RATE - this.playback.lead;
  }

  private async simulate(count: number, isBetweenFrames: boolean): Promise<Tick[]> {
    const news = this.followScene(isBetweenFrames ? POLLED : 0);
    const drones = this.host.drones();
    for (const drone of drones) {
      for (const action of drone.targetActions(this.timeShown, this.playback.lead))
        drone.flight.apply(action).catch((error: unknown) => this.host.report(error));
    }
    const flights = drones.map((drone) => drone.flight);
    const [, steps] = await Promise.all([news, this.client.step(flights, count)]);
    const ticks: Tick[] = [];
    for (const snapshots of steps) {
      const tick: Tick = new Map();
      let result: FlightResult | undefined;
      for (const [i, snapshot] of snapshots.entries()) {
        const now = this.host.drones();
        if (!snapshot || (now !== drones && !now.includes(drones[i]))) continue;
        // The drones of one flight follow each other, and share its result.
        if (flights[i].address.drone === 0) result = snapshot.outcome && (await flights[i].result());
        tick.set(drones[i], { snapshot, result });
      }
      ticks.push(tick);
    }
    this.simulated += ticks.length;
    return ticks;
  }

  private throwNamed(error: unknown): never {
    const message = error instanceof InputError && this.obstacles.named(error.message);
    throw message && message !== (error as Error).message ? new InputError(message) : error;
  }
}
