// Trajectories and trees as lines to draw, in the level's coordinates.
import { pieceAt, totalDuration, type Piece } from '../../math/trajectory.js';
import { clamp, norm, type Vec3 } from '../../math/vec3.js';
import { TREE_VIEW_STRIDE, type TreeView } from '../../planner/types.js';

/** For each point in turn: x, y, z and its place on a colour scale, 0 to 1. */
export type Line = number[];

/** Between the points of a curve, s, unless that makes more points than the most. */
const TIME_STEP = 0.05;
const MOST_PATH_POINTS = 500;
const MOST_TREE_POINTS = 12_000;

export const lineThrough = (points: readonly Vec3[], value = 0): Line => points.flatMap((point) => [...point, value]);

/** Coloured by speed, as a share of `topSpeed`. */
export function pathLine(pieces: readonly Piece[], topSpeed = Infinity): Line {
  const step = Math.max(TIME_STEP, totalDuration(pieces) / MOST_PATH_POINTS);
  const line: Line = [];
  for (const piece of pieces) {
    const steps = Math.max(1, Math.ceil(piece.duration / step));
    for (let i = line.length === 0 ? 0 : 1; i <= steps; i++) {
      const time = (piece.duration * i) / steps;
      line.push(...pieceAt(piece, 0, time), norm(pieceAt(piece, 1, time)) / topSpeed);
    }
  }
  return line;
}

export const highestCost = ({ costs }: TreeView): number =>
  costs.reduce((most, cost) => (Number.isFinite(cost) && cost > most ? cost : most), 0);

/** A line for each edge, coloured by its cost as a share of the highest. */
export function treeLines(tree: TreeView): Line[] {
  const { edges, costs } = tree;
  const highest = highestCost(tree) || 1;
  const mostSteps = clamp(Math.floor(MOST_TREE_POINTS / costs.length), 3, 24);
  return Array.from(costs, (cost, edge) => {
    const at = edge * TREE_VIEW_STRIDE;
    const steps = clamp(Math.ceil(edges[at] / (2 * TIME_STEP)), 3, mostSteps);
    const line: Line = [];
    for (let i = 0; i <= steps; i++) {
      const time = (edges[at] * i) / steps;
      for (let axis = 0; axis < 3; axis++) {
        let sum = 0;
        for (let power = 5; power >= 0; power--) sum = sum * time + edges[at + 1 + 6 * axis + power];
        line.push(sum);
      }
      line.push(Math.min(1, cost / highest));
    }
    return line;
  });
}

/** For pieces that need not follow one another. */
export const edgeLines = (edges: readonly Piece[]): Line[] => edges.map((edge) => pathLine([edge]));
