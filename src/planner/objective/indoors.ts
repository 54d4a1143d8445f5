import { clamp, length3 } from '../../math/vec3.js';
import { derivativeAt, pointOn, type Edge } from '../trajectory/edge.js';
import { TIME, type EdgeModel } from './edge-model.js';
import { shapeTerm, type Term } from './objective.js';
import type { Problem } from './problem.js';
import { INDOORS } from './tuning.js';

/** Along one edge. */
const SHARES = [1 / 6, 1 / 2, 5 / 6];
const scratchVelocity = new Float64Array(3);

/**
 * A drone whose lidar sees all round has nobody to outrun, so under a ceiling it pays for speed beside a wall or in a door, and
 * for height that it would have to dive from. One that hardly sees below the level would lose everybody near by from over their
 * heads, so it stays among them.
 */
export function indoorsCost({
  storey,
  space,
  caution,
  rho,
}: Pick<Problem, 'storey' | 'space' | 'caution' | 'rho'>): Term {
  const { span, smoothing } = INDOORS;
  const sum = (edge: Edge, model?: EdgeModel): number => {
    if (!caution.isIndoors) return 0;
    const { height = storey.headroom, ...costs } = caution.keepsEyeLevel ? INDOORS.atEyeLevel : INDOORS.overHeads;
    const points = SHARES.map((share) => pointOn(edge, share * edge[0]));
    const wanted = storey.floorUnder(points, height + 2 * span) + height;
    const duration = (rho * edge[0]) / SHARES.length;
    let cost = 0;
    points.forEach((point, i) => {
      const velocity = derivativeAt(edge, 1, SHARES[i] * edge[0], scratchVelocity);
      const speed = length3(velocity[0], velocity[1], velocity[2]) + 1e-9;
      const nearness = clamp(2 - (2 * space.roomOnField(...point)) / caution.mostComfort, costs.inTheOpen, 1);
      const pace = speed / costs.speed;
      const haste = duration * nearness * pace * pace * pace;
      const excess = clamp(point[2] - wanted, 0, span);
      const [size, weight] = [length3(excess, smoothing, 0), duration * costs.weight];
      cost += haste + weight * (size - smoothing);
      if (!model) return;
      model.direction.set(velocity.map((each) => each / speed));
      model.addAlong(1, SHARES[i], (3 * haste) / speed, (6 * haste) / (speed * speed));
      model.direction.set([0, 0, 1]);
      if (excess > 0 && excess < span) model.addAlong(0, SHARES[i], (weight * excess) / size, weight / size);
    });
    if (model) model.gradient[TIME] += cost;
    return cost;
  };
  return shapeTerm(sum);
}
