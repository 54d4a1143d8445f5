import { distance } from '../../math/vec3.js';
import type { Head } from './heads.js';
import type { ScanHistory } from './scan-history.js';
import { Walker } from './walker.js';

/** A head belongs to a track if it is within this of its prediction (m), and more at this rate since it was seen (m/s). */
const GATE = { least: 0.3, growth: 1.5, most: 1.8 };
/** For this long after a walker was seen, the rays that end in it are taken to be its own, s. */
const FRESH = 0.25;

/** Gives each head that the scans show a track. */
export class Walkers {
  private all: Walker[] = [];

  constructor(private readonly nextId: () => number) {}

  get moving(): Walker[] {
    return this.all.filter(({ moves }) => moves);
  }

  /** Those of them whose place is well known at a time. */
  freshAt(time: number): Walker[] {
    return this.moving.filter(({ seenAt }) => time - seenAt < FRESH);
  }

  /** `history` ends with the scan in which the heads were found. */
  observe(heads: readonly Head[], history: ScanHistory, time: number): void {
    for (const walker of this.all) walker.predict(time);
    const pairs = this.all
      .flatMap((walker) => heads.map((head) => ({ walker, head, away: distance(walker.crown, head.crown) })))
      .filter(({ walker, away }) => away < Math.min(GATE.most, GATE.least + GATE.growth * (time - walker.seenAt)))
      .sort((a, b) => a.away - b.away);
    const paired = new Set<Walker | Head>();
    for (const { walker, head } of pairs) {
      if (paired.has(walker) || paired.has(head)) continue;
      paired.add(walker).add(head);
      walker.update(head, history);
    }
    const found = heads
      .filter((head) => !paired.has(head))
      .map((head) => new Walker(this.nextId(), head, time, history));
    this.all = this.all.filter((walker) => !walker.isLost(history)).concat(found);
  }
}
