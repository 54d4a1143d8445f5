import { ANGLE_ERROR, roughAtan2, type RangeScan } from '../field/sensing/range-scan.js';
import { rayDirections } from '../field/sensing/scan-rays.js';
import { clamp, distance, lerp, type Vec3 } from '../math/vec3.js';
import type { Shape } from '../world/obstacle.js';
import { shapeCaster, type Caster } from './sensor-rays.js';

/** A long capsule is outlined in up to this many pieces, as its whole outline would be mostly empty. */
const MOST_PIECES = 12;

/** The convex hull of up to eight points, grown by a radius, in the sensor's frame: it bounds a shape's image. */
class Outline {
  private readonly points = new Float64Array(3 * 8);
  private size = 0;

  constructor(private readonly scan: RangeScan) {}

  add(point: Vec3): this {
    const { origin, forward, left, up } = this.scan;
    const x = point[0] - origin[0];
    const y = point[1] - origin[1];
    const z = point[2] - origin[2];
    this.points[this.size++] = x * forward[0] + y * forward[1] + z * forward[2];
    this.points[this.size++] = x * left[0] + y * left[1] + z * left[2];
    this.points[this.size++] = x * up[0] + y * up[1] + z * up[2];
    return this;
  }

  /** Casts the rays that may meet the hull, and empties it. */
  cast(radius: number, caster: Caster): void {
    const { points, size } = this;
    const { azimuths, elevations, range } = this.scan;
    this.size = 0;
    // Bounds in cylindrical coordinates; azimuths are taken within half a turn of the first point's.
    let [bottom, top, near, far, right, left, reference] = [Infinity, -Infinity, Infinity, 0, 0, 0, 0];
    for (let i = 0; i < size; i += 3) {
      const out = Math.sqrt(points[i] * points[i] + points[i + 1] * points[i + 1]);
      bottom = Math.min(bottom, points[i + 2] - radius);
      top = Math.max(top, points[i + 2] + radius);
      far = Math.max(far, out + radius);
      near = Math.min(near, out - radius);
      for (let j = 0; j < i; j += 3) near = Math.min(near, this.edgeToAxis(i, j) - radius);
      const azimuth = roughAtan2(points[i + 1], points[i]);
      if (i === 0) reference = azimuth;
      const turn = azimuth - reference;
      const offset = turn > Math.PI ? turn - 2 * Math.PI : turn < -Math.PI ? turn + 2 * Math.PI : turn;
      // The tangent of the angle that the radius subtends, which is more than the angle.
      const half = out > radius ? radius / Math.sqrt(out * out - radius * radius) : Infinity;
      right = Math.min(right, offset - half - 2 * ANGLE_ERROR);
      left = Math.max(left, offset + half + 2 * ANGLE_ERROR);
    }
    const surroundsAxis = near <= 0 || left - right >= Math.PI;
    if (surroundsAxis) near = 0;
    const height = Math.max(0, bottom, -top);
    if (near * near + height * height > range * range) return;
    const lowest = roughAtan2(bottom, bottom < 0 ? near : far) - ANGLE_ERROR;
    const highest = roughAtan2(top, top > 0 ? near : far) + ANGLE_ERROR;
    const rows = elevations.count;
    const firstRow = Math.max(0, Math.ceil((lowest - elevations.first) / elevations.step)) | 0;
    const endRow = Math.min(rows, Math.floor((highest - elevations.first) / elevations.step) + 1) | 0;
    if (firstRow >= endRow) return;
    for (let turns = surroundsAxis ? 1 : -1; turns <= 1; turns++) {
      const shift = reference + 2 * Math.PI * turns - azimuths.first;
      const first = surroundsAxis ? 0 : Math.max(0, Math.ceil((right + shift) / azimuths.step)) | 0;
      const last = Math.min(azimuths.count - 1, surroundsAxis ? Infinity : (left + shift) / azimuths.step);
      for (let column = first; column <= last; column++) caster(column * rows + firstRow, column * rows + endRow);
    }
  }

  /** The distance from the sensor's up axis to the segment between two points. */
  private edgeToAxis(i: number, j: number): number {
    const { points } = this;
    const dx = points[j] - points[i];
    const dy = points[j + 1] - points[i + 1];
    const t = clamp(-(points[i] * dx + points[i + 1] * dy) / (dx * dx + dy * dy + 1e-300), 0, 1);
    const x = points[i] + t * dx;
    const y = points[i + 1] + t * dy;
    return Math.sqrt(x * x + y * y);
  }
}

function castShape(shape: Shape, scan: RangeScan, outline: Outline, caster: Caster): void {
  switch (shape.type) {
    case 'ground':
      return caster(0, scan.ranges.length);
    case 'sphere':
      return outline.add(shape.center).cast(shape.radius, caster);
    case 'triangle':
      return outline.add(shape.a).add(shape.b).add(shape.c).cast(0, caster);
    case 'cylinder': {
      const { base, height, radius } = shape;
      return outline
        .add(base)
        .add([base[0], base[1], base[2] + height])
        .cast(radius, caster);
    }
    case 'box': {
      const { min, max } = shape;
      for (let corner = 0; corner < 8; corner++) {
        outline.add([(corner & 1 ? max : min)[0], (corner & 2 ? max : min)[1], (corner & 4 ? max : min)[2]]);
      }
      return outline.cast(0, caster);
    }
    case 'capsule': {
      const { from, to, radius } = shape;
      const pieceLength = Math.max(16 * radius, 0.5 * distance(lerp(from, to, 0.5), scan.origin));
      const pieces = Math.min(MOST_PIECES, Math.ceil(distance(from, to) / pieceLength));
      if (!(pieces > 1)) return outline.add(from).add(to).cast(radius, caster);
      for (let i = 0; i < pieces; i++) {
        outline.add(lerp(from, to, i / pieces)).add(lerp(from, to, (i + 1) / pieces));
        outline.cast(radius, caster);
      }
    }
  }
}

/** Reused from scan to scan: a lidar's directions take a megabyte. */
let scratchDirections: Float64Array | undefined;

/** Shortens each of a scan's ranges to the nearest shape, as a depth buffer does: shape by shape, not ray by ray. */
export function castScan(scan: RangeScan, shapes: readonly Shape[]): void {
  const { origin, ranges } = scan;
  scratchDirections = rayDirections(scan, scratchDirections);
  const rays = { origin, directions: scratchDirections, ranges };
  const outline = new Outline(scan);
  for (const shape of shapes) {
    castShape(shape, scan, outline, shapeCaster(shape, rays));
  }
}
