import { setpointAt, totalDuration, type Piece, type State } from '../../math/trajectory.js';
import { distance, norm, type Vec3 } from '../../math/vec3.js';
import { GAZE } from './tuning.js';

/** Where the sensor should point to see the way ahead. */
export function pointToWatch(plan: readonly Piece[], { position, velocity }: State): Vec3 | undefined {
  const wanted = GAZE.distance + GAZE.time * norm(velocity);
  const duration = totalDuration(plan);
  let point = position;
  for (let t = 0.1; plan.length > 0 && t < duration + 0.1 && distance(point, position) < wanted; t += 0.1) {
    point = setpointAt(plan, t).position;
  }
  return distance(point, position) > 0.05 ? point : undefined;
}
