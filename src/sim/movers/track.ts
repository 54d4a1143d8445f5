import type { Mover } from '../../field/mover.js';
import { addScaled, growBox, norm, sub, type Box3, type Vec3 } from '../../math/vec3.js';
import type { Cluster } from './clusters.js';
import { extrapolated, UNFORESEEN_ACCELERATION } from './told-movers.js';

const FILTER = {
  /** The standard deviation of a new track's velocity, m/s. */
  firstSpeed: 5,
  /** The power of the random acceleration, m²/s³: a walker's or a drifting crate's. A surprise raises it. */
  agility: 0.6,
  /** The error of a face's place: m, and as a share of the rays' spacing. */
  noise: 0.015,
  spacingNoise: 0.35,
  /** A doubtful measurement's error is this many times itself. */
  doubt: 3,
  /** The share of what it has not seen of its size that a track forgets in a second. */
  forgetting: 3,
} as const;

const CONFIRMATION = {
  /** Scans in which it must have arrived somewhere. */
  scans: 2,
  /** It must be faster than this (m/s), and than this many standard deviations. */
  speed: 0.2,
  deviations: 1.2,
  /** After this many it moves, however slowly. */
  sureAfter: 4,
} as const;

/** A hidden side is taken to lie as far behind as the mover is wide, but no further than this, m. */
const DEEPEST_GUESS = 1;
/** A head at the view's lower edge is taken to have a body, m. */
const TALLEST_GUESS = 2;

/** How far a walker who stops or sets off strays from the prediction in the 0.4 s that the filter takes to follow, m. */
export const BERTH = 0.7;

/** One axis of a box that moves steadily: a Kalman filter on its place and speed. */
export class Axis {
  speed = 0;
  /** How far it reached beyond the low and the high face when more of it was in sight, m. */
  readonly hidden = [0, 0];
  /** The covariance of place and speed. */
  private pp: number;
  private pv = 0;
  vv: number;

  constructor(
    public low: number,
    public high: number,
    noise: number,
    firstSpeed: number = FILTER.firstSpeed,
  ) {
    this.pp = noise * noise;
    this.vv = firstSpeed * firstSpeed;
  }

  predict(dt: number): void {
    this.shift(this.speed * dt);
    this.pp += dt * (2 * this.pv + dt * this.vv);
    this.pv += dt * this.vv;
    this.disturb(FILTER.agility, dt);
  }

  /** One face may be hidden or newly come into view, so the one that is nearer its prediction is believed. */
  update(low: number, high: number, rayNoise: number, dt: number, isClipped: boolean): void {
    const [byLow, byHigh] = [low - this.low, high - this.high];
    const growth = byHigh - byLow;
    const trustsLow = Math.abs(byLow) < Math.abs(byHigh);
    const isWhole = Math.abs(growth) < 3 * rayNoise;
    const error = isWhole ? (byLow + byHigh) / 2 : trustsLow ? byLow : byHigh;
    // Where the faces disagree on the direction, or the view cuts one off, the error may be all in the size.
    const isDoubtful = !isWhole && (isClipped || byLow * byHigh < 0);
    const noise = rayNoise + (isDoubtful ? FILTER.doubt * Math.abs(error) : isWhole ? 0 : Math.abs(error) / 2);
    const surprise = (error * error) / (this.pp + noise * noise);
    if (surprise > 4 && isWhole && !isClipped) this.disturb(FILTER.agility * Math.min(surprise * surprise, 200), dt);
    const variance = this.pp + noise * noise;
    const [placeGain, speedGain] = [this.pp / variance, this.pv / variance];
    this.shift(placeGain * error);
    this.speed += speedGain * error;
    this.vv -= speedGain * this.pv;
    this.pv *= 1 - placeGain;
    this.pp *= 1 - placeGain;
    // The next scan is compared with what this one showed. What went out of sight is remembered beside it.
    const lowShare = isWhole ? 0.5 : trustsLow ? 0 : 1;
    const kept = isClipped ? 1 : Math.max(0, 1 - FILTER.forgetting * dt);
    this.low -= lowShare * growth;
    this.high += (1 - lowShare) * growth;
    this.hidden[0] = Math.max(0, kept * this.hidden[0] - lowShare * growth);
    this.hidden[1] = Math.max(0, kept * this.hidden[1] - (1 - lowShare) * growth);
  }

