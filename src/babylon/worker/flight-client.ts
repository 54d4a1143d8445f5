import { wrap, type Remote } from 'comlink';
import type { Snapshot } from '../../sim/types.js';
import { InputError } from '../../world/input-error.js';
import type { Level } from '../../world/level.js';
import type { FieldChoice, FieldStatus } from './field-choice.js';
import { FlightHandle } from './flight-handle.js';
import type { FlightService, OpenOptions, SceneNews, ServiceMessage, ServiceSettings } from './flight-service.js';
import { loadFlightService, shippedHavokUrl, startFlightWorker } from './flight-thread.js';
import type { FlightThread } from './flight-worker.js';
import type { DroneTick } from './tick-news.js';
import { workerAt } from './worker-at.js';

export type { FlightHandle };

export interface FlightClientOptions {
  /** Whether flights run in a worker. Absent: wherever there are workers, so not in Node. */
  worker?: boolean;
  /** Where the distance field is computed. Absent: `auto`, which is gpu.js on a hardware GPU that passes a timed trial, and the CPU elsewhere. All give the same flight. If gpu.js cannot run, the CPU takes over with a notice. */
  field?: FieldChoice;
  /** Where `HavokPhysics.wasm` is, if not where the package or your bundler put it. */
  havokUrl?: string | URL;
  /** Where `flight-worker.js` is, for a bundler that does not find workers. Havok is looked for beside it. */
  workerUrl?: string | URL;
  /** Whether the flights opened `inScene` avoid each other. */
  swarm?: boolean;
  onProgress?: (text: string) => void;
  onNotice?: (text: string) => void;
}

type Service = FlightService | Remote<FlightService>;

export const aborted = (why: string): DOMException => new DOMException(why, 'AbortError');
export const isAborted = (error: unknown): boolean => (error as Error | undefined)?.name === 'AbortError';

/** An error loses its class on the way from a worker. */
const revived = (error: unknown): unknown =>
  error instanceof Error && error.name === 'InputError' ? new InputError(error.message) : error;

/** A worker would resolve an address against its own. */
const absolute = (url: string | URL): string =>
  new URL(url, typeof document === 'undefined' ? shippedHavokUrl() : document.baseURI).href;

