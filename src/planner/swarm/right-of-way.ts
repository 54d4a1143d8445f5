// Planning round the others cannot help where somebody has to back out. This settles who does, by routes without times.
import { addScaled, boxContains, cross, distance, normalize, type Vec3 } from '../../math/vec3.js';
import type { Problem } from '../space/problem.js';
import type { Broadcast, TimedPath, Way } from '../types.js';
import { drawsFirst, type Identity } from './neighbours.js';
import { cornerNear, cornersOpposed, directionAt, lengthOf, outline, type Polyline } from './polyline.js';
import { findRefuge } from './refuge.js';
import { samplesOf, stateOn } from './timed-path.js';
import { RIGHT_OF_WAY } from './tuning.js';

type WithWay = Broadcast & { way: Way };

/** The rank of a drone that is at its goal, or has left it only to make way: after all that are on their way. */
const PARKED = 1e6;

/** While a drone makes way. */
interface Yielding {
  refuge: Vec3;
  escape: Polyline;
  /** Refuges that it got no nearer to, the latest first. */
  failures: Vec3[];
  /** The rank that it has taken over, if its only way out leads through a drone that goes first. */
  inherited: number | undefined;
  /** Once it has, it also waits for the drones that it drove back. */
  wasCornered: boolean;
}

/**
 * The drone with the least time to go has the right of way, which it keeps by using it. One that is held up insists.
 * Those of later rank on its route then move to a refuge, insisting in their turn, and wait there until it has passed.
 */
export class RightOfWay {
  way: Way | undefined = undefined;
  private yielding: Yielding | undefined = undefined;
  private route: Polyline = [];
  /** From the route's end to the goal, m. */
  private beyond = 0;
  /** For each of its corners, once asked: whether there is no room to pass. */
  private narrows: boolean[] | undefined = undefined;
  private isParked = false;
  /** The least way that has been left to the goal or the refuge (m), and when it last shrank (s). */
  private progress = { left: Infinity, time: 0 };
  private insistsUntil = -Infinity;
  /** Its own ranks of late. A neighbour's is compared with one of the same age, so that both come to the same result. */
  private readonly ranks: { time: number; rank: number }[] = [];
  private readonly spacing: number;

  constructor(
    private readonly self: Identity,
    private readonly problem: Pick<Problem, 'space' | 'meter' | 'limits'>,
  ) {
    this.spacing = Math.max(1.5 * self.radius, RIGHT_OF_WAY.spacingTime * problem.limits.velocity);
  }

  /** Where the drone is to go in place of its goal. */
  get refuge(): Vec3 | undefined {
    return this.yielding?.refuge;
  }

  /** For a new goal. */
  begin(now: number): void {
    this.yielding = undefined;
    this.isParked = false;
    this.route = [];
    this.progress = { left: Infinity, time: now };
  }

  /** Before planning: starts or stops making way, or chooses another refuge. */
  decide(now: number, position: Vec3, neighbours: readonly Broadcast[]): void {
    if (this.route.length === 0) return;
    const superiors = neighbours.filter((other): other is WithWay => this.isSuperior(other));
    const isAsked = superiors.some(
      (other) => (other.way.insists && this.isAheadOf(other, position)) || (!this.yielding && this.meetsInLane(other)),
    );
    if (this.yielding) this.route = this.routeBack(position);
    if (!isAsked && !(this.yielding && superiors.some((other) => this.isStillToPass(other, position)))) {
      if (this.yielding) [this.yielding, this.progress] = [undefined, { left: Infinity, time: now }];
      return;
    }
    const { yielding } = this;
    if (!yielding) return this.chooseRefuge(now, position, neighbours, superiors);
    const hasArrived = distance(position, yielding.refuge) < RIGHT_OF_WAY.arrived;
    if (hasArrived) yielding.inherited = undefined;
    const isStuck = !hasArrived && now - this.progress.time > RIGHT_OF_WAY.stuckTime;
    if (isStuck) yielding.failures = [yielding.refuge, ...yielding.failures].slice(0, RIGHT_OF_WAY.remembered);
    if (isStuck || !this.isClear(yielding.refuge, superiors, RIGHT_OF_WAY.keptSlack)) {
      this.chooseRefuge(now, position, neighbours, superiors);
    }
  }

