// A ray's direction is `level · heading + rise · up`, with a heading for each column, and a level and rise for each row.
// It is worked out where it is needed: these tables fit the processor's nearest cache, and all directions would not.
import { add, mul } from './pairs';
import { Scan } from './scan';

/** For each column: its heading's x, y and z, and that heading's squared length. */
let headings: usize;
/** For each row and the next, as pairs: the level; x, y and z of `rise · up`; and the squared rise. */
let tilts: usize;
const HEADING_BYTES = 32;
const TILT_BYTES = 80;

/**
 * `tables` holds two doubles for each column (the shares of forward and left), then two for each row (level and rise).
 * After those it has room for 32 bytes a column and 80 a row, and for two rows more.
 */
export function aimRays(scan: Scan, tables: usize): void {
  const rowTable = tables + 16 * scan.columns;
  headings = rowTable + 16 * scan.rows;
  tilts = headings + HEADING_BYTES * scan.columns;
  for (let column = 0; column < scan.columns; column++) {
    const ahead = load<f64>(tables + 16 * column);
    const aside = load<f64>(tables + 16 * column, 8);
    const heading = headingOf(column);
    store<f64>(heading, ahead * scan.forwardX + aside * scan.leftX);
    store<f64>(heading, ahead * scan.forwardY + aside * scan.leftY, 8);
    store<f64>(heading, ahead * scan.forwardZ + aside * scan.leftZ, 16);
    store<f64>(heading, ahead * ahead + aside * aside, 24);
  }
  for (let i = 0; i < 2 * (scan.rows + 2); i++) {
    const row = (i >> 1) + (i & 1);
    // Past the last row lie rays that meet nothing.
    const level = row < scan.rows ? load<f64>(rowTable + 16 * row) : NaN;
    const rise = row < scan.rows ? load<f64>(rowTable + 16 * row, 8) : NaN;
    const tilt = tiltOf(i >> 1) + 8 * (i & 1);
    store<f64>(tilt, level);
    store<f64>(tilt, rise * scan.upX, 16);
    store<f64>(tilt, rise * scan.upY, 32);
    store<f64>(tilt, rise * scan.upZ, 48);
    store<f64>(tilt, rise * rise, 64);
  }
}

export function headingOf(column: i32): usize {
  return headings + HEADING_BYTES * column;
}

export function tiltOf(row: i32): usize {
  return tilts + TILT_BYTES * row;
}

/** One coordinate (0 to 2) of the directions of a ray and the one above it. */
export function directions(heading: usize, tilt: usize, axis: i32): v128 {
  return add(mul(v128.load(tilt), v128.load64_splat(heading + 8 * axis)), v128.load(tilt + 16 + 16 * axis));
}

/** Their lengths, which are not 1 for a pinhole. */
export function lengths(heading: usize, tilt: usize): v128 {
  return f64x2.sqrt(add(v128.load64_splat(heading, 24), v128.load(tilt, 64)));
}
