import type { Texture } from '@babylonjs/core/Materials/Textures/texture.js';
import type { Scene } from '@babylonjs/core/scene.js';
import { growBox, lerp, sub, type Vec3 } from '../../math/vec3.js';
import { boxAround, shapeBounds } from '../../world/geometry.js';
import type { Obstacle } from '../../world/obstacle.js';
import type { SceneFrame } from '../host/scene-frame.js';
import { Canvas, type Colour } from './canvas.js';
import { FLOOR_TILE } from './land-shape.js';
import { hasNeedles, partOf } from './looks.js';

const NEEDLE_LITTER: Colour = [0.9, 0.66, 0.6];
const LEAF_SHADE: Colour = [0.7, 0.72, 0.68];
const CONTACT: Colour = [0.36, 0.34, 0.32];
/** Of a stain, m. */
const LARGEST_RADIUS = 5;

interface Stain {
  at: Vec3;
  radius: number;
  colour: Colour;
  strength: number;
}

function stainOf(obstacle: Obstacle): Stain | undefined {
  if (!('radius' in obstacle)) return undefined;
  const { min, max } = shapeBounds(obstacle);
  const part = partOf(obstacle);
  const radius = Math.min(LARGEST_RADIUS, 1.5 * obstacle.radius + 0.7);
  const at = obstacle.type === 'capsule' && part === 'trunk' ? obstacle.from : lerp(min, max, 0.5);
  if (part === 'crown') return { at, radius, colour: hasNeedles(obstacle) ? NEEDLE_LITTER : LEAF_SHADE, strength: 0.4 };
  return part === 'trunk' || part === 'shrub' ? { at, radius, colour: CONTACT, strength: 0.4 } : undefined;
}

/** Darkens the floor under plants, which seats them on it even where there are no shadows. */
export function groundShade(obstacles: readonly Obstacle[], frame: SceneFrame, scene: Scene): Texture | null {
  const stains = obstacles.flatMap((obstacle) => stainOf(obstacle) ?? []);
  if (stains.length === 0) return null;
  const { min, max } = growBox(boxAround(stains.map(({ at }) => at)), 2 * LARGEST_RADIUS);
  const [width, depth] = sub(max, min);
  const canvas = new Canvas(Math.max(width, depth) > 160 ? 1024 : 512, [1, 1, 1]);
  for (const { at, radius, colour, strength } of stains.sort((a, b) => b.at[2] - a.at[2])) {
    canvas.stain((at[0] - min[0]) / width, (at[1] - min[1]) / depth, radius / width, radius / depth, colour, strength);
  }
  const texture = canvas.toTexture(scene, 'ground shade', false);
  texture.uScale = FLOOR_TILE / width;
  texture.vScale = FLOOR_TILE / depth;
  texture.uOffset = (frame.origin[0] - min[0]) / width;
  texture.vOffset = (frame.origin[1] - min[1]) / depth;
  texture.anisotropicFilteringLevel = 1;
  return texture;
}
