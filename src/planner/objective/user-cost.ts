import { clamp } from '../../math/vec3.js';
import { WORK, type Meter } from '../meter.js';
import { normBound } from '../trajectory/bezier-bounds.js';
import { positionOf, stateAt, velocityOf, type Edge, type NodeState } from '../trajectory/edge.js';
import type { PlannerTerm } from '../types.js';
import type { Caution } from './caution.js';
import { TIME, type EdgeModel } from './edge-model.js';
import type { Term } from './objective.js';
import { CLEARANCE } from './tuning.js';

/** Between two samples, m. */
const SPACING = 0.4;
/** m and m/s */
const NUDGE = 1e-5;
const scratchState = new Float64Array(9);

/** A user's residual, squared and summed over time. Its Jacobian comes from finite differences. */
export function userCost(
  residual: NonNullable<PlannerTerm['residual']>,
  caution: Caution,
  rho: number,
  meter: Meter,
): Term {
  const at = (state: NodeState, time: number): number => {
    meter.add(WORK.userQuery);
    return residual(positionOf(state), velocityOf(state), caution.time + time);
  };
  /** By the midpoint rule. With a model, the derivatives go there. */
  const sum = (edge: Edge, begins: number, length: number, model?: EdgeModel): number => {
    const count = clamp(Math.ceil(length / SPACING), 4, 100);
    const weight = (rho * edge[0]) / count;
    let cost = 0;
    for (let k = 0.5; k < count; k++) {
      const time = begins + (k * edge[0]) / count;
      const state = stateAt(edge, time - begins, scratchState);
      const value = at(state, time);
      cost += weight * value * value;
      for (let order = 0; model && value !== 0 && order < 2; order++) {
        for (let axis = 0, i = 3 * order; axis < 3; axis++, i++) {
          state[i] += NUDGE;
          model.direction[axis] = (at(state, time) - value) / NUDGE;
          state[i] -= NUDGE;
        }
        model.addAlong(order, k / count, 2 * weight * value, 2 * weight);
      }
    }
    if (model) model.gradient[TIME] += cost;
    return cost;
  };
  return {
    perEdge: (edge, begins) => sum(edge, begins, normBound(edge, 1) * edge[0]),
    addTo(model) {
      const length = model.setting.samples * CLEARANCE.sampleSpacing;
      model.cost += sum(model.edge, model.begins, length, model.derives ? model : undefined);
    },
  };
}
