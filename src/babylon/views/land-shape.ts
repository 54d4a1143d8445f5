import { VertexData } from '@babylonjs/core/Meshes/mesh.vertexData.js';
import { clampToBox, growBox, type Box3, type Vec3 } from '../../math/vec3.js';
import { boxAround } from '../../world/geometry.js';
import type { Obstacle } from '../../world/obstacle.js';
import type { SceneFrame } from '../host/scene-frame.js';

export type Dome = Extract<Obstacle, { type: 'sphere' }>;

/** How far the ground is drawn past the bounds, m. */
const HORIZON = 400;
/** The floor's texture repeats after this distance, m. */
export const FLOOR_TILE = 4;
/** The hills' grid is this fine (m), or as fine as `MOST_CELLS` allow. */
const FINEST_STEP = 0.5;
const MOST_CELLS = 40_000;

/** A terrain sphere that is at least half buried, so that it has no overhang. */
export const isDome = (obstacle: Obstacle, groundZ: number): obstacle is Dome =>
  obstacle.type === 'sphere' && obstacle.part === 'terrain' && obstacle.center[2] <= groundZ + 1e-6;

function footOf({ center: [x, y, z], radius }: Dome, groundZ: number): Box3 {
  return boxAround([[x, y, groundZ]], Math.sqrt(Math.max(0, radius ** 2 - (groundZ - z) ** 2)));
}

/** Grid lines along x and y: close over the hills, and ever wider apart towards the horizon. */
function gridLines(domes: Dome[], groundZ: number, bounds: Box3): number[][] {
  const all = growBox(bounds, HORIZON);
  const feet = domes.flatMap((dome) => Object.values(footOf(dome, groundZ)) as Vec3[]);
  const close = growBox(bounds, 25);
  const { min, max } = domes.length > 0 ? boxAround(feet.map((point) => clampToBox(point, close))) : bounds;
  const step =
    domes.length > 0 ? Math.max(FINEST_STEP, Math.sqrt(((max[0] - min[0]) * (max[1] - min[1])) / MOST_CELLS)) : 50;
  return [0, 1].map((axis) => {
    const lines = [min[axis]];
    while (lines.at(-1)! < max[axis]) lines.push(lines.at(-1)! + step);
    for (let gap = step; lines[0] > all.min[axis]; gap *= 1.3) lines.unshift(lines[0] - gap);
    for (let gap = step; lines.at(-1)! < all.max[axis]; gap *= 1.3) lines.push(lines.at(-1)! + gap);
    return lines;
  });
}

function heightsOn([xs, ys]: number[][], domes: Dome[], groundZ: number): Float64Array {
  const heights = new Float64Array(xs.length * ys.length).fill(groundZ);
  for (const { center, radius } of domes) {
    ys.forEach((y, row) => {
      const left = radius ** 2 - (y - center[1]) ** 2;
      for (let column = 0; left > 0 && column < xs.length; column++) {
        const riseSquared = left - (xs[column] - center[0]) ** 2;
        const at = row * xs.length + column;
        if (riseSquared > 0) heights[at] = Math.max(heights[at], center[2] + Math.sqrt(riseSquared));
      }
    });
  }
  return heights;
}

/** The ground and its domes as one smooth sheet, whose vertices lie on the true surface. */
export function landShape(domes: Dome[], groundZ: number, bounds: Box3, frame: SceneFrame): VertexData {
  const [xs, ys] = gridLines(domes, groundZ, bounds);
  const heights = heightsOn([xs, ys], domes, groundZ);
  const [positions, normals, uvs, indices]: number[][] = [[], [], [], []];
  const width = xs.length;
  ys.forEach((y, row) => {
    xs.forEach((x, column) => {
      const at = row * width + column;
      const [west, east] = [Math.max(column - 2, 0), Math.min(column + 2, width - 1)];
      const [south, north] = [Math.max(row - 2, 0), Math.min(row + 2, ys.length - 1)];
      const slopeX = (heights[row * width + east] - heights[row * width + west]) / (xs[east] - xs[west]);
      const slopeY = (heights[north * width + column] - heights[south * width + column]) / (ys[north] - ys[south]);
      frame.write(x, y, heights[at], positions, 3 * at);
      frame
        .directionToScene([-slopeX, -slopeY, 1])
        .normalize()
        .toArray(normals, 3 * at);
      uvs.push((x - frame.origin[0]) / FLOOR_TILE, (y - frame.origin[1]) / FLOOR_TILE);
      if (row === 0 || column === 0) return;
      const [second, last] = frame.rightHanded ? [at - 1, at - width] : [at - width, at - 1];
      indices.push(at - width - 1, second, at, at - width - 1, at, last);
    });
  });
  return Object.assign(new VertexData(), { positions, normals, uvs, indices });
}
