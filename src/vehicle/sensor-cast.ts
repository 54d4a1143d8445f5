import type { RangeScan } from '../field/sensing/range-scan.js';
import { rangesAt, Region, scanKernel, type ScanGrid } from '../field/sensing/scan-kernel.js';
import { aimAlong } from '../field/sensing/scan-rays.js';
import type { Vec3 } from '../math/vec3.js';
import type { Shape } from '../world/obstacle.js';

/** Shapes as kernels/scan/shape.ts lays them out. */
export type PackedShapes = Float64Array;

const SHAPE_DOUBLES = 10;
const KINDS = { ground: 0, sphere: 1, cylinder: 2, box: 3, capsule: 4, triangle: 5 };

export function packShapes(shapes: readonly Shape[]): PackedShapes {
  const packed = new Float64Array(SHAPE_DOUBLES * shapes.length);
  let at = 0;
  const put = (place: number, point: Vec3): void => {
    for (let axis = 0; axis < 3; axis++) packed[at + 1 + 3 * place + axis] = point[axis];
  };
  for (const shape of shapes) {
    packed[at] = KINDS[shape.type];
    if ('radius' in shape) packed[at + 7] = shape.radius;
    if (shape.type === 'ground') packed[at + 3] = shape.z;
    else if (shape.type === 'sphere') put(0, shape.center);
    else if (shape.type === 'cylinder') [shape.base, [0, 0, shape.height] as Vec3].forEach((point, i) => put(i, point));
    else if (shape.type === 'box') [shape.min, shape.max].forEach((point, i) => put(i, point));
    else if (shape.type === 'capsule') [shape.from, shape.to].forEach((point, i) => put(i, point));
    else [shape.a, shape.b, shape.c].forEach((point, i) => put(i, point));
    at += SHAPE_DOUBLES;
  }
  return packed;
}

const shapeRegion = new Region();

/** Shortens the ranges of the aimed scan at an address to the nearest of the shapes; to zero from inside one. */
function castShapes(scan: number, shapes: PackedShapes): void {
  scanKernel().castShapes(scan, shapeRegion.hold(shapes), shapes.length / SHAPE_DOUBLES);
}

/** Shortens each of a scan's ranges to the nearest shape. */
export function castScan(scan: RangeScan, shapes: readonly Shape[]): void {
  const address = aimAlong(scan, scan.origin);
  rangesAt(address, scan).set(scan.ranges);
  castShapes(address, packShapes(shapes));
  scan.ranges.set(rangesAt(address, scan));
}

/** The ranges that a sensor reads. Their `noise` (m) depends on the salt and the ray, not on what other rays met. */
export function measureRanges(grid: ScanGrid, shapes: PackedShapes[], noise: number, salt: number): Float32Array {
  const address = aimAlong(grid, grid.origin);
  rangesAt(address, grid).fill(Infinity);
  for (const some of shapes) castShapes(address, some);
  scanKernel().measure(address, noise, salt);
  return rangesAt(address, grid).slice();
}

/** Its first column and the one after its last, and the same for its rows. */
export type Rectangle = [number, number, number, number];

/** As `castShapes`, for an image in which the caller knows the rectangle that holds each shape, if any does. */
export function castInRectangles(
  scan: number,
  shapes: readonly Shape[],
  rectangleOf: (shape: Shape) => Rectangle | undefined,
): void {
  const kernel = scanKernel();
  const first = shapeRegion.hold(packShapes(shapes));
  shapes.forEach((shape, i) => {
    const rectangle = rectangleOf(shape);
    if (!rectangle) return;
    kernel.chooseShape(scan, first + 8 * SHAPE_DOUBLES * i);
    kernel.castRectangle(scan, ...rectangle);
  });
}
