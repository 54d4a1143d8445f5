import type { Mover } from '../../field/mover.js';
import { addScaled, norm, type Box3, type Vec3 } from '../../math/vec3.js';
import { AxisFilter } from './axis-filter.js';
import type { Head } from './heads.js';
import { ARRIVED, type ScanHistory } from './scan-history.js';
import { extrapolated, UNFORESEEN_ACCELERATION } from './told-movers.js';
import { BERTH } from './track.js';

/** The standard deviation of a new track's velocity, m/s. */
const FIRST_SPEED = 1.5;
/** The body is taken to reach this far under the crown. The head's middle is this far under it, m. */
const [TALLEST, HEAD_DEPTH] = [2, 0.2];
/** It walks if it is faster than this (m/s), and than this many standard deviations. */
const WALKING = { speed: 0.5, deviations: 2 };
/** A head that is this well placed (m) may be walking while its speed is less sure than this (m/s). */
const DOUBT = { noise: 0.04, speed: 0.6 };
/** How long a track lives on unseen, if it moves and if not. And how long one that has stopped still counts as moving, s. */
const MEMORY = { moving: 3, still: 0.5, pause: 3 };
/** Out of sight it may turn. After a scan or two (s) its radius grows at this rate (m/s), by so much at the most (m). */
const STRAYING = { after: 0.15, rate: 0.6, most: 0.8 };

const faceOf = ([x, y, z]: Vec3): Vec3 => [x, y, z - HEAD_DEPTH];

/** One person as scans show them: a head that stays level, over a body. */
export class Walker {
  seenAt: number;
  /** When a scan proved that it moves, by seeing through where it has come or where it was, s. It is then kept out of the map. */
  confirmedAt: number | undefined;
  /** When it last seemed to walk, s. */
  private walkedAt = -Infinity;
  private readonly axes: AxisFilter[];
  private readonly firstCrown: Vec3;

  constructor(
    readonly id: number,
    private head: Head,
    private time: number,
    history: ScanHistory,
  ) {
    this.axes = head.crown.slice(0, 2).map((x) => new AxisFilter(x, x, head.noise, FIRST_SPEED));
    [this.seenAt, this.firstCrown] = [time, head.crown];
    this.update(head, history);
  }

  get crown(): Vec3 {
    return [this.axes[0].low, this.axes[1].low, this.head.crown[2]];
  }

  get velocity(): Vec3 {
    return [this.axes[0].speed, this.axes[1].speed, 0];
  }

  get box(): Box3 {
    const [[x, y, z], { radius }] = [this.crown, this.head];
    return { min: [x - radius, y - radius, z - TALLEST], max: [x + radius, y + radius, z] };
  }

  /** If not, it is a post or a bush, for all that is known. */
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

  /** `history` ends with the scan in which the head was found. */
  update(head: Head, history: ScanHistory): void {
    const { crown, noise, face } = head;
    const elapsed = this.time - this.seenAt;
    if (elapsed > 0) this.axes.forEach((axis, i) => axis.update(crown[i], crown[i], noise, elapsed, false));
    [this.head, this.seenAt] = [head, this.time];
    const isWalking = norm(this.velocity) > Math.max(WALKING.speed, WALKING.deviations * this.deviation);
    const hasArrived = history.verdict(...face) === ARRIVED;
    if (isWalking || hasArrived || (noise < DOUBT.noise && this.deviation > DOUBT.speed)) this.walkedAt = this.time;
    if (isWalking && (hasArrived || history.seesThrough(faceOf(this.firstCrown)))) this.confirmedAt ??= this.time;
  }

  /** Whether it was seen too long ago, or the latest scan shows nobody where it may have got to. */
  isLost(history: ScanHistory): boolean {
    const [face, strayed] = [faceOf(this.crown), this.strayedBy(this.time)];
    if (this.time - this.seenAt >= (this.moves ? MEMORY.moving : MEMORY.still)) return true;
    const isEmpty = (aside: number): boolean =>
      [0, 1].every((axis) => history.seesThrough(face.with(axis, face[axis] + aside) as Vec3));
    return strayed > 0 && [0, -strayed, strayed].every(isEmpty);
  }

  /** As the planner gets it at a time since the last scan. */
  moverAt(time: number): Mover {
    const { velocity, head } = this;
    const [x, y, z] = addScaled(this.crown, velocity, time - this.time);
    return {
      id: this.id,
      shape: {
        type: 'cylinder',
        base: [x, y, z - TALLEST],
        radius: head.radius + this.strayedBy(time),
        height: TALLEST,
      },
      offset: extrapolated(velocity, [0, 0, 0]),
      uncertainty: {
        position: 2 * head.noise,
        velocity: Math.min(0.4, this.deviation / 2),
        acceleration: UNFORESEEN_ACCELERATION,
      },
      berth: BERTH,
      staysLevel: true,
    };
  }

  private strayedBy(time: number): number {
    return Math.min(STRAYING.most, STRAYING.rate * Math.max(0, time - this.seenAt - STRAYING.after));
  }
}
