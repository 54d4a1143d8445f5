import { distance, type Vec3 } from '../../math/vec3.js';
import { levelAcceleration } from '../trajectory/envelope.js';
import type { Broadcast, Membership, Proposal, TimedPath, VehicleLimits } from '../types.js';
import { washBetween } from './downwash.js';
import { longestSilence } from './range.js';
import { Roster } from './roster.js';
import { firstConflict, samplesOf, type PathSamples } from './samples.js';
import { stateOn } from './timed-path.js';
import { RADIO } from './tuning.js';

/** Who a drone is to the others. */
export type Identity = Required<Pick<Broadcast, 'from' | 'lot' | 'radius'>> & Pick<Broadcast, 'downwash'>;

/** A total order of the drones, from what their messages carry. One that draws no lot heeds nobody, and comes first. */
export const drawsFirst = (a: Pick<Broadcast, 'from' | 'lot'>, b: Pick<Broadcast, 'from' | 'lot'>): boolean =>
  ((a.lot ?? -1) - (b.lot ?? -1) || a.from - b.from) < 0;

/** The number under which a mute drone's proposal is listed, since it may have been taken up. */
const twinOf = (from: number): number => from + 0.5;

/** The latest message of each drone that may be near. It is all that a drone knows of the others. */
export class Neighbours {
  /** A drone that has been silent for longer than this has been out of range, s. */
  readonly silence: number;
  /** After a longer silence within range, a radio has failed, s. */
  readonly mostLost: number;
  private roster: Roster;
  private others: { of: Roster; all: readonly Broadcast[] } | undefined = undefined;
  /** The drones whose radio has failed. Each stays on the last claim or proposal that it sent. */
  private readonly mute = new Set<number>();

  constructor(
    private readonly self: Identity,
    private readonly swarm: Membership,
  ) {
    this.mostLost = longestSilence(swarm.loss ?? 0);
    this.silence = swarm.range === Infinity ? Infinity : this.mostLost;
    this.roster = Roster.first(swarm);
  }

  /** In the order of their numbers. It takes time in proportion to the swarm, which `near` and `those` do not. */
  get all(): readonly Broadcast[] {
    const { roster } = this;
    if (this.others?.of !== roster) this.others = { of: roster, all: this.withoutSelf(roster.messages) };
    return this.others.all;
  }

  get count(): number {
    return this.roster.messages.length - (this.roster.messageOf(this.self.from) ? 1 : 0);
  }

  /** At least those that come within a gap (m) of touching this drone on a path, by a time (s). */
  near(path: TimedPath, gap = 0, until = Infinity): readonly Broadcast[] {
    const { radius, downwash = 0 } = this.self;
    return this.count === 0 ? [] : this.withoutSelf(this.roster.near(path, radius + downwash + gap, until));
  }

  /** Those that pass a test. The answer is shared, so the test must not be made anew for each call. */
  those(test: (message: Broadcast) => unknown): readonly Broadcast[] {
    return this.withoutSelf(this.roster.those(test));
  }

  /** The drone's own message may be among them. */
  hear(inbox: readonly Broadcast[]): void {
    const { mute } = this;
    this.roster = this.roster.after(inbox);
    for (const message of mute.size > 0 ? inbox : []) {
      const isBack = (message.hasLeft || this.roster.messageOf(message.from) === message) && mute.delete(message.from);
      const twin = twinOf(message.from);
      if (isBack && mute.delete(twin))
        this.roster = Roster.of(this.roster.messages.filter(({ from }) => from !== twin));
    }
  }