  /** After planning. `plan` leads to the refuge if there is one. `patience` (s) is how long a drone may make no headway. */
  publish(now: number, position: Vec3, plan: TimedPath | undefined, goal: Vec3, patience: number): void {
    const { yielding, problem } = this;
    const line = plan && outline(samplesOf(plan), this.spacing);
    const hasArrived = distance(position, yielding?.refuge ?? goal) < RIGHT_OF_WAY.arrived;
    if (yielding) yielding.escape = line ?? (hasArrived ? [position] : yielding.escape);
    else {
      this.route = hasArrived ? [position] : (line ?? (this.route.length <= 1 ? [position] : this.routeBack(position)));
      this.beyond = distance(this.route[this.route.length - 1], goal);
      this.isParked = hasArrived || this.route.length === 1;
      this.narrows = undefined;
    }
    const toGo = lengthOf(this.route) + this.beyond;
    const left = yielding ? lengthOf(yielding.escape) : toGo;
    const headway = Math.min(this.self.radius, RIGHT_OF_WAY.headway * problem.limits.velocity * patience);
    if (hasArrived || left < this.progress.left - headway) this.progress = { left, time: now };
    else if (now - this.progress.time > patience) {
      this.insistsUntil = now + RIGHT_OF_WAY.insistence;
      // A detour that has been accepted is the new measure.
      this.progress.left = Math.max(this.progress.left, left - headway);
    }
    const rank = this.isParked ? PARKED + (hasArrived && !yielding ? 0 : toGo) : toGo / problem.limits.velocity;
    this.ranks.push({ time: now, rank });
    while (this.ranks[0].time < now - RIGHT_OF_WAY.rankMemory) this.ranks.shift();
    this.way = {
      rank: yielding?.inherited ?? rank,
      route: this.route,
      escape: yielding?.escape,
      insists: !hasArrived && (yielding !== undefined || now < this.insistsUntil),
    };
  }

  private chooseRefuge(now: number, position: Vec3, neighbours: readonly Broadcast[], superiors: WithWay[]): void {
    const { inherited, wasCornered = false, failures = [] } = this.yielding ?? {};
    const bodies = neighbours
      .flatMap((other) => {
        const isSuperior = superiors.includes(other as WithWay);
        const toll = !other.way ? Infinity : isSuperior ? RIGHT_OF_WAY.superiorToll : RIGHT_OF_WAY.toll;
        const [here, refuge] = [stateOn(other.claim, now).position, other.way?.escape?.at(-1)];
        const places = !refuge ? [here] : isSuperior ? [here, refuge] : [refuge];
        return places.map((place) => ({ position: place, clearance: this.self.radius + other.radius, toll }));
      })
      .sort((a, b) => distance(a.position, position) - distance(b.position, position))
      .slice(0, RIGHT_OF_WAY.mostBodies);
    // One failure may only mean that those behind were slow to move.
    const hasFailed = (point: Vec3): boolean =>
      failures.filter((failure) => distance(failure, point) < 2 * this.self.radius).length > 1;
    const isRefuge = (point: Vec3): boolean => this.isClear(point, superiors, RIGHT_OF_WAY.slack) && !hasFailed(point);
    const found = findRefuge(this.problem, position, bodies, isRefuge);
    const escape = found?.route ?? [position];
    const isCornered = !found || found.cost >= RIGHT_OF_WAY.superiorToll;
    const first = Math.min(...superiors.map(({ way }) => way.rank)) - RIGHT_OF_WAY.precedence;
    this.yielding = {
      refuge: escape[escape.length - 1],
      escape,
      failures,
      inherited: inherited ?? (isCornered ? first : undefined),
      wasCornered: wasCornered || isCornered,
    };
    this.progress = { left: Infinity, time: now };
  }

