import type { Box3, Vec3 } from '../math/vec3.js';
import type { Shape } from '../world/obstacle.js';

/** A voxel's edge, m. Voxel corners lie on the world's multiples of it. */
export const VOXEL = 0.1;

/**
 * The signed distance to the solid made of the occupied voxels: exact at voxel corners, trilinear between them, and
 * cut off at ±`truncation`. Unknown space counts as free.
 */
export interface DistanceField {
  /** m */
  readonly truncation: number;
  /** Work spent so far on tiles that a query needed, in the planner's units. The same on every back end. */
  readonly work: number;
  distance(x: number, y: number, z: number): number;
  /** Also writes the interpolant's gradient to `gradient[0…2]`. */
  distanceAndGradient(x: number, y: number, z: number, gradient: Float64Array): number;
  /** The value at the voxel corner (i, j, k)·VOXEL, without interpolation. */
  cornerDistance(i: number, j: number, k: number): number;
}

/** A box round some of the occupied voxels. Like all of `Occupancy`, it counts in the world's voxel corners. */
export interface Extent extends Box3 {
  /** Whether they fill it. */
  isSolid: boolean;
  /** From a point to the shape that they were made from, negative inside it. They stick out by up to a voxel's diagonal. */
  distanceTo?: (point: Vec3) => number;
}

/** The occupied voxels in bulk, for a search that must not pay for every tile of the field. Asking changes nothing. */
export interface Occupancy {
  /** Extents keep shifting by less than this many voxels, so space should be divided no more finely. */
  readonly grain: number;
  /** Extents that hold every occupied voxel which touches a box. Undefined if there are more than `most`. */
  extentsIn(corners: Box3, most: number): Extent[] | undefined;
  /**
   * For a box of at most 16³ corners: those whose squared distance to the occupied voxels is under `squared`, which
   * must be positive. Corner (x, y, z) of the box is bit x of row 16·z + y. Bits outside the box mean nothing.
   */
  cornersNear(corners: Box3, squared: number): Uint16Array;
}

export interface UnseenVoxel {
  center: Vec3;
  /** Whether a sensor's last scan pointed at it, and met something first. */
  isInView: boolean;
  /** The cosine of its angle from the nearest such scan's forward axis. */
  ahead: number;
  /** From the vehicle's centre to that scan's sensor, m. */
  offset: Vec3;
}

/** What a planner knows of the world. */
export interface WorldMap {
  readonly field: DistanceField;
  /** The same values, for the built-in planner alone: no other reader changes the work that it counts. */
  readonly meteredField?: DistanceField;
  /** Absent: routes are found from the field alone, which is slower. */
  readonly occupancy?: Occupancy;
  /** Counts up whenever a voxel's occupancy changes. */
  readonly revision: number;
  /** Boxes that hold every voxel whose occupancy changed after that revision. */
  changesSince(revision: number): Box3[];
  /** Whether every voxel with its centre in this ball is known to be free or occupied. With `towards`, only in that half of it. */
  isSeen(x: number, y: number, z: number, radius: number, towards?: Vec3): boolean;
  /** The voxels for which that fails. */
  unseenIn?(center: Vec3, radius: number, towards?: Vec3): UnseenVoxel[];
  /** What the occupied voxels in a box stand for, as finely as the map can tell. Absent: no more finely than they do. */
  shapesIn?(box: Box3): readonly Shape[];
  /** Points on the surfaces in a ball, a few centimetres apart. Absent unless the sensor is near its centre. */
  hitsNear?(center: Vec3, radius: number): Vec3[] | undefined;
  /** While on, walls, floors and ceilings are taken to go on past the edge of the view. Off withdraws all that was so added. */
  setPresuming?(isOn: boolean): void;
  /** False only where the sensor's range has never reached; may be metres too generous. */
  isExplored(x: number, y: number, z: number): boolean;
}

/**
 * The field value from which a point is at least `clearance` (m) from the solid. Interpolating squared distances to
 * any one point overestimates by at most ¾ of a voxel squared, and the square root is concave.
 */
export const safeFieldValue = (clearance: number): number => Math.sqrt(clearance * clearance + 0.75 * VOXEL * VOXEL);
