import { distance } from '../../math/vec3.js';
import type { Broadcast, Membership, Proposal, TimedPath } from '../types.js';
import { longestSilence } from './range.js';
import { firstConflict, plainBroadcast, samplesOf } from './samples.js';
import { hoverAt, stateOn } from './timed-path.js';
import { RADIO } from './tuning.js';

/** Who a drone is to the others. */
export type Identity = Required<Pick<Broadcast, 'from' | 'lot' | 'radius'>>;

/** A total order of the drones, from what their messages carry. One that draws no lot heeds nobody, and comes first. */
export const drawsFirst = (a: Pick<Broadcast, 'from' | 'lot'>, b: Pick<Broadcast, 'from' | 'lot'>): boolean =>
  ((a.lot ?? -1) - (b.lot ?? -1) || a.from - b.from) < 0;

/** The latest message of each drone that may be near. It is all that a drone knows of the others. */
export class Neighbours {
  /** A drone that has been silent for longer than this has been out of range, s. */
  readonly silence: number;
  /** In the order of their numbers, so that nothing depends on the order in which messages came. */
  all: Broadcast[] = [];
  private places = new Map<number, number>();

  constructor(
    private readonly self: Identity,
    private readonly swarm: Membership,
  ) {
    this.silence = swarm.range === Infinity ? Infinity : longestSilence(swarm.loss ?? 0);
    const before = swarm.epoch - RADIO.interval;
    const others = swarm.peers.filter(({ id }) => id !== self.from);
    this.list(others.map(({ id, position, radius }) => plainBroadcast(id, before, radius, hoverAt(position))));
  }

  hear(inbox: readonly Broadcast[]): void {
    const { all, places } = this;
    let hasChanged = false;
    for (const message of inbox) {
      const place = places.get(message.from);
      if (place === undefined) places.set(message.from, all.push(message) - 1);
      else if (message.hasLeft || message.sent > all[place].sent) all[place] = message;
      hasChanged ||= place === undefined || message.hasLeft === true;
    }
    if (hasChanged) this.list(all.filter(({ hasLeft }) => !hasLeft));
  }

  /** Drops those that are out of range. */
  forgetSilent(now: number): void {
    const oldest = now - this.swarm.delay - this.silence - RADIO.memory;
    if (this.all.some(({ sent }) => sent < oldest)) this.list(this.all.filter(({ sent }) => sent >= oldest));
  }

  /** When a path first comes too near to a claim or a proposal, or Infinity if it does not until a time. */
  firstConflict(path: TimedPath, until = Infinity): number {
    if (this.all.length === 0) return Infinity;
    const own = samplesOf(path);
    let first = Infinity;
    for (const { claim, proposal, radius } of this.all) {
      first = Math.min(first, firstConflict(own, samplesOf(claim), this.self.radius + radius, until));
      if (proposal) first = Math.min(first, firstConflict(own, samplesOf(proposal), this.self.radius + radius, until));
    }
    return first;
  }

  /**
   * Whether a proposal may be flown. Of any two proposals, the maker of the later one sees the earlier before taking up
   * its own, because it waits for a message that was sent no sooner than it made it.
   */
  allow(own: Proposal): boolean {
    return this.all.every((other) => {
      const { claim, proposal, radius, sent } = other;
      if (sent < own.made - 1e-6) return this.isOutOfReach(other, own);
      const isClear = (path: TimedPath): boolean =>
        firstConflict(samplesOf(own), samplesOf(path), this.self.radius + radius) === Infinity;
      return isClear(claim) && (!proposal || this.isLater(other, proposal, own) || isClear(proposal));
    });
  }

  private list(messages: Broadcast[]): void {
    this.all = messages.sort((a, b) => a.from - b.from);
    this.places = new Map(messages.map(({ from }, place) => [from, place]));
  }

  private isLater(other: Broadcast, { made }: Proposal, own: Proposal): boolean {
    return Math.abs(made - own.made) < 1e-6 ? drawsFirst(this.self, other) : made > own.made;
  }

  /** Nothing that a drone flies or claims within the silence is further than half the range from where it was. */
  private isOutOfReach({ sent, claim }: Broadcast, own: Proposal): boolean {
    if (sent < own.made - this.silence - 1e-6 - (this.silence > 0 ? RADIO.interval : 0)) return true;
    const gap = distance(stateOn(claim, sent).position, stateOn(own, own.begins).position);
    return gap - samplesOf(own).length - this.self.radius > this.swarm.range / 2;
  }
}
