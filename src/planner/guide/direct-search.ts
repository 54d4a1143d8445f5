import { MinHeap } from '../../math/min-heap.js';
import { addScaled, boxContains, cross, distance, leftOf, normalize, scale, sub, type Vec3 } from '../../math/vec3.js';
import { WORK } from '../meter.js';
import type { Problem } from '../objective/problem.js';
import { COLLISION_CHECK, VIEW } from '../space/tuning.js';
import { heightAway } from '../space/view.js';
import { byStoppingDistance, SHORT_STOP, stoppingDistance } from '../stopping.js';
import { shortcut } from '../trajectory/shortcut.js';
import { keepsRoom } from './straighten.js';
import { CELLS, DIRECT_SEARCH } from './tuning.js';

export type Ground = Pick<Problem, 'space' | 'meter' | 'limits'> & Partial<Pick<Problem, 'view'>>;

const mirrored = (up: number): Vec3[] => [1, -1].flatMap((x) => [up, -up].map((y) => normalize([x, y, 0])));

/** Directions across a line, as shares of left and up. Each set is tried if those before it found nothing. */
const SIDES: Vec3[][] = [
  [
    [1, 0, 0],
    [-1, 0, 0],
    [0, 1, 0],
    [0, -1, 0],
  ],
  // These are for a hole in a wall.
  ...[0.4, 1, 0.17].map(mirrored),
];

/** A point of a route. The line to it is checked only when its turn comes. */
interface Corner {
  at: Vec3;
  before: Corner | undefined;
  /** Of the way to it, with what narrow places add, m. */
  length: number;
}

/**
 * A* over corners that are found as they are needed: a line is shot at the goal, and whatever it meets gives a corner
 * on each side. Among scattered obstacles that is far quicker than dividing the space into cells. It proves nothing: it
 * gives up after a little work, and at once where the field would have to be computed. Returns a route's corners, m.
 */
export function searchDirectly(ground: Ground, from: Vec3, to: Vec3): Vec3[] | undefined {
  const { space, meter, limits } = ground;
  const { heuristicWeight, narrowCost, narrowBend, bendCost, sameCorner } = DIRECT_SEARCH;
  const workPerMetre = byStoppingDistance(DIRECT_SEARCH.workPerMetre, limits);
  const [fieldWork, limit] = [space.field.work, meter.total + workPerMetre * distance(from, to)];
  const spare = Math.min(CELLS.narrowRoom, space.room(...from), space.room(...to));
  if (spare < COLLISION_CHECK.blindStep / 2 + COLLISION_CHECK.sureStep) return undefined;
  const [corners, open, reached] = [[] as Corner[], new MinHeap(), [] as Vec3[]];
  const bendLength = bendCost * Math.max(0, stoppingDistance(limits) - SHORT_STOP);
  const heightToll = ground.view ? VIEW.heightToll : 0;
  const isNear = (a: Vec3, b: Vec3): boolean => distance(a, b) < sameCorner;
  const offer = (before: Corner, at: Vec3, extra: number): void => {
    const toll = heightToll * heightAway(before.at, at, to);
    const length = before.length + distance(before.at, at) + bendLength * turnAt(before, at) + toll + extra;
    open.push(corners.push({ at, before, length }) - 1, length + heuristicWeight * distance(at, to));
  };

  offer({ at: from, before: undefined, length: 0 }, to, 0);
  while (open.size > 0 && meter.total < limit && space.field.work === fieldWork) {
    const corner = corners[open.pop()];
    const before = corner.before as Corner;
    meter.add(WORK.opening + corners.length * WORK.nodeVisit);
    if (corner.at !== to && reached.some((other) => isNear(other, corner.at))) continue;
    const clear = space.freeLength(before.at, corner.at, spare);
    if (clear < Infinity) {
      for (const at of waysRound(ground, before.at, corner.at, clear)) {
        if (corners.some((other) => other.before === before && other.at !== to && isNear(other.at, at))) continue;
        offer(before, at, space.room(...at) < CELLS.wideRoom ? narrowCost + narrowBend * bendLength : 0);
      }
    } else if (corner.at === to) {
      const points: Vec3[] = [];
      for (let each: Corner | undefined = corner; each; each = each.before) points.push(each.at);
      return shortcut(points.reverse(), (a, b) => keepsRoom(space, a, b));
    } else {
      reached.push(corner.at);
      offer(corner, to, 0);
    }
  }
  return undefined;
}

/** The square of the bend at a corner, rad². */
function turnAt({ at, before }: Corner, next: Vec3): number {
  const turn = before ? distance(normalize(sub(at, before.at)), normalize(sub(next, at))) : 0;
  return turn * turn;
}

/** Points beside what a line meets after `clear` metres: to its left and right, over it and under it. */
function waysRound({ space, meter }: Ground, from: Vec3, to: Vec3, clear: number): Vec3[] {
  const { step, deepest, furthest, cornerRoom } = DIRECT_SEARCH;
  const roomAt = (point: Vec3): number => {
    meter.add(2 * WORK.fieldQuery);
    return space.room(point[0], point[1], point[2]);
  };
  const along = normalize(sub(to, from));
  // An obstacle is widest about where the line is deepest in it.
  let [middle, least] = [from, Infinity];
  for (let depth = 0; depth <= Math.min(deepest, distance(from, to) - clear); depth += step) {
    const point = addScaled(from, along, clear + depth);
    const room = roomAt(point);
    if (room >= least) break;
    [middle, least] = [point, room];
  }
  const left = leftOf(along);
  const up = cross(along, left);
  const cornerTowards = (side: Vec3): Vec3 | undefined => {
    const direction = addScaled(scale(left, side[0]), up, side[1]);
    let best: Vec3 | undefined;
    for (let offset = 0, room = least, most: number = CELLS.narrowRoom; offset < furthest && room < cornerRoom;) {
      offset += room < 0 ? step - room : step / 2;
      const point = addScaled(middle, direction, offset);
      if (!boxContains(space.bounds, point)) break;
      room = roomAt(point);
      if (room > most) [best, most] = [point, room];
      else if (best) break;
    }
    return best;
  };
  for (const sides of SIDES) {
    const ways = sides.map(cornerTowards).filter((corner) => corner !== undefined);
    if (ways.length > 0) return ways;
  }
  return [];
}
