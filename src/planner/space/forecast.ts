// Where the vehicle fits in space and time. What moves is not in the voxels: it is asked for at (point, time).
import { PREDICTION_TIME, type Mover } from '../../field/mover.js';
import { clamp, growBox, type Box3, type Vec3 } from '../../math/vec3.js';
import type { Limits } from '../../world/level.js';
import { WORK, type Meter } from '../meter.js';
import { hullBox, normBound } from '../trajectory/bezier-bounds.js';
import { coordinateAt, createEdge, pointOn, toEdge, type Edge } from '../trajectory/edge.js';
import { MoverSegment } from './mover-segment.js';
import { EXPOSURE, FORECAST } from './tuning.js';

/** Told of one term of an exposure: `residual`² at `t` seconds into the edge, and the residual's gradient there. */
export type ExposureTerm = (t: number, residual: number, gradient: Float64Array) => void;

/** m */
const NUDGE = 1e-5;
const AT_REST = createEdge();

/** An edge that stays where another ends. */
export function hoverAfter(edge: Edge, duration: number): Edge {
  const hover = createEdge();
  hover[0] = duration;
  [hover[1], hover[7], hover[13]] = pointOn(edge, edge[0]);
  return hover;
}

/** Where the vehicle can get to while movers are predicted. */
export const reachableFrom = (position: Vec3, { velocity }: Limits): Box3 =>
  growBox({ min: position, max: position }, velocity * PREDICTION_TIME);

/** The movers' predicted shapes. Times count from the present tick, s. */
export class Forecast {
  private segments: MoverSegment[] = [];
  /** Used again at each tick. */
  private readonly offsets: Edge[] = [];
  private readonly gradient = new Float64Array(3);

  /** `kept` is the vehicle's radius and margin, m. */
  constructor(
    private readonly kept: number,
    private readonly limits: Limits,
    private readonly rho: number,
    private readonly meter: Meter,
  ) {}

  get isEmpty(): boolean {
    return this.segments.length === 0;
  }

  /** To be told each round what moves, besides what another forecast holds, and where the vehicle can get to meanwhile. */
  update(movers: readonly Mover[], reachable: Box3, including?: Forecast): void {
    const segments: MoverSegment[] = [];
    for (const mover of movers) {
      const until = Math.min(PREDICTION_TIME, mover.until ?? Infinity);
      let begins = 0;
      let edge = AT_REST;
      for (const piece of mover.offset) {
        if (begins >= until) break;
        edge = toEdge(piece, (this.offsets[segments.length] ??= createEdge()));
        // A piece may leave out its higher powers.
        for (let i = 1; i < edge.length; i++) edge[i] ||= 0;
        if (until < PREDICTION_TIME) edge[0] = Math.min(edge[0], until - begins);
        segments.push(new MoverSegment(mover, edge, begins, this.kept, this.limits.velocity));
        begins += piece.duration;
      }
      if (begins > until - 1e-6) continue;
      segments.push(new MoverSegment(mover, hoverAfter(edge, until - begins), begins, this.kept, this.limits.velocity));
    }
    this.segments = segments;
    this.segments = (including?.segments ?? []).concat(this.near(reachable, 0, PREDICTION_TIME));
  }

  /** The segments that may matter in a box between two times. Asking among these alone is quicker. */
  near(box: Box3, from: number, to: number, slack = 0): MoverSegment[] {
    this.meter.add(this.segments.length * WORK.passageTest);
    return this.segments.filter((segment) => segment.mayReach(box, from, to, segment.comfort + slack));
  }

  /** The first time at which edges that follow one another from `begins` lack room, or Infinity. */
  firstContact(edges: readonly Edge[], begins = 0, until = PREDICTION_TIME): number {
    let time = begins;
    for (const edge of edges) {
      if (time >= until || this.isEmpty) break;
      const contact = this.contactAlong(edge, time, until);
      if (contact < Infinity) return contact;
      time += edge[0];
    }
    return Infinity;
  }

  /** The least room at a point between two times, m. A mover that is slower than the `pace` (m/s) may make up the rest in any direction. */
  leastRoomAt([x, y, z]: Vec3, from: number, to: number, pace: number): number {
    let least = Infinity;
    for (const segment of this.segments) {
      const ends = Math.min(to, segment.ends);
      for (let time = Math.max(from, segment.begins); time <= ends; time += FORECAST.lookInterval) {
        this.meter.add(WORK.moverQuery);
        least = Math.min(least, segment.room(x, y, z, time) - Math.max(0, pace - segment.speed) * time);
      }
    }
    return least;
  }

