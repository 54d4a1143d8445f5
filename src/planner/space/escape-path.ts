import { addScaled, boxContains, normalize, type Box3, type Vec3 } from '../../math/vec3.js';

/**
 * A way out for a start or goal so near a surface that the voxels call it blocked: a row of balls, each free for the
 * vehicle's centre, that leads from the point to open space.
 */
export interface EscapePath {
  anchor: Vec3;
  /** Where the row ends. */
  exit: Vec3;
  balls: { center: Vec3; radius: number }[];
}

/** How far along the way out each ball lies, m. */
const STATIONS = [0, 0.004, 0.01, 0.02, 0.04, 0.07, 0.11, 0.16, 0.22, 0.3, 0.4, 0.5];
const LENGTH = STATIONS[STATIONS.length - 1];

/** What the field's interpolation may dip by along a surface, m. */
const DIP = 0.005;

/** No ball reaches further than this from the anchor, m. */
export const ESCAPE_REACH = 2 * LENGTH + 0.2;

const NOWHERE: Vec3 = [0, 0, 0];

const NEIGHBOURS: Vec3[] = Array.from({ length: 27 }, (_, n): Vec3 => {
  return [(n % 3) - 1, (Math.floor(n / 3) % 3) - 1, Math.floor(n / 9) - 1];
}).filter((step) => step.some((x) => x !== 0));

/** The directions that a pattern search tries, those in which `room` grows most first. */
function clearestDirections(anchor: Vec3, bounds: Box3, room: (point: Vec3) => number): Vec3[] {
  const score = (direction: Vec3): number => {
    if (!boxContains(bounds, addScaled(anchor, direction, LENGTH))) return -Infinity;
    // The near samples keep it from leaping through something thin.
    return [0.2, 0.5, 1].reduce((sum, share) => sum + room(addScaled(anchor, direction, share * LENGTH)) / share, 0);
  };
  const tried: { direction: Vec3; value: number }[] = [];
  for (const spread of [1, 0.3, 0.1]) {
    const centre = tried.at(0)?.direction ?? [0, 0, 0];
    for (const step of NEIGHBOURS) {
      const direction = normalize(addScaled(centre, step, spread));
      const value = score(direction);
      if (value > -Infinity) tried.push({ direction, value });
    }
    tried.sort((a, b) => b.value - a.value);
  }
  return tried.map(({ direction }) => direction);
}

function pathAlong(
  anchor: Vec3,
  direction: Vec3,
  radiusAt: (center: Vec3, station: number) => number,
  stations = STATIONS,
): EscapePath {
  const balls = stations.map((station) => {
    const center = addScaled(anchor, direction, station);
    return { center, radius: radiusAt(center, station) };
  });
  return { anchor, exit: addScaled(anchor, direction, LENGTH), balls };
}

/** From true geometry: `room` is the exact distance that the centre may move. */
export function exactEscape(anchor: Vec3, bounds: Box3, room: (point: Vec3) => number): EscapePath {
  return pathAlong(anchor, clearestDirections(anchor, bounds, room)[0] ?? NOWHERE, (center) =>
    Math.min(room(center), LENGTH),
  );
}

/**
 * From voxels alone. It assumes that the anchor itself is free, and opens a cone that leads away from the surface, in
 * the clearest direction that `isOpen`. If none is, it leads nowhere.
 */
export function assumedEscape(
  anchor: Vec3,
  bounds: Box3,
  room: (point: Vec3) => number,
  isOpen: (direction: Vec3, length: number) => boolean,
): EscapePath {
  const direction = clearestDirections(anchor, bounds, room).find((each) => isOpen(each, LENGTH)) ?? NOWHERE;
  const slope = (room(addScaled(anchor, direction, LENGTH)) - room(anchor)) / LENGTH;
  const radiusAt = (station: number): number => 0.004 + 0.7 * Math.min(slope, 1) * station;
  // The balls of a slender cone leave gaps. They are filled where the way gets no nearer to a surface than its start.
  const isNoNearer = (station: number): boolean => room(addScaled(anchor, direction, station)) >= room(anchor) - DIP;
  const stations = STATIONS.flatMap((station, i) => {
    const gap = (STATIONS[i + 1] ?? station) - station;
    if (slope < 0 || radiusAt(station) + radiusAt(station + gap) > 1.1 * gap) return [station];
    const count = Math.ceil(gap / radiusAt(station));
    return [
      station,
      ...Array.from({ length: count - 1 }, (_, k) => station + (gap * (k + 1)) / count).filter(isNoNearer),
    ];
  });
  return pathAlong(anchor, direction, (_, station) => radiusAt(station), stations);
}