  /** Whether a point is off the others' ways. A cornered drone ignores their escapes, which have to avoid its own. */
  private isClear(point: Vec3, superiors: readonly WithWay[], slack: number): boolean {
    const heedsEscapes = this.yielding?.inherited === undefined;
    return superiors.every(({ way: { route, escape }, radius }) => {
      const reach = this.self.radius + radius + slack;
      return cornerNear(route, point, reach) < 0 && !(escape && heedsEscapes && cornerNear(escape, point, reach) >= 0);
    });
  }

  private isSuperior(other: Broadcast): boolean {
    if (!other.way || other.way.route.length === 1) return false;
    if (this.way?.route.length === 1) return true;
    const { rank } = this.ranks.findLast(({ time }) => time <= other.sent + 1e-6) ?? this.ranks[0];
    return other.way.rank === rank ? drawsFirst(other, this.self) : other.way.rank < rank;
  }

  /** Whether a point lies on the way that another drone is taking now. */
  private isAheadOf({ way, radius }: WithWay, point: Vec3): boolean {
    const line = way.escape ?? way.route;
    return line.length > 1 && cornerNear(line.slice(1), point, this.self.radius + radius + RIGHT_OF_WAY.keptSlack) >= 0;
  }

  /** Whether this drone would get in another's way again by going on. */
  private isStillToPass(other: WithWay, position: Vec3): boolean {
    const { route } = this;
    const { way } = other;
    const clearance = this.self.radius + other.radius;
    const isDue = (line: Polyline): boolean =>
      (this.isParked && cornerNear(line, route[route.length - 1], clearance) >= 0) ||
      cornersOpposed(route, line, clearance).some((corner) => way.insists || this.isNarrow(corner, clearance));
    if (!way.escape) return isDue(way.route);
    return (
      this.isAheadOf(other, position) || isDue(way.escape) || (this.yielding?.wasCornered === true && isDue(way.route))
    );
  }

  /** Whether the two would meet head-on in a lane, if both went on at one speed. */
  private meetsInLane({ way, radius }: WithWay): boolean {
    const { route, spacing } = this;
    const clearance = this.self.radius + radius;
    const narrows = (this.narrows ??= route.map((_, corner) => this.isNarrow(corner, 2 * this.self.radius)));
    const fewest = (RIGHT_OF_WAY.lane * clearance) / spacing;
    if (way.escape || narrows.filter(Boolean).length < fewest) return false;
    const lane = cornersOpposed(route, way.route, clearance).filter((corner) => narrows[corner]);
    if (lane.length < fewest) return false;
    const lateness = (corner: number): number =>
      lengthOf(route.slice(0, corner + 1)) -
      lengthOf(way.route.slice(0, cornerNear(way.route, route[corner], clearance) + 1));
    return lateness(lane[0]) < clearance && lateness(lane[lane.length - 1]) > -clearance;
  }

  /** Whether there is no room for a second drone beside a corner of the route. */
  private isNarrow(corner: number, clearance: number): boolean {
    const { space } = this.problem;
    const point = this.route[corner];
    const ahead = directionAt(this.route, corner);
    const left = normalize(cross(Math.abs(ahead[2]) < 0.9 ? [0, 0, 1] : [1, 0, 0], ahead));
    return [left, cross(ahead, left)].every((side) =>
      [-clearance, clearance].every((offset) => {
        const beside = addScaled(point, side, offset);
        return !boxContains(space.bounds, beside) || !space.isSegmentFree(point, beside);
      }),
    );
  }

  /** The route from a place that the drone has been moved to: back the way that it came, without loops. */
  private routeBack(position: Vec3): Polyline {
    const { route, spacing } = this;
    const joins = route.findLastIndex(
      (point) => distance(point, position) < 2 * spacing && this.problem.space.isSegmentFree(position, point),
    );
    return [position, ...route.slice(Math.max(0, joins))];
  }
}