  /** What such edges cost by coming near movers. It is slight within the comfort, and steep where room is lacking. */
  exposure(edges: readonly Edge[], begins = 0): number {
    let [sum, time] = [0, begins];
    for (const edge of edges) {
      if (time >= PREDICTION_TIME || this.isEmpty) break;
      sum += this.exposureAmong(this.near(hullBox(edge), time, time + edge[0]), edge, time);
      time += edge[0];
    }
    return sum;
  }

  /** The samples are fixed in time, so an edge that begins later or lasts longer slides along under them. */
  exposureAmong(segments: readonly MoverSegment[], edge: Edge, begins: number, tell?: ExposureTerm): number {
    if (segments.length === 0) return 0;
    const { steepness, spacing, upright } = EXPOSURE;
    const ownSpeed = normBound(edge, 1) + FORECAST.growthRate;
    let sum = 0;
    let samples = 0;
    for (const segment of segments) {
      const { comfort } = segment;
      // A mover that needs a wider berth is also the likelier to use it.
      const weight = EXPOSURE.weight * (comfort / EXPOSURE.comfort);
      const closing = this.limits.velocity + segment.speed;
      const step = clamp(spacing / closing, EXPOSURE.shortestStep, EXPOSURE.longestStep);
      const samplesPerMetre = 1 / ((ownSpeed + segment.speed) * step);
      const ends = Math.min(begins + edge[0], segment.ends, PREDICTION_TIME);
      for (let k = Math.floor(Math.max(begins, segment.begins) / step) + 1; k * step <= ends; k++, samples++) {
        const time = k * step;
        const x = coordinateAt(edge, 1, time - begins);
        const y = coordinateAt(edge, 7, time - begins);
        const z = coordinateAt(edge, 13, time - begins);
        const room = segment.room(x, y, z, time, upright);
        if (room >= comfort) {
          k += Math.floor((room - comfort) * samplesPerMetre);
          continue;
        }
        // A sample counts for the way that it stands for, so that a fast mover is not cheap for being soon past.
        const fade = Math.min(1, (PREDICTION_TIME - time) / segment.fading);
        const scale = Math.sqrt(fade * weight * this.rho * step * Math.max(closing, EXPOSURE.leastClosing));
        const isLacking = room < EXPOSURE.buffer;
        const residual = scale * (comfort - room + (isLacking ? steepness * (EXPOSURE.buffer - room) : 0));
        sum += residual * residual;
        if (!tell) continue;
        const slope = (-scale * (isLacking ? 1 + steepness : 1)) / NUDGE;
        this.gradient[0] = slope * (segment.room(x + NUDGE, y, z, time, upright) - room);
        this.gradient[1] = slope * (segment.room(x, y + NUDGE, z, time, upright) - room);
        this.gradient[2] = slope * (segment.room(x, y, z + NUDGE, time, upright) - room);
        tell(time - begins, residual, this.gradient);
      }
    }
    this.meter.add(samples * WORK.moverQuery + WORK.limitCheck / 3);
    return sum;
  }

  /** Each step is as long as the room allows, at the greatest speed with which the two can close. */
  private contactAlong(edge: Edge, begins: number, until: number): number {
    const ownSpeed = normBound(edge, 1) + FORECAST.growthRate;
    let first = Infinity;
    let steps = 0;
    for (const segment of this.near(hullBox(edge), begins, begins + edge[0])) {
      const ends = Math.min(begins + edge[0], segment.ends, until, first);
      for (let time = Math.max(begins, segment.begins); time <= ends; steps++) {
        const t = time - begins;
        const room = segment.room(coordinateAt(edge, 1, t), coordinateAt(edge, 7, t), coordinateAt(edge, 13, t), time);
        if (!(room >= FORECAST.leastRoom)) first = time;
        if (first === time || time === ends) break;
        time = Math.min(ends, time + (room + FORECAST.leastRoom) / (ownSpeed + segment.speed));
      }
    }
    this.meter.add(steps * WORK.moverQuery);
    return first;
  }
}
