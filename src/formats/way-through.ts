// Whether a map's bounds leave a way from its start to its goal. It looks on a coarse grid, and may miss a narrow one.
import { addScaled, boxContains, distance, lerp, sub, type Box3, type Vec3 } from '../math/vec3.js';
import { LEVEL_LIMITS } from '../world/level-limits.js';

const GRID = { finest: 0.25, mostCells: 100_000 };
const STEPS: Vec3[] = [[1, 0, 0], [-1, 0, 0], [0, 1, 0], [0, -1, 0], [0, 0, 1], [0, 0, -1]]; // prettier-ignore

/** `clearance` is the distance to the nearest surface. */
export function hasWay(
  bounds: Box3,
  start: Vec3,
  goal: Vec3,
  clearance: (place: Vec3) => number,
  radius: number,
): boolean {
  const sides = sub(bounds.max, bounds.min);
  if (!sides.every((side) => side <= LEVEL_LIMITS.side)) return false;
  let cell = GRID.finest;
  while (sides.reduce((count, side) => count * (side / cell + 1), 1) > GRID.mostCells) cell *= 1.1;
  const isOpen = (from: Vec3, to: Vec3): boolean => {
    const length = distance(from, to);
    for (let along = 0, room; along < length; along += room) {
      room = clearance(lerp(from, to, along / length));
      if (room < radius) return false;
    }
    return true;
  };
  const placeOf = (index: Vec3): Vec3 => addScaled(start, index, cell);
  const pending: Vec3[] = [[0, 0, 0]];
  const seen = new Set([pending[0].join()]);
  // Depth first and towards the goal, so that an open world takes a few steps.
  for (let index = pending.pop(); index; index = pending.pop()) {
    const [from, here] = [placeOf(index), index];
    if (distance(from, goal) < 2 * cell && isOpen(from, goal)) return true;
    const next = STEPS.map((step) => addScaled(here, step, 1)).filter(
      (other) =>
        !seen.has(other.join()) &&
        boxContains(bounds, placeOf(other)) &&
        clearance(placeOf(other)) >= radius &&
        isOpen(from, placeOf(other)),
    );
    for (const other of next.sort((a, b) => distance(placeOf(b), goal) - distance(placeOf(a), goal))) {
      seen.add(other.join());
      pending.push(other);
    }
  }
  return false;
}
