// The few meshes that every obstacle is a scaled copy of. Each is centred on the origin, with its axis along y.
import { CreateBoxVertexData } from '@babylonjs/core/Meshes/Builders/boxBuilder.js';
import { VertexData } from '@babylonjs/core/Meshes/mesh.vertexData.js';

/** A point of an outline that is turned about the y axis: radius, y, and the normal's angle above the horizontal. */
export type ProfilePoint = [radius: number, y: number, slope: number];

const RIGHT_ANGLE = Math.PI / 2;

/** The surface swept by an outline, listed from the bottom up. */
export function revolve(profile: ProfilePoint[], sides: number): VertexData {
  const [positions, normals, indices]: number[][] = [[], [], []];
  profile.forEach(([radius, y, slope], ring) => {
    const [lastRadius, lastY] = profile[ring - 1] ?? [radius, y];
    for (let side = 0; side < sides; side++) {
      const [x, z] = [Math.cos((2 * Math.PI * side) / sides), Math.sin((2 * Math.PI * side) / sides)];
      positions.push(radius * x, y, radius * z);
      normals.push(Math.cos(slope) * x, Math.sin(slope), Math.cos(slope) * z);
      if (lastRadius === radius && lastY === y) continue;
      const [here, next] = [ring * sides + side, ring * sides + ((side + 1) % sides)];
      if (lastRadius > 1e-9) indices.push(here - sides, next - sides, next);
      if (radius > 1e-9) indices.push(here - sides, next, here);
    }
  });
  return Object.assign(new VertexData(), { positions, normals, indices });
}

function arc(from: number, steps: number): ProfilePoint[] {
  return Array.from({ length: steps + 1 }, (_, i) => {
    const angle = from + ((RIGHT_ANGLE - from) * i) / steps;
    return [Math.cos(angle), Math.sin(angle), angle];
  });
}

const WALL: ProfilePoint[] = [
  [1, -1, 0],
  [1, 1, 0],
];
const FLOOR: ProfilePoint[] = [0, 1].map((radius) => [radius, -1, -RIGHT_ANGLE]);
const LID: ProfilePoint[] = [1, 0].map((radius) => [radius, 1, RIGHT_ANGLE]);

/** Open at both ends. */
export const tube = (sides: number): VertexData => revolve(WALL, sides);
export const cylinder = (sides: number): VertexData => revolve([...FLOOR, ...WALL, ...LID], sides);
export const ball = (sides: number): VertexData => revolve(arc(-RIGHT_ANGLE, Math.ceil(sides / 2)), sides);
/** The upper half of a ball. */
export const cap = (sides: number): VertexData => revolve(arc(0, Math.ceil(sides / 6)), sides);
export const disc = (sides: number): VertexData => revolve(LID, sides);

export function cube(): VertexData {
  const { positions, normals, indices } = CreateBoxVertexData({ size: 2 });
  return Object.assign(new VertexData(), { positions, normals, indices });
}
