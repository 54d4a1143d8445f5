import { addScaled, boxContains, clampToBox, normalize, scale, type Vec3 } from '../../math/vec3.js';
import { topSpeedAlong } from '../../world/speed-limit.js';
import type { Route } from '../guide/route.js';
import { WORK } from '../meter.js';
import type { Problem } from '../space/problem.js';
import type { NodeState } from '../trajectory/edge.js';
import { leastCost } from '../trajectory/lower-bounds.js';
import type { TreeNode } from './tree.js';
import { SAMPLER } from './tuning.js';

export interface Sample {
  state: NodeState;
  /** The cost from the root above which it is not worth a node. */
  ceiling: number;
}

/** Sampling(E). Undefined if the draw was of no use. */
export type Sampler = () => Sample | undefined;

/** As published: a sample that cannot lead to a better solution is dropped. */
export function sampleNearGuide(problem: Problem, guide: Route, goal: TreeNode): Sample | undefined {
  const state = stateNear(problem, guide);
  return state && { state, ceiling: goal.cost - leastCost(problem, state, goal.state) };
}

/** A free position near the guide with a velocity along it. The parent edge settles the acceleration. */
function stateNear(problem: Problem, guide: Route): NodeState | undefined {
  const { random, space, limits, meter } = problem;
  const normal = (): Vec3 => [random.normal(), random.normal(), random.normal()];
  meter.add(WORK.iteration);
  const station = random.between(0, guide.length);
  const { min, max } = space.bounds;
  let position: Vec3;
  let heading = guide.directionAt(station, 1.5);
  if (random.index(SAMPLER.anywhereEvery) === 0) {
    position = [random.between(min[0], max[0]), random.between(min[1], max[1]), random.between(min[2], max[2])];
    heading = normal();
  } else {
    const offset = normal();
    offset[2] *= SAMPLER.flatness;
    position = addScaled(guide.pointAt(station), offset, SAMPLER.spreads[random.index(SAMPLER.spreads.length)]);
    if (!boxContains(space.bounds, position))
      position = clampToBox(addScaled(guide.pointAt(station), offset, 0.1), space.bounds);
  }
  if (space.room(...position) < 0) return undefined;
  const slowness = random.next();
  const direction = normalize(addScaled(heading, normal(), SAMPLER.headingSpread));
  const speed = topSpeedAlong(direction, limits) * (0.95 - 0.85 * slowness * slowness);
  return new Float64Array([...position, ...scale(direction, speed), 0, 0, 0]);
}
