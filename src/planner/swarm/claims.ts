import type { Claim, Membership, Proposal } from '../types.js';
import type { Neighbours } from './neighbours.js';
import { repeatTime } from './range.js';
import { samplesOf, stepAt } from './samples.js';

/** A drone's own claim, which is all that it ever flies, and the proposal that may follow it. */
export class Claims {
  proposal: Proposal | undefined = undefined;
  /** How far the drone had flown when its claim began, m. */
  private flownBefore = 0;
  /** And at earlier times, as far back as the neighbours' silence. */
  private readonly odometer: { time: number; flown: number }[] = [];

  /** Without a `swarm` there is nobody to ask. */
  constructor(
    private present: Claim,
    private readonly neighbours: Neighbours,
    private readonly swarm: Membership | undefined,
    private readonly radius: number,
  ) {}

  get claim(): Claim {
    return this.present;
  }

  /** From making a proposal to flying it: whole ticks, in which every neighbour is likely to be heard, s. */
  lead(period: number): number {
    if (!this.swarm) return 0;
    const { delay, loss = 0 } = this.swarm;
    const ticks = (time: number): number => Math.ceil(time / period - 1e-6);
    return period * (Math.max(1, ticks(delay)) + ticks(repeatTime(loss, this.neighbours.count)));
  }

  /**
   * The longest path that may be proposed now for a later time, m. With the way flown during the last silence it stays
   * within half the range, so two drones whose claims could meet have been in range for all that time.
   */
  reach(now: number, begins: number): number {
    if (!this.swarm || this.swarm.range === Infinity) return Infinity;
    const since = this.neighbours.silence === 0 ? this.flownAt(now) : (this.odometer.at(0)?.flown ?? 0);
    return this.swarm.range / 2 - this.radius - (this.flownAt(begins) - since);
  }

  /** Once a tick, when the messages have been heard. Says what became of a proposal that was due. */
  settle(now: number): 'taken' | 'dropped' | undefined {
    const { proposal, odometer, neighbours } = this;
    if (neighbours.silence < Infinity) {
      odometer.push({ time: now, flown: this.flownAt(now) });
      while (odometer.length > 1 && odometer[2]?.time <= now - neighbours.silence + 1e-6) odometer.shift();
    }
    if (!proposal || now < proposal.begins - 1e-6) return undefined;
    this.proposal = undefined;
    if (!neighbours.allow(proposal)) return 'dropped';
    this.replace(proposal);
    return 'taken';
  }

  /** For a claim that begins now. Unless it was proposed first, the others may not be clear of it. */
  replace(claim: Claim): void {
    if (this.neighbours.silence < Infinity) this.flownBefore = this.flownAt(claim.begins);
    this.present = claim;
    this.proposal = undefined;
  }

  private flownAt(time: number): number {
    return this.flownBefore + samplesOf(this.present).station(stepAt(time));
  }
}
