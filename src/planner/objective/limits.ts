// The constraints on an edge's derivatives.
import { length3 } from '../../math/vec3.js';
import { WORK, type Meter } from '../meter.js';
import { derivativeAt } from '../trajectory/edge.js';
import { jerkAt } from '../trajectory/envelope.js';
import type { Envelope, VehicleLimits } from '../types.js';
import { TIME, type EdgeModel } from './edge-model.js';
import type { Term } from './objective.js';

/** Along one edge. The derivatives of a quintic have few turning points. */
const SAMPLES = 10;

/** By the trapezoidal rule. */
const weightAt = ({ penalties, scale, edge }: EdgeModel, sample: number): number =>
  (penalties.stiffness * scale * edge[0]) / (sample === 0 || sample === SAMPLES ? 2 * SAMPLES : SAMPLES);

/** The norms of velocity, acceleration and jerk. An envelope takes the place of the second, and may of the third. */
export const normLimits = ({ velocity, acceleration, jerk, envelope }: VehicleLimits, meter: Meter): Term => ({
  addTo(model) {
    const { edge, direction: y, force, stretch } = model;
    const { onset } = model.penalties;
    const excessSpeed = model.setting.isPinned ? Math.max(0, length3(edge[2], edge[8], edge[14]) - velocity) : 0;
    meter.add(2 * SAMPLES * WORK.penaltySample);
    let fastestSquared = 0;
    for (let sample = 0; sample <= SAMPLES; sample++) {
      const share = sample / SAMPLES;
      for (let order = 1; order <= (envelope?.jerk ? 1 : 3); order += envelope ? 2 : 1) {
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

/** A quadrotor's flat outputs: its thrust, tilt, fall and body rate. Each is a residual of its own, so that corners converge. */
export const envelopeLimit = (limits: VehicleLimits, envelope: Envelope, meter: Meter): Term => ({
  addTo(model) {
    const { edge, direction } = model;
    const { acceleration, gravity, thrust, fall, lean, diveDrag } = envelope;
    const before = model.penalty;
    const slack = 1 - model.penalties.onset;
    meter.add(SAMPLES * WORK.penaltySample);
    for (let sample = 0; sample <= SAMPLES; sample++) {
      const share = sample / SAMPLES;
      const weight = weightAt(model, sample);
      const climb = derivativeAt(edge, 1, share * edge[0], direction)[2];
      const x = derivativeAt(edge, 2, share * edge[0], direction)[0];
      const y = direction[1];
      const z = direction[2];
      const level = length3(x, y, 1e-9);
      const lift = length3(x, y, z + gravity);
      const size = length3(x, y, z);
      const spare = thrust - gravity;
      const tilt = (level / lean - z) / gravity - 1;
      if (size > acceleration * (1 - slack)) addNorm(model, 2, share, weight, x, y, z, acceleration, slack);
      if (lift > thrust - slack * spare)
        addNorm(model, 2, share, weight, x, y, z + gravity, thrust, (slack * spare) / thrust);
      if (tilt + slack > 0) {
        const slope = model.penalise(weight, tilt + slack) / gravity;
        direction[0] = x / level / lean;
        direction[1] = y / level / lean;
        direction[2] = -1;
        if (model.derives) model.addAlong(2, share, slope, (2 * weight) / (gravity * gravity));
      }
      // Drag carries some of the weight in a dive, and none in a climb.
      const drag = climb < 0 ? diveDrag : 0;
      const dive = -(z + drag * climb) / fall - 1 + slack;
      const byDive = dive > 0 ? model.penalise(weight, dive) : 0;
      if (byDive > 0 && model.derives) {
        // One residual in two derivatives. Doubling each one's curvature covers their product.
        direction.fill(0)[2] = -1 / fall;
        model.addAlong(2, share, byDive, (drag > 0 ? 4 : 2) * weight);
        direction[2] *= drag;
        if (drag > 0) model.addAlong(1, share, byDive, 4 * weight);
      }
      if (!envelope.jerk) continue;
      const most = jerkAt(limits, x, y, z);
      derivativeAt(edge, 3, share * edge[0], direction);
      const load = length3(direction[0], direction[1], direction[2]) / most;
      if (load <= 1 - slack) continue;
      const byRate = addNorm(model, 3, share, weight, direction[0], direction[1], direction[2], most, slack);
      if (!model.derives || most === limits.jerk || most === envelope.jerk) continue;
      direction[0] = (-load * x) / (lift * lift);
      direction[1] = (-load * y) / (lift * lift);
      direction[2] = (-load * (z + gravity)) / (lift * lift);
      model.addAlong(2, share, byRate, 2 * weight);
    }
    if (model.derives) model.gradient[TIME] += model.penalty - before;
  },
});

/** Penalises a vector, which moves with a derivative, for coming within a share `slack` of a norm. Returns the slope. */
function addNorm(
  model: EdgeModel,
  order: number,
  share: number,
  weight: number,
  x: number,
  y: number,
  z: number,
  limit: number,
  slack: number,
): number {
  const size = length3(x, y, z);
  const slope = model.penalise(weight, size / limit - 1 + slack);
  model.direction[0] = x / size;
  model.direction[1] = y / size;
  model.direction[2] = z / size;
  if (model.derives) model.addAlong(order, share, slope / limit, (2 * weight) / (limit * limit), slope / limit / size);
  return slope;
}
