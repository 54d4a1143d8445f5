// People from scans alone: each head that is found gets a track, which is told to the planner once it moves.
import type { Mover } from '../../field/mover.js';
import { addScaled, distance, length3, norm, type Box3, type Vec3 } from '../../math/vec3.js';
import type { Head } from './heads.js';
import { ARRIVED, type ScanHistory } from './scan-history.js';
import { extrapolated, UNFORESEEN_ACCELERATION } from './told-movers.js';
import { Axis, BERTH } from './track.js';

/** The standard deviation of a new track's velocity, m/s. */
const FIRST_SPEED = 1.5;
/** A body reaches this far down from its crown at the most, and at the least. Its middle is looked for this far down, m. */
const BODY = { tallest: 2, shortest: 0.9, head: 0.2 };
/** A head belongs to a track if it is within this of its prediction (m), and more at this rate since it was seen (m/s). */
const GATE = { least: 0.3, growth: 1.5 };
/** It walks if it is faster than this (m/s), and than this many standard deviations. */
const WALKING = { speed: 0.5, deviations: 2 };
/** How long a track lives on without being seen, s: if it has moved, and if not. And how long one that stands stays a mover. */
const MEMORY = { moved: 3, still: 0.5, pause: 3 };
/** For this long after it was seen, the rays that end in it are taken to be its own, s. */
const FRESH = 0.25;

export class Walker {
  seenAt: number;
  /** When it last seemed to walk, s. */
  walkedAt = -Infinity;
  /** When a scan first proved that, by seeing through where it has come or where it was, s. It is then kept out of the map. */
  confirmedAt: number | undefined;
  private readonly axes: Axis[];
  private readonly first: Head;

  constructor(
    readonly id: number,
    private head: Head,
    private time: number,
  ) {
    this.axes = [0, 1].map((i) => new Axis(head.crown[i], head.crown[i], head.noise, FIRST_SPEED));
    [this.seenAt, this.first] = [time, head];
  }

  get crown(): Vec3 {
    return [this.axes[0].low, this.axes[1].low, this.head.crown[2]];
  }

  get velocity(): Vec3 {
    return [this.axes[0].speed, this.axes[1].speed, 0];
  }

  get box(): Box3 {
    const [[x, y, z], { radius }] = [this.crown, this.head];
    return { min: [x - radius, y - radius, z - BODY.tallest], max: [x + radius, y + radius, z] };
  }

  get moves(): boolean {
    return this.seenAt - this.walkedAt < MEMORY.pause;
  }

  private get deviation(): number {
    return Math.sqrt(Math.max(this.axes[0].vv, this.axes[1].vv));
  }

  predict(time: number): void {
    for (const axis of this.axes) axis.predict(time - this.time);
    this.time = time;
  }

  update(head: Head, history: ScanHistory): void {
    const elapsed = this.time - this.seenAt;
    if (elapsed > 0)
      this.axes.forEach((axis, i) => axis.update(head.crown[i], head.crown[i], head.noise, elapsed, false));
    [this.head, this.seenAt] = [head, this.time];
    const isWalking = norm(this.velocity) > Math.max(WALKING.speed, WALKING.deviations * this.deviation);
    const hasArrived = history.verdict(...head.face) === ARRIVED;
    if (isWalking || hasArrived) this.walkedAt = this.time;
    if (isWalking && (hasArrived || history.seesThrough(below(this.first.crown, BODY.head))))
      this.confirmedAt ??= this.time;
  }

  moverAt(time: number): Mover {
    const { velocity, box } = this;
    const [min, max] = [box.min, box.max].map((corner) => addScaled(corner, velocity, time - this.time));
    const doubt = Math.min(0.4, this.deviation / 2);
    return {
      id: this.id,
      shape: { type: 'box', min, max },
      offset: extrapolated(velocity, [0, 0, 0]),
      uncertainty: {
        position: 2 * this.head.noise + doubt * Math.min(1, time - this.seenAt),
        velocity: doubt,
        acceleration: UNFORESEEN_ACCELERATION,
      },
      berth: BERTH,
      staysLevel: true,
    };
  }
}

const below = ([x, y, z]: Vec3, depth: number): Vec3 => [x, y, z - depth];

export class Walkers {
  private all: Walker[] = [];

  constructor(private readonly nextId: () => number) {}

  get moving(): Walker[] {
    return this.all.filter(({ moves }) => moves);
  }

  /** Those whose place is well known at a time. */
  freshAt(time: number): Walker[] {
    return this.moving.filter(({ seenAt }) => time - seenAt < FRESH);
  }

  /** `history` ends with the scan in which the heads were found. */
  observe(heads: readonly Head[], history: ScanHistory, time: number): void {
    for (const walker of this.all) walker.predict(time);

    const pairs = this.all
      .flatMap((walker) => heads.map((head) => ({ walker, head, away: distance(walker.crown, head.crown) })))
      .filter(({ walker, away }) => away < GATE.least + GATE.growth * Math.min(1, time - walker.seenAt))
      .sort((a, b) => a.away - b.away);
    const paired = new Set<Walker | Head>();
    for (const { walker, head } of pairs) {
      if (paired.has(walker) || paired.has(head)) continue;
      paired.add(walker).add(head);
      walker.update(head, history);
    }
    this.all = this.all.filter(({ seenAt, moves, crown }) => {
      const age = time - seenAt;
      return (
        age < FRESH || (age < (moves ? MEMORY.moved : MEMORY.still) && !history.seesThrough(below(crown, BODY.head)))
      );
    });
    for (const head of heads.filter((each) => !paired.has(each))) {
      this.all.push(new Walker(this.nextId(), head, time));
      this.all.at(-1)!.update(head, history);
    }
  }
}