  /** Once a tick, for a drone at this place. One that falls silent, and cannot have got out of range, stays for good. */
  noteMute(now: number, position: Vec3, limits: VehicleLimits): void {
    const { mute, swarm, roster } = this;
    const lately = now - swarm.delay - RADIO.interval;
    if (!this.isSilent(roster.oldest, lately)) return;
    // How far it may have left its claim in a time, and the two have swung apart in between, m.
    const strayed = (time: number): number =>
      time * Math.min(2 * limits.velocity, 1.25 * levelAcceleration(limits) * time);
    const isMute = ({ from, sent, claim }: Broadcast): boolean =>
      this.isSilent(sent, lately) &&
      from !== this.self.from &&
      !mute.has(from) &&
      distance(stateOn(claim, now).position, position) < swarm.range - strayed(now - sent);
    if (!roster.messages.some(isMute)) return;
    this.roster = Roster.of(
      roster.messages.flatMap((other): Broadcast | Broadcast[] => {
        if (!isMute(other)) return other;
        const { from, sent, radius, downwash, claim, proposal } = other;
        const resting = [claim, ...(proposal ? [proposal] : [])];
        const listed = resting.map((path, i) => ({
          from: i === 0 ? from : twinOf(from),
          sent,
          radius,
          downwash,
          claim: path,
        }));
        for (const each of listed) mute.add(each.from);
        return listed;
      }),
    );
  }

  /** Drops those that are out of range. */
  forgetSilent(now: number): void {
    const oldest = now - this.swarm.delay - this.silence - RADIO.memory;
    const isKept = ({ from, sent }: Broadcast): boolean => sent >= oldest || this.mute.has(from);
    const { roster } = this;
    if (roster.oldest < oldest && !roster.messages.every(isKept))
      this.roster = Roster.of(roster.messages.filter(isKept));
  }

  /** When a path first comes too near to a claim or a proposal, or Infinity if it does not until a time. */
  firstConflict(path: TimedPath, until = Infinity): number {
    let first = Infinity;
    for (const other of this.near(path, 0, until)) {
      const own = samplesOf(path);
      first = Math.min(first, this.conflictWith(other, other.claim, own, until));
      if (other.proposal) first = Math.min(first, this.conflictWith(other, other.proposal, own, until));
    }
    return first;
  }

  /**
   * Whether a proposal may be flown. Of any two proposals, the maker of the later one sees the earlier before taking up
   * its own, because it waits for a message that was sent no sooner than it made it.
   */
  allow(own: Proposal): boolean {
    const isHeard = this.roster.oldest >= own.made - 1e-6;
    return (isHeard ? this.near(own) : this.all).every((other) => {
      const { claim, proposal, sent } = other;
      if (sent < own.made - 1e-6 && !this.isSilent(sent, own.made)) return this.isOutOfReach(other, own);
      const isClear = (path: TimedPath): boolean => this.conflictWith(other, path, samplesOf(own)) === Infinity;
      return isClear(claim) && (!proposal || this.isLater(other, proposal, own) || isClear(proposal));
    });
  }

  private conflictWith(other: Broadcast, path: TimedPath, own: PathSamples, until?: number): number {
    return firstConflict(own, samplesOf(path), this.self.radius + other.radius, until, washBetween(this.self, other));
  }

  /** Whether more messages than chance explains are missing, from one that was sent to a later time. */
  private isSilent(sent: number, until: number): boolean {
    return sent < until - this.mostLost - 1e-6 - (this.mostLost > 0 ? RADIO.interval : 0);
  }

  private withoutSelf(messages: readonly Broadcast[]): readonly Broadcast[] {
    return messages.length > 0 ? messages.filter(({ from }) => from !== this.self.from) : messages;
  }

  private isLater(other: Broadcast, { made }: Proposal, own: Proposal): boolean {
    return Math.abs(made - own.made) < 1e-6 ? drawsFirst(this.self, other) : made > own.made;
  }

  /** Nothing that a drone flies or claims within the silence is further than half the range from where it was. */
  private isOutOfReach({ sent, claim }: Broadcast, own: Proposal): boolean {
    const gap = distance(stateOn(claim, sent).position, stateOn(own, own.begins).position);
    return gap - samplesOf(own).length - this.self.radius > this.swarm.range / 2;
  }
}