  private shift(by: number): void {
    this.low += by;
    this.high += by;
  }

  private disturb(power: number, dt: number): void {
    this.pp += (power * dt * dt * dt) / 3;
    this.pv += (power * dt * dt) / 2;
    this.vv += power * dt;
  }
}

const noiseOf = ({ spacing }: Cluster): number => FILTER.noise + FILTER.spacingNoise * spacing;

/** One mover as scans show it: a box and a velocity. */
export class Track {
  /** When it was found to move, s. Until then it may be a trick of the rays, and the planner is not told. */
  confirmedAt: number | undefined;
  seenAt: number;
  /** When it last went where there had been nothing, s. */
  arrivedAt: number;
  private readonly axes: Axis[];
  private arrivals = 1;
  private isCutOff = false;
  private spacing: number;

  constructor(
    readonly id: number,
    first: Cluster,
    private time: number,
  ) {
    this.axes = first.box.min.map((low, axis) => new Axis(low, first.box.max[axis], noiseOf(first)));
    this.seenAt = this.arrivedAt = time;
    this.spacing = first.spacing;
  }

  get box(): Box3 {
    return {
      min: this.axes.map(({ low, hidden }) => low - hidden[0]) as Vec3,
      max: this.axes.map(({ high, hidden }) => high + hidden[1]) as Vec3,
    };
  }

  get velocity(): Vec3 {
    return this.axes.map(({ speed }) => speed) as Vec3;
  }

  /** Of the velocity along one axis, m/s. */
  get deviation(): number {
    return Math.sqrt(Math.max(...this.axes.map(({ vv }) => vv)));
  }

  predict(time: number): void {
    for (const axis of this.axes) axis.predict(time - this.time);
    this.time = time;
  }

  update(cluster: Cluster): void {
    const { min, max } = cluster.box;
    this.axes.forEach((axis, i) =>
      axis.update(min[i], max[i], noiseOf(cluster), this.time - this.seenAt, cluster.isClipped),
    );
    this.seenAt = this.time;
    [this.spacing, this.isCutOff] = [cluster.spacing, cluster.isCutOff];

    if (cluster.hasArrived) [this.arrivals, this.arrivedAt] = [this.arrivals + 1, this.time];
    const isMoving = norm(this.velocity) > Math.max(CONFIRMATION.speed, CONFIRMATION.deviations * this.deviation);
    if (this.arrivals >= (isMoving ? CONFIRMATION.scans : CONFIRMATION.sureAfter)) this.confirmedAt ??= this.time;
  }

  /** As the planner gets it at a time since the last scan, seen from a place. */
  moverAt(time: number, viewpoint: Vec3): Mover {
    const { velocity } = this;
    const { min, max } = growBox(this.box, this.spacing / 2);
    const width = Math.min(DEEPEST_GUESS, Math.max(max[0] - min[0], max[1] - min[1]));
    for (const axis of [0, 1]) {
      if (viewpoint[axis] < min[axis]) max[axis] = Math.max(max[axis], min[axis] + width);
      if (viewpoint[axis] > max[axis]) min[axis] = Math.min(min[axis], max[axis] - width);
    }
    if (this.isCutOff) min[2] = Math.min(min[2], max[2] - TALLEST_GUESS);
    const [low, high] = [min, max].map((corner) => addScaled(corner, velocity, time - this.time));
    const doubt = Math.min(0.4, this.deviation / 2);
    return {
      id: this.id,
      shape: { type: 'box', min: low, max: high },
      offset: extrapolated(velocity, [0, 0, 0]),
      uncertainty: {
        position: 2 * FILTER.noise + doubt * Math.min(1, time - this.seenAt),
        velocity: doubt,
        acceleration: UNFORESEEN_ACCELERATION,
      },
      berth: BERTH,
    };
  }
}
