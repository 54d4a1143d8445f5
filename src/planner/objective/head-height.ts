import { length3, sub } from '../../math/vec3.js';
import { derivativeAt, pointOn, type Edge } from '../trajectory/edge.js';
import { TIME, type EdgeModel } from './edge-model.js';
import { shapeTerm, type Term } from './objective.js';
import type { Problem } from './problem.js';
import { HEAD_HEIGHT } from './tuning.js';

/** Along one edge. */
const SHARES = [1 / 6, 1 / 2, 5 / 6];
const scratchVelocity = new Float64Array(3);

/**
 * Where movers may be hidden, the cost of flying below head height, and of doing so quickly. Most of what steps out from behind a corner, or comes
 * up unseen, goes on the ground.
 */
export function headHeightCost(problem: Pick<Problem, 'storey' | 'caution' | 'view' | 'rho'>): Term {
  const { storey, caution, view, rho } = problem;
  // A steeper climb gains nothing: the drone would have to stay low for longer, to peek.
  const climb = view && view.overhead === undefined ? view.climb : Infinity;
  const { smoothing } = HEAD_HEIGHT;
  const wanted = storey.headroom;
  const sum = (edge: Edge, model?: EdgeModel): number => {
    if (!caution.mayMeetHidden || caution.keepsEyeLevel) return 0;
    const points = SHARES.map((share) => pointOn(edge, share * edge[0]));
    const floor = storey.floorUnder(points, wanted);
    const weight = (HEAD_HEIGHT.weight * rho * edge[0]) / SHARES.length;
    let cost = 0;
    points.forEach((point, i) => {
      const [x, y] = sub(point, caution.viewpoint);
      const away = length3(x, y, smoothing);
      const ramp = caution.viewpoint[2] + climb * away;
      const lack = floor + wanted - Math.min(point[2], ramp);
      if (lack <= 0) return;
      const size = length3(lack, smoothing, 0);
      const velocity = derivativeAt(edge, 1, SHARES[i] * edge[0], scratchVelocity);
      const speed = length3(velocity[0], velocity[1], velocity[2]) + 1e-9;
      const [depth, pace] = [weight * (size - smoothing), speed / HEAD_HEIGHT.speed];
      const haste = 1 + pace * pace * pace;
      cost += depth * haste;
      if (!model) return;
      model.direction.set(point[2] < ramp ? [0, 0, -1] : [(-climb * x) / away, (-climb * y) / away, 0]);
      model.addAlong(0, SHARES[i], (haste * weight * lack) / size, (haste * weight) / size);
      model.direction.set(velocity.map((each) => each / speed));
      const bySpeed = (3 * depth * pace * pace * pace) / speed;
      model.addAlong(1, SHARES[i], bySpeed, (2 * bySpeed) / speed);
    });
    if (model) model.gradient[TIME] += cost;
    return cost;
  };
  return shapeTerm(sum);
}
