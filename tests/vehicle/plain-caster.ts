// Ray against shape, one ray at a time, to check the kernel by.
import { cross, dot, norm, scale, sub, type Vec3 } from '../../src/math/vec3.js';
import type { Shape } from '../../src/world/obstacle.js';

/** Rays from one point: unit directions as x, y, z in turn, and how far each gets so far, m. */
export interface Rays {
  origin: Vec3;
  directions: Float64Array;
  ranges: Float32Array;
}

/** Shortens the rays from `first` up to but not including `end` to where they enter one shape; to zero from inside. */
export type Caster = (first: number, end: number) => void;

// Below, points are relative to the rays' origin.

function groundCaster({ directions, ranges }: Rays, level: number): Caster {
  return (first, end) => {
    if (level >= 0) ranges.fill(0, first, end);
    for (let ray = first; ray < end; ray++) {
      const z = directions[3 * ray + 2];
      if (z < 0 && level > z * ranges[ray]) ranges[ray] = Math.max(0, level / z);
    }
  };
}

function sphereCaster({ directions, ranges }: Rays, center: Vec3, radius: number): Caster {
  return (first, end) => {
    const outside = dot(center, center) - radius * radius;
    for (let ray = first, at = 3 * first; ray < end; ray++, at += 3) {
      const along = directions[at] * center[0] + directions[at + 1] * center[1] + directions[at + 2] * center[2];
      const squared = along * along - outside;
      if (squared < 0 || (along < 0 && outside > 0)) continue;
      const entry = Math.max(0, along - Math.sqrt(squared));
      if (entry < ranges[ray]) ranges[ray] = entry;
    }
  };
}

function cylinderCaster({ directions, ranges }: Rays, base: Vec3, radius: number, height: number): Caster {
  return (first, end) => {
    const outside = base[0] * base[0] + base[1] * base[1] - radius * radius;
    for (let ray = first, at = 3 * first; ray < end; ray++, at += 3) {
      // The tiny terms keep vertical and level rays from dividing by zero.
      const x = directions[at] + 1e-30;
      const y = directions[at + 1];
      const level = x * x + y * y;
      const along = x * base[0] + y * base[1];
      const squared = along * along - level * outside;
      if (squared < 0) continue;
      const root = Math.sqrt(squared);
      const perRise = 1 / (directions[at + 2] + 1e-30);
      const toBottom = base[2] * perRise;
      const toTop = toBottom + height * perRise;
      const entry = Math.max(0, (along - root) / level, perRise > 0 ? toBottom : toTop);
      const leavesLater = entry * level <= along + root && entry <= (perRise > 0 ? toTop : toBottom);
      if (leavesLater && entry < ranges[ray]) ranges[ray] = entry;
    }
  };
}

function boxCaster({ directions, ranges }: Rays, min: Vec3, max: Vec3): Caster {
  return (first, end) => {
    for (let ray = first; ray < end; ray++) {
      let entry = 0;
      let exit = ranges[ray];
      for (let axis = 0; axis < 3 && entry <= exit; axis++) {
        const inverse = 1 / (directions[3 * ray + axis] + 1e-30);
        const enters = (inverse > 0 ? min[axis] : max[axis]) * inverse;
        const leaves = (inverse > 0 ? max[axis] : min[axis]) * inverse;
        if (enters > entry) entry = enters;
        if (leaves < exit) exit = leaves;
      }
      if (entry <= exit) ranges[ray] = entry;
    }
  };
}

/** A ray meets the endless cylinder first; where that is past an end, it can only meet that end's ball. */
function capsuleCaster(rays: Rays, from: Vec3, to: Vec3, radius: number): Caster {
  const { directions, ranges } = rays;
  const length = norm(sub(to, from));
  if (length === 0) return sphereCaster(rays, from, radius);
  const axis = scale(sub(to, from), 1 / length);
  return (first, end) => {
    const start = dot(from, axis);
    // From the origin to the nearest point of the endless axis.
    const x = from[0] - start * axis[0];
    const y = from[1] - start * axis[1];
    const z = from[2] - start * axis[2];
    const outside = x * x + y * y + z * z - radius * radius;
    for (let ray = first, at = 3 * first; ray < end; ray++, at += 3) {
      const slope = directions[at] * axis[0] + directions[at + 1] * axis[1] + directions[at + 2] * axis[2];
      const along = directions[at] * x + directions[at + 1] * y + directions[at + 2] * z;
      const squared = along * along - (1 - slope * slope) * outside;
      if (outside > 0 && (squared < 0 || along <= 0)) continue;
      let entry = outside > 0 ? outside / (along + Math.sqrt(squared)) : 0;
      if (entry >= ranges[ray]) continue;
      const onAxis = entry * slope;
      if (onAxis < start || onAxis > start + length) {
        const cap = onAxis < start ? start : start + length;
        const toCap = along + cap * slope;
        const outsideCap = outside + cap * cap;
        if (outsideCap > 0 && (toCap < 0 || toCap * toCap < outsideCap)) continue;
        entry = Math.max(0, toCap - Math.sqrt(toCap * toCap - outsideCap));
      }
      if (entry < ranges[ray]) ranges[ray] = entry;
    }
  };
}

/** A ray meets the triangle if it lies on the inner side of the three planes through the origin and an edge. */
function triangleCaster({ directions, ranges }: Rays, a: Vec3, b: Vec3, c: Vec3): Caster {
  const signedVolume = dot(a, cross(b, c));
  const [p, q, r] =
    signedVolume > 0 ? [cross(a, b), cross(b, c), cross(c, a)] : [cross(b, a), cross(c, b), cross(a, c)];
  return (first, end) => {
    const volume = Math.abs(signedVolume);
    if (volume === 0) return;
    for (let ray = first, at = 3 * first; ray < end; ray++, at += 3) {
      const x = directions[at];
      const y = directions[at + 1];
      const z = directions[at + 2];
      const u = x * p[0] + y * p[1] + z * p[2];
      const v = x * q[0] + y * q[1] + z * q[2];
      const w = x * r[0] + y * r[1] + z * r[2];
      if (u >= 0 && v >= 0 && w >= 0 && volume < ranges[ray] * (u + v + w)) ranges[ray] = volume / (u + v + w);
    }
  };
}

export function shapeCaster(shape: Shape, rays: Rays): Caster {
  const { origin } = rays;
  switch (shape.type) {
    case 'ground':
      return groundCaster(rays, shape.z - origin[2]);
    case 'sphere':
      return sphereCaster(rays, sub(shape.center, origin), shape.radius);
    case 'cylinder':
      return cylinderCaster(rays, sub(shape.base, origin), shape.radius, shape.height);
    case 'box':
      return boxCaster(rays, sub(shape.min, origin), sub(shape.max, origin));
    case 'capsule':
      return capsuleCaster(rays, sub(shape.from, origin), sub(shape.to, origin), shape.radius);
    case 'triangle':
      return triangleCaster(rays, sub(shape.a, origin), sub(shape.b, origin), sub(shape.c, origin));
  }
}
