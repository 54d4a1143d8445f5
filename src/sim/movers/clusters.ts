// Finds what moves in a range image: patches that lie where an earlier scan saw through, grown over their surfaces.
import type { RangeScan } from '../../field/sensing/range-scan.js';
import type { Box3 } from '../../math/vec3.js';
import type { RangeGrid } from './range-grid.js';
import { ARRIVED, NEW, STILL, type ScanHistory } from './scan-history.js';

/** The points of one surface that moves. */
export interface Cluster {
  box: Box3;
  rays: number[];
  /** Whether it holds a patch that has arrived. If not, it lies where a track was expected. */
  hasArrived: boolean;
  /** Whether it reaches any edge of the view, and whether the lower one. */
  isClipped: boolean;
  isCutOff: boolean;
  /** Between neighbouring rays there, m. */
  spacing: number;
}

/** The least side of a patch, m. Rays pass thinner things by chance, although they are there. */
const PATCH = 0.1;
/** Neighbouring rays are on one surface if their ranges differ by less than this (m), plus this many spacings. */
const STEP = { least: 0.1, spacings: 3 };
/**
 * A cluster spreads this far over points that are new to the view, m: to a mover's other side, not along a wall. The least
 * is from a point that has not arrived, and for a rig's camera that looks down or up, to which near walls are always new.
 */
export const SPREAD = { level: 0.5, least: 0.1 };
/** A surface that rises less than this for each metre is the ground, unless it has arrived. */
const LEVEL = 0.6;

export class ClusterFinder {
  /** For each ray: the history's verdict, or 0 until it is needed. */
  private readonly verdicts: Uint8Array;
  private readonly isTaken: Uint8Array;
  private readonly scan: RangeScan;

  constructor(
    private readonly grid: RangeGrid,
    private readonly history: ScanHistory,
    private readonly spread = SPREAD.level,
  ) {
    this.scan = grid.scan;
    this.verdicts = new Uint8Array(grid.scan.ranges.length);
    this.isTaken = new Uint8Array(grid.scan.ranges.length);
  }

  /**
   * `expected` are the rays that end where tracks are predicted: a mover that recedes arrives nowhere. On the
   * `paused` ones a mover has stopped, and is to be found although it looks still. The `taken` ones are left out.
   */
  find(expected: readonly number[], paused: readonly number[], taken: readonly number[]): Cluster[] {
    const { ranges, azimuths, elevations } = this.scan;
    const clusters: Cluster[] = [];
    for (const ray of taken) this.isTaken[ray] = 1;
    for (const ray of paused) if (this.verdictOf(ray) === STILL) this.verdicts[ray] = NEW;
    const raysPerPatch = PATCH / Math.max(azimuths.step, elevations.step);
    for (let column = 0, ray = 0; column < azimuths.count; column++) {
      for (let row = 0; row < this.grid.rows; row++, ray++) {
        if (ranges[ray] === Infinity) continue;
        // Near by, about one ray for each patch is enough.
        const skipped = (1 << (31 - Math.clz32((raysPerPatch / (ranges[ray] + 0.01)) | 1))) - 1;
        if (((column | row) & skipped) !== 0 || this.isTaken[ray] || this.verdictOf(ray) !== ARRIVED) continue;
        if (this.beginsPatch(ray, row)) clusters.push(this.grow(ray, true));
      }
    }
    for (const ray of expected) if (!this.isTaken[ray] && this.mayMove(ray)) clusters.push(this.grow(ray, false));
    return clusters;
  }

  private judge(ray: number): number {
    return this.history.verdict(
      this.grid.coordinate(ray, 0),
      this.grid.coordinate(ray, 1),
      this.grid.coordinate(ray, 2),
    );
  }

  private verdictOf(ray: number): number {
    return (this.verdicts[ray] ||= this.judge(ray));
  }

