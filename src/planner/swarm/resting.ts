// A drone that has landed, hovers under orders or has lost its radio cannot be asked to make way. It is an obstacle until it moves.
import { isAtRest } from '../../math/trajectory.js';
import { distance, length3, type Vec3 } from '../../math/vec3.js';
import type { Blockage } from '../space/constraints.js';
import type { Broadcast } from '../types.js';
import { washBetween } from './downwash.js';
import type { Identity, Neighbours } from './neighbours.js';
import { stateOn } from './timed-path.js';
import { CLAIMS } from './tuning.js';

const hasNoWay = ({ way }: Broadcast): boolean => !way;

export class RestingDrones {
  /** By number: where each is to stay, since when (s), and its blockage once it has one. */
  private known = new Map<number, { place: Vec3; since: number; blockage?: Blockage }>();

  /** `self` has its radius for claims. `slack` is what a route needs beyond a blockage, m. */
  constructor(
    private readonly self: Identity,
    private readonly slack: number,
  ) {}

  /** Each is small enough to leave out some points: where this drone is, and where it is going. */
  blockages(now: number, neighbours: Neighbours, spared: readonly Vec3[]): Blockage[] {
    const before = this.known;
    this.known = new Map();
    return neighbours.those(hasNoWay).flatMap((other) => {
      const { from, claim, proposal, radius: own } = other;
      if (proposal || now < claim.begins || !isAtRest(stateOn(claim, now))) return [];
      const place = stateOn(claim, Infinity).position;
      const last = before.get(from);
      const entry = last && distance(last.place, place) < this.slack ? last : { place, since: now };
      this.known.set(from, entry);
      if (now - entry.since < CLAIMS.obstacleAfter) return [];
      const wash = washBetween(this.self, other);
      const isSpared = ([x, y]: Vec3): boolean => length3(x - place[0], y - place[1], 0) < own + this.self.radius;
      const stretch = wash && !spared.some(isSpared) ? wash : undefined;
      const most = Math.min(...spared.map((point) => distance(point, entry.place) - this.slack));
      if (!entry.blockage || entry.blockage.radius > most + this.slack / 2 || (entry.blockage.stretch && !stretch))
        entry.blockage = { center: entry.place, radius: Math.min(own + this.self.radius - this.slack, most), stretch };
      return entry.blockage;
    });
  }
}
