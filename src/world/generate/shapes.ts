import { cos, sin } from '../../math/portable.js';
import type { Vec3 } from '../../math/vec3.js';
import type { Obstacle, Part } from '../obstacle.js';

/** Rounded so that exported levels are short. Adding 0 turns −0, which JSON cannot keep, into 0. */
export const toMillimetres = (x: number): number => Math.round(x * 1000) / 1000 + 0;

const rounded = (p: Vec3): Vec3 => [toMillimetres(p[0]), toMillimetres(p[1]), toMillimetres(p[2])];

export function capsule(part: Part, from: Vec3, to: Vec3, radius: number): Obstacle {
  return { type: 'capsule', from: rounded(from), to: rounded(to), radius: toMillimetres(radius), part };
}

export function sphere(part: Part, center: Vec3, radius: number): Obstacle {
  return { type: 'sphere', center: rounded(center), radius: toMillimetres(radius), part };
}

export function cylinder(part: Part, base: Vec3, radius: number, height: number): Obstacle {
  return { type: 'cylinder', base: rounded(base), radius: toMillimetres(radius), height: toMillimetres(height), part };
}

/** The point `out` metres from another along a compass heading (rad), and `up` metres higher. */
export function offset(from: Vec3, heading: number, out: number, up: number): Vec3 {
  return [from[0] + out * cos(heading), from[1] + out * sin(heading), from[2] + up];
}
