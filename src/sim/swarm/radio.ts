import { Random } from '../../math/random.js';
import { distance, type Vec3 } from '../../math/vec3.js';
import type { Broadcast } from '../../planner/types.js';
import type { RadioSettings } from '../../world/swarm.js';
import { TICK_RATE } from '../types.js';

/** A drone at one tick: where it truly is, and what it sends. */
export interface Transmission {
  position: Vec3;
  message: Broadcast;
}

interface Receiver {
  random: Random;
  /** By the tick at which they come. */
  inboxes: Map<number, Broadcast[]>;
}

/** For keys of cells. Two cells that share one only cost a test of distance. */
const STRIDE = 0x10000;
const AROUND = [-1, 0, 1].flatMap((x) => [-1, 0, 1].map((y) => x * STRIDE + y));

/**
 * Carries broadcasts between drones. What a drone receives depends on the seed and not on the order of the calls. Each
 * gets its own message too, so that where all hear the same, all can be given one list.
 */
export class Radio {
  private readonly receivers = new Map<number, Receiver>();
  /** Absent if chance or distance decides who hears what. */
  private readonly common: Receiver['inboxes'] | undefined;

  constructor(
    private readonly settings: RadioSettings,
    private readonly seed: number,
  ) {
    const { jitter = 0, loss = 0, range = Infinity } = settings;
    this.common = jitter === 0 && loss === 0 && range === Infinity ? new Map() : undefined;
  }

  /** Once a tick, with every drone that is in the world. */
  transmit(tick: number, transmissions: readonly Transmission[]): void {
    const { delay = 0, jitter = 0, loss = 0, range = Infinity } = this.settings;
    const inOrder = transmissions.toSorted((a, b) => a.message.from - b.message.from);
    if (this.common) {
      this.common.delete(tick);
      return void listAt(this.common, arrival(tick, delay)).push(...inOrder.map(({ message }) => message));
    }
    const cellOf = ([x, y]: Vec3): number => Math.floor(x / range) * STRIDE + Math.floor(y / range);
    const cells = new Map<number, Transmission[]>();
    for (const each of inOrder) listAt(cells, cellOf(each.position)).push(each);
    for (const { position, message: own } of transmissions) {
      const { random, inboxes } = this.receiver(own.from);
      const punctual = listAt(inboxes, arrival(tick, delay));
      punctual.push(own);
      for (const offset of AROUND) {
        for (const { position: source, message } of cells.get(cellOf(position) + offset) ?? []) {
          if (message === own || (range < Infinity && distance(source, position) > range)) continue;
          if (loss > 0 && random.next() < loss) continue;
          (jitter > 0 ? listAt(inboxes, arrival(tick, delay - jitter * random.next())) : punctual).push(message);
        }
      }
    }
  }

  /** What has come for a drone at this tick. To be asked once, at every tick. */
  receive(tick: number, id: number): readonly Broadcast[] {
    if (this.common) return Object.freeze(this.common.get(tick) ?? []);
    const { inboxes } = this.receiver(id);
    const inbox = inboxes.get(tick) ?? [];
    inboxes.delete(tick);
    return inbox;
  }

  /** Takes a drone out of the world. All others are sure to be told, after its last message, or they would wait for it. */
  leave(tick: number, last: Broadcast): void {
    this.receivers.delete(last.from);
    const farewell = { ...last, hasLeft: true };
    for (const inboxes of this.common ? [this.common] : Array.from(this.receivers.values(), ({ inboxes }) => inboxes))
      listAt(inboxes, arrival(tick, this.settings.delay ?? 0) + 1).push(farewell);
  }

  private receiver(id: number): Receiver {
    let receiver = this.receivers.get(id);
    if (!receiver)
      this.receivers.set(id, (receiver = { random: new Random(this.seed, `radio ${id}`), inboxes: new Map() }));
    return receiver;
  }
}

const arrival = (tick: number, delay: number): number => tick + Math.max(1, Math.ceil(delay * TICK_RATE - 1e-6));

function listAt<T>(lists: Map<number, T[]>, key: number): T[] {
  let list = lists.get(key);
  if (!list) lists.set(key, (list = []));
  return list;
}
