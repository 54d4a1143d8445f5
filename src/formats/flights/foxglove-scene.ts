// Obstacles as the primitives of a foxglove.SceneEntity.
import { add, distance, lerp, normalize, sub, type Box3, type Vec3 } from '../../math/vec3.js';
import { trackAt } from '../../sim/movers/track-view.js';
import type { TrackView } from '../../sim/types.js';
import type { Obstacle, Part } from '../../world/obstacle.js';

const WOOD = { r: 0.45, g: 0.33, b: 0.22, a: 1 };
const LEAVES = { r: 0.25, g: 0.5, b: 0.25, a: 0.3 };
const EARTH = { r: 0.4, g: 0.45, b: 0.3, a: 1 };
const STONE = { r: 0.6, g: 0.6, b: 0.6, a: 1 };
const TRACK = { r: 1, g: 0.85, b: 0.3, a: 0.4 };
const LINE_STRIP = 0;
const COLOURS: Partial<Record<Part, object>> = {
  trunk: WOOD,
  branch: WOOD,
  log: WOOD,
  crown: LEAVES,
  shrub: LEAVES,
  terrain: EARTH,
};
/** The ground is drawn as a slab this thick, m. */
const SLAB = 0.05;

export const vector = ([x, y, z]: Vec3): object => ({ x, y, z });

export function pose(position: Vec3, [x, y, z, w]: readonly number[] = [0, 0, 0, 1]): object {
  return { position: vector(position), orientation: { x, y, z, w } };
}

/** The rotation that lays the z axis along a line, either way round. */
function along(from: Vec3, to: Vec3): number[] {
  const [x, y, z] = normalize(to[2] >= from[2] ? sub(to, from) : sub(from, to));
  const size = Math.hypot(x, y, 1 + z);
  return [-y / size, x / size, 0, (1 + z) / size];
}

export function primitivesOf(obstacles: readonly Obstacle[], bounds: Box3): Record<string, object[]> {
  const [cubes, spheres, cylinders, triangles]: object[][] = [[], [], [], []];
  for (const obstacle of obstacles) {
    const color = (obstacle.part && COLOURS[obstacle.part]) ?? (obstacle.type === 'ground' ? EARTH : STONE);
    const box = (min: Vec3, max: Vec3): number =>
      cubes.push({ pose: pose(lerp(min, max, 0.5)), size: vector(sub(max, min)), color });
    const ball = (center: Vec3, radius: number): number =>
      spheres.push({ pose: pose(center), size: vector([2 * radius, 2 * radius, 2 * radius]), color });
    const rod = (from: Vec3, to: Vec3, radius: number): number =>
      cylinders.push({
        pose: pose(lerp(from, to, 0.5), along(from, to)),
        size: vector([2 * radius, 2 * radius, distance(from, to)]),
        bottom_scale: 1,
        top_scale: 1,
        color,
      });
    switch (obstacle.type) {
      case 'ground':
        box([bounds.min[0], bounds.min[1], obstacle.z - SLAB], [bounds.max[0], bounds.max[1], obstacle.z]);
        break;
      case 'box':
        box(obstacle.min, obstacle.max);
        break;
      case 'sphere':
        ball(obstacle.center, obstacle.radius);
        break;
      case 'cylinder':
        rod(obstacle.base, add(obstacle.base, [0, 0, obstacle.height]), obstacle.radius);
        break;
      case 'capsule':
        rod(obstacle.from, obstacle.to, obstacle.radius);
        ball(obstacle.from, obstacle.radius);
        ball(obstacle.to, obstacle.radius);
        break;
      case 'triangle': {
        const points = [obstacle.a, obstacle.b, obstacle.c].map(vector);
        triangles.push({ pose: pose([0, 0, 0]), points, color, colors: [], indices: [] });
      }
    }
  }
  return { cubes, spheres, cylinders, triangles, arrows: [], lines: [], texts: [], models: [] };
}

/** A box round each track, and its predicted way as a line. */
export function trackPrimitives(tracks: readonly TrackView[], time: number): Record<string, object[]> {
  const ways = tracks.map((track) => trackAt(track, time).way);
  const cubes = tracks.map(({ size }, i) => ({ pose: pose(ways[i][0]), size: vector(size), color: TRACK }));
  const stroke = { type: LINE_STRIP, pose: pose([0, 0, 0]), thickness: 0.03, scale_invariant: false, color: TRACK };
  const lines = ways.map((way) => ({ ...stroke, points: way.map(vector), colors: [], indices: [] }));
  return { cubes, lines, spheres: [], cylinders: [], triangles: [], arrows: [], texts: [], models: [] };
}