function havokUrls({ havokUrl, workerUrl }: FlightClientOptions): string[] {
  if (havokUrl) return [absolute(havokUrl)];
  const besideWorker = workerUrl && absolute(workerUrl).replace(/[^/?#]*([?#].*)?$/, 'HavokPhysics.wasm');
  return [...new Set([besideWorker || [], shippedHavokUrl() ?? []].flat())];
}

function workerFailure(cause: string | undefined, { workerUrl }: FlightClientOptions): Error {
  const advice = workerUrl
    ? `\`workerUrl\`, ${workerUrl}, must serve std-trees-sim/dist/lib/flight-worker.js.`
    : 'If your bundler does not find workers, as esbuild does not, serve copies of flight-worker.js and ' +
      "HavokPhysics.wasm from std-trees-sim/dist/lib, and pass the first one's address as `workerUrl`. " +
      "With Vite 6 or 7, add 'std-trees-sim' to `optimizeDeps.exclude` instead.";
  return new Error(`The flight worker failed: ${cause || 'its script could not be loaded'}. ${advice}`);
}

/** The asynchronous handle on one simulation thread, which serves any number of flights. */
export class FlightClient {
  /** Set once a flight has opened. */
  field: FieldStatus | undefined;
  readonly inWorker: boolean;
  /** In a box, since a promise would try to unwrap the worker's stand-in. Unset once the thread has ended. */
  private started: Promise<{ service: Service }> | undefined;
  private readonly waiting = new Set<(error: unknown) => void>();
  private stop: () => void = () => {};
  private ended: Error | undefined;

  constructor(private options: FlightClientOptions = {}) {
    this.inWorker = options.worker ?? typeof Worker !== 'undefined';
    const settings: ServiceSettings = {
      field: options.field ?? 'auto',
      swarm: options.swarm,
      havokUrls: havokUrls(options),
    };
    this.started = this.inWorker ? this.startWorker(settings) : this.startHere(settings);
    this.started.catch((error: Error) => this.end(error));
  }

  /** Settles once the thread is running. */
  async ready(): Promise<void> {
    await this.call(() => {});
  }

  /** Gives a handle for each of the level's drones. */
  async open(level: Level, options: OpenOptions = {}): Promise<FlightHandle[]> {
    if (this.inWorker && (options.planner || options.controller)) {
      throw new InputError('A planner or controller of your own cannot be sent to a worker: pass `worker: false`.');
    }
    const opened = await this.call((service) => (service as FlightService).open(level, options));
    this.field = await this.call((service) => service.fieldStatus());
    return opened.drones.map((start, drone) => new FlightHandle(this, { id: opened.id, drone }, opened.level, start));
  }

  /** Steps flights in turn. For each tick: a snapshot for each handle whose flight has not ended. */
  async step(flights: FlightHandle[], count: number): Promise<(Snapshot | undefined)[][]> {
    return (await this.fly(flights, count)).map((drones) => drones.map((tick) => tick?.snapshot));
  }

  /** The same with all that a host's scene needs, and with the scans of those that want them. */
  async fly(
    flights: FlightHandle[],
    count: number,
    scans: boolean[] = [],
    news?: SceneNews,
  ): Promise<(DroneTick | undefined)[][]> {
    const addresses = flights.map(({ address }, i) => ({ ...address, scans: scans[i] }));
    const ticks = await this.call((service) => service.step(addresses, count, news));
    for (const drones of ticks) drones.forEach((tick, i) => tick && flights[i].note(tick));
    return ticks;
  }

  /** Ends the thread. Calls under way, and later ones, reject with an `AbortError`. */
  dispose(): void {
    this.end(aborted('The simulation has been disposed of.'));
  }

  /** @internal */
  call<T>(use: (service: Service) => T | Promise<T>): Promise<T> {
    const { started } = this;
    return started ? this.unlessEnded(started.then(({ service }) => use(service))) : Promise.reject(this.ended);
  }

  /** Apart from `call`: what waits for an answer that never comes must not hold on to the caller. */
  private unlessEnded<T>(answer: Promise<T>): Promise<T> {
    return new Promise<T>((resolve, reject) => {
      this.waiting.add(reject);
      answer.then(resolve, (error) => reject(revived(error))).finally(() => this.waiting.delete(reject));
    });
  }

  private async startWorker(settings: ServiceSettings): Promise<{ service: Service }> {
    const { workerUrl } = this.options;
    let worker: Worker;
    try {
      worker = workerUrl ? workerAt(absolute(workerUrl)) : startFlightWorker();
    } catch (error) {
      throw workerFailure((error as Error).message, this.options);
    }
    this.stop = () => {
      worker.onerror = worker.onmessage = null;
      worker.terminate();
    };
    worker.onerror = ({ message }) => this.end(workerFailure(message, this.options));
    worker.onmessage = ({ data }: MessageEvent<{ news?: ServiceMessage }>) => data.news && this.hear(data.news);
    const thread = wrap<FlightThread>(worker);
    await thread.start(settings);
    return { service: thread.service as unknown as Service };
  }

  private async startHere(settings: ServiceSettings): Promise<{ service: Service }> {
    const LocalService = await loadFlightService();
    const service = new LocalService(settings, (message) => this.hear(message));
    this.stop = () => service.dispose();
    return { service };
  }

  private hear({ type, text }: ServiceMessage): void {
    if (this.ended) return;
    if (type === 'progress') return this.options.onProgress?.(text);
    this.field = { backend: 'cpu', reason: text };
    this.options.onNotice?.(`The distance field is computed on the CPU: ${text}`);
  }

  private end(error: Error): void {
    if (this.ended) return;
    this.ended = error;
    this.stop();
    // Calls that will never be answered hold on to this client, which must not hold on to the host.
    [this.started, this.options, this.stop] = [undefined, {}, () => {}];
    for (const reject of this.waiting) reject(error);
    this.waiting.clear();
  }
}
