// The constraints on an edge's derivatives.
import { length3 } from '../../math/vec3.js';
import { WORK, type Meter } from '../meter.js';
import { derivativeAt } from '../trajectory/edge.js';
import { loadOf } from '../trajectory/envelope.js';
import type { Envelope, VehicleLimits } from '../types.js';
import { TIME, type EdgeModel } from './edge-model.js';
import type { Term } from './objective.js';

/** Along one edge. The derivatives of a quintic have few turning points. */
const SAMPLES = 10;
/** m/s² */
const NUDGE = 1e-5;

/** By the trapezoidal rule. */
const weightAt = ({ penalties, scale, edge }: EdgeModel, sample: number): number =>
  (penalties.stiffness * scale * edge[0]) / (sample === 0 || sample === SAMPLES ? 2 * SAMPLES : SAMPLES);

/** The norms of velocity, acceleration and jerk. An envelope takes the place of the second. */
export const normLimits = ({ velocity, acceleration, jerk, envelope }: VehicleLimits, meter: Meter): Term => ({
  addTo(model) {
    const { edge, direction: y, force, stretch } = model;
    const { onset } = model.penalties;
    const excessSpeed = model.setting.isPinned ? Math.max(0, length3(edge[2], edge[8], edge[14]) - velocity) : 0;
    meter.add(2 * SAMPLES * WORK.penaltySample);
    let fastestSquared = 0;
    for (let sample = 0; sample <= SAMPLES; sample++) {
      const share = sample / SAMPLES;
      for (let order = 1; order <= 3; order += envelope ? 2 : 1) {
        const limit = order === 1 ? velocity + excessSpeed * (1 - share * share) : order === 2 ? acceleration : jerk;
        derivativeAt(edge, order, share * edge[0], y);
        const squared = y[0] * y[0] + y[1] * y[1] + y[2] * y[2];
        if (order === 1 && squared > fastestSquared) fastestSquared = squared;
        if (squared <= limit * limit * onset * onset) continue;
        const size = Math.sqrt(squared);
        const excess = size / limit - onset;
        const weight = weightAt(model, sample);
        const push = model.penalise(weight, excess) / limit;
        if (!model.derives) continue;
        for (let axis = 0; axis < 3; axis++) {
          y[axis] /= size;
          force[axis] = push * y[axis];
          stretch[axis] = (y[axis] * excess * limit) / model.power;
        }
        // Across y, the norm's own curvature is what pulls a path taut.
        model.setCurvature((2 * weight) / (limit * limit), push / size);
        model.add(order, share);
      }
    }
    model.fastest = Math.sqrt(fastestSquared);
  },
});

/** The vertical speed, m/s. */
export const climbLimit = (most: number, meter: Meter): Term => ({
  addTo(model) {
    const { edge, direction } = model;
    const first = model.setting.isPinned ? Math.abs(edge[14]) : 0;
    meter.add((SAMPLES * WORK.penaltySample) / 2);
    for (let sample = 0; sample <= SAMPLES; sample++) {
      const share = sample / SAMPLES;
      const climb = derivativeAt(edge, 1, share * edge[0], direction)[2];
      const limit = most + Math.max(0, first - most) * (1 - share * share);
      const excess = Math.abs(climb) / limit - model.penalties.onset;
      if (excess <= 0) continue;
      const weight = weightAt(model, sample);
      const slope = model.penalise(weight, excess);
      if (!model.derives) continue;
      direction.fill(0)[2] = 1;
      model.force.fill(0)[2] = (slope * Math.sign(climb)) / limit;
      model.stretch.fill(0)[2] = (Math.sign(climb) * excess * limit) / model.power;
      model.setCurvature((2 * weight) / (limit * limit), 0);
      model.add(1, share);
    }
  },
});

/** A quadrotor's thrust, tilt and fall. */
export const envelopeLimit = (limits: VehicleLimits, { fall, diveDrag }: Envelope, meter: Meter): Term => ({
  addTo(model) {
    const { edge, direction } = model;
    const before = model.penalty;
    meter.add((SAMPLES * WORK.penaltySample) / 2);
    for (let sample = 0; sample <= SAMPLES; sample++) {
      const share = sample / SAMPLES;
      const weight = weightAt(model, sample);
      const climb = derivativeAt(edge, 1, share * edge[0], direction)[2];
      const x = derivativeAt(edge, 2, share * edge[0], direction)[0];
      const y = direction[1];
      const z = direction[2];
      const load = loadOf(limits, x, y, z);
      const excess = load - model.penalties.onset;
      const dive = -(z + diveDrag * climb) / fall - model.penalties.onset;
      const byLoad = excess > 0 ? model.penalise(weight, excess) : 0;
      const byDive = dive > 0 ? model.penalise(weight, dive) : 0;
      if (byLoad > 0 && model.derives) {
        direction[0] = (loadOf(limits, x + NUDGE, y, z) - load) / NUDGE;
        direction[1] = (loadOf(limits, x, y + NUDGE, z) - load) / NUDGE;
        direction[2] = (loadOf(limits, x, y, z + NUDGE) - load) / NUDGE;
        model.addAlong(2, share, byLoad, 2 * weight);
      }
      if (byDive === 0 || !model.derives) continue;
      // One residual in two derivatives. Doubling each one's curvature covers their product.
      direction.fill(0)[2] = -1 / fall;
      model.addAlong(2, share, byDive, 4 * weight);
      direction[2] *= diveDrag;
      model.addAlong(1, share, byDive, 4 * weight);
    }
    if (model.derives) model.gradient[TIME] += model.penalty - before;
  },
});
