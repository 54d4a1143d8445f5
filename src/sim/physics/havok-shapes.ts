// Obstacles as Havok's shapes. Its floats are single and its cylinder is a coarse prism, so each shape is made for one
// small window: in centimetres from the window's centre, and true to 0.2 mm for any drone whose centre is inside.
import type { HP_ShapeId } from '@babylonjs/havok';
import { atan2, cos, sin } from '../../math/portable.js';
import { add, addScaled, clamp, clampToBox, cross, distance, dot, growBox, length3, lerp } from '../../math/vec3.js';
import { norm, normalize, scale, sub, type Box3, type Vec3 } from '../../math/vec3.js';
import { HAVOK_UNITS } from '../../vehicle/rigid-body.js';
import { shapeBounds } from '../../world/geometry.js';
import type { Shape } from '../../world/obstacle.js';
import type { HavokInstance } from './havok.js';

export interface Window {
  center: Vec3;
  /** How far from there the drone's centre may be, m. */
  slack: number;
  /** And how far its surface, m. */
  reach: number;
}

/** The most that a facet lies inside a cylinder's rim, m. */
const SAGITTA = 0.0002;
const FACETS_PER_HULL = 16;
/** A larger ball is replaced by one of this radius that touches it, m. */
const LARGEST_RADIUS = 1000;
/** Havok cannot make a hull much thinner than this, m. */
const THINNEST = 0.0005;
/** No drone can sink measurably between the edges of a triangle narrower than this, m. */
const SLIVER = 0.004;

/** The part of a convex polygon that is inside a box (Sutherland and Hodgman). */
function clipped(polygon: Vec3[], { min, max }: Box3): Vec3[] {
  const planes = [0, 1, 2].flatMap((axis) => [(p: Vec3) => p[axis] - min[axis], (p: Vec3) => max[axis] - p[axis]]);
  return planes.reduce(
    (corners, depth) =>
      corners.flatMap((from, i) => {
        const to = corners[(i + 1) % corners.length];
        const kept = depth(from) >= 0 ? [from] : [];
        const crosses = depth(from) >= 0 !== depth(to) >= 0;
        return crosses ? [...kept, lerp(from, to, depth(from) / (depth(from) - depth(to)))] : kept;
      }),
    polygon,
  );
}

export class ShapeMaker {
  constructor(
    private readonly havok: HavokInstance,
    private readonly window: Window,
  ) {}

  /** The caller releases them. */
  make(shape: Shape): HP_ShapeId[] {
    switch (shape.type) {
      case 'ground':
      case 'box':
        return [this.box(shapeBounds(shape))];
      case 'sphere':
        return [this.capsule(shape.center, shape.center, shape.radius)];
      case 'capsule':
        return [this.capsule(shape.from, shape.to, shape.radius)];
      case 'cylinder':
        return this.cylinder(shape);
      case 'triangle': {
        const corners = clipped([shape.a, shape.b, shape.c], this.view);
        return corners.slice(2).flatMap((corner, i) => this.triangle(corners[0], corners[i + 1], corner));
      }
    }
  }

  capsule(from: Vec3, to: Vec3, radius: number): HP_ShapeId {
    const { center, reach } = this.window;
    const axis = normalize(sub(to, from));
    const foot = dot(sub(center, from), axis);
    const at = (along: number): Vec3 => addScaled(from, axis, clamp(along, 0, distance(from, to)));
    const excess = Math.max(0, Math.min(radius, distance(center, at(foot))) - LARGEST_RADIUS);
    const shift = scale(normalize(sub(center, at(foot))), excess);
    const [a, b] = [-reach, reach].map((side) => this.local(add(at(foot + side), shift)));
    return this.havok.HP_Shape_CreateCapsule(a, b, (radius - excess) * HAVOK_UNITS)[1];
  }

  /** What lies outside this is cut off. */
  private get view(): Box3 {
    const { center, reach } = this.window;
    return growBox({ min: center, max: center }, 2 * reach);
  }

  private local(point: Vec3): Vec3 {
    return scale(sub(point, this.window.center), HAVOK_UNITS);
  }

  private box({ min, max }: Box3): HP_ShapeId {
    const [low, high] = [min, max].map((corner) => this.local(clampToBox(corner, this.view)));
    return this.havok.HP_Shape_CreateBox(lerp(low, high, 0.5), [0, 0, 0, 1], sub(high, low))[1];
  }

  private cylinder(shape: Shape & { type: 'cylinder' }): HP_ShapeId[] {
    const { base, radius, height } = shape;
    const { center, slack, reach } = this.window;
    const [x, y, z] = sub(center, base);
    const out = length3(x, y, 0);
    // Only its side, or only its flat ends, can be nearest.
    if ((z >= slack && z <= height - slack) || radius < THINNEST)
      return [this.capsule(base, add(base, [0, 0, height]), radius)];
    if (out <= radius - slack) return [this.box(shapeBounds(shape))];

    const halfAngle = out > slack ? atan2(slack, Math.sqrt(out * out - slack * slack)) : Math.PI;
    const hulls = Math.ceil(
      (2 * halfAngle) / Math.min(Math.PI / 2, FACETS_PER_HULL * Math.sqrt((8 * SAGITTA) / radius)),
    );
    const facetAngle = (2 * halfAngle) / hulls / FACETS_PER_HULL;
    const first = atan2(y, x) - halfAngle;
    const inner = Math.max(0, radius - 3 * slack);
    const heights = [Math.max(0, z - 2 * reach), Math.min(Math.max(height, THINNEST), z + 2 * reach)];
    const edgeAt = (facet: number, from: number): Vec3[] => {
      const angle = first + facet * facetAngle;
      return heights.map((up) => add(base, [from * cos(angle), from * sin(angle), up]));
    };
    return Array.from({ length: hulls }, (_, hull) => {
      const start = hull * FACETS_PER_HULL;
      const rim = Array.from({ length: FACETS_PER_HULL + 1 }, (_, i) => edgeAt(start + i, radius)).flat();
      return this.hull([...rim, ...edgeAt(start, inner), ...edgeAt(start + FACETS_PER_HULL, inner)]);
    });
  }

  /** Havok loses its way in a long, thin hull, so such a triangle gets its edges too, and a sliver only those. */
  private triangle(a: Vec3, b: Vec3, c: Vec3): HP_ShapeId[] {
    const longest = Math.max(distance(a, b), distance(b, c), distance(c, a));
    const width = norm(cross(sub(b, a), sub(c, a))) / longest;
    const face = width > SLIVER ? [this.hull([a, b, c])] : [];
    if (width > SLIVER && width > longest / 100) return face;
    return [...face, this.capsule(a, b, SAGITTA), this.capsule(b, c, SAGITTA), this.capsule(c, a, SAGITTA)];
  }

  private hull(points: Vec3[]): HP_ShapeId {
    const { havok } = this;
    const address = havok._malloc(12 * points.length);
    havok.HEAPF32.set(
      points.flatMap((point) => this.local(point)),
      address / 4,
    );
    const shape = havok.HP_Shape_CreateConvexHull(address, points.length)[1];
    havok._free(address);
    return shape;
  }
}
