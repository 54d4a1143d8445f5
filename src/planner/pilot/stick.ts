// A wanted velocity becomes a checked plan: hold it for a moment, then stop. Each surface that such a plan runs into
// limits the speed towards that surface alone, so the drone slides along what it meets at an angle.
import type { Piece, State } from '../../math/trajectory.js';
import { addScaled, clamp, dot, norm, scale, sub, type Vec3 } from '../../math/vec3.js';
import type { Limits } from '../../world/level.js';
import { limitVelocity } from '../../world/speed-limit.js';
import type { Problem } from '../space/problem.js';
import { toPiece } from '../trajectory/edge.js';
import { rollOut } from '../trajectory/steer.js';
import type { PlannerContext } from '../types.js';
import { surfaceAhead } from './surface-ahead.js';
import { STICK } from './tuning.js';

/** The most speed against a normal, m/s. */
interface Approach {
  normal: Vec3;
  speed: number;
}

/** Of Hildreth's method. Half-spaces at right angles need one. */
const PROJECTION_ROUNDS = 20;

/** The velocity nearest to the wanted one that keeps every approach. */
function nearestWithin(wanted: Vec3, approaches: readonly Approach[]): Vec3 {
  const pushes = approaches.map(() => 0);
  let velocity = wanted;
  for (let round = 0; round < PROJECTION_ROUNDS; round++) {
    approaches.forEach(({ normal, speed }, i) => {
      const change = Math.max(-pushes[i], -dot(velocity, normal) - speed);
      pushes[i] += change;
      velocity = addScaled(velocity, normal, change);
    });
  }
  return velocity;
}

/** The highest speed that can be held for `delay` seconds and then braked from within a distance (m), m/s. */
export function stoppableSpeed(distance: number, delay: number, { acceleration, jerk }: Limits): number {
  const lag = acceleration * (delay + acceleration / jerk / 2);
  return Math.sqrt(lag * lag + 2 * acceleration * Math.max(0, distance)) - lag;
}

/** Pieces that steer for the velocity, or for as much of it as is safe, and end at rest. None: the drone must brake. */
export function stickPlan(state: State, command: Vec3, problem: Problem, context: PlannerContext): Piece[] {
  const { limits, checker } = problem;
  const step = clamp(limits.acceleration / limits.jerk / 4, STICK.shortestStep, STICK.longestStep);
  const approaches: Approach[] = [];
  let wanted = limitVelocity(command, limits, STICK.pace);
  for (let tries = 0; tries <= STICK.mostSurfaces; tries++) {
    const velocity = limitVelocity(nearestWithin(wanted, approaches), limits, STICK.pace);
    if (norm(velocity) < STICK.deadBand) break;
    const edges = rollOut(state, velocity, { step, held: STICK.heldSteps, most: STICK.mostSteps }, limits);
    if (!edges) break;
    const surface = surfaceAhead(edges, problem, context);
    if (surface) {
      const { point, normal } = surface;
      const gap = dot(sub(state.position, point), normal) - STICK.standoff;
      const stoppable = stoppableSpeed(gap, (STICK.heldSteps + 1) * step, limits);
      const tried = -dot(velocity, normal);
      const less = tried - STICK.retry.share * Math.abs(tried) - STICK.retry.speed;
      approaches.push({ normal, speed: stoppable < tried - STICK.deadBand ? stoppable : less });
    } else if (edges.every((edge) => checker.obeysLimits(edge))) return edges.map(toPiece);
    else wanted = scale(wanted, 1 - STICK.retry.share / 2);
  }
  return [];
}