  private areJoined(ray: number, other: number): boolean {
    const { ranges, elevations, maxError } = this.scan;
    const allowed = STEP.least + 2 * maxError + STEP.spacings * ranges[ray] * elevations.step;
    return other >= 0 && Math.abs(ranges[other] - ranges[ray]) < allowed;
  }

  /** Whether a square of one surface has arrived, so wide that a ray of the earlier scan must have gone through it. */
  private beginsPatch(ray: number, row: number): boolean {
    const { ranges, azimuths, elevations } = this.scan;
    const spacing = this.history.spacingThrough(
      this.grid.coordinate(ray, 0),
      this.grid.coordinate(ray, 1),
      this.grid.coordinate(ray, 2),
    );
    const angle = Math.max(PATCH, 0.8 * spacing) / (ranges[ray] + 0.01);
    const elevation = elevations.first + row * elevations.step;
    // Columns crowd together towards the poles; this parabola stays near the cosine.
    const crowding = Math.max(0.1, 1 - 0.42 * elevation * elevation);
    const columns = Math.ceil(angle / (crowding * azimuths.step) - 0.1);
    const rows = Math.ceil(angle / elevations.step - 0.1);
    for (let column = 0, first = ray; column <= columns; column++) {
      for (let i = 0, last = first; i <= rows; i++) {
        const next = this.grid.neighbour(ray, column, i);
        if (!this.areJoined(last, next) || this.verdictOf(next) !== ARRIVED) return false;
        if (i === 0) first = next;
        last = next;
      }
    }
    return true;
  }

  private mayMove(ray: number): boolean {
    const verdict = this.verdictOf(ray);
    return verdict !== STILL && (verdict !== NEW || !this.isLevel(ray));
  }

  /** Judged towards a ray about a patch higher, or else lower. Only a surface that goes on steeply is not level. */
  private isLevel(ray: number): boolean {
    const { ranges, elevations } = this.scan;
    const rows = Math.ceil(PATCH / ((ranges[ray] + 0.01) * elevations.step));
    for (let side = 1; side >= -1; side -= 2) {
      const other = this.grid.neighbour(ray, 0, side * rows);
      if (other < 0 || ranges[other] === Infinity) continue;
      const rise = Math.abs(this.grid.coordinate(other, 2) - this.grid.coordinate(ray, 2));
      if (rise > LEVEL * this.grid.gap(ray, other)) return false;
    }
    return true;
  }

  private grow(seed: number, hasArrived: boolean): Cluster {
    const box: Box3 = { min: [Infinity, Infinity, Infinity], max: [-Infinity, -Infinity, -Infinity] };
    const rays = [seed];
    // For each of the rays, the last on the way to it that had arrived.
    const sources = [seed];
    let isClipped = false;
    this.isTaken[seed] = 1;
    for (let i = 0; i < rays.length; i++) {
      const ray = rays[i];
      for (let axis = 0; axis < 3; axis++) {
        box.min[axis] = Math.min(box.min[axis], this.grid.coordinate(ray, axis));
        box.max[axis] = Math.max(box.max[axis], this.grid.coordinate(ray, axis));
      }
      for (let side = 0; side < 4; side++) {
        const sign = side & 1 ? 1 : -1;
        const next = side < 2 ? this.grid.neighbour(ray, sign, 0) : this.grid.neighbour(ray, 0, sign);
        isClipped ||= next < 0;
        if (!this.areJoined(ray, next) || this.isTaken[next] || !this.mayMove(next)) continue;
        const source = this.verdicts[next] === ARRIVED ? next : sources[i];
        if (this.grid.gap(next, source) > (this.verdicts[source] === ARRIVED ? this.spread : SPREAD.least)) continue;
        this.isTaken[next] = 1;
        rays.push(next);
        sources.push(source);
      }
    }
    const { ranges, elevations } = this.scan;
    const isCutOff = !elevations.isComplete && rays.some((ray) => ray % this.grid.rows === 0);
    return { box, rays, hasArrived, isClipped, isCutOff, spacing: ranges[seed] * elevations.step };
  }
}
