import { addScaled, dot } from './vectors.js';

// Shares of the desired descent w: ε_L for a serious step, ε_R for a null step, ε_A for the locality measure of a
// very short serious step, and ε_T for the bracket.
const SERIOUS = 1e-4;
const NULL = 0.25;
const LOCALITY = 0.05;
const BRACKET = 0.1;
/** t_min */
const SHORTEST = 1e-10;
/** The least that an interpolation keeps of the step. Steep hinges need a fast retreat. */
const RETREAT = 0.1;
/** i_max: after a null step, how often to look nearer for a serious one before taking another. */
const EXTRA_INTERPOLATIONS = 2;
const MAX_TRIALS = 30;

/** Where a line search starts. */
export interface Ray {
  x: Float64Array;
  value: number;
  direction: Float64Array;
  /** w */
  descent: number;
  firstStep: number;
  followsNullStep: boolean;
}

/** Finds a point that either lowers the value enough (serious), or has a subgradient that changes the model enough (null). */
export class LineSearch {
  /** The last point tried, with its value, subgradient, locality measure β and step length t. */
  readonly point: Float64Array;
  value = 0;
  readonly subgradient: Float64Array;
  locality = 0;
  step = 0;
  evaluations = 0;

  constructor(
    capacity: number,
    private readonly distanceWeight: number,
  ) {
    this.point = new Float64Array(capacity);
    this.subgradient = new Float64Array(capacity);
  }

  run(objective: Minimand, ray: Ray): 'serious' | 'null' | 'failed' {
    const n = objective.size;
    const { x, direction, descent } = ray;
    const squaredLength = dot(n, direction, direction);
    let extra = ray.followsNullStep ? EXTRA_INTERPOLATIONS : 0;
    let low = 0;
    let high = ray.firstStep;
    for (let trial = 0, t = high; trial < MAX_TRIALS; trial++) {
      addScaled(n, this.point, x, t, direction);
      this.value = objective.evaluate(this.point, this.subgradient);
      this.evaluations++;
      this.step = t;
      const rise = this.value - ray.value;
      const slope = dot(n, direction, this.subgradient);
      this.locality = Math.max(Math.abs(t * slope - rise), this.distanceWeight * t * t * squaredLength);

      if (rise <= -BRACKET * t * descent) low = t;
      else high = t;
      if (rise <= -SERIOUS * t * descent && (t >= SHORTEST || this.locality > LOCALITY * descent)) return 'serious';
      if (rise > 0 && extra > 0) extra--;
      else if (slope - this.locality >= -NULL * descent) return 'null';

      const parabolaLowest = (t * t * descent) / (2 * (rise + t * descent));
      t = low > 0 ? (low + high) / 2 : parabolaLowest > RETREAT * t ? parabolaLowest : RETREAT * t;
    }
    return 'failed';
  }
}

/** A locally Lipschitz function to minimise. Arrays may be longer than `size`; the rest is ignored. */
export interface Minimand {
  readonly size: number;
  /** Returns the value at x, and writes any one subgradient there. */
  evaluate(x: Float64Array, subgradient: Float64Array): number;
}
