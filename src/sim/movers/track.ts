import type { Mover } from '../../field/mover.js';
import { addScaled, growBox, norm, type Box3, type Vec3 } from '../../math/vec3.js';
import { AxisFilter } from './axis-filter.js';
import type { Cluster } from './clusters.js';
import { extrapolated, UNFORESEEN_ACCELERATION } from './told-movers.js';

/** The standard deviation of a new track's velocity, m/s. */
const FIRST_SPEED = 5;
/** The error of a face's place: m, and as a share of the rays' spacing. */
const NOISE = { least: 0.015, spacing: 0.35 };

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

const noiseOf = ({ spacing }: Cluster): number => NOISE.least + NOISE.spacing * spacing;

/** One mover as scans show it: a box and a velocity. */
export class Track {
  /** When it was found to move, s. Until then it may be a trick of the rays, and the planner is not told. */
  confirmedAt: number | undefined;
  seenAt: number;
  /** When it last went where there had been nothing, s. */
  arrivedAt: number;
  private readonly axes: AxisFilter[];
  private arrivals = 1;
  private isCutOff = false;
  private spacing: number;

  constructor(
    readonly id: number,
    first: Cluster,
    private time: number,
  ) {
    this.axes = first.box.min.map((low, axis) => new AxisFilter(low, first.box.max[axis], noiseOf(first), FIRST_SPEED));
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
        position: 2 * NOISE.least + doubt * Math.min(1, time - this.seenAt),
        velocity: doubt,
        acceleration: UNFORESEEN_ACCELERATION,
      },
      berth: BERTH,
    };
  }
}
