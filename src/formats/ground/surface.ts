// Heights everywhere from heights at scattered points.
import type { Vec3 } from '../../math/vec3.js';
import { triangulate } from './triangulation.js';
import type { Grid } from './grid.js';

/** A point on an edge belongs to both triangles, whatever the rounding. */
const ON_EDGE = 1e-9;

/** Points all along the grid's border, each as high as the nearest of those given. */
function borderPoints(grid: Grid, points: Vec3[]): Vec3[] {
  const { columns, rows } = grid;
  const heights = new Float64Array(grid.size).fill(NaN);
  const reached: number[] = [];
  const reach = (cell: number, z: number): void => {
    if (!Number.isNaN(heights[cell])) return;
    heights[cell] = z;
    reached.push(cell);
  };
  for (const [x, y, z] of points) reach(grid.cellAt(x, y), z);
  for (const cell of reached) for (const other of grid.beside(cell)) reach(other, heights[cell]);
  const corner = (column: number, row: number): Vec3 => {
    const [x, y] = [grid.x(column), grid.y(row)];
    return [x, y, heights[grid.cellAt(x, y)]];
  };
  const border: Vec3[] = [];
  for (let column = 0; column <= columns; column++) border.push(corner(column, 0), corner(column, rows));
  for (let row = 1; row < rows; row++) border.push(corner(0, row), corner(columns, row));
  return border;
}

/** The heights of the points' triangulation at the cells' corners, row by row. */
function cornerHeights(grid: Grid, points: Vec3[]): Float64Array {
  const heights = new Float64Array((grid.columns + 1) * (grid.rows + 1)).fill(-Infinity);
  const { triangles } = triangulate(points);
  for (let at = 0; at < triangles.length; at += 3) {
    const [a, b, c] = [points[triangles[at]], points[triangles[at + 1]], points[triangles[at + 2]]];
    const [bx, by, cx, cy] = [b[0] - a[0], b[1] - a[1], c[0] - a[0], c[1] - a[1]];
    const area = bx * cy - by * cx;
    const [left, right] = [Math.min, Math.max].map((end) => grid.columnAt(end(a[0], b[0], c[0])));
    const [near, far] = [Math.min, Math.max].map((end) => grid.rowAt(end(a[1], b[1], c[1])));
    for (let row = near; row <= far + 1; row++) {
      for (let column = left; column <= right + 1; column++) {
        const [x, y] = [grid.x(column) - a[0], grid.y(row) - a[1]];
        const [u, v] = [(x * cy - y * cx) / area, (bx * y - by * x) / area];
        if (!(u >= -ON_EDGE && v >= -ON_EDGE && u + v <= 1 + ON_EDGE)) continue;
        heights[row * (grid.columns + 1) + column] = a[2] + u * (b[2] - a[2]) + v * (c[2] - a[2]);
      }
    }
  }
  return heights;
}

/** For each cell, the greatest height there of the surface through some points, which spans the holes between them. */
export function surfaceTops(grid: Grid, points: Vec3[]): Float64Array {
  const corners = cornerHeights(grid, points.concat(borderPoints(grid, points)));
  const tops = new Float64Array(grid.size).map((_, cell) => {
    const near = cell + Math.floor(cell / grid.columns);
    const far = near + grid.columns + 1;
    return Math.max(corners[near], corners[near + 1], corners[far], corners[far + 1]);
  });
  for (const [x, y, z] of points) tops[grid.cellAt(x, y)] = Math.max(tops[grid.cellAt(x, y)], z);
  return tops;
}
