import { addScaled, cross, distance, lerp, normalize, scale, sub, type Box3, type Vec3 } from '../../math/vec3.js';
import type { Obstacle } from '../../world/obstacle.js';
import type { SceneFrame } from '../host/scene-frame.js';
import { hasNeedles, isFoliage, lookOf, type Look } from './looks.js';

export type Kind = 'tube' | 'cap' | 'cylinder' | 'ball' | 'cube' | 'leaves' | 'needles';

export const isClump = (kind: Kind): kind is 'leaves' | 'needles' => kind === 'leaves' || kind === 'needles';

/** For each copy of a unit shape: 16 numbers of a matrix, and 4 of a look. */
export interface Instances {
  matrices: Float32Array;
  looks: Float32Array;
}

/** A thinner wire would vanish between pixels, m. */
const THINNEST_DRAWN = 0.006;
/** A clump of leaves is at most this many times as long as it is wide; a longer crown takes several. */
const LONGEST_CLUMP = 2.1;
const MOST_CLUMPS = 12;
/** The share of a clump's length that the next one covers. */
const OVERLAP = 0.5;
const UP: Vec3 = [0, 1, 0];

/** Turns obstacles into copies of the unit shapes, in the scene's coordinates. */
class Instancer {
  readonly lists = new Map<Kind, { matrices: number[]; looks: number[] }>();
  private look: Look = [1, 1, 1, 1];

  constructor(
    private readonly frame: SceneFrame,
    private readonly bounds: Box3,
  ) {}

  add(obstacle: Obstacle): void {
    if (obstacle.type === 'ground' || obstacle.type === 'triangle') return;
    this.look = lookOf(obstacle, this.bounds);
    if (obstacle.type === 'box') return this.addBox(obstacle);
    const radius = Math.max(obstacle.radius, THINNEST_DRAWN) * this.frame.unitsPerMetre;
    const [from, to] = axisOf(obstacle).map((point) => this.inScene(point));
    const half = distance(from, to) / 2;
    const axis = half > 0 ? normalize(sub(to, from)) : UP;
    const middle = lerp(from, to, 0.5);
    if (isFoliage(obstacle)) this.addClumps(hasNeedles(obstacle) ? 'needles' : 'leaves', middle, axis, radius, half);
    else if (obstacle.type === 'cylinder') this.place('cylinder', middle, axis, radius, half);
    else if (half === 0) this.place('ball', middle, axis, radius, radius);
    else {
      this.place('tube', middle, axis, radius, half);
      this.place('cap', to, axis, radius, radius);
      this.place('cap', from, scale(axis, -1), radius, radius);
    }
  }

  private addBox({ min, max }: Box3): void {
    const [x, y, z] = sub(max, min).map((side) => (Math.max(side, 1e-3) * this.frame.unitsPerMetre) / 2);
    this.push('cube', [x, 0, 0], [0, z, 0], [0, 0, y], this.inScene(lerp(min, max, 0.5)));
  }

  /** Overlapping ellipsoids that fill a capsule from end to end. */
  private addClumps(kind: Kind, middle: Vec3, axis: Vec3, radius: number, half: number): void {
    const reach = half + radius;
    const count = Math.min(
      MOST_CLUMPS,
      Math.max(1, Math.ceil((reach / (LONGEST_CLUMP * radius) - OVERLAP) / (1 - OVERLAP))),
    );
    const each = reach / ((1 - OVERLAP) * count + OVERLAP);
    for (let i = 0; i < count; i++) {
      const centre = addScaled(middle, axis, (2 * i + 1 - count) * (1 - OVERLAP) * each);
      this.place(kind, centre, axis, radius, each, 37 * (centre[0] + centre[1]));
    }
  }

  private place(kind: Kind, centre: Vec3, axis: Vec3, radius: number, half: number, twist = 0): void {
    // Opposite axes get the same first direction, so that a cap's corners meet its tube's.
    const helper: Vec3 = Math.abs(axis[0]) < 0.9 ? [1, 0, 0] : UP;
    const first = normalize(cross(cross(axis, helper), axis));
    const across = addScaled(scale(first, radius * Math.cos(twist)), cross(first, axis), radius * Math.sin(twist));
    this.push(kind, across, scale(axis, half), cross(across, axis), centre);
  }

  private push(kind: Kind, x: Vec3, y: Vec3, z: Vec3, at: Vec3): void {
    let list = this.lists.get(kind);
    if (!list) this.lists.set(kind, (list = { matrices: [], looks: [] }));
    list.matrices.push(x[0], x[1], x[2], 0, y[0], y[1], y[2], 0, z[0], z[1], z[2], 0, at[0], at[1], at[2], 1);
    list.looks.push(...this.look);
  }

  private inScene([x, y, z]: Vec3): Vec3 {
    const point: Vec3 = [0, 0, 0];
    this.frame.write(x, y, z, point, 0);
    return point;
  }
}

function axisOf(shape: Extract<Obstacle, { radius: number }>): Vec3[] {
  if (shape.type === 'sphere') return [shape.center, shape.center];
  return shape.type === 'capsule'
    ? [shape.from, shape.to]
    : [shape.base, addScaled(shape.base, [0, 0, 1], shape.height)];
}

export function instancesOf(obstacles: Iterable<Obstacle>, frame: SceneFrame, bounds: Box3): Map<Kind, Instances> {
  const instancer = new Instancer(frame, bounds);
  for (const obstacle of obstacles) instancer.add(obstacle);
  return new Map(
    Array.from(instancer.lists, ([kind, { matrices, looks }]) => [
      kind,
      { matrices: new Float32Array(matrices), looks: new Float32Array(looks) },
    ]),
  );
}
