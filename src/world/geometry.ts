import { add, addScaled, clamp, cross, dot, length3, sub, type Box3, type Vec3 } from '../math/vec3.js';
import type { Shape } from './obstacle.js';

/** The distance to a solid that a point overshoots by these amounts along perpendicular directions. */
function fromExcess(a: number, b: number, c: number): number {
  const most = Math.max(a, b, c);
  return most <= 0 ? most : length3(Math.max(a, 0), Math.max(b, 0), Math.max(c, 0));
}

function segmentDistance(from: Vec3, to: Vec3, x: number, y: number, z: number): number {
  const ax = to[0] - from[0];
  const ay = to[1] - from[1];
  const az = to[2] - from[2];
  const px = x - from[0];
  const py = y - from[1];
  const pz = z - from[2];
  const along = clamp((px * ax + py * ay + pz * az) / (ax * ax + ay * ay + az * az || 1), 0, 1);
  return length3(px - along * ax, py - along * ay, pz - along * az);
}

function triangleDistance(a: Vec3, b: Vec3, c: Vec3, x: number, y: number, z: number): number {
  const point: Vec3 = [x, y, z];
  const normal = cross(sub(b, a), sub(c, a));
  const isInside = (from: Vec3, to: Vec3): boolean => dot(cross(sub(to, from), sub(point, from)), normal) > 0;
  if (isInside(a, b) && isInside(b, c) && isInside(c, a)) {
    return Math.abs(dot(sub(point, a), normal)) / Math.sqrt(dot(normal, normal));
  }
  return Math.min(segmentDistance(a, b, x, y, z), segmentDistance(b, c, x, y, z), segmentDistance(c, a, x, y, z));
}

/** The exact distance to a shape's surface, m; negative inside. A triangle has no inside. */
export function signedDistance(shape: Shape, x: number, y: number, z: number): number {
  switch (shape.type) {
    case 'ground':
      return z - shape.z;
    case 'sphere':
      return length3(x - shape.center[0], y - shape.center[1], z - shape.center[2]) - shape.radius;
    case 'capsule':
      return segmentDistance(shape.from, shape.to, x, y, z) - shape.radius;
    case 'cylinder': {
      const up = z - shape.base[2];
      const out = length3(x - shape.base[0], y - shape.base[1], 0) - shape.radius;
      return fromExcess(out, Math.max(-up, up - shape.height), -Infinity);
    }
    case 'box': {
      const { min, max } = shape;
      return fromExcess(
        Math.max(min[0] - x, x - max[0]),
        Math.max(min[1] - y, y - max[1]),
        Math.max(min[2] - z, z - max[2]),
      );
    }
    case 'triangle':
      return triangleDistance(shape.a, shape.b, shape.c, x, y, z);
  }
}

/** A copy of a shape at an offset from its place. */
export function moved<S extends Shape>(shape: S, by: Vec3): S {
  switch (shape.type) {
    case 'ground':
      return { ...shape, z: shape.z + by[2] };
    case 'sphere':
      return { ...shape, center: add(shape.center, by) };
    case 'capsule':
      return { ...shape, from: add(shape.from, by), to: add(shape.to, by) };
    case 'cylinder':
      return { ...shape, base: add(shape.base, by) };
    case 'box':
      return { ...shape, min: add(shape.min, by), max: add(shape.max, by) };
    case 'triangle':
      return { ...shape, a: add(shape.a, by), b: add(shape.b, by), c: add(shape.c, by) };
  }
}

/** The smallest box round some points, grown by `padding` (m). */
export function boxAround(points: Iterable<Vec3>, padding = 0): Box3 {
  const min: Vec3 = [Infinity, Infinity, Infinity];
  const max: Vec3 = [-Infinity, -Infinity, -Infinity];
  for (const point of points) {
    for (let axis = 0; axis < 3; axis++) {
      min[axis] = Math.min(min[axis], point[axis] - padding);
      max[axis] = Math.max(max[axis], point[axis] + padding);
    }
  }
  return { min, max };
}

/** The smallest box round a shape. The ground's is infinite, but for its top. */
export function shapeBounds(shape: Shape): Box3 {
  switch (shape.type) {
    case 'ground':
      return { min: [-Infinity, -Infinity, -Infinity], max: [Infinity, Infinity, shape.z] };
    case 'sphere':
      return boxAround([shape.center], shape.radius);
    case 'capsule':
      return boxAround([shape.from, shape.to], shape.radius);
    case 'cylinder': {
      const { base, radius, height } = shape;
      return {
        min: addScaled(base, [1, 1, 0], -radius),
        max: [base[0] + radius, base[1] + radius, base[2] + height],
      };
    }
    case 'box':
      return { min: shape.min, max: shape.max };
    case 'triangle':
      return boxAround([shape.a, shape.b, shape.c]);
  }
}
