// On a sensed map a valid way can still be a poor bet. These costs decide between ways; they never make one invalid.
import { distance, type Vec3 } from '../../math/vec3.js';
import { pointOn, type Edge } from '../trajectory/edge.js';
import { normBound } from '../trajectory/bezier-bounds.js';
import type { Problem } from './problem.js';

/** Surfaces grow as they are seen better, so a way should keep this much room, m. */
export const COMFORT = 0.25;
/** Per square metre of room that is lacking. This and the next are multiples of the cost of flying at the speed limit. */
export const COMFORT_WEIGHT = 6;
/** For unseen space next to the drone. */
const SHADOW = 0.2;
/** The same, in addition, right beside a surface: what is seen of a trunk is rarely all of it. */
const SHADOW_BESIDE_SURFACE = 2;
/** Shadows further from the drone than this can be left to later ticks, m. */
const CONCERN = 20;
/** m */
const SPACING = 0.3;
const SEEN_TEST_WORK = 0.4;

/** Which risks count: lack of room, or unseen space too. */
export type Wariness = 'room' | 'sight';

/** The risk of a metre of flight. It is zero on a known map. */
export function riskAt(problem: Problem, point: Vec3, wariness: Wariness): number {
  const { viewpoint, space, context, settings, limits, meter } = problem;
  if (!viewpoint) return 0;
  const [x, y, z] = point;
  const surface = space.field.distance(x, y, z);
  const lack = Math.max(0, COMFORT + space.threshold - surface);
  let risk = COMFORT_WEIGHT * lack * lack;
  const nearness = wariness === 'sight' ? 1 - distance(point, viewpoint) / CONCERN : 0;
  meter.add(nearness > 0 ? SEEN_TEST_WORK : SEEN_TEST_WORK / 8);
  if (nearness > 0 && !context.map.isSeen(x, y, z, 0.09)) {
    risk += nearness * (SHADOW + SHADOW_BESIDE_SURFACE * Math.sqrt(Math.max(0, 1 - surface / space.field.truncation)));
  }
  return (risk * settings.rho) / Math.max(limits.velocity, 2);
}

export function riskAlong(problem: Problem, edges: readonly Edge[], wariness: Wariness): number {
  let risk = 0;
  for (const edge of problem.viewpoint ? edges : []) {
    const count = Math.ceil((normBound(edge, 1) * edge[0]) / SPACING);
    for (let k = 1, last = pointOn(edge, 0); k <= count; k++) {
      const point = pointOn(edge, (edge[0] * k) / count);
      risk += riskAt(problem, point, wariness) * distance(last, point);
      last = point;
    }
  }
  return risk;
}
