import type { Vec3 } from '../../math/vec3.js';
import type { Head } from './heads.js';
import type { ScanHistory } from './scan-history.js';
import { Walker } from './walker.js';

/** For this long after a walker was seen, the rays that end in it are taken to be its own, s. */
const FRESH = 0.25;

/** Gives each head that the scans show a track. */
export class Walkers {
  private all: Walker[] = [];
  /** Once anybody has walked. */
  private isAmongPeople = false;

  constructor(private readonly nextId: () => number) {}

  get moving(): Walker[] {
    return this.all.filter(({ moves }) => moves);
  }

  /** Those of them whose place is well known at a time. */
  freshAt(time: number): Walker[] {
    return this.moving.filter(({ seenAt }) => time - seenAt < FRESH);
  }

  /** `history` ends with the scan in which the heads were found, from `origin`. */
  observe(heads: readonly Head[], origin: Vec3, history: ScanHistory, time: number): void {
    for (const walker of this.all) walker.predict(time);
    const pairs = this.all
      .flatMap((walker) => heads.map((head) => ({ walker, head, away: walker.missedBy(head) })))
      .filter(({ away }) => away < Infinity)
      .sort((a, b) => a.away - b.away);
    const owners = new Map<Head, Walker>();
    const unpaired = new Set(this.all);
    for (const { walker, head } of pairs) if (!owners.has(head) && unpaired.delete(walker)) owners.set(head, walker);
    for (const walker of unpaired) walker.miss(history);
    this.all = this.all.filter((walker) => !(unpaired.has(walker) && walker.isLost));
    for (const head of heads) {
      const walker = owners.get(head) ?? new Walker([this.nextId(), this.nextId()], head, time, this.isAmongPeople);
      if (!owners.has(head)) this.all.push(walker);
      walker.update(head, origin);
      this.isAmongPeople ||= walker.hasWalked;
    }
  }
}
