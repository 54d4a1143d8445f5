import type { State } from '../../math/trajectory.js';
import { addScaled, boxContains, clampToBox, distance, norm, sub, type Vec3 } from '../../math/vec3.js';
import type { Goal } from '../../world/level.js';
import type { Problem } from '../objective/problem.js';
import { stoppableSpeed } from '../stopping.js';
import { PURSUIT } from './tuning.js';

/** A point that moves steadily: where it is at `time` (s), and its velocity. */
export interface MovingTarget {
  position: Vec3;
  velocity: Vec3;
  time: number;
}

export const placeOf = ({ position, velocity, time }: MovingTarget, now: number): Vec3 =>
  addScaled(position, velocity, now - time);

/** The target's own velocity, plus as much towards it as can be lost again on arrival. */
export function chasingVelocity(target: MovingTarget, now: number, { position }: State, { limits }: Problem): Vec3 {
  const lag = sub(placeOf(target, now), position);
  const { braking, gain } = PURSUIT;
  const gentle = { ...limits, acceleration: braking * limits.acceleration, jerk: braking * limits.jerk };
  const closing = Math.min(gain * norm(lag), stoppableSpeed(norm(lag), 0.1, gentle));
  return addScaled(target.velocity, lag, closing / (norm(lag) || 1));
}

/** Says when a chase needs the route planner: sliding gets round a trunk, but not round a house. */
export class Pursuit {
  private goals: Goal[] | undefined;
  private lastSeen: number | undefined;

  /** Once a tick. The goal to plan a route to, or nothing while the target is best chased directly. */
  detour(target: MovingTarget, now: number, position: Vec3, { space }: Problem): Goal[] | undefined {
    const place = clampToBox(placeOf(target, now), space.innerBounds);
    const gap = distance(place, position);
    const hasRoom = (point: Vec3): boolean => boxContains(space.bounds, point) && space.room(...point) > 0;
    const isInLine = gap < PURSUIT.reach && space.isSegmentFree(position, place, this.goals ? PURSUIT.lineRoom : 0);
    if (isInLine || this.lastSeen === undefined) this.lastSeen = now;
    const goal = this.goals?.[0].position;
    const isThere = goal && distance(goal, position) < PURSUIT.goalShift;
    if (isInLine || (isThere && (gap < PURSUIT.near || !hasRoom(place)))) return (this.goals = undefined);
    const isLost = gap >= PURSUIT.reach || now - this.lastSeen >= PURSUIT.patience;
    const isDue = goal ? distance(goal, place) > PURSUIT.goalShift : isLost && gap > PURSUIT.goalShift;
    if (isDue && hasRoom(place)) this.goals = [{ position: place }];
    return this.goals;
  }
}
