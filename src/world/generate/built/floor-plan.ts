// A grid of cells with walls between them, opened along a random spanning tree so that every cell can be reached.
import type { Random } from '../../../math/random.js';
import { clamp, growBox, type Box3, type Vec3 } from '../../../math/vec3.js';
import { boxAround } from '../../geometry.js';
import type { Level } from '../../level.js';
import { ObstacleIndex } from '../../obstacle-index.js';
import type { Obstacle, Part } from '../../obstacle.js';
import { pointsToKeepFree } from '../clearings.js';
import { box, halfWidthFor, THICKNESS, without } from './site.js';

const HALF = THICKNESS / 2;

/** The middles of the walls along x, then along y, in ascending order, m. */
export type Grid = [number[], number[]];

export interface Walls {
  /** Their foot and their top, m. */
  heights: [number, number];
  /** The share of the walls left by the spanning tree that are opened too. */
  loops: number;
  /** Absent: a wall that is opened is taken out whole. */
  door?: { width: number; top: number };
}

/** The middles of the outer walls and the roof. They stand back so that the vehicle fits anywhere on the bounds. */
export const shellOf = (level: Level): Box3 => growBox(level.bounds, halfWidthFor(level) + HALF);

/** For each axis and cell, whether the way to the cell before it is open: a depth-first walk, which winds. */
function openSides(columns: number, rows: number, loops: number, random: Random): Uint8Array[] {
  const count = columns * rows;
  const open = [0, 1].map(() => Uint8Array.from({ length: count }, () => Number(random.next() < loops)));
  const visited = new Uint8Array(count);
  const path = [random.index(count)];
  while (path.length > 0) {
    const cell = path.at(-1)!;
    visited[cell] = 1;
    const column = cell % columns;
    const beside = [column > 0 ? cell - 1 : -1, column + 1 < columns ? cell + 1 : -1, cell - columns, cell + columns];
    const sides = [0, 1, 2, 3].filter((side) => visited[beside[side]] === 0);
    if (sides.length === 0) {
      path.pop();
      continue;
    }
    const side = sides[random.index(sides.length)];
    open[side >> 1][Math.max(cell, beside[side])] = 1;
    path.push(beside[side]);
  }
  return open;
}

/** A random stretch of this width between two walls, or all that there is. */
export function stretchBetween(lines: number[], cell: number, width: number, random: Random): [number, number] {
  const [low, high] = [lines[cell] + HALF, lines[cell + 1] - HALF];
  if (high - low <= width) return [low, high];
  const from = random.between(low, high - width);
  return [from, from + width];
}

/** One storey's walls, the outer ones included. */
export function wallsOn(grid: Grid, { heights: [foot, top], loops, door }: Walls, random: Random): Box3[] {
  const [columns, rows] = grid.map((lines) => lines.length - 1);
  const open = openSides(columns, rows, loops, random);
  const walls: Box3[] = [];
  for (const axis of [0, 1]) {
    const along = grid[1 - axis];
    grid[axis].forEach((middle, line) => {
      const point = (across: number, at: number, z: number): Vec3 => (axis === 0 ? [across, at, z] : [at, across, z]);
      const build = (from: number, to: number, low: number): void => {
        // What is no longer than it is thick lies inside the wall that crosses it.
        if (to - from < 1.001 * THICKNESS || low >= top) return;
        walls.push({ min: point(middle - HALF, from, low), max: point(middle + HALF, to, top) });
      };
      let from = along[0] - HALF;
      const isInner = line > 0 && line + 1 < grid[axis].length;
      for (let cell = 0; isInner && cell + 1 < along.length; cell++) {
        if (!open[axis][axis === 0 ? cell * columns + line : line * columns + cell]) continue;
        const [left, right] = stretchBetween(along, cell, door?.width ?? Infinity, random);
        build(from, left, foot);
        if (door) build(left, right, door.top);
        from = right;
      }
      build(from, along.at(-1)! + HALF, foot);
    });
  }
  return walls;
}

/**
 * Makes obstacles of solids, less a niche wherever the start or a goal is too near one. A niche reaches from its point
 * to the free middle of that point's cell. `lines` are the middles of the walls and floors on each axis.
 */
export function withNiches(level: Level, lines: number[][], solids: [Part, Box3[]][]): Obstacle[] {
  const room = halfWidthFor(level);
  const intoCell = (at: number, axis: number): number => {
    const middles = lines[axis];
    const cell = clamp(
      middles.findLastIndex((middle) => middle <= at),
      0,
      middles.length - 2,
    );
    return clamp(at, middles[cell] + HALF + room, middles[cell + 1] - HALF - room);
  };
  const niches = new ObstacleIndex(
    // A millimetre less, so that one which only touches a wall leaves it whole.
    pointsToKeepFree(level).map((point) => box('wall', boxAround([point, point.map(intoCell) as Vec3], room - 0.001))),
  );
  const carved = (solid: Box3): Box3[] =>
    niches.overlapping(solid).reduce((left, niche) => left.flatMap((piece) => without(piece, niche as Box3)), [solid]);
  return solids.flatMap(([part, boxes]) => boxes.flatMap(carved).map((piece) => box(part, piece)));
}
