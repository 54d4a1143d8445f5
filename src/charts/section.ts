import { clamp, lerp, type Vec3 } from '../math/vec3.js';
import { shapeBounds, signedDistance } from '../world/geometry.js';
import type { Obstacle } from '../world/obstacle.js';
import { groupBy } from '../math/group-by.js';
import { element, pathThrough, px, type Point, type Range } from './svg.js';

/** Beyond this many shapes a section is drawn as pixels, which bounds the picture's size. */
const MOST_SHAPES = 2500;
/** px */
const CELL = 2;
const THINNEST = 1.2;

/** A window on the world from above. */
export interface View {
  width: number;
  height: number;
  /** px/m */
  zoom: number;
  toPixel(point: Vec3): Point;
  /** x and y, m. */
  toWorld(pixel: Point): Point;
}

/** The heights at which to cut the world near a place, m. */
export type Slab = (x: number, y: number) => Range;

/** A line with round ends of this width (px), or a filled outline if there is none. */
interface Mark {
  d: string;
  width?: number;
}

function markOf(shape: Obstacle, [low, high]: Range, view: View): Mark | undefined {
  const stroke = (from: Vec3, to: Vec3, radius: number): Mark => {
    const [a, b] = [view.toPixel(from), view.toPixel(to)];
    const d = `M${px(a[0])} ${px(a[1])}l${px(b[0] - a[0])} ${px(b[1] - a[1])}`;
    return { d, width: Number(px(Math.max(THINNEST, 2 * radius * view.zoom))) };
  };
  const outline = (corners: Vec3[]): Mark => ({ d: `${pathThrough(corners.map(view.toPixel))}z` });
  const reachOf = (z: number, radius: number): number =>
    Math.sqrt(Math.max(0, radius ** 2 - (z - clamp(z, low, high)) ** 2));
  switch (shape.type) {
    case 'ground':
      return undefined;
    case 'cylinder':
      return stroke(shape.base, shape.base, shape.radius);
    case 'sphere':
      return stroke(shape.center, shape.center, reachOf(shape.center[2], shape.radius));
    case 'capsule': {
      const { from, to, radius } = shape;
      const rise = to[2] - from[2];
      const [a, b] = [low, high].map((z, end) =>
        lerp(from, to, rise === 0 ? end : clamp((z + (end ? radius : -radius) - from[2]) / rise, 0, 1)),
      );
      return stroke(a, b, reachOf(clamp((low + high) / 2, Math.min(a[2], b[2]), Math.max(a[2], b[2])), radius));
    }
    case 'box': {
      const { min, max } = shape;
      return outline([min, [max[0], min[1], 0], max, [min[0], max[1], 0]]);
    }
    case 'triangle': {
      // All wound one way, or overlapping ones would cancel.
      const { a, b, c } = shape;
      return outline((b[0] - a[0]) * (c[1] - a[1]) > (b[1] - a[1]) * (c[0] - a[0]) ? [a, b, c] : [a, c, b]);
    }
  }
}

interface Cut {
  shape: Obstacle;
  heights: Range;
  /** Its bounding box in the view, px. */
  across: Range;
  down: Range;
}

function cutsOf(obstacles: readonly Obstacle[], slab: Slab, view: View): Cut[] {
  return obstacles.flatMap((shape) => {
    if (shape.type === 'ground') return [];
    const { min, max } = shapeBounds(shape);
    const [a, b] = [view.toPixel(min), view.toPixel(max)];
    const [across, down] = [view.width, view.height].map((size, axis): Range => [
      Math.max(0, Math.min(a[axis], b[axis])),
      Math.min(size, Math.max(a[axis], b[axis])),
    ]);
    if (across[0] > across[1] || down[0] > down[1]) return [];
    const heights = slab(...view.toWorld([(across[0] + across[1]) / 2, (down[0] + down[1]) / 2]));
    return min[2] <= heights[1] && max[2] >= heights[0] ? { shape, heights, across, down } : [];
  });
}

function asPixels(cuts: Cut[], view: View, colour: string): string {
  const [columns, rows] = [view.width, view.height].map((size) => Math.floor(size / CELL) + 1);
  const filled = Array.from({ length: rows }, () => new Uint8Array(columns));
  for (const { shape, heights, across, down } of cuts) {
    const { min, max } = shapeBounds(shape);
    const z = clamp((min[2] + max[2]) / 2, ...heights);
    const probes = [z, ...heights];
    for (let row = Math.floor(down[0] / CELL); row <= down[1] / CELL; row++) {
      for (let column = Math.floor(across[0] / CELL); column <= across[1] / CELL; column++) {
        if (filled[row][column]) continue;
        const [x, y] = view.toWorld([(column + 0.5) * CELL, (row + 0.5) * CELL]);
        if (probes.some((at) => signedDistance(shape, x, y, at) * view.zoom < CELL * 0.4)) filled[row][column] = 1;
      }
    }
  }
  const runs = filled.flatMap((cells, row) =>
    [...cells.join('').matchAll(/1+/g)].map((run) => `M${run.index} ${row}.5h${run[0].length}`),
  );
  return element('path', {
    d: runs.join(''),
    stroke: colour,
    transform: `scale(${CELL})`,
    'shape-rendering': 'crispEdges',
  });
}

/** What of the obstacles lies within a slab, seen from above. */
export function drawSection(obstacles: readonly Obstacle[], slab: Slab, view: View, colour: string): string {
  const cuts = cutsOf(obstacles, slab, view);
  if (cuts.length > MOST_SHAPES) return asPixels(cuts, view, colour);
  const marks = cuts.flatMap(({ shape, heights }) => markOf(shape, heights, view) ?? []);
  const paths = [...groupBy(marks, (mark) => mark.width)].map(([width, same]) => {
    const d = [...new Set(same.map((mark) => mark.d))].join('');
    return element(
      'path',
      width === undefined ? { d, fill: colour, 'stroke-width': 0.7 } : { d, 'stroke-width': width },
    );
  });
  return element(
    'g',
    { stroke: colour, 'stroke-linecap': 'round', 'stroke-linejoin': 'round', fill: 'none' },
    paths.join(''),
  );
}
