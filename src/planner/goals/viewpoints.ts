// A sensor that is fixed to the body cannot be turned up or down. What is too steep to see from here is in view from
// further off, so a drone that is held up by it flies away, as it would to any goal, and looks again from there.
import { atan2, cos, sin } from '../../math/portable.js';
import { Random } from '../../math/random.js';
import type { Piece } from '../../math/trajectory.js';
import {
  addScaled,
  boxContains,
  clamp,
  distance,
  dot,
  growBox,
  length3,
  normalize,
  sub,
  type Vec3,
} from '../../math/vec3.js';
import type { Goal } from '../../world/level.js';
import type { FreeSpace } from '../space/free-space.js';
import type { PlannerContext, ReplanRequest, ReplanResult } from '../types.js';
import { unseenToWatch } from './gaze.js';
import { VIEWPOINT } from './tuning.js';

/** The flight to a viewpoint. */
interface Excursion {
  /** The goal of each leg that is left: back along the way flown, and then off. */
  legs: Goal[][];
  /** The real goal, and the place on the way to it that could not be seen. */
  serves: Vec3;
  unseen: Vec3;
  /** When it ends, s. */
  until: number;
  /** Once the drone is at a leg's end: until when it stays to look at where it will go next, s. */
  looksUntil?: number;
}

/** A rule for goals: it puts a place to look from before them. */
export class Viewpoints {
  private readonly random: Random;
  private excursion: Excursion | undefined;
  /** For how long the drone has stood for lack of sight, s. */
  private held = 0;
  /** Where it last stood for too long. */
  private heldAt: Vec3 | undefined;
  private readonly trail: Vec3[] = [];

  constructor(
    private readonly context: PlannerContext,
    private readonly space: FreeSpace,
    private readonly committer: { readonly isBackingOff: boolean; backOff(length: number): Vec3 | undefined },
  ) {
    this.random = new Random(context.seed, 'viewpoints');
  }

  /** Before a tick: the goals to fly to. */
  goalsFor(time: number, position: Vec3, goals: readonly Goal[]): readonly Goal[] {
    this.followExcursion(time, position, goals);
    if (this.excursion?.legs.length !== 2) this.remember(position);
    return this.excursion?.legs[0] ?? goals;
  }

  /** After it: notes whether the drone is held up, and returns the answer as it stands for the real goals. */
  review({ time, period, state }: ReplanRequest, goals: readonly Goal[], result: ReplanResult): ReplanResult {
    const { excursion } = this;
    const isHeld = goals.length > 0 && result.status === 'holding' && result.waiting === 'looking';
    this.held = isHeld ? this.held + period : 0;
    if (excursion && result.status === 'no-path') {
      this.excursion = undefined;
      return { ...result, status: 'holding', waiting: 'searching' };
    }
    if (excursion?.looksUntil !== undefined)
      return { ...result, lookAt: excursion.legs.at(1)?.[0].position ?? excursion.unseen, waiting: 'looking' };
    if (!excursion && result.lookAt && this.held >= VIEWPOINT.patience.steep)
      this.seekSight({ time, period, state, goals }, result.lookAt, result.plan ?? []);
    return result;
  }

  /** For a drone that is held up on its way to `unseen`. */
  private seekSight({ time, state, goals }: ReplanRequest, unseen: Vec3, plan: readonly Piece[]): void {
    const { position } = state;
    const way = sub(unseen, position);
    const elevation = atan2(way[2], length3(way[0], way[1], 0));
    const isSteep = Math.abs(elevation) > VIEWPOINT.slopeShare * this.angleTowards(way);
    const mayTurningHelp = !isSteep && unseenToWatch(plan, state, this.context) !== undefined;
    if (mayTurningHelp && this.held < VIEWPOINT.patience.level) return;
    const isFirst = !this.heldAt || distance(this.heldAt, position) > VIEWPOINT.samePlace;
    [this.heldAt, this.held] = [position, 0];
    // Setting off again tilts the sensor down at the place, which is often enough.
    const mayTiltingHelp = isFirst && (!isSteep || (elevation < 0 && -elevation < VIEWPOINT.tilt));
    // It stands at the edge of what it has seen, from where only the way back is known to be free.
    const backedTo = this.committer.backOff(VIEWPOINT.back);
    if (backedTo && mayTiltingHelp) return;
    const back = backedTo ?? this.stepBack(position);
    const legs = [back, this.viewpointFor(back, way, isSteep)].map((at) => [
      { position: at, passRadius: VIEWPOINT.arrival },
    ]);
    this.excursion = { legs, serves: goals[0].position, unseen, until: time + VIEWPOINT.longest };
  }

