import { normalize, sub } from '../../math/vec3.js';
import { WORK, type Meter } from '../meter.js';
import { pointOn } from '../trajectory/edge.js';
import { nearestApproach } from '../trajectory/gates.js';
import type { Term } from './objective.js';
import { GATE_WEIGHT } from './tuning.js';

/** The constraint that an edge touches its gates. It acts at the nearest approach, whose own movement is of second order. */
export const gateConstraint = (meter: Meter): Term => ({
  addTo(model) {
    const { edge, penalties } = model;
    for (const { center, radius } of model.setting.gates) {
      const { share, gap } = nearestApproach(edge, center);
      meter.add(WORK.gate);
      const miss = gap - Math.max(radius / 3, radius - penalties.buffer);
      if (miss <= 0) continue;
      const weight = GATE_WEIGHT * penalties.stiffness * model.scale;
      const slope = model.penalise(weight, miss);
      if (!model.derives) continue;
      model.direction.set(normalize(sub(pointOn(edge, share * edge[0]), center)));
      model.addAlong(0, share, slope, 2 * weight);
    }
  },
});
