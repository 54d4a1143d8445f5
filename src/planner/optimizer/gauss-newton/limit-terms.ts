import { length3 } from '../../../math/vec3.js';
import { WORK } from '../../meter.js';
import type { Problem } from '../../space/problem.js';
import { RISK } from '../../space/tuning.js';
import { loadOf } from '../../trajectory/envelope.js';
import { GAUSS_SHARES, GAUSS_WEIGHTS } from '../../trajectory/hermite.js';
import { EdgeDerivatives, TIME } from './edge-derivatives.js';
import { GAUSS_NEWTON, type Penalties } from '../tuning.js';

/** m/s² */
const NUDGE = 1e-5;

/** The penalties of one edge for passing the limits on its derivatives. */
export class LimitTerms extends EdgeDerivatives {
  /** The part of the last value that came from broken constraints. */
  penalty = 0.5;
  /** Copied into one object of doubles, so that the compiled loops stay valid from round to round. */
  protected readonly penalties: Penalties = { stiffness: 0.5, onset: 0.5, buffer: 0.5 };
  protected readonly scale: number;

  constructor(protected readonly problem: Problem) {
    super(problem.meter);
    this.scale = Math.max(problem.rho, 10);
  }

  setPenalties({ stiffness, onset, buffer }: Penalties): void {
    this.penalties.stiffness = stiffness;
    this.penalties.onset = onset;
    this.penalties.buffer = buffer;
  }

  /** Returns the highest speed that it met. */
  protected addLimits(excessSpeed: number, derive: boolean): number {
    const { stiffness, onset } = this.penalties;
    const { edge: e, direction: y } = this;
    const { velocity, acceleration, jerk, envelope } = this.problem.limits;
    const fullWeight = (stiffness * this.scale * e[0]) / GAUSS_NEWTON.limitSamples;
    this.problem.meter.add(2 * GAUSS_NEWTON.limitSamples * WORK.penaltySample);
    let fastestSquared = 0;
    for (let sample = 0; sample <= GAUSS_NEWTON.limitSamples; sample++) {
      const share = sample / GAUSS_NEWTON.limitSamples;
      const t = share * e[0];
      const weight = sample === 0 || sample === GAUSS_NEWTON.limitSamples ? fullWeight / 2 : fullWeight;
      for (let order = 1; order <= 3; order++) {
        let limit = jerk;
        if (order === 1) {
          limit = velocity + excessSpeed * (1 - share * share);
          for (let axis = 0, o = 1; axis < 3; axis++, o += 6) {
            y[axis] = e[o + 1] + t * (2 * e[o + 2] + t * (3 * e[o + 3] + t * (4 * e[o + 4] + t * 5 * e[o + 5])));
          }
        } else if (order === 2) {
          if (envelope) continue;
          limit = acceleration;
          for (let axis = 0, o = 1; axis < 3; axis++, o += 6) {
            y[axis] = 2 * e[o + 2] + t * (6 * e[o + 3] + t * (12 * e[o + 4] + t * 20 * e[o + 5]));
          }
        } else {
          for (let axis = 0, o = 1; axis < 3; axis++, o += 6)
            y[axis] = 6 * e[o + 3] + t * (24 * e[o + 4] + t * 60 * e[o + 5]);
        }
        const squared = y[0] * y[0] + y[1] * y[1] + y[2] * y[2];
        if (order === 1 && squared > fastestSquared) fastestSquared = squared;
        if (squared <= limit * limit * onset * onset) continue;
        const size = Math.sqrt(squared);
        const excess = size / limit - onset;
        this.penalty += weight * excess * excess;
        if (!derive) continue;
        const push = (2 * weight * excess) / limit;
        for (let axis = 0; axis < 3; axis++) {
          y[axis] /= size;
          this.force[axis] = push * y[axis];
          this.stretch[axis] = (y[axis] * excess * limit) / 2;
        }
        // Across y, the norm's own curvature is what pulls a path taut.
        this.setCurvature((2 * weight) / (limit * limit), push / size);
        this.addTerm(order, share);
      }
    }
    return Math.sqrt(fastestSquared);
  }

  /** Returns the speed at a time, and leaves its direction in `direction`. */
  protected loadHeading(t: number): number {
    const { edge: e, direction } = this;
    for (let axis = 0, o = 1; axis < 3; axis++, o += 6)
      direction[axis] = e[o + 1] + t * (2 * e[o + 2] + t * (3 * e[o + 3] + t * (4 * e[o + 4] + t * 5 * e[o + 5])));
    const speed = length3(direction[0], direction[1], direction[2]) + 1e-12;
    for (let axis = 0; axis < 3; axis++) direction[axis] /= speed;
    return speed;
  }