  /** Ends a leg that is flown or cannot be, and the whole excursion once it is of no more use. */
  private followExcursion(time: number, position: Vec3, goals: readonly Goal[]): void {
    const { excursion } = this;
    if (!excursion || (goals.length > 0 && this.committer.isBackingOff)) return;
    const hasArrived = distance(position, excursion.legs[0][0].position) < VIEWPOINT.arrival;
    if (hasArrived) excursion.looksUntil ??= time + VIEWPOINT.look;
    if (time > (excursion.looksUntil ?? Infinity) || this.held > VIEWPOINT.patience.level)
      [excursion.legs, excursion.looksUntil, this.held] = [excursion.legs.slice(1), undefined, 0];
    const isNeeded = goals.length > 0 && distance(goals[0].position, excursion.serves) < VIEWPOINT.nearest;
    if (excursion.legs.length === 0 || !isNeeded || time > excursion.until) this.excursion = undefined;
  }

  private remember(position: Vec3): void {
    const { trail } = this;
    if (trail.length === 0 || distance(trail[trail.length - 1], position) > VIEWPOINT.step) trail.push(position);
    if (trail.length > VIEWPOINT.remembered) trail.shift();
  }

  /** A place on the way flown. What lies after it is forgotten, so that a second try goes further back. */
  private stepBack(from: Vec3): Vec3 {
    const { trail } = this;
    while (trail.length > 1 && distance(trail[trail.length - 1], from) < VIEWPOINT.back) trail.pop();
    return trail[trail.length - 1];
  }

  /** How far the sensor sees to the side of the level on which a way lies, rad. */
  private angleTowards(way: Vec3): number {
    const { above, below } = this.context.narrowView!;
    return clamp(way[2] > 0 ? above : below, 0.01, 1.5);
  }

  /** The end of the longest free line, by preference back from the way, that gains as much height as can be seen along. */
  private viewpointFor(from: Vec3, way: Vec3, isSteep: boolean): Vec3 {
    const { bounds, radius, margin } = this.context;
    const { field } = this.space;
    const angle = this.angleTowards(way);
    const reach = clamp((VIEWPOINT.rise * cos(angle)) / sin(angle), VIEWPOINT.nearest, VIEWPOINT.furthest);
    const slope = isSteep ? Math.sign(way[2]) * VIEWPOINT.climbShare * angle : 0;
    const inside = growBox(bounds, -margin);
    const least = Math.min(field.distance(...from), radius + margin + VIEWPOINT.room) - 1e-3;
    const isFree = (point: Vec3): boolean => boxContains(inside, point) && field.distance(...point) >= least;
    // A viewpoint that did not help is not chosen again.
    const first = this.random.between(0, 2 * Math.PI);
    let [best, most] = [from, 0];
    for (let i = 0; i < VIEWPOINT.directions; i++) {
      const bearing = first + (2 * Math.PI * i) / VIEWPOINT.directions;
      const direction = normalize([cos(bearing), sin(bearing), slope]);
      let length = 0;
      while (length < reach && isFree(addScaled(from, direction, length + VIEWPOINT.step))) length += VIEWPOINT.step;
      const score = length * (this.random.between(2, 3) - dot(direction, normalize(way)));
      if (score > most) [best, most] = [addScaled(from, direction, length), score];
    }
    return best;
  }
}
