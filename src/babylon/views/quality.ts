import type { VertexData } from '@babylonjs/core/Meshes/mesh.vertexData.js';
import { leafClump } from './leaf-clump.js';
import type { Kind } from './obstacle-instances.js';
import { ball, cap, cube, cylinder, tube } from './unit-shapes.js';

export type Quality = 'low' | 'medium' | 'high';

interface Detail {
  /** Within this distance of the camera shapes are drawn finely, m. */
  near: number;
  /** Nothing is drawn that is this much further from the camera than the drone is, m. */
  range: number;
  /** Of a near trunk. */
  sides: number;
  /** Cards, their half width and the core's radius, for a near and a far clump of leaves. */
  clumps: [Parameters<typeof leafClump>, Parameters<typeof leafClump>];
}

// prettier-ignore
export const DETAIL: Record<Quality, Detail> = {
  low: { near: 12, range: 70, sides: 8, clumps: [[16, 0.62, 0.6], [7, 0.8, 0.68]] },
  medium: { near: 22, range: 120, sides: 12, clumps: [[34, 0.5, 0.45], [14, 0.66, 0.6]] },
  high: { near: 32, range: 260, sides: 16, clumps: [[64, 0.42, 0.36], [24, 0.56, 0.55]] },
};

/** What a mesh is drawn for: a camera near it, one far from it, or only the shadow map. */
export type Use = 'near' | 'far' | 'shadow';

/** The mesh for a kind of shape. The rounded ends of trunks and branches are drawn only from near. */
export function unitShape(kind: Kind, quality: Quality, use: Use): VertexData | undefined {
  const { sides, clumps } = DETAIL[quality];
  const far = use !== 'near';
  switch (kind) {
    case 'tube':
      return tube(far ? sides / 4 + 2 : sides);
    case 'cap':
      return far ? undefined : cap(sides);
    case 'cylinder':
      return cylinder(far ? sides : 2 * sides);
    case 'ball':
      return ball(far ? sides : 2 * sides);
    case 'cube':
      return cube();
    default:
      // A few sprays with no core let the sun dapple the floor, and cost little.
      return use === 'shadow' ? leafClump(4, 0.6, 0) : leafClump(...clumps[far ? 1 : 0]);
  }
}
