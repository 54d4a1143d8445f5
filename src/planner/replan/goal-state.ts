import type { State } from '../../math/trajectory.js';
import { add, boxContains, distance, norm, normalize, scale, sub, type Vec3 } from '../../math/vec3.js';
import type { Goal } from '../../world/level.js';
import { meanAcceleration } from '../optimizer/time-allocation.js';
import type { Problem } from '../space/problem.js';

/** A goal that is only passed: along the bisector of the turn, as fast as the turn and the room to stop allow. */
function passingVelocity(problem: Problem, from: Vec3, at: Vec3, next: Vec3): Vec3 {
  const bisector = scale(add(normalize(sub(at, from)), normalize(sub(next, at))), 0.5);
  const heading = normalize(bisector);
  const acceleration = meanAcceleration(problem);
  const shortestLeg = Math.min(distance(from, at), distance(at, next));
  const { bounds } = problem.space;
  let speed = Math.min(
    0.9 * problem.limits.velocity * norm(bisector) * norm(bisector),
    Math.sqrt(acceleration * shortestLeg),
  );
  for (; speed > 0.3; speed *= 0.7) {
    const run = scale(heading, (speed * speed) / (2 * acceleration) + 0.3 * speed);
    const ends = [sub(at, scale(run, 0.3)), add(at, run)] as const;
    const isInside = ends.every((end) => boxContains(bounds, end));
    if (isInside && problem.space.isSegmentFree(...ends)) return scale(heading, speed);
  }
  return [0, 0, 0];
}

/** The state in which to arrive at the first of the goals. */
export function goalState(problem: Problem, from: Vec3, [goal, next]: readonly Goal[]): State {
  const isPassed = goal.passRadius !== undefined && next !== undefined;
  const velocity =
    goal.velocity ?? (isPassed ? passingVelocity(problem, from, goal.position, next.position) : [0, 0, 0]);
  return { position: goal.position, velocity, acceleration: [0, 0, 0] };
}
