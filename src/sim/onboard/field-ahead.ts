// Where the planner will read the field next, as boxes.
import { pointsAlong, setpointAt, totalDuration, type Piece } from '../../math/trajectory.js';
import { distance, lerp, type Box3, type Vec3 } from '../../math/vec3.js';
import { boxAround } from '../../world/geometry.js';

/** The field is kept up to date along this much of the last plan (s), in steps (s), and this far to its sides (m). */
const NEXT_TIME = 2;
const NEXT_STEP = 0.2;
const NEXT_WIDTH = 0.1;
/**
 * The planner is expected to try other ways this far to the sides of its own, m. On a sensed map the next scan outdates
 * most of what was not read, so less is ventured there. Nearer places are likelier, and so come first.
 */
export const SIDES = { sensed: [1.2], known: [1.2, 3] };
/** That is foreseen round points this far apart, and no further along than this, m. */
const SPACING = 1.5;
const FURTHEST = 60;

export function nextStretch(plan: readonly Piece[]): Box3[] {
  const boxes = [];
  const end = Math.min(NEXT_TIME, totalDuration(plan));
  for (let t = 0; t < end; t += NEXT_STEP)
    boxes.push(boxAround([setpointAt(plan, t).position, setpointAt(plan, t + NEXT_STEP).position], NEXT_WIDTH));
  return boxes;
}

/** Round the plan, and from its end straight on to the goal. */
export function likelyPlaces(sides: number[], position: Vec3, plan: readonly Piece[], goal = position): Box3[] {
  const most = FURTHEST / SPACING;
  const way = [position, ...pointsAlong(plan, SPACING, Infinity)].slice(0, most);
  const end = way[way.length - 1];
  const steps = Math.ceil(distance(end, goal) / SPACING);
  for (let step = 1; step <= steps && way.length < most; step++) way.push(lerp(end, goal, step / steps));
  return sides.flatMap((side) => way.map((point) => boxAround([point], side)));
}
