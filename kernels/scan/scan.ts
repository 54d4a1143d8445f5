/** A `RangeScan` as `writeScan` of src/field/sensing/scan-kernel.ts lays it out. Its ranges follow it. */
@unmanaged
export class Scan {
  originX: f64;
  originY: f64;
  originZ: f64;
  forwardX: f64;
  forwardY: f64;
  forwardZ: f64;
  leftX: f64;
  leftY: f64;
  leftZ: f64;
  upX: f64;
  upY: f64;
  upZ: f64;
  firstAzimuth: f64;
  azimuthStep: f64;
  firstElevation: f64;
  elevationStep: f64;
  range: f64;
  maxError: f64;
  /** The cosine of the half angle of a cone round the view; below −1 if no cone holds it. */
  leastAhead: f64;
  columns: i32;
  rows: i32;
  /** Each is 0 or 1. */
  isAllRound: i32;
  isPoleToPole: i32;
  hasDropouts: i32;
  isPinhole: i32;
}

/** The address of a ray's range. */
export function rangeAt(scan: Scan, ray: i32): usize {
  return changetype<usize>(scan) + offsetof<Scan>() + 4 * ray;
}

/** m */
export const VOXEL: f64 = 0.1;
