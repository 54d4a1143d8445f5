import { addScaled, gradientOf, growBox, normalize, type Vec3 } from '../../math/vec3.js';
import type { Problem } from '../objective/problem.js';
import { hullBox, withinBox } from '../trajectory/bezier-bounds.js';
import { pointOn, type Edge } from '../trajectory/edge.js';
import { STICK } from './tuning.js';

/** The plane at which the vehicle's centre runs out of room. Its normal points into the free side. */
export interface Surface {
  point: Vec3;
  normal: Vec3;
}

function boundAhead(edge: Edge, { space: { bounds } }: Problem): Surface | undefined {
  if (withinBox(edge, bounds)) return undefined;
  const hull = hullBox(edge);
  const faces = [0, 1, 2].flatMap((axis) => [
    { axis, side: 1, point: bounds.min, excess: bounds.min[axis] - hull.min[axis] },
    { axis, side: -1, point: bounds.max, excess: hull.max[axis] - bounds.max[axis] },
  ]);
  const { axis, side, point } = faces.reduce((a, b) => (b.excess > a.excess ? b : a));
  return { point, normal: [0, 1, 2].map((i) => (i === axis ? side : 0)) as Vec3 };
}

function obstacleAhead(edge: Edge, { space }: Problem): Surface | undefined {
  const { exactDistance } = space;
  const time = space.firstContact(edge);
  if (time === Infinity) return undefined;
  const point = pointOn(edge, time);
  const slope = exactDistance
    ? gradientOf(exactDistance, point, STICK.normalSpan.exact)
    : gradientOf((at) => space.field.distance(...at), point, STICK.normalSpan.field);
  const normal = normalize(slope);
  return { point: addScaled(point, normal, -space.room(...point)), normal };
}

function moverAhead(edge: Edge, begins: number, { forecast }: Problem): Surface | undefined {
  const time = forecast.firstContact([edge], begins);
  if (time === Infinity) return undefined;
  const point = pointOn(edge, time - begins);
  const segments = forecast.near(growBox({ min: point, max: point }, STICK.standoff), time, time);
  const room = (at: Vec3): number => Math.min(...segments.map((segment) => segment.room(...at, time)));
  return {
    point,
    normal: segments.length > 0 ? normalize(gradientOf(room, point, STICK.normalSpan.exact)) : [0, 0, 0],
  };
}

/** The first obstacle, bound or mover that edges run into, if they follow one another from now. */
export function surfaceAhead(edges: readonly Edge[], problem: Problem): Surface | undefined {
  let begins = 0;
  for (const edge of edges) {
    const surface = boundAhead(edge, problem) ?? obstacleAhead(edge, problem) ?? moverAhead(edge, begins, problem);
    if (surface) return surface;
    begins += edge[0];
  }
  return undefined;
}
