import { VertexData } from '@babylonjs/core/Meshes/mesh.vertexData.js';
import { Random } from '../../math/random.js';
import { add, addScaled, cross, limitNorm, norm, normalize, scale, type Vec3 } from '../../math/vec3.js';
import { ball } from './unit-shapes.js';

const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));
/** The corners of a card are transparent, so they may reach this far past the unit ball. */
const CORNER_REACH = 1.16;
/** A texel in the middle of a spray, which is opaque. */
const SOLID_UV = [0.5, 0.5];

/** Foliage that fills the unit ball: cards that each show a spray of leaves, round a dark core of radius `core`. */
export function leafClump(cards: number, cardSize: number, core: number): VertexData {
  const random = new Random(cards, 'clump');
  const anyDirection = (): Vec3 => normalize([random.normal(), random.normal(), random.normal()]);
  const heart = ball(6);
  const positions = Array.from(heart.positions!, (x) => x * core);
  const normals = Array.from(heart.normals!);
  const indices = core > 0 ? Array.from(heart.indices!) : [];
  const uvs = Array.from({ length: positions.length / 3 }, () => SOLID_UV).flat();
  const colors = Array.from({ length: positions.length / 3 }, () => [0.62, 0.66, 0.62, 1]).flat();
  for (let card = 0; card < cards; card++) {
    const y = 1 - (2 * card + 1) / cards;
    const ring = Math.sqrt(1 - y * y);
    const outwards: Vec3 = [ring * Math.cos(card * GOLDEN_ANGLE), y, ring * Math.sin(card * GOLDEN_ANGLE)];
    const centre = scale(outwards, (1 - 0.45 * cardSize) * random.between(0.78, 1));
    const facing = normalize(addScaled(outwards, anyDirection(), 0.95));
    const across = normalize(cross(facing, anyDirection()));
    const along = cross(facing, across);
    const light = random.between(0.85, 1.15);
    const first = positions.length / 3;
    for (let corner = 0; corner < 4; corner++) {
      const [u, v] = [corner & 1, corner >> 1];
      const offset = add(scale(across, (2 * u - 1) * cardSize), scale(along, (2 * v - 1) * cardSize));
      const point = limitNorm(add(centre, offset), CORNER_REACH);
      positions.push(...point);
      // Lit as the mass that it is part of, not as a flat card.
      normals.push(...normalize(addScaled(point, facing, 0.25)));
      uvs.push(u, v);
      const shade = light * (0.35 + 0.65 * norm(point));
      colors.push(shade, shade, shade, 1);
    }
    indices.push(first, first + 1, first + 3, first, first + 3, first + 2);
  }
  return Object.assign(new VertexData(), { positions, normals, indices, uvs, colors });
}
