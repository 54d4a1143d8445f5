// Planning round the others cannot help where somebody has to back out. This settles who does, by routes without times.
import { distance, type Vec3 } from '../../math/vec3.js';
import type { Problem } from '../objective/problem.js';
import type { Broadcast, TimedPath, Way } from '../types.js';
import { washBetween } from './downwash.js';
import { drawsFirst, type Identity, type Neighbours } from './neighbours.js';
import { OwnRoute } from './own-route.js';
import { cornerNear, lengthOf, outline, type Polyline } from './polyline.js';
import { findRefuge, type Body } from './refuge.js';
import { stateOn } from './timed-path.js';
import { RIGHT_OF_WAY } from './tuning.js';

type WithWay = Broadcast & { way: Way };

const insists = ({ way }: Broadcast): boolean => way?.insists === true;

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
  private route: OwnRoute | undefined = undefined;
  /** From the route's end to the goal, m. */
  private beyond = 0;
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
    this.yielding = this.route = undefined;
    this.progress = { left: Infinity, time: now };
  }

  /** For a drone that flies no route, and so neither asks for the way nor makes it. */
  withdraw(): void {
    this.way = this.yielding = this.route = undefined;
  }

  /** Before planning: starts or stops making way, or chooses another refuge. */
  decide(now: number, position: Vec3, neighbours: Neighbours): void {
    const { yielding } = this;
    if (!this.route) return;
    const route = (this.route = yielding ? this.route.from(position) : this.route);
    const isSuperior = (other: Broadcast): other is WithWay => this.isSuperior(other);
    const asks = (other: Broadcast): boolean => isSuperior(other) && this.isAskedBy(other, route, position, now);
    if (!yielding && !(route.hasLane ? neighbours.all : neighbours.those(insists)).some(asks)) return;
    const superiors = neighbours.all.filter(isSuperior);
    if (!yielding) this.chooseRefuge(now, position, neighbours.all, superiors);
    else if (superiors.some((other) => this.isStillToPass(other, route, position))) {
      const hasArrived = distance(position, yielding.refuge) < RIGHT_OF_WAY.arrived;
      if (hasArrived) yielding.inherited = undefined;
      const isStuck = now - this.progress.time > RIGHT_OF_WAY.stuckTime;
      if (isStuck) yielding.failures = [yielding.refuge, ...yielding.failures].slice(0, RIGHT_OF_WAY.remembered);
      if (isStuck || !this.isClear(yielding.refuge, superiors, RIGHT_OF_WAY.keptSlack)) {
        this.chooseRefuge(now, position, neighbours.all, superiors);
      }
    } else [this.yielding, this.progress] = [undefined, { left: Infinity, time: now }];
  }

  /** After planning. `plan` leads to the refuge if there is one. `patience` is how long it may make no headway, s. */
  publish(
    now: number,
    { position, plan, goal }: { position: Vec3; plan: TimedPath | undefined; goal: Vec3 },
    patience: number,
    neighbours: Neighbours,
  ): void {
    const { yielding, problem, self } = this;
    const hasArrived = distance(position, yielding?.refuge ?? goal) < RIGHT_OF_WAY.arrived;
    const line = hasArrived ? [position] : plan && outline(plan, this.spacing, problem.limits.velocity);
    if (yielding) yielding.escape = line ?? yielding.escape;
    else {
      const kept = !line && this.route && this.route.line.length > 1 ? this.route.from(position) : undefined;
      this.route = kept ?? new OwnRoute(line ?? [position], this.spacing, self.radius, problem.space);
      this.beyond = distance(this.route.line[this.route.line.length - 1], goal);
      this.isParked = this.route.line.length === 1;
    }
    const route = this.route as OwnRoute;
    const toGo = lengthOf(route.line) + this.beyond;
    this.noteProgress(now, hasArrived ? undefined : yielding ? lengthOf(yielding.escape) : toGo, patience);
    const leader = yielding ? undefined : this.leaderOf(route, position, neighbours);
    const own = this.isParked ? PARKED + toGo : toGo / problem.limits.velocity;
    const rank = leader ? leader.rank + RIGHT_OF_WAY.following : own;
    this.ranks.push({ time: now, rank });
    while (this.ranks[0].time < now - RIGHT_OF_WAY.rankMemory) this.ranks.shift();
    this.way = {
      rank: yielding?.inherited ?? rank,
      route: route.line,
      arrives: this.beyond < RIGHT_OF_WAY.arrived,
      escape: yielding?.escape,
      insists: !hasArrived && (yielding !== undefined || now < this.insistsUntil),
    };
  }

  /** Whether a drone that stands still on the route can only be waited for. Planning round it would just put that off. */
  awaits(other: Broadcast, position: Vec3): boolean {
    const { route, yielding } = this;
    const corner = cornerNear(yielding?.escape ?? route?.line ?? [], position, this.self.radius + other.radius);
    if (corner < 0) return false;
    if (this.way?.insists && other.way && !this.isSuperior(other)) return true;
    return !yielding && (route as OwnRoute).isNarrow(corner);
  }

  /** `left` is the way still to go, m. Absent: it is there. */
  private noteProgress(now: number, left: number | undefined, patience: number): void {
    const { progress } = this;
    const headway = Math.min(this.self.radius, RIGHT_OF_WAY.headway * this.problem.limits.velocity * patience);
    if (left === undefined || left < progress.left - headway) this.progress = { left: left ?? Infinity, time: now };
    else if (now - progress.time > patience) {
      this.insistsUntil = now + RIGHT_OF_WAY.insistence;
      // A detour that has been accepted is the new measure.
      progress.left = Math.max(progress.left, left - headway);
    }
  }

  /** The drone next ahead in a lane. A file takes its rank from its head, so that a lane changes direction seldom. */
  private leaderOf(route: OwnRoute, position: Vec3, neighbours: Neighbours): Way | undefined {
    let [leader, least]: [Way | undefined, number] = [undefined, Infinity];
    for (const { way, radius } of route.hasLane ? neighbours.all : []) {
      const gap = way && !way.escape ? distance(way.route[0], position) : Infinity;
      if (way && gap < least && route.follows(way.route, this.self.radius + radius)) [leader, least] = [way, gap];
    }
    return leader;
  }

  private isSuperior(other: Broadcast): boolean {
    if (!other.way || other.way.route.length === 1) return false;
    if (this.way?.route.length === 1) return true;
    const { rank } = this.ranks.findLast(({ time }) => time <= other.sent + 1e-6) ?? this.ranks[0];
    return other.way.rank === rank ? drawsFirst(other, this.self) : other.way.rank < rank;
  }

  /** Whether a point lies on the way that another drone is taking now. */
  private isAheadOf(other: WithWay, point: Vec3): boolean {
    const line = other.way.escape ?? other.way.route;
    return this.hinders(point, other, line.slice(1), RIGHT_OF_WAY.keptSlack);
  }

  /** Whether this drone, at a point, would be in the way of another on a line. */
  private hinders(point: Vec3, other: Broadcast, line: Polyline, slack: number): boolean {
    return cornerNear(line, point, this.self.radius + other.radius + slack, washBetween(this.self, other)) >= 0;
  }

  private isAskedBy(other: WithWay, route: OwnRoute, position: Vec3, now: number): boolean {
    const { way } = other;
    const clearance = this.self.radius + other.radius;
    if (!way.escape && route.meetsInLane(way.route, clearance)) return true;
    if (!way.insists || !this.isAheadOf(other, position)) return false;
    // One that merely comes behind gains nothing by it, unless this drone is stuck too.
    const isBehind = !way.escape && cornerNear(route.line.slice(1), way.route[0], clearance + RIGHT_OF_WAY.slack) < 0;
    return !isBehind || this.isParked || now - this.progress.time > RIGHT_OF_WAY.stuckTime;
  }

  /** Whether this drone is in another's way, or would be again if it went on. */
  private isStillToPass(other: WithWay, route: OwnRoute, position: Vec3): boolean {
    const { way } = other;
    const clearance = this.self.radius + other.radius;
    const isDue = (line: Polyline): boolean =>
      (this.isParked && this.hinders(route.line[route.line.length - 1], other, line, 0)) ||
      route.isOpposedBy(line, clearance, way.insists ? 'anywhere' : 'narrows');
    if (way.insists && this.isAheadOf(other, position)) return true;
    return way.escape
      ? isDue(way.escape) || (this.yielding?.wasCornered === true && isDue(way.route))
      : isDue(way.route);
  }

  private chooseRefuge(now: number, position: Vec3, neighbours: readonly Broadcast[], superiors: WithWay[]): void {
    const { inherited, wasCornered = false, failures = [] } = this.yielding ?? {};
    const bodies = neighbours
      .flatMap((other) => this.bodiesOf(other, superiors.includes(other as WithWay), now, position))
      .sort((a, b) => distance(a.position, position) - distance(b.position, position))
      .slice(0, RIGHT_OF_WAY.mostBodies);
    // One failure may only mean that those behind were slow to move.
    const hasFailed = (point: Vec3): boolean =>
      failures.filter((failure) => distance(failure, point) < 2 * this.self.radius).length > 1;
    const isRefuge = (point: Vec3, way: () => Polyline): boolean =>
      this.isClear(point, superiors, RIGHT_OF_WAY.slack) && !hasFailed(point) && !this.isShutIn(way(), superiors);
    const found = findRefuge(this.problem, position, bodies, isRefuge);
    const escape = found?.route ?? [position];
    // A drone behind that goes first may be about to back out too, so it is given a moment.
    const isCornered =
      !found || found.cost >= (failures.length > 0 ? RIGHT_OF_WAY.superiorToll : RIGHT_OF_WAY.oncomingToll);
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

  /** Whether an escape ends in a lane, behind the place at which another drone is going to stay. */
  private isShutIn(escape: Polyline, superiors: readonly WithWay[]): boolean {
    const { self, problem } = this;
    const passesGoal = superiors.some(
      ({ way: { arrives, route }, radius }) =>
        arrives && cornerNear(escape, route[route.length - 1], self.radius + radius) >= 0,
    );
    if (!passesGoal || escape.length === 1) return false;
    // By its last chord, since the last step alone may go across the lane.
    const end = escape[escape.length - 1];
    const before = escape.findLast((point) => distance(point, end) > 2 * self.radius) ?? escape[0];
    return new OwnRoute([before, end], this.spacing, self.radius, problem.space).isNarrow(1);
  }

  /** Where another drone will be in the way: at the place where it waits, and where it is if it comes towards this one. */
  private bodiesOf(other: Broadcast, isSuperior: boolean, now: number, position: Vec3): Body[] {
    const { way } = other;
    const here = stateOn(other.claim, now).position;
    const clearance = this.self.radius + other.radius;
    const { toll: slight, superiorToll, oncomingToll } = RIGHT_OF_WAY;
    const isOncoming =
      isSuperior && (this.isParked || this.route?.isOpposedBy((way as Way).route, clearance, 'anywhere'));
    const toll = !way ? Infinity : isOncoming ? oncomingToll : isSuperior ? superiorToll : slight;
    const isComing = isSuperior && this.isAheadOf(other as WithWay, position);
    const places = way?.escape ? [way.escape[way.escape.length - 1], ...(isComing ? [here] : [])] : [here];
    return places.map((place) => ({ position: place, clearance, toll }));
  }

  /** Whether a point is off the others' ways. A cornered drone ignores their escapes, which have to avoid its own. */
  private isClear(point: Vec3, superiors: readonly WithWay[], slack: number): boolean {
    const heedsEscapes = this.yielding?.inherited === undefined;
    return !superiors.some((other) =>
      [other.way.route, (heedsEscapes && other.way.escape) || []].some((line) =>
        this.hinders(point, other, line, slack),
      ),
    );
  }
}
