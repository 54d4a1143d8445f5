// Where a pointer points, in the level's coordinates.
import { addScaled, clampToBox, growBox, type Vec3 } from '../../math/vec3.js';
import { isLand } from '../../world/generate/terrain.js';
import { signedDistance } from '../../world/geometry.js';
import type { Level } from '../../world/level.js';
import type { Obstacle } from '../../world/obstacle.js';
import type { Page } from '../page.js';

export type Pointer = Pick<PointerEvent, 'clientX' | 'clientY'>;

/** Room that a chosen place leaves beyond the vehicle's radius, and how far it may be moved to get it, m. */
const ROOM = 0.35;
const FURTHEST_MOVE = 3;

/** To the centimetre, which keeps links short. */
export const rounded = (place: Vec3): Vec3 => place.map((x) => Math.round(100 * x) / 100) as Vec3;

/** Where the pointer's ray meets the level plane at height z. */
export function onPlane({ stage, frame }: Page, pointer: Pointer, z: number): Vec3 | undefined {
  const ray = stage.rayAt(pointer);
  const [origin, direction] = [frame.toLevel(ray.origin), frame.directionToLevel(ray.direction)];
  const along = (z - origin[2]) / direction[2];
  return along > 0 && along < Infinity ? addScaled(origin, direction, along) : undefined;
}

/** The land or storey under the pointer, or the floor of the bounds where there is none. */
export function onLand(page: Page, pointer: Pointer, level: Level): Vec3 | undefined {
  const isUnderfoot = (obstacle: Obstacle): boolean => isLand(obstacle) || obstacle.part === 'floor';
  return (
    page.scenery.world?.pick(page.stage.rayAt(pointer), isUnderfoot)?.point ??
    onPlane(page, pointer, level.bounds.min[2])
  );
}

/** The place, or a free one near it, inside the bounds. With none near, it stays, and the flight says it is blocked. */
export function freePlaceNear(wanted: Vec3, { bounds, vehicle }: Level, obstacles: readonly Obstacle[]): Vec3 {
  const thinnest = Math.min(...bounds.max.map((high, axis) => high - bounds.min[axis]));
  const inner = growBox(bounds, -Math.min(ROOM, thinnest / 4));
  const centre = clampToBox(wanted, inner);
  const needed = vehicle.radius + ROOM;
  const near = obstacles.filter((shape) => signedDistance(shape, ...centre) < FURTHEST_MOVE + needed);
  for (let away = 0; away <= FURTHEST_MOVE; away += 0.15) {
    for (let turn = 0; turn <= 16; turn++) {
      const angle = (turn * Math.PI) / 8;
      const direction: Vec3 = turn < 16 ? [Math.cos(angle), Math.sin(angle), 0] : [0, 0, 1];
      const place = rounded(clampToBox(addScaled(centre, direction, away), inner));
      if (near.every((shape) => signedDistance(shape, ...place) >= needed)) return place;
    }
  }
  return rounded(centre);
}
