// Bounds that grow to wherever a drone is sent.
import { add, boxContains, sub, type Box3, type Vec3 } from '../../math/vec3.js';
import { boxAround } from '../../world/geometry.js';
import { LEVEL_LIMITS } from '../../world/level-limits.js';

/** How far bounds reach from a place that they are made for, m. */
export const ROAMING_REACH: Vec3 = [50, 50, 20];
/** They grow when a place has less than this round it: a way round a wall may lead behind the goal, m. */
const LEAST_ROOM: Vec3 = [5, 5, 2];

const cornersRound = (places: readonly Vec3[], reach: Vec3): Vec3[] =>
  places.flatMap((place) => [sub(place, reach), add(place, reach)]);

function isAllowed({ min, max }: Box3): boolean {
  const [x, y, z] = sub(max, min);
  const { side, height, area, coordinate } = LEVEL_LIMITS;
  return (
    Math.max(x, y) <= side && z <= height && x * y <= area && [...min, ...max].every((c) => Math.abs(c) <= coordinate)
  );
}

/** The least bounds for these places. Absent if no level may be so large. */
export function boundsRound(places: readonly Vec3[]): Box3 | undefined {
  const bounds = boxAround(cornersRound(places, ROAMING_REACH));
  return isAllowed(bounds) ? bounds : undefined;
}

/** The same bounds if they serve. Otherwise larger ones, or, past a level's limits, new ones round the places alone. */
export function boundsFor(bounds: Box3, position: Vec3, ahead: readonly Vec3[]): Box3 {
  const isInside = boxContains(bounds, position);
  if (isInside && cornersRound(ahead, LEAST_ROOM).every((corner) => boxContains(bounds, corner))) return bounds;
  const least = boundsRound([position, ...ahead]) ?? (isInside ? undefined : boundsRound([position]));
  if (!least) return bounds;
  const grown = boxAround([bounds.min, bounds.max, least.min, least.max]);
  return isAllowed(grown) ? grown : least;
}