  /** Returns the weak penalty for flying faster than a cruise that is under the speed limit. */
  protected addHaste(fastest: number, derive: boolean): number {
    const { limits, risk, rho } = this.problem;
    const { cruise } = risk;
    if (cruise >= limits.velocity || fastest <= cruise) return 0;
    let sum = 0;
    for (let point = 0; point < 3; point++) {
      const weight = RISK.hasteWeight * rho * GAUSS_WEIGHTS[point] * this.edge[0];
      const haste = this.loadHeading(GAUSS_SHARES[point] * this.edge[0]) / cruise - 1;
      if (haste <= 0) continue;
      sum += weight * haste * haste;
      if (!derive) continue;
      this.addTermAlong(1, GAUSS_SHARES[point], (2 * weight * haste) / cruise, (2 * weight) / (cruise * cruise));
      this.gradient[TIME] += weight * haste * haste;
    }
    return sum;
  }

  /** The vertical limit, eased down from a first vertical speed (m/s) that is over it. */
  protected addClimb(first: number, derive: boolean): void {
    const { verticalVelocity = Infinity } = this.problem.limits;
    if (verticalVelocity === Infinity) return;
    const { stiffness, onset } = this.penalties;
    const { edge: e } = this;
    const count = GAUSS_NEWTON.limitSamples;
    this.problem.meter.add((count * WORK.penaltySample) / 2);
    for (let sample = 0; sample <= count; sample++) {
      const share = sample / count;
      const t = share * e[0];
      const climb = e[14] + t * (2 * e[15] + t * (3 * e[16] + t * (4 * e[17] + t * 5 * e[18])));
      const limit = verticalVelocity + Math.max(0, first - verticalVelocity) * (1 - share * share);
      const excess = Math.abs(climb) / limit - onset;
      if (excess <= 0) continue;
      const weight = (stiffness * this.scale * e[0]) / (sample === 0 || sample === count ? 2 * count : count);
      this.penalty += weight * excess * excess;
      if (!derive) continue;
      this.direction.fill(0)[2] = 1;
      this.force.fill(0)[2] = (2 * weight * excess * Math.sign(climb)) / limit;
      this.stretch.fill(0)[2] = (Math.sign(climb) * excess * limit) / 2;
      this.setCurvature((2 * weight) / (limit * limit), 0);
      this.addTerm(1, share);
    }
  }

  /** A quadrotor's envelope, in place of the limit on acceleration. */
  protected addEnvelope(derive: boolean): void {
    const { limits, meter } = this.problem;
    const { envelope } = limits;
    if (!envelope) return;
    const { stiffness, onset } = this.penalties;
    const { edge: e, direction } = this;
    const count = GAUSS_NEWTON.limitSamples;
    meter.add((count * WORK.penaltySample) / 2);
    for (let sample = 0; sample <= count; sample++) {
      const share = sample / count;
      const t = share * e[0];
      const weight = (stiffness * this.scale * e[0]) / (sample === 0 || sample === count ? 2 * count : count);
      const x = 2 * e[3] + t * (6 * e[4] + t * (12 * e[5] + t * 20 * e[6]));
      const y = 2 * e[9] + t * (6 * e[10] + t * (12 * e[11] + t * 20 * e[12]));
      const z = 2 * e[15] + t * (6 * e[16] + t * (12 * e[17] + t * 20 * e[18]));
      const climb = e[14] + t * (2 * e[15] + t * (3 * e[16] + t * (4 * e[17] + t * 5 * e[18])));
      const load = loadOf(limits, x, y, z);
      const excess = Math.max(0, load - onset);
      const dive = Math.max(0, -(z + envelope.diveDrag * climb) / envelope.fall - onset);
      this.penalty += weight * (excess * excess + dive * dive);
      if (!derive) continue;
      this.gradient[TIME] += weight * (excess * excess + dive * dive);
      if (excess > 0) {
        direction[0] = (loadOf(limits, x + NUDGE, y, z) - load) / NUDGE;
        direction[1] = (loadOf(limits, x, y + NUDGE, z) - load) / NUDGE;
        direction[2] = (loadOf(limits, x, y, z + NUDGE) - load) / NUDGE;
        this.addTermAlong(2, share, 2 * weight * excess, 2 * weight);
      }
      if (dive === 0) continue;
      // One residual in two derivatives. Doubling each one's curvature covers their product.
      direction.fill(0)[2] = -1 / envelope.fall;
      this.addTermAlong(2, share, 2 * weight * dive, 4 * weight);
      direction[2] *= envelope.diveDrag;
      this.addTermAlong(1, share, 2 * weight * dive, 4 * weight);
    }
  }
}
