import type { Vec3 } from '../math/vec3.js';
import type { View } from './section.js';
import { element, PALETTE, pathThrough, px, type Point, type Range } from './svg.js';

const OTHER_COLOUR = PALETTE[5];
/** Between the points of a path, px. */
const STEP = 6;

/** A drone of a swarm other than the one that a picture is about. */
export interface OtherDrone {
  radius: number;
  start: Vec3;
  goal: Vec3;
  /** A point for each row of the trace. */
  path: readonly { position: Vec3 }[];
}

const isInView = ([x, y]: Point, { width, height }: View, slack: number): boolean =>
  x > -slack && y > -slack && x < width + slack && y < height + slack;

function pathIn(view: View, { path }: OtherDrone): string {
  const points: Point[] = [];
  let last: Point | undefined;
  path.forEach(({ position }, row) => {
    const at = view.toPixel(position);
    if (last && row < path.length - 1 && Math.hypot(at[0] - last[0], at[1] - last[1]) < STEP) return;
    last = at;
    if (isInView(at, view, 3 * STEP)) points.push(at);
    else if (!Number.isNaN(points.at(-1)?.[0] ?? NaN)) points.push([NaN, NaN]);
  });
  return pathThrough(points);
}

export function drawOtherPaths(others: readonly OtherDrone[], view: View): string {
  const goals = others.map(({ goal }) => view.toPixel(goal)).filter((at) => isInView(at, view, STEP));
  const d = others.map((drone) => pathIn(view, drone)).join('');
  const width = others.length > 30 ? 0.6 : 1.2;
  return (
    element('path', { d, fill: 'none', stroke: OTHER_COLOUR, 'stroke-width': width }) +
    element('path', { d: goals.map((at) => `${pathThrough([at])}m0-3l3 3l-3 3l-3-3z`).join(''), fill: PALETTE[4] })
  );
}

/** From above, two drones at different heights may seem to touch; so only those that the picture cuts are filled. */
export const OTHER_STYLES = {
  level: { fill: OTHER_COLOUR, stroke: PALETTE[0], 'stroke-width': 0.8 },
  apart: { fill: 'none', stroke: PALETTE[0], 'stroke-width': 0.8, 'stroke-dasharray': '2 1.5' },
};

/** Their spheres at a row of the trace, in a picture that is cut between two heights (m). */
export function drawOtherSpheres(others: readonly OtherDrone[], row: number, [low, high]: Range, view: View): string {
  const circles = others.map(({ radius, start, path }) => {
    const position = path[row]?.position ?? start;
    const [at, r] = [view.toPixel(position), Math.max(1.5, radius * view.zoom)];
    const style = OTHER_STYLES[position[2] + radius > low && position[2] - radius < high ? 'level' : 'apart'];
    return isInView(at, view, r) ? element('circle', { cx: px(at[0]), cy: px(at[1]), r: px(r), ...style }) : '';
  });
  return circles.join('');
}
