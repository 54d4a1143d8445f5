import { addScaled, boxContains, cross, distance, dot, leftOf, type Vec3 } from '../../math/vec3.js';
import type { FreeSpace } from '../space/free-space.js';
import { cornerNear, cornersOpposed, directionAt, lengthOf, type Polyline } from './polyline.js';
import { RIGHT_OF_WAY } from './tuning.js';

/** The next stretch of a drone's way to its goal, and where it clashes with another's. Clearances are in m. */
export class OwnRoute {
  /** For each corner, once asked: whether there is no room beside it for a second drone. */
  private readonly narrows: (boolean | undefined)[] = [];
  private laneLength: number | undefined = undefined;

  /** The corners are about `spacing` (m) apart. */
  constructor(
    readonly line: Polyline,
    private readonly spacing: number,
    private readonly radius: number,
    private readonly space: FreeSpace,
  ) {}

  /** Whether enough of it is narrow for a lane: a stretch in which two drones cannot pass, and timing alone will not do. */
  get hasLane(): boolean {
    this.laneLength ??= this.line.filter((_, corner) => this.isNarrow(corner)).length * this.spacing;
    return this.laneLength >= RIGHT_OF_WAY.lane * 2 * this.radius;
  }

  /** The route from a place that the drone has been moved to: back the way that it came, without loops. */
  from(position: Vec3): OwnRoute {
    const { line, spacing, space } = this;
    if (distance(line[0], position) === 0) return this;
    const joins = line.findLastIndex(
      (point) => distance(point, position) < 2 * spacing && space.isSegmentFree(position, point),
    );
    return new OwnRoute([position, ...line.slice(Math.max(0, joins))], spacing, this.radius, space);
  }

  /** Whether another line runs against it, anywhere or only where it is narrow. */
  isOpposedBy(other: Polyline, clearance: number, where: 'anywhere' | 'narrows'): boolean {
    return cornersOpposed(this.line, other, clearance).some((corner) => where === 'anywhere' || this.isNarrow(corner));
  }

  /** Whether two drones would meet head-on in a lane, if both went on at one speed. */
  meetsInLane(other: Polyline, clearance: number): boolean {
    const { line } = this;
    const lane = this.hasLane ? cornersOpposed(line, other, clearance).filter((corner) => this.isNarrow(corner)) : [];
    if (lane.length * this.spacing < RIGHT_OF_WAY.lane * clearance) return false;
    const lateness = (corner: number): number =>
      lengthOf(line.slice(0, corner + 1)) - lengthOf(other.slice(0, cornerNear(other, line[corner], clearance) + 1));
    return lateness(lane[0]) < clearance && lateness(lane[lane.length - 1]) > -clearance;
  }

  /** Whether another drone's route begins on this one, further on, and goes the same way into a lane. */
  follows(other: Polyline, clearance: number): boolean {
    const { line } = this;
    const joins = other.length > 1 && this.hasLane ? cornerNear(line, other[0], clearance) : -1;
    if (joins < 1 || cornerNear(other.slice(1), line[0], clearance) >= 0) return false;
    return line.some((point, corner) => {
      const met = corner >= joins && this.isNarrow(corner) ? cornerNear(other, point, clearance) : -1;
      return met >= 0 && dot(directionAt(line, corner), directionAt(other, met)) > 0.5;
    });
  }

  /** Whether there is no room for a second drone beside a corner. */
  isNarrow(corner: number): boolean {
    const { line, space } = this;
    const known = this.narrows[corner];
    if (known !== undefined) return known;
    const point = line[corner];
    const width = 2 * this.radius;
    if (space.room(...point) > width && boxContains(space.bounds, addScaled(point, [0, 0, 1], width))) {
      return (this.narrows[corner] = false);
    }
    const ahead = directionAt(line, corner);
    const left = leftOf(ahead);
    const isBlocked = (beside: Vec3): boolean =>
      !boxContains(space.bounds, beside) || !space.isSegmentFree(point, beside);
    return (this.narrows[corner] = [left, cross(ahead, left)].every(
      (side) => isBlocked(addScaled(point, side, width)) && isBlocked(addScaled(point, side, -width)),
    ));
  }
}
