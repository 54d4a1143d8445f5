// A dip is where a plan goes down among heads: in a door, whose lintel forces it to, or in the open.
import { cos, sin } from '../../math/portable.js';
import { setpointAt, type Piece } from '../../math/trajectory.js';
import { addScaled, boxContains, dot, gradientOf, leftOf, normalize, scale, type Vec3 } from '../../math/vec3.js';
import type { FreeSpace } from './free-space.js';
import type { Storey } from './storey.js';
import { DIPS } from './tuning.js';

export interface Dip {
  /** Where it begins, and how long after the plan's start, s. */
  point: Vec3;
  time: number;
  /** Under that, where a face would be. */
  faces: Vec3;
  /** The direction of the way in. Through a door it is square to the wall. */
  axis: Vec3;
  /** The height from which the drone clears the heads there, m. */
  overHeads: number;
}

const level = ([x, y]: Vec3): Vec3 => normalize([x, y, 0]);

/** Where a plan comes to pass a test within a time (s), having failed it before. */
function* entries(
  plan: readonly Piece[],
  within: number,
  storey: Storey,
  isIn: (point: Vec3, overHeads: number) => boolean,
): Generator<Dip> {
  if (plan.length === 0) return;
  const overHeads = storey.overHeads([0, within / 3, within / 2].map((time) => setpointAt(plan, time).position));
  for (let time = 0, wasIn = true; time < within; time += DIPS.interval) {
    const { position: point, velocity } = setpointAt(plan, time);
    const isInside = isIn(point, overHeads);
    const faces = point.with(2, overHeads - DIPS.faces) as Vec3;
    if (isInside && !wasIn) yield { point, time, faces, axis: normalize(velocity), overHeads };
    wasIn = isInside;
  }
}

/** The first place within a time (s) at which a plan sinks under head height. */
export function descentOn(plan: readonly Piece[], within: number, storey: Storey): Dip | undefined {
  const [first] = entries(plan, within, storey, (point, overHeads) => point[2] < overHeads);
  return first;
}

/** The same for a door. A branch is none: it has no wall over it, and leaves room to dodge. */
export function doorOn(plan: readonly Piece[], within: number, storey: Storey, space: FreeSpace): Dip | undefined {
  for (const dip of entries(plan, within, storey, (point, overHeads) => storey.keepsUnder(point, overHeads))) {
    const way = level(dip.axis);
    const beforeWall = addScaled(addScaled(dip.point, way, -DIPS.before), [0, 0, 1], DIPS.above);
    const axis = level(gradientOf((at) => -space.voxels.distance(...at), beforeWall, DIPS.span));
    const middle = addScaled(dip.faces, axis, DIPS.before);
    const hasJamb = (side: number): boolean =>
      !space.isSegmentFree(middle, addScaled(middle, leftOf(axis), side * DIPS.widest));
    if (dot(axis, way) > DIPS.squareness && hasJamb(1) && hasJamb(-1)) return { ...dip, axis };
  }
  return undefined;
}

/** A goal is reached wherever it is: a cramped one at the cost of the margin, and one outside by widening the bounds. */
export const isRoomy = (place: Vec3, space: FreeSpace): boolean =>
  boxContains(space.innerBounds, place) && space.roomOnField(...place) > DIPS.leastRoom;

/** Over head height, as nearly in front of a door and as far from it as the room allows, within these lengths, m. */
export function placeBefore(
  { point, axis, overHeads }: Dip,
  [shortest, longest]: readonly number[],
  space: FreeSpace,
): Vec3 | undefined {
  const from = addScaled(point, axis, -DIPS.before);
  const most = longest + DIPS.fromWall;
  let [best, worth]: [Vec3 | undefined, number] = [undefined, -Infinity];
  for (const turn of DIPS.turns) {
    const back = addScaled(scale(axis, -cos(turn)), leftOf(axis), sin(turn));
    let open = Math.min(most, space.freeLength(from, addScaled(from, back, most), 0));
    while (open > 0 && !boxContains(space.innerBounds, addScaled(from, back, open))) open -= DIPS.fromWall / 2;
    const length = open - DIPS.fromWall;
    const [x, y] = addScaled(from, back, length);
    const own = length - DIPS.turnCost * Math.abs(turn);
    if (length >= shortest && own > worth && isRoomy([x, y, overHeads], space))
      [best, worth] = [[x, y, overHeads], own];
  }
  return best;
}
