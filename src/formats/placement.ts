// Where an imported map's bounds, start and goal go.
import { distance, type Box3, type Vec3 } from '../math/vec3.js';
import { shapeBounds } from '../world/geometry.js';
import type { ObstacleIndex } from '../world/obstacle-index.js';

/** How far the bounds reach past a start or goal that lies at the map's edge or beyond it, m. */
const TURNING_ROOM: Vec3 = [1, 1, 0.5];
const FLIGHT_HEIGHT = 1.5;
/** A chosen start or goal has this much room beyond the vehicle's radius, m. */
const SPARE_ROOM = 0.4;
const STRAY_SHARE = 0.03;
const CANDIDATES_PER_AXIS = [24, 24, 8];

/** Outwards to a tenth of a metre, ignoring rounding noise. */
const roundedOut = (x: number, direction: number): number =>
  (direction * Math.ceil(direction * x * 10 - 1e-4)) / 10 + 0;

export function boundsAround(extent: Box3, points: Vec3[]): Box3 {
  const side = (corner: Vec3, direction: number): Vec3 =>
    corner.map((edge, axis) => {
      const outermost = Math.max(...points.map((point) => direction * point[axis]));
      const isNearEdge = outermost > direction * edge - 0.1;
      return roundedOut(isNearEdge ? direction * (outermost + TURNING_ROOM[axis]) : edge, direction);
    }) as Vec3;
  return { min: side(extent.min, -1), max: side(extent.max, 1) };
}

/** Seen from above, the part of a map that holds most of it. A scan has stray points far outside the room it shows. */
export function coreOf(extent: Box3, { all }: ObstacleIndex): Box3 {
  const boxes = all.filter(({ type }) => type === 'box').map(shapeBounds);
  if (boxes.length === 0) return extent;
  const strays = Math.floor(STRAY_SHARE * boxes.length);
  const corner = (end: 'min' | 'max', rank: number): Vec3 =>
    extent[end].map((edge, axis) =>
      axis === 2
        ? edge
        : Float64Array.from(boxes, (box) => box[end][axis])
            .sort()
            .at(rank),
    ) as Vec3;
  return { min: corner('min', strays), max: corner('max', -1 - strays) };
}

/** A free place at flying height near one end of a box's longer side. With no free place, one above that end. */
export function freePlace(box: Box3, end: 'min' | 'max', obstacles: ObstacleIndex, radius: number): Vec3 {
  const at = (axis: number, share: number): number =>
    Math.round(10 * (box.min[axis] + share * (box.max[axis] - box.min[axis]))) / 10 + 0;
  const long = box.max[0] - box.min[0] >= box.max[1] - box.min[1] ? 0 : 1;
  const ideal: Vec3 = [at(0, 0.5), at(1, 0.5), at(2, Math.min(0.5, FLIGHT_HEIGHT / (box.max[2] - box.min[2])))];
  ideal[long] = at(long, end === 'min' ? 0.05 : 0.95);

  const [xs, ys, zs] = CANDIDATES_PER_AXIS.map((count, axis) => [
    ideal[axis],
    ...Array.from({ length: count }, (_, i) => at(axis, (i + 0.5) / count)),
  ]);
  const found = xs
    .flatMap((x) => ys.flatMap((y) => zs.map((z): Vec3 => [x, y, z])))
    .sort((a, b) => distance(a, ideal) - distance(b, ideal))
    .find((place) => obstacles.distance(place) >= radius + SPARE_ROOM);
  return found ?? [ideal[0], ideal[1], Math.ceil(box.max[2] + radius + SPARE_ROOM)];
}
