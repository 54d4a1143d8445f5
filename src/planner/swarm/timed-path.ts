// Paths on the swarm's clock, and how near two of them come.
import {
  constantJerkPiece,
  isAtRest,
  restingAt,
  setpointAt,
  slicePieces,
  totalDuration,
  type Piece,
  type State,
} from '../../math/trajectory.js';
import { distance, length3, type Vec3 } from '../../math/vec3.js';
import { normBound } from '../trajectory/bezier-bounds.js';
import { coordinateAt, createEdge, toEdge } from '../trajectory/edge.js';
import type { TimedPath } from '../types.js';
import { RADIO } from './tuning.js';

/** Every path is sampled at the same times, the multiples of this, s. */
export const STEP = RADIO.interval;

export const hoverAt = (position: Vec3): Piece[] => [constantJerkPiece(restingAt(position), [0, 0, 0], 1)];

export function stateOn({ begins, pieces }: TimedPath, time: number): State {
  const state = setpointAt(pieces, Math.max(0, time - begins));
  return isAtRest(state) ? restingAt(state.position) : state;
}

/** What is left of a path at a time. After its end that is a hover. */
export function remainder(path: TimedPath, time: number): Piece[] {
  const pieces = slicePieces(path.pieces, time - path.begins);
  return pieces.length > 0 ? pieces : hoverAt(setpointAt(path.pieces, Infinity).position);
}

/** Whether two paths end in one place at one time, or have both ended there. One is then taken to be the other's rest. */
export function endsAlike(later: TimedPath, earlier: TimedPath): boolean {
  const [a, b] = [later, earlier].map(({ begins, pieces }) => begins + totalDuration(pieces));
  const end = setpointAt(earlier.pieces, Infinity).position;
  const isThere = (time: number): boolean => distance(setpointAt(later.pieces, time).position, end) < 1e-9;
  return isThere(Infinity) && (Math.abs(a - b) < 1e-9 || (b <= later.begins + 1e-6 && isThere(0)));
}

const scratchEdge = createEdge();

/** A path as a polyline in space and time. */
export class Samples {
  /** The steps of the first and the last sample. The last place holds. */
  readonly first: number;
  readonly last: number;
  readonly points: number[] = [];
  /** Along the polyline to each sample, m. */
  readonly stations: number[] = [];
  /** The most that the path strays from it, and its longest segment, m. */
  readonly sag: number;
  readonly stride: number;
  /** Low x, y, z, then high. */
  readonly box = [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity];

  constructor({ begins, pieces }: TimedPath) {
    const { points, stations, box } = this;
    this.first = Math.floor(begins / STEP + 1e-6);
    this.last = Math.ceil((begins + totalDuration(pieces)) / STEP);
    let [step, time, acceleration, stride] = [this.first, begins, 0, 0];
    pieces.forEach((piece, index) => {
      const edge = toEdge(piece, scratchEdge);
      // A piece may leave out its higher powers.
      for (let i = 1; i < edge.length; i++) edge[i] ||= 0;
      acceleration = Math.max(acceleration, normBound(edge, 2));
      const ends = index === pieces.length - 1 ? this.last : Math.min(this.last, (time + edge[0]) / STEP);
      for (; step <= ends; step++) {
        const t = Math.min(edge[0], step * STEP - time);
        const at = points.length;
        for (let axis = 0; axis < 3; axis++) {
          const x = coordinateAt(edge, 1 + 6 * axis, t);
          points.push(x);
          box[axis] = Math.min(box[axis], x);
          box[3 + axis] = Math.max(box[3 + axis], x);
        }
        const before = Math.max(0, at - 3);
        const gap = gapAt(points, at, points, before);
        stride = Math.max(stride, gap);
        stations.push(at === 0 ? 0 : stations[stations.length - 1] + gap);
      }
      time += edge[0];
    });
    this.sag = (acceleration * STEP * STEP) / 8;
    this.stride = stride;
  }

  get length(): number {
    return this.stations[this.stations.length - 1];
  }

  indexAt(step: number): number {
    return Math.max(0, Math.min(step, this.last) - this.first);
  }

  point(index: number): Vec3 {
    return [this.points[3 * index], this.points[3 * index + 1], this.points[3 * index + 2]];
  }

  stationAt(time: number): number {
    return this.stations[this.indexAt(Math.round(time / STEP))];
  }
}

const gapAt = (a: readonly number[], i: number, b: readonly number[], j: number): number =>
  length3(a[i] - b[j], a[i + 1] - b[j + 1], a[i + 2] - b[j + 2]);

const sampled = new WeakMap<TimedPath, Samples>();

export function samplesOf(path: TimedPath): Samples {
  let samples = sampled.get(path);
  if (!samples) sampled.set(path, (samples = new Samples(path)));
  return samples;
}

function areApart({ box: a }: Samples, { box: b }: Samples, by: number): boolean {
  for (let axis = 0; axis < 3; axis++) if (a[axis] - by > b[3 + axis] || b[axis] - by > a[3 + axis]) return true;
  return false;
}

/** The least distance between two polylines from one step to the next, m. */
function gapWithinStep(a: Samples, b: Samples, step: number): number {
  const [i, j] = [3 * a.indexAt(step), 3 * b.indexAt(step)];
  const [k, l] = [3 * a.indexAt(step + 1), 3 * b.indexAt(step + 1)];
  let [squared, along, moved] = [0, 0, 0];
  for (let axis = 0; axis < 3; axis++) {
    const offset = a.points[i + axis] - b.points[j + axis];
    const change = a.points[k + axis] - b.points[l + axis] - offset;
    squared += offset * offset;
    along += offset * change;
    moved += change * change;
  }
  const share = along < 0 ? Math.min(1, -along / moved) : 0;
  return Math.sqrt(Math.max(0, squared + share * (2 * along + share * moved)));
}

/**
 * The first time, once both have begun, from which two paths are not sure to be `clearance` (m) apart, or Infinity.
 * Two that begin nearer than that may do anything but come nearer still.
 */
export function firstConflict(one: TimedPath, other: TimedPath, clearance: number): number {
  const [a, b] = [samplesOf(one), samplesOf(other)];
  if (areApart(a, b, clearance + a.sag + b.sag)) return Infinity;
  let step = Math.max(a.first, b.first);
  const atFirst = gapAt(a.points, 3 * a.indexAt(step), b.points, 3 * b.indexAt(step));
  const needed = Math.min(clearance + a.sag + b.sag, atFirst - 1e-9);
  for (const last = Math.max(a.last, b.last); step < last;) {
    const spare = gapWithinStep(a, b, step) - needed;
    if (!(spare >= 0)) return step * STEP;
    step += 1 + Math.floor(spare / (a.stride + b.stride + 1e-9));
  }
  return Infinity;
}

/** Roughly the least distance between two paths between two times, m. It is Infinity if that is more than `within`. */
export function nearestApproach(one: TimedPath, other: TimedPath, from: number, to: number, within: number): number {
  const [a, b] = [samplesOf(one), samplesOf(other)];
  if (areApart(a, b, within)) return Infinity;
  let least = within;
  for (let step = Math.round(from / STEP); step * STEP <= to;) {
    const gap = gapAt(a.points, 3 * a.indexAt(step), b.points, 3 * b.indexAt(step));
    least = Math.min(least, gap);
    step += 2 + Math.floor((gap - least) / (a.stride + b.stride + 1e-9));
  }
  return least < within ? least : Infinity;
}
