import type { Broadcast, Membership, TimedPath } from '../types.js';
import { plainBroadcast, samplesOf, SLOT, slotAt } from './samples.js';
import { hoverAt } from './timed-path.js';
import { RADIO } from './tuning.js';

/** A timetable has a box for each of so many slots. The first holds all earlier times too, and the last all later ones. */
const SLOTS = 6;
const TIMETABLE = 6 * SLOTS;
const scratchTimetable = new Float64Array(TIMETABLE);

/** What each frozen list has been made into. Many drones are given the same one. */
const madeOf = new WeakMap<readonly unknown[], { basis: unknown; roster: Roster }>();

function once(list: readonly unknown[], basis: unknown, make: () => Roster): Roster {
  if (!Object.isFrozen(list)) return make();
  if (madeOf.get(list)?.basis !== basis) madeOf.set(list, { basis, roster: make() });
  return madeOf.get(list)!.roster;
}

/** The latest message of each drone. It never changes, so drones that have heard the same share one, and its indexes. */
export class Roster {
  /** When the oldest of them was sent, s. */
  readonly oldest: number;
  private readonly firstSlot: number;
  private readonly chosen = new Map<unknown, readonly Broadcast[]>();
  private timetables: Float64Array | undefined = undefined;

  /** The messages are in the order of their senders' numbers, so that nothing depends on the order in which they came. */
  private constructor(
    readonly messages: readonly Broadcast[],
    private readonly places = new Map(messages.map(({ from }, place) => [from, place])),
  ) {
    let [oldest, newest] = [Infinity, 0];
    for (const { sent } of messages) [oldest, newest] = [Math.min(oldest, sent), Math.max(newest, sent)];
    this.oldest = oldest;
    this.firstSlot = slotAt(newest);
  }

  static of(messages: readonly Broadcast[]): Roster {
    return new Roster(messages.filter(({ hasLeft }) => !hasLeft).sort((a, b) => a.from - b.from));
  }

  /** Before any message has come, each peer hovers where it was. */
  static first({ peers, epoch }: Membership): Roster {
    return once(peers, epoch, () =>
      Roster.of(
        peers.map(({ id, position, radius, downwash }) => ({
          ...plainBroadcast(id, epoch - RADIO.interval, radius, hoverAt(position)),
          downwash,
        })),
      ),
    );
  }

  messageOf(from: number): Broadcast | undefined {
    return this.messages[this.places.get(from) ?? -1];
  }

  after(inbox: readonly Broadcast[]): Roster {
    return inbox.length === 0 ? this : once(inbox, this, () => this.merged(inbox));
  }

  /** Those that pass a test, which is made once for all who ask. */
  those(test: (message: Broadcast) => unknown): readonly Broadcast[] {
    if (!this.chosen.has(test)) this.chosen.set(test, this.messages.filter(test));
    return this.chosen.get(test)!;
  }

  /** At least those whose sphere or downwash, on any path that they tell of, comes within `reach` (m) of a path by a time (s). */
  near(path: TimedPath, reach: number, until = Infinity): Broadcast[] {
    const { messages } = this;
    const [all, own] = [(this.timetables ??= this.drawUp()), emptied(scratchTimetable)];
    this.enter(own, 0, path, reach);
    const end = 6 * Math.max(1, Math.min(SLOTS, Math.floor(until / SLOT) + 2 - this.firstSlot));
    const found: Broadcast[] = [];
    for (let place = 0, at = 0; place < messages.length; place++, at += TIMETABLE) {
      for (let i = 0; i < end; i += 6) {
        const j = at + i;
        if (own[i] > all[j + 3] || all[j] > own[i + 3] || own[i + 1] > all[j + 4] || all[j + 1] > own[i + 4]) continue;
        if (own[i + 2] > all[j + 5] || all[j + 2] > own[i + 5]) continue;
        found.push(messages[place]);
        break;
      }
    }
    return found;
  }

  private merged(inbox: readonly Broadcast[]): Roster {
    const messages = [...this.messages];
    let { places } = this;
    let hasLost = false;
    for (const message of inbox) {
      const place = places.get(message.from);
      if (place === undefined) {
        if (places === this.places) places = new Map(places);
        places.set(message.from, messages.push(message) - 1);
      } else if (message.hasLeft || message.sent > messages[place].sent) messages[place] = message;
      hasLost ||= message.hasLeft === true;
    }
    return hasLost || places !== this.places ? Roster.of(messages) : new Roster(messages, places);
  }

  private drawUp(): Float64Array {
    const all = emptied(new Float64Array(TIMETABLE * this.messages.length));
    this.messages.forEach(({ claim, proposal, intent, radius, downwash = 0 }, place) => {
      for (const path of [claim, proposal, intent])
        if (path) this.enter(all, TIMETABLE * place, path, radius + downwash);
    });
    return all;
  }

  /** Widens the timetable at a place to hold a path, grown by `reach`, m. */
  private enter(timetables: Float64Array, at: number, path: TimedPath, reach: number): void {
    const { boxes, firstSlot, sag } = samplesOf(path);
    const [last, shift, grown] = [boxes.length / 6 - 1, this.firstSlot - firstSlot, reach + sag];
    for (let slot = 0, i = at; slot < SLOTS; slot++, i += 6) {
      const own = Math.max(0, Math.min(last, slot + shift));
      for (let j = slot === 0 ? 0 : 6 * own, end = 6 * (slot === SLOTS - 1 ? last : own); j <= end; j += 6) {
        for (let axis = 0; axis < 3; axis++) {
          timetables[i + axis] = Math.min(timetables[i + axis], boxes[j + axis] - grown);
          timetables[i + 3 + axis] = Math.max(timetables[i + 3 + axis], boxes[j + 3 + axis] + grown);
        }
      }
    }
  }
}

function emptied(boxes: Float64Array): Float64Array {
  for (let i = 0; i < boxes.length; i++) boxes[i] = i % 6 < 3 ? Infinity : -Infinity;
  return boxes;
}
