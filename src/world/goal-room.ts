import { add, clampToBox, distance, growBox, lerp, limitNorm, norm, sub, type Box3, type Vec3 } from '../math/vec3.js';
import { signedDistance } from './geometry.js';
import type { Goal } from './level.js';
import type { ObstacleIndex } from './obstacle-index.js';

/** For decimal figures such as 0.3 − 0.1, which fall just short in binary, m. */
const ROUNDING = 1e-9;
/** A goal that cells this small (m), or this many, do not show to be blocked is left to the planner. */
const SMALLEST_CELL = 1e-4;
const MOST_CELLS = 100_000;

export const isAtRest = ({ velocity, passRadius }: Goal): boolean =>
  passRadius === undefined && !(velocity && norm(velocity) > 0);

/** Whether a vehicle of this radius has no room at a point, by the true surfaces. */
export const isBlocked = (obstacles: ObstacleIndex, point: Vec3, radius: number): boolean =>
  obstacles.distance(point) < radius - ROUNDING;

/** The distance to a convex shape, as all are, is greatest at a corner of the cell. */
function isFilledByOne(obstacles: ObstacleIndex, { min, max }: Box3, radius: number): boolean {
  return obstacles.overlapping(growBox({ min, max: min }, radius)).some((shape) => {
    for (let corner = 0; corner < 8; corner++) {
      const [x, y, z] = [(corner & 1 ? max : min)[0], (corner & 2 ? max : min)[1], (corner & 4 ? max : min)[2]];
      if (signedDistance(shape, x, y, z) >= radius - ROUNDING) return false;
    }
    return true;
  });
}

function halves({ min, max }: Box3): Box3[] {
  const sides = sub(max, min);
  const axis = sides.indexOf(Math.max(...sides));
  const [top, bottom]: Vec3[] = [[...max], [...min]];
  top[axis] = bottom[axis] = min[axis] + sides[axis] / 2;
  return [
    { min, max: top },
    { min: bottom, max },
  ];
}

/**
 * Whether the vehicle has no room at a goal, nor anywhere in the bounds within its pass radius. `true` is a proof: the
 * ball is cut into cells until an obstacle fills each.
 */
export function isGoalBlocked(obstacles: ObstacleIndex, goal: Goal, radius: number, bounds: Box3): boolean {
  const { position, passRadius } = goal;
  if (obstacles.enclosing(position) && obstacles.distance(position) + radius > (passRadius ?? 0)) return true;
  if (!isBlocked(obstacles, position, radius)) return false;
  if (passRadius === undefined || isBlocked(obstacles, position, radius - passRadius)) return true;
  const { min, max } = growBox({ min: position, max: position }, passRadius);
  const cells = [{ min: clampToBox(min, bounds), max: clampToBox(max, bounds) }];
  for (const cell of cells) {
    if (distance(clampToBox(position, cell), position) > passRadius) continue;
    if (isFilledByOne(obstacles, cell, radius)) continue;
    const inBall = add(position, limitNorm(sub(lerp(cell.min, cell.max, 0.5), position), passRadius));
    if (!isBlocked(obstacles, inBall, radius)) return false;
    if (distance(cell.min, cell.max) < SMALLEST_CELL || cells.length > MOST_CELLS) return false;
    cells.push(...halves(cell));
  }
  return true;
}
