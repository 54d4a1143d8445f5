import type { Mover } from '../../field/mover.js';
import { addScaled, distance, length3, norm, sub, type Box3, type Vec3 } from '../../math/vec3.js';
import { AxisFilter } from './axis-filter.js';
import type { Head } from './heads.js';
import type { ScanHistory } from './scan-history.js';
import { extrapolated, UNFORESEEN_ACCELERATION } from './told-movers.js';
import { BERTH } from './track.js';

/** The standard deviation of a new track's velocity, m/s. */
const FIRST_SPEED = 1.5;
/** The body is taken to reach this far under the crown. The head's middle is this far under it, m. */
const [TALLEST, HEAD_DEPTH] = [2, 0.2];
/** It walks if it is faster than this (m/s), and than this many standard deviations, in so many scans. */
const WALKING = { speed: 0.5, deviations: 2, scans: 2 };
/** Among people, a new head that is this wide (m) counts as a walker's until it has been seen to stand for this long (s). */
const SUSPECT = { width: 0.36, time: 0.8 };
/**
 * How long a track lives on unseen if it moves; and if not, so that a post is suspected only once. And how long one that has
 * stopped still counts as moving, s.
 */
const MEMORY = { moving: 3, still: 20, pause: 3 };
/** A head is its own within this of where it is expected (m), which grows while it moves unseen (m/s), up to the last (m). */
const GATE = { least: 0.3, growth: 1.5, most: 1.8 };
/** Out of sight it may turn. After a scan or two (s) its box widens at this rate (m/s), by so much at the most (m). */
const STRAYING = { after: 0.15, rate: 0.6, most: 0.7 };
/**
 * One that was last seen under the sensor, this near to it (m), may have stopped a little further on (s of its way), or
 * turned back. That place is shunned too, from and until so long after, s.
 */
const LINGERING = { near: 2.5, further: 0.5, from: 0.5, until: 4.5 };

const ROUND = [-1, 1].flatMap((side): Vec3[] => [
  [side, 0, 0],
  [0, side, 0],
]);

/** One person as scans show them: a head that stays level, over a body. */
export class Walker {
  seenAt: number;
  /** When it last seemed to walk, s. */
  private walkedAt = -Infinity;
  /** The scans in a row in which it did. */
  private strides = 0;
  /** Whether its predicted way is given up, and whether it may linger where it was last seen. */
  private isOffTrack = false;
  private mayLinger = false;
  private readonly suspectUntil: number;
  private readonly axes: AxisFilter[];

  /** `ids` are for its predicted way, and for the place where it may linger. */
  constructor(
    private readonly ids: [number, number],
    private head: Head,
    private time: number,
    isAmongPeople: boolean,
  ) {
    this.axes = head.crown.slice(0, 2).map((x) => new AxisFilter(x, x, head.noise, FIRST_SPEED));
    this.suspectUntil = isAmongPeople && head.width > SUSPECT.width ? time + SUSPECT.time : -Infinity;
    this.seenAt = time;
  }

  get velocity(): Vec3 {
    return [this.axes[0].speed, this.axes[1].speed, 0];
  }

  get box(): Box3 {
    return this.boxRound(this.crown, 0);
  }

  /** If not, it is a post or a bush, for all that is known. */
  get moves(): boolean {
    return this.seenAt < Math.max(this.walkedAt + MEMORY.pause, this.suspectUntil);
  }

  get hasWalked(): boolean {
    return this.walkedAt > -Infinity;
  }

  get isLost(): boolean {
    const age = this.time - this.seenAt;
    return this.moves ? this.isOffTrack && !(this.mayLinger && age < LINGERING.until) : age > MEMORY.still;
  }

  private get crown(): Vec3 {
    return [this.axes[0].low, this.axes[1].low, this.head.crown[2]];
  }

  private get deviation(): number {
    return Math.sqrt(Math.max(this.axes[0].vv, this.axes[1].vv));
  }

  /** How far a head is from its way, or from where it was, m. Infinity if that is too far. */
  missedBy({ crown }: Head): number {
    const away = Math.min(this.isOffTrack ? Infinity : distance(this.crown, crown), distance(this.head.crown, crown));
    const growth = GATE.growth * (this.time - this.seenAt);
    return away < Math.min(GATE.most, GATE.least + (this.moves ? growth : Math.min(growth, GATE.least)))
      ? away
      : Infinity;
  }

  predict(time: number): void {
    for (const axis of this.axes) axis.predict(time - this.time);
    this.time = time;
  }

  /** `origin` is the sensor's place. */
  update(head: Head, origin: Vec3): void {
    const { crown, noise, hasArrived } = head;
    const elapsed = this.time - this.seenAt;
    if (elapsed > 0) this.axes.forEach((axis, i) => axis.update(crown[i], crown[i], noise, elapsed, false));
    const [x, y, z] = sub(crown, origin);
    [this.head, this.seenAt, this.isOffTrack] = [head, this.time, false];
    this.mayLinger = z < -HEAD_DEPTH && length3(x, y, 0) < LINGERING.near;
    const isWalking = norm(this.velocity) > Math.max(WALKING.speed, WALKING.deviations * this.deviation);
    // More of a still thing coming into view can look like one step.
    this.strides = isWalking ? this.strides + 1 : 0;
    if (hasArrived || this.strides >= WALKING.scans) this.walkedAt = this.time;
  }

  /** For a scan without its head. Its way is given up after a while, or if the scan shows nobody where it may have got to. */
  miss(history: ScanHistory): void {
    const [face, strayed] = [addScaled(this.crown, [0, 0, -1], HEAD_DEPTH), this.strayedBy(this.time)];
    const isEmpty = (): boolean =>
      history.seesThrough(face) &&
      ROUND.filter((side) => history.seesThrough(addScaled(face, side, strayed))).length >= ROUND.length / 2;
    this.isOffTrack ||= this.time - this.seenAt >= MEMORY.moving || (strayed > 0 && isEmpty());
  }

  /** As the planner gets it at a time since the last scan. */
  moversAt(time: number): Mover[] {
    const { velocity, head, ids } = this;
    const moverAt = (id: number, crown: Vec3, onwards: Vec3): Mover => ({
      id,
      shape: { type: 'box', ...this.boxRound(crown, this.strayedBy(time)) },
      offset: extrapolated(onwards, [0, 0, 0]),
      uncertainty: {
        position: 2 * head.noise,
        velocity: Math.min(0.4, this.deviation / 2),
        acceleration: UNFORESEEN_ACCELERATION,
      },
      berth: BERTH,
      staysLevel: true,
    });
    const lingers = this.mayLinger && time - this.seenAt > LINGERING.from;
    return [
      ...(this.isOffTrack ? [] : [moverAt(ids[0], addScaled(this.crown, velocity, time - this.time), velocity)]),
      ...(lingers ? [moverAt(ids[1], addScaled(head.crown, velocity, LINGERING.further), [0, 0, 0])] : []),
    ];
  }

  private boxRound([x, y, z]: Vec3, strayed: number): Box3 {
    const half = this.head.radius + strayed;
    return { min: [x - half, y - half, z - TALLEST], max: [x + half, y + half, z] };
  }

  private strayedBy(time: number): number {
    return Math.min(STRAYING.most, STRAYING.rate * Math.max(0, time - this.seenAt - STRAYING.after));
  }
}
