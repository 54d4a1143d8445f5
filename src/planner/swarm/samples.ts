// Paths as polylines in space and time, and how near two of them come.
import { totalDuration, type Piece } from '../../math/trajectory.js';
import { length3, sub, type Vec3 } from '../../math/vec3.js';
import { normBound } from '../trajectory/bezier-bounds.js';
import { coordinateAt, createEdge, toEdge } from '../trajectory/edge.js';
import type { Broadcast, TimedPath } from '../types.js';
import { washGapAlong, type Wash } from './downwash.js';
import { RADIO } from './tuning.js';

/** Every path is sampled at the same times, the multiples of this, s. */
export const STEP = RADIO.interval;
/** Numbers for each sample: x, y, z, and the way along the polyline. */
const SIZE = 4;

const scratchEdge = createEdge();

/** For a quick look at who is near, time is cut into slots of so many steps, and so many seconds. */
const SLOT_STEPS = 50;
export const SLOT = SLOT_STEPS * STEP;
export const slotAt = (time: number): number => Math.floor(time / SLOT);

export class PathSamples {
  /** The steps of the first and the last sample. The last place holds. */
  readonly first: number;
  readonly last: number;
  readonly values: Float64Array;
  /** The most that the path strays from the polyline, and the longest segment, m. */
  readonly sag: number;
  readonly stride: number;
  /** For each slot from the first, a box round the polyline: low x, y, z, then high. The last is round its end alone. */
  readonly firstSlot: number;
  readonly boxes: number[] = [];

  constructor({ begins, pieces }: TimedPath) {
    const first = (this.first = Math.floor(begins / STEP + 1e-6));
    const last = (this.last = Math.max(first, Math.ceil((begins + totalDuration(pieces)) / STEP)));
    const values = (this.values = new Float64Array(SIZE * (last - first + 1)));
    let step = first;
    let time = begins;
    let acceleration = 0;
    let stride = 0;
    for (let index = 0; index < pieces.length; index++) {
      const edge = toEdge(pieces[index], scratchEdge);
      // A piece may leave out its higher powers.
      for (let i = 1; i < edge.length; i++) edge[i] ||= 0;
      acceleration = Math.max(acceleration, normBound(edge, 2));
      for (
        const ends = index === pieces.length - 1 ? last : Math.min(last, (time + edge[0]) / STEP);
        step <= ends;
        step++
      ) {
        const t = Math.min(edge[0], step * STEP - time);
        const at = SIZE * (step - first);
        for (let axis = 0; axis < 3; axis++) values[at + axis] = coordinateAt(edge, 1 + 6 * axis, t);
        if (at === 0) continue;
        const gap = gapAt(values, at, values, at - SIZE);
        if (gap > stride) stride = gap;
        values[at + 3] = values[at - 1] + gap;
      }
      time += edge[0];
    }
    this.sag = (acceleration * STEP * STEP) / 8;
    this.stride = stride;
    this.firstSlot = Math.floor(first / SLOT_STEPS);
    for (let from = this.firstSlot * SLOT_STEPS; from < last + SLOT_STEPS; from += SLOT_STEPS) this.addBox(from);
  }

  /** m */
  get length(): number {
    return this.station(this.last);
  }

  /** Where a step's numbers begin. */
  offsetOf(step: number): number {
    return step <= this.first ? 0 : SIZE * ((step < this.last ? step : this.last) - this.first);
  }

  point(step: number): Vec3 {
    const at = this.offsetOf(step);
    return [this.values[at], this.values[at + 1], this.values[at + 2]];
  }

  /** The way along the polyline to a step, m. */
  station(step: number): number {
    return this.values[this.offsetOf(step) + 3];
  }

  private addBox(from: number): void {
    const { values, boxes } = this;
    const [box, end] = [boxes.length, this.offsetOf(from + SLOT_STEPS)];
    boxes.push(Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity);
    for (let at = this.offsetOf(from); at <= end; at += SIZE) {
      for (let axis = 0; axis < 3; axis++) {
        if (values[at + axis] < boxes[box + axis]) boxes[box + axis] = values[at + axis];
        if (values[at + axis] > boxes[box + 3 + axis]) boxes[box + 3 + axis] = values[at + axis];
      }
    }
  }
}

export const stepAt = (time: number): number => Math.round(time / STEP);

