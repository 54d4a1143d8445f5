// A fixed sensor never sees the ceiling above it, or the foot of a near wall. Were such places taken to be free, each would
// offer a shortcut that closes once the drone has gone to look. So a flat surface is presumed to go on past the view's edge.
import { addScaled, boxContains, cross, distance, dot, length3, normalize, sub } from '../../math/vec3.js';
import type { Box3, Vec3 } from '../../math/vec3.js';
import { VOXEL } from '../distance-field.js';
import { forEachIndex, tilesHolding } from '../lattice.js';
import type { RangeScan } from './range-scan.js';
import { hitPoints } from './scan-rays.js';
import type { SeenSpace } from './seen-space.js';
import { PRESUMED } from './sensed-chunk.js';
import { rowOf, type SensedChunks } from './sensed-chunks.js';

/** Hits further than this are not gone on from, and a surface goes on for this far at the most, m. */
const RANGE = 7;
const REACH = 3.5;
/** A surface is flat if a patch of twice this depth and width is, to within the last, m. A trunk or a walker is narrower. */
const PATCH = { depth: 0.25, width: 0.4, roughness: 0.07 };
/** The upward part of a wall's normal is under the first, and that of a floor's or a ceiling's over the second. */
const [UPRIGHT, LEVEL] = [0.15, 0.985];
/** Between the columns that are gone on from, rad. */
const SPACING = 0.025;
/** So many of them must show a floor or a ceiling. */
const LEAST_COLUMNS = 6;
/** Nothing is presumed this near to the vehicle's margin, m. */
const ROOM = 0.3;

/** Where flat surfaces cross the first or the last row of a scan: a point of each, its normal, and whether it goes on upwards. */
function* flatsAlong(scan: RangeScan, inwards: 1 | -1): Generator<{ point: Vec3; normal: Vec3; rises: boolean }> {
  const { origin, azimuths, elevations } = scan;
  const [pointAt, edge] = [hitPoints(scan), inwards > 0 ? 0 : elevations.count - 1];
  for (let column = 0; column < azimuths.count; column += Math.ceil(SPACING / azimuths.step)) {
    const point = pointAt(column, edge);
    const away = point ? distance(point, origin) : Infinity;
    if (!point || away > RANGE) continue;
    const rows = inwards * Math.ceil(Math.min(PATCH.depth / away / elevations.step, elevations.count / 5));
    const columns = Math.ceil(Math.min(PATCH.width / away / azimuths.step, azimuths.count / 5));
    const inner = pointAt(column, edge + 2 * rows);
    const normalTowards = (side: number): Vec3 | undefined => {
      const beside = pointAt(column + 2 * side, edge);
      const normal = inner && beside && normalize(cross(sub(inner, point), sub(beside, point)));
      const others = [pointAt(column, edge + rows), pointAt(column + side, edge), pointAt(column + side, edge + rows)];
      const isOnIt = (other?: Vec3): boolean => !!other && Math.abs(dot(sub(other, point), normal!)) < PATCH.roughness;
      return normal && others.every(isOnIt) ? normal : undefined;
    };
    const normal = normalTowards(columns) ?? normalTowards(-columns);
    if (normal) yield { point, normal, rises: point[2] > inner![2] };
  }
}

/** `kept` is the vehicle's radius and margin, m. A presumed voxel stays until a ray ends in it or passes through it. */
export function presumeSurfaces(
  chunks: SensedChunks,
  seen: SeenSpace,
  scan: RangeScan,
  bounds: Box3,
  kept: number,
): void {
  const { centre = scan.origin } = scan;
  /** False where the surface cannot be. */
  const presume = (point: Vec3, isLevel: boolean): boolean => {
    if (!boxContains(bounds, point) || distance(point, centre) < kept + ROOM) return false;
    const [x, y, z] = chunks.lattice.toLattice(point).map((u) => Math.floor(u) | 0);
    // A sieve stops a drone as well as a sheet does, with a quarter of the voxels.
    if (((isLevel ? x | y : (x + y) | z) & 1) !== 0) return true;
    const [chunk, row, bit] = [chunks.at(x >> 4, y >> 4, z >> 4), rowOf(y, z), 1 << (x & 15)];
    if ((chunk.occupied[row] & bit) !== 0) return true;
    if (seen.holdsVoxel(x, y, z)) return false;
    chunks.toggle(chunk, row, bit);
    chunk.doubt(row, x & 15, PRESUMED);
    return true;
  };
  for (const inwards of [1, -1] as const) {
    const level: Vec3[] = [];
    for (const { point, normal, rises } of flatsAlong(scan, inwards)) {
      if (Math.abs(normal[2]) > LEVEL) level.push(point);
      if (Math.abs(normal[2]) > UPRIGHT) continue;
      for (let along = VOXEL; along < REACH && presume(addScaled(point, [0, 0, rises ? 1 : -1], along), false);)
        along += VOXEL;
    }
    if (level.length < LEAST_COLUMNS) continue;
    // A floor or a ceiling goes on through all that turning would not show of it.
    const [x, y, z] = level.sort((a, b) => a[2] - b[2])[level.length >> 1];
    const radius = Math.floor(Math.min(REACH, length3(x - centre[0], y - centre[1], 0) + ROOM) / VOXEL);
    forEachIndex({ min: [-radius, -radius, 0], max: [radius, radius, 0] }, (i, j) => {
      if (i * i + j * j <= radius * radius) presume([centre[0] + i * VOXEL, centre[1] + j * VOXEL, z], true);
    });
  }
}

/** Makes the presumed voxels unknown again. */
export function withdrawPresumed(chunks: SensedChunks): void {
  chunks.forEachIn(tilesHolding(chunks.lattice.voxels), (chunk) => {
    if (chunk.occupiedCount === 0) return;
    for (const [voxel, rays] of chunks.opened(chunk).doubts?.rays ?? [])
      if (rays === PRESUMED) chunks.forget(chunk, voxel >> 4, voxel & 15);
  });
}
