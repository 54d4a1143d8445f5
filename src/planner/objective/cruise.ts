import { length3 } from '../../math/vec3.js';
import type { Limits } from '../../world/level.js';
import { derivativeAt } from '../trajectory/edge.js';
import { GAUSS_SHARES, GAUSS_WEIGHTS } from '../trajectory/hermite.js';
import type { Caution } from './caution.js';
import { TIME } from './edge-model.js';
import type { Term } from './objective.js';
import { CROWD } from './tuning.js';

const scratchVelocity = new Float64Array(3);

/** The cost of flying faster than a cruise that is under the speed limit. */
export const cruiseCost = (caution: Caution, { velocity }: Limits, rho: number): Term => ({
  perEdge(edge) {
    let sum = 0;
    for (let point = 0; point < 3 && caution.cruise < velocity; point++) {
      const [x, y, z] = derivativeAt(edge, 1, GAUSS_SHARES[point] * edge[0], scratchVelocity);
      const excess = Math.max(0, length3(x, y, z) / caution.cruise - 1);
      sum += CROWD.hasteWeight * rho * GAUSS_WEIGHTS[point] * edge[0] * excess * excess;
    }
    return sum;
  },
  addTo(model) {
    const { cruise } = caution;
    for (let point = 0; point < 3 && cruise < Math.min(velocity, model.fastest); point++) {
      const weight = CROWD.hasteWeight * rho * GAUSS_WEIGHTS[point] * model.edge[0];
      const excess = model.loadDirection(1, GAUSS_SHARES[point] * model.edge[0]) / cruise - 1;
      if (excess <= 0) continue;
      model.cost += weight * excess * excess;
      if (!model.derives) continue;
      model.addAlong(1, GAUSS_SHARES[point], (2 * weight * excess) / cruise, (2 * weight) / (cruise * cruise));
      model.gradient[TIME] += weight * excess * excess;
    }
  },
});
