import { addScaled, norm, type Vec3 } from '../../math/vec3.js';
import { shapeBounds, signedDistance } from '../geometry.js';
import type { Goal, Level } from '../level.js';
import { ObstacleIndex } from '../obstacle-index.js';
import type { Shape } from '../obstacle.js';
import { droneLevels } from '../swarm.js';

/** Every goal that a flight may be given by the level, in order. */
const allGoals = ({ goals, events }: Level): Goal[] =>
  goals.concat(events.flatMap((event) => (event.type === 'goals' ? event.goals : [])));

/** Each drone's start, then its goals. */
export const allStops = (level: Level): Vec3[] =>
  droneLevels(level).flatMap((drone) => [drone.start, ...allGoals(drone)].map(({ position }) => position));

const MOST_RUN_POINTS = 100;

/** The start and the goals, with a run long enough to stop in wherever one of them is passed at speed. */
export function pointsToKeepFree(level: Level): Vec3[] {
  if (level.drones) return droneLevels(level).flatMap(pointsToKeepFree);
  const { acceleration, jerk } = level.limits;
  const run = (position: Vec3, velocity: Vec3, direction: number): Vec3[] => {
    const speed = norm(velocity);
    const seconds = (speed / acceleration + acceleration / jerk) / 2;
    const count = Math.min(MOST_RUN_POINTS, Math.ceil(speed * seconds));
    return Array.from({ length: count }, (_, i) =>
      addScaled(position, velocity, (direction * seconds * (i + 1)) / count),
    );
  };
  return [
    level.start.position,
    ...run(level.start.position, level.start.velocity, 1),
    ...allGoals(level).flatMap(({ position, velocity }) =>
      velocity ? [position, ...run(position, velocity, 1), ...run(position, velocity, -1)] : [position],
    ),
  ];
}

/** Balls round the start and the goals, in which nothing may be generated. */
export class Clearings {
  private readonly balls: ObstacleIndex;

  /** `room` is beyond the vehicle's radius, m. */
  constructor(level: Level, room: number) {
    const radius = level.vehicle.radius + room;
    this.balls = new ObstacleIndex(pointsToKeepFree(level).map((center) => ({ type: 'sphere', center, radius })));
  }

  admits(shape: Shape): boolean {
    return this.balls
      .overlapping(shapeBounds(shape))
      .every((ball) => ball.type === 'sphere' && signedDistance(shape, ...ball.center) > ball.radius);
  }
}