const gapAt = (a: Float64Array, i: number, b: Float64Array, j: number): number =>
  length3(a[i] - b[j], a[i + 1] - b[j + 1], a[i + 2] - b[j + 2]);

/** A path that keeps its samples, which every drone that hears of it needs. It serves as a claim or a proposal too. */
export class SampledPath implements TimedPath {
  /** When it was proposed, s. */
  made = -Infinity;
  #samples: PathSamples | undefined = undefined;

  constructor(
    readonly begins: number,
    readonly pieces: readonly Piece[],
    readonly brakes?: number,
  ) {}

  get samples(): PathSamples {
    return (this.#samples ??= new PathSamples(this));
  }
}

const foreign = new WeakMap<TimedPath, PathSamples>();

export function samplesOf(path: TimedPath): PathSamples {
  if (path instanceof SampledPath) return path.samples;
  let samples = foreign.get(path);
  if (!samples) foreign.set(path, (samples = new PathSamples(path)));
  return samples;
}

const washGapWithin = (a: PathSamples, b: PathSamples, from: number, to: number, radius: number, wash: Wash): number =>
  washGapAlong(sub(a.point(from), b.point(from)), sub(a.point(to), b.point(to)), radius, wash);

/** The least distance between two polylines from one step to the next, m. */
function gapWithinStep(a: PathSamples, b: PathSamples, step: number): number {
  const i = a.offsetOf(step);
  const j = b.offsetOf(step);
  const k = a.offsetOf(step + 1);
  const l = b.offsetOf(step + 1);
  let squared = 0;
  let along = 0;
  let moved = 0;
  for (let axis = 0; axis < 3; axis++) {
    const offset = a.values[i + axis] - b.values[j + axis];
    const change = a.values[k + axis] - b.values[l + axis] - offset;
    squared += offset * offset;
    along += offset * change;
    moved += change * change;
  }
  const share = along < 0 ? Math.min(1, -along / moved) : 0;
  return Math.sqrt(Math.max(0, squared + share * (2 * along + share * moved)));
}

/**
 * The first time, once both have begun, from which two paths are not sure to be `clearance` (m) apart and out of each
 * other's downwash, or Infinity. Two that begin nearer than that may do anything but come nearer still.
 */
export function firstConflict(
  a: PathSamples,
  b: PathSamples,
  clearance: number,
  until = Infinity,
  wash?: Wash,
): number {
  const wanted = clearance + a.sag + b.sag;
  const last = Math.min(Math.max(a.last, b.last), until / STEP);
  const stepsPerMetre = 1 / (a.stride + b.stride + 1e-9);
  let needed = NaN;
  for (let step = Math.max(a.first, b.first); step < last;) {
    let gap = gapAt(a.values, a.offsetOf(step), b.values, b.offsetOf(step));
    if (wash) gap = Math.min(gap, clearance + washGapWithin(a, b, step, step, wanted, wash));
    if (Number.isNaN(needed)) needed = Math.min(wanted, gap - 1e-9);
    const sure = Math.floor((gap - needed) * stepsPerMetre);
    if (!(sure >= 1)) {
      const washed = wash ? clearance + washGapWithin(a, b, step, step + 1, wanted, wash) : Infinity;
      if (!(Math.min(gapWithinStep(a, b, step), washed) >= needed)) return step * STEP;
    }
    step += Math.max(1, sure);
  }
  return Infinity;
}

/** Roughly the least distance between two paths between two times, m. It is Infinity if that is more than `within`. */
export function leastGap(a: PathSamples, b: PathSamples, from: number, to: number, within: number): number {
  const stepsPerMetre = 1 / (a.stride + b.stride + 1e-9);
  let least = within;
  for (let step = stepAt(from), last = stepAt(to); step <= last;) {
    const gap = gapAt(a.values, a.offsetOf(step), b.values, b.offsetOf(step));
    if (gap < least) least = gap;
    step += 4 + Math.floor((gap - least) * stepsPerMetre);
  }
  return least < within ? least : Infinity;
}

/** The message of a drone that takes no notice of others, or has crashed: it flies these pieces from `sent` on. */
export const plainBroadcast = (from: number, sent: number, radius: number, pieces: readonly Piece[]): Broadcast => ({
  from,
  sent,
  radius,
  claim: new SampledPath(sent, pieces),
});
