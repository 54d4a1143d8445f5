export enum Kind {
  Ground,
  Sphere,
  Cylinder,
  Box,
  Capsule,
  Triangle,
}

/** A shape as `packShapes` of src/vehicle/sensor-cast.ts lays it out: up to three points, or two and some sizes. */
@unmanaged
export class Shape {
  kind: f64;
  /** The centre, the base, the lower corner, one end or a vertex. The ground has only `z`. */
  x: f64;
  y: f64;
  z: f64;
  /** The upper corner, the other end or a vertex. A cylinder has its height in `z2`. */
  x2: f64;
  y2: f64;
  z2: f64;
  /** A triangle's third vertex. What is round has its radius in `x3`. */
  x3: f64;
  y3: f64;
  z3: f64;
}
