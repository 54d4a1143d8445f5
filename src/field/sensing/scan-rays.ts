import { cos, sin } from '../../math/portable.js';
import { addScaled, scale, type Vec3 } from '../../math/vec3.js';
import type { Fan, RangeScan } from './range-scan.js';
import { aimScan, type ScanGrid } from './scan-kernel.js';

/** The cosine and sine of each angle in turn, by repeated rotation. */
function cosinesAndSines({ first, step, count }: Fan): Float64Array {
  const table = new Float64Array(2 * count);
  const stepCos = cos(step);
  const stepSin = sin(step);
  table[0] = cos(first);
  table[1] = sin(first);
  for (let i = 2; i < table.length; i += 2) {
    table[i] = table[i - 2] * stepCos - table[i - 1] * stepSin;
    table[i + 1] = table[i - 1] * stepCos + table[i - 2] * stepSin;
  }
  return table;
}

/** Makes a scan from `origin` the one whose rays the kernel casts or follows, and returns its address. */
export const aimAlong = (scan: ScanGrid, origin: Vec3): number =>
  aimScan(scan, origin, cosinesAndSines(scan.azimuths), cosinesAndSines(scan.elevations));

/** Each ray's unit direction in the world, as x, y, z in turn. Written into `scratch` if that has the right size. */
export function rayDirections(scan: RangeScan, scratch?: Float64Array): Float64Array {
  const size = 3 * scan.ranges.length;
  const directions = scratch?.length === size ? scratch : new Float64Array(size);
  const { forward, left } = scan;
  const [upX, upY, upZ] = scan.up;
  const azimuths = cosinesAndSines(scan.azimuths);
  const elevations = cosinesAndSines(scan.elevations);
  for (let column = 0, at = 0; column < azimuths.length; column += 2) {
    const x = azimuths[column] * forward[0] + azimuths[column + 1] * left[0];
    const y = azimuths[column] * forward[1] + azimuths[column + 1] * left[1];
    const z = azimuths[column] * forward[2] + azimuths[column + 1] * left[2];
    for (let row = 0; row < elevations.length; row += 2) {
      const level = elevations[row];
      const rise = elevations[row + 1];
      directions[at++] = level * x + rise * upX;
      directions[at++] = level * y + rise * upY;
      directions[at++] = level * z + rise * upZ;
    }
  }
  return directions;
}

/** Gives the point (m) that the ray of a column and a row met, if the scan has that ray and it met something. */
export function hitPoints(scan: RangeScan): (column: number, row: number) => Vec3 | undefined {
  const { origin, forward, left, up, azimuths, elevations, ranges } = scan;
  const [headings, tilts] = [azimuths, elevations].map(cosinesAndSines);
  return (anyColumn, row) => {
    const column = azimuths.isComplete ? (anyColumn + azimuths.count) % azimuths.count : anyColumn;
    const range = ranges[column * elevations.count + row];
    if (!(range < Infinity)) return undefined;
    const heading = addScaled(scale(forward, headings[2 * column]), left, headings[2 * column + 1]);
    return addScaled(addScaled(origin, heading, range * tilts[2 * row]), up, range * tilts[2 * row + 1]);
  };
}

/** For views: the point (m) that each ray met, as x, y, z in turn. */
export function scanPoints(scan: RangeScan): Float64Array {
  const directions = rayDirections(scan);
  const points: number[] = [];
  scan.ranges.forEach((range, ray) => {
    if (!(range < Infinity)) return;
    for (let axis = 0; axis < 3; axis++) points.push(scan.origin[axis] + range * directions[3 * ray + axis]);
  });
  return Float64Array.from(points);
}
