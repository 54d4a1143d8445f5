// Where an imported map's bounds, start and goal go.
import { add, distance, type Box3, type Vec3 } from '../math/vec3.js';
import { shapeBounds } from '../world/geometry.js';
import type { Obstacle } from '../world/obstacle.js';
import type { Ground } from './ground/ground.js';

/** How far the bounds reach past a start or goal that lies at the map's edge or beyond it, m. */
const TURNING_ROOM: Vec3 = [1, 1, 0.5];
const FLIGHT_HEIGHT = 1.5;
/** A chosen start or goal has this much room beyond the vehicle's radius, m. */
const SPARE_ROOM = 0.4;
/** Out of doors, the bounds reach at least this far above the highest ground, m. */
const HEADROOM = 3;
/** Over a ground, places are tried at these heights, m. */
const HEIGHTS = [FLIGHT_HEIGHT, 1, 2, 3, 5, 8];
/** What a world gets round its obstacles where they leave no room to fly, m. */
const OPEN_ROOM = 5;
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

/** From the lowest ground up, with room to cross the highest. */
export function extentOver(ground: Ground, { min, max }: Box3): Box3 {
  const top = ground.hasCeilingAt ? max[2] : Math.max(max[2], ground.highest + HEADROOM);
  return { min: [min[0], min[1], ground.lowest], max: [max[0], max[1], top] };
}

/** With room beside it and above it. */
export const widened = ({ min, max }: Box3): Box3 => ({
  min: add(min, [-OPEN_ROOM, -OPEN_ROOM, 0]),
  max: add(max, [OPEN_ROOM, OPEN_ROOM, HEADROOM]),
});

/** Seen from above, the part of a map that holds most of it. A scan has stray points far outside the room it shows. */
export function coreOf(extent: Box3, voxels: Obstacle[]): Box3 {
  const boxes = voxels.map(shapeBounds);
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

/**
 * A free place at flying height near one end of a box's longer side; indoors, one under the ceiling. With no free
 * place, one above that end.
 */
export function freePlace(
  box: Box3,
  end: 'min' | 'max',
  clearance: (place: Vec3) => number,
  radius: number,
  ground?: Ground,
): Vec3 {
  const tenths = (x: number): number => Math.round(10 * x) / 10 + 0;
  const at = (axis: number, share: number): number => tenths(box.min[axis] + share * (box.max[axis] - box.min[axis]));
  const long = box.max[0] - box.min[0] >= box.max[1] - box.min[1] ? 0 : 1;
  const ideal: Vec3 = [at(0, 0.5), at(1, 0.5), at(2, Math.min(0.5, FLIGHT_HEIGHT / (box.max[2] - box.min[2])))];
  ideal[long] = at(long, end === 'min' ? 0.05 : 0.95);

  const [xs, ys, zs] = CANDIDATES_PER_AXIS.map((count, axis) => [
    ideal[axis],
    ...Array.from({ length: count }, (_, i) => at(axis, (i + 0.5) / count)),
  ]);
  const placesOver = (x: number, y: number): { place: Vec3; cost: number }[] => {
    const floor = ground?.heightAt(x, y);
    const heights = floor === undefined ? zs : HEIGHTS.map((height) => tenths(floor + height)).concat(zs);
    const wanted: Vec3 = floor === undefined ? ideal : [ideal[0], ideal[1], floor + FLIGHT_HEIGHT];
    const outside = ground?.hasCeilingAt?.(x, y) === false ? distance(box.min, box.max) : 0;
    return heights
      .filter((z) => floor === undefined || (z >= box.min[2] && z <= box.max[2]))
      .map((z) => ({ place: [x, y, z], cost: distance([x, y, z], wanted) + outside }));
  };
  const found = xs
    .flatMap((x) => ys.flatMap((y) => placesOver(x, y)))
    .sort((a, b) => a.cost - b.cost)
    .find(({ place }) => clearance(place) >= radius + SPARE_ROOM);
  return found?.place ?? [ideal[0], ideal[1], Math.ceil(box.max[2] + radius + SPARE_ROOM)];
}
