import { VertexData } from '@babylonjs/core/Meshes/mesh.vertexData.js';
import { cross, normalize, sub, type Box3 } from '../../math/vec3.js';
import type { Obstacle } from '../../world/obstacle.js';
import type { SceneFrame } from '../host/scene-frame.js';
import { lookOf } from './looks.js';

export type Triangle = Extract<Obstacle, { type: 'triangle' }>;

/** Triangles as one flat-shaded mesh. A triangle has no inside, so its material must show both faces. */
export function triangleShape(triangles: Triangle[], bounds: Box3, frame: SceneFrame): VertexData {
  const positions = new Float32Array(9 * triangles.length);
  const normals = new Float32Array(9 * triangles.length);
  const colors = new Float32Array(12 * triangles.length);
  triangles.forEach((triangle, index) => {
    const { a, b, c } = triangle;
    const normal = frame.directionToScene(normalize(cross(sub(b, a), sub(c, a))));
    const look = lookOf(triangle, bounds);
    (frame.rightHanded ? [a, c, b] : [a, b, c]).forEach((point, corner) => {
      const vertex = 3 * index + corner;
      frame.write(...point, positions, 3 * vertex);
      normal.toArray(normals, 3 * vertex);
      colors.set(look, 4 * vertex);
    });
  });
  const indices = Uint32Array.from({ length: 3 * triangles.length }, (_, i) => i);
  return Object.assign(new VertexData(), { positions, normals, colors, indices });
}
