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
import type { SafetyPolicy } from '../safety/policy.js';
import type { PlannerContext, Replanner, ReplanRequest, ReplanResult, TreeView } from '../types.js';
import { unseenToWatch } from './gaze.js';
import { VANTAGE } from './tuning.js';

/** The flight to a vantage point. */
interface Detour {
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

export class VantageSeeker implements Replanner {
  private readonly random: Random;
  private detour: Detour | undefined;
  /** For how long the drone has stood for lack of sight, s. */
  private held = 0;
  /** Where it last stood for too long. */
  private heldAt: Vec3 | undefined;
  private readonly trail: Vec3[] = [];

  constructor(
    private readonly planner: Required<Replanner>,
    private readonly context: PlannerContext,
    private readonly view: NonNullable<PlannerContext['narrowView']>,
    /** Absent in a swarm, where every move must first be claimed. */
    private readonly safety?: Pick<SafetyPolicy, 'backOff' | 'isBackingOff'>,
  ) {
    this.random = new Random(context.seed, 'vantage');
  }

  treeView(): TreeView {
    return this.planner.treeView();
  }

  replan(request: ReplanRequest): ReplanResult {
    const { period, state } = request;
    this.followDetour(request);
    const { detour } = this;
    if (detour?.legs.length !== 2) this.remember(state.position);
    const result = this.planner.replan(detour ? { ...request, goals: detour.legs[0] } : request);
    this.held = result.status === 'holding' && result.waiting === 'looking' ? this.held + period : 0;
    if (detour && result.status === 'no-path') {
      this.detour = undefined;
      return { ...result, status: 'holding', waiting: 'searching' };
    }
    if (detour?.looksUntil !== undefined)
      return { ...result, lookAt: detour.legs.at(1)?.[0].position ?? detour.unseen, waiting: 'looking' };
    if (!detour && result.lookAt && this.held >= VANTAGE.patience.steep)
      this.seekSight(request, result.lookAt, result.plan ?? []);
    return result;
  }

  /** For a drone that is held up on its way to `unseen`. */
  private seekSight({ time, period, state, goals }: ReplanRequest, unseen: Vec3, plan: readonly Piece[]): void {
    const { position } = state;
    const way = sub(unseen, position);
    const elevation = atan2(way[2], length3(way[0], way[1], 0));
    const isSteep = Math.abs(elevation) > VANTAGE.slopeShare * this.angleTowards(way);
    const mayTurningHelp = !isSteep && unseenToWatch(plan, state, this.context) !== undefined;
    if (mayTurningHelp && this.held < VANTAGE.patience.level) return;
    const isFirst = !this.heldAt || distance(this.heldAt, position) > VANTAGE.samePlace;
    [this.heldAt, this.held] = [position, 0];
    // Setting off again tilts the sensor down at the place, which is often enough.
    const mayTiltingHelp = isFirst && (!isSteep || (elevation < 0 && -elevation < VANTAGE.tilt));
    // It stands at the edge of what it has seen, from where only the way back is known to be free.
    const backedTo = this.safety?.backOff(VANTAGE.back, period);
    if (backedTo && mayTiltingHelp) return;
    const back = backedTo ?? this.stepBack(position);
    const legs = [back, this.vantageFor(back, way, isSteep)].map((at) => [
      { position: at, passRadius: VANTAGE.arrival },
    ]);
    this.detour = { legs, serves: goals[0].position, unseen, until: time + VANTAGE.longest };
  }

  /** Ends a leg that is flown or cannot be, and the whole detour once it is of no more use. */
  private followDetour({ time, state, goals }: ReplanRequest): void {
    const { detour } = this;
    if (!detour || this.safety?.isBackingOff) return;
    const hasArrived = distance(state.position, detour.legs[0][0].position) < VANTAGE.arrival;
    if (hasArrived) detour.looksUntil ??= time + VANTAGE.look;
    if (time > (detour.looksUntil ?? Infinity) || this.held > VANTAGE.patience.level)
      [detour.legs, detour.looksUntil, this.held] = [detour.legs.slice(1), undefined, 0];
    const isNeeded = goals.length > 0 && distance(goals[0].position, detour.serves) < VANTAGE.nearest;
    if (detour.legs.length === 0 || !isNeeded || time > detour.until) this.detour = undefined;
  }

  private remember(position: Vec3): void {
    const { trail } = this;
    if (trail.length === 0 || distance(trail[trail.length - 1], position) > VANTAGE.step) trail.push(position);
    if (trail.length > VANTAGE.remembered) trail.shift();
  }

  /** A place on the way flown. What lies after it is forgotten, so that a second try goes further back. */
  private stepBack(from: Vec3): Vec3 {
    const { trail } = this;
    while (trail.length > 1 && distance(trail[trail.length - 1], from) < VANTAGE.back) trail.pop();
    return trail[trail.length - 1];
  }

  /** How far the sensor sees to the side of the level on which a way lies, rad. */
  private angleTowards(way: Vec3): number {
    return clamp(way[2] > 0 ? this.view.above : this.view.below, 0.01, 1.5);
  }

  /** The end of the longest free line, by preference back from the way, that gains as much height as can be seen along. */
  private vantageFor(from: Vec3, way: Vec3, isSteep: boolean): Vec3 {
    const { map, bounds, radius, margin } = this.context;
    const angle = this.angleTowards(way);
    const reach = clamp((VANTAGE.rise * cos(angle)) / sin(angle), VANTAGE.nearest, VANTAGE.furthest);
    const slope = isSteep ? Math.sign(way[2]) * VANTAGE.climbShare * angle : 0;
    const inside = growBox(bounds, -margin);
    const least = Math.min(map.field.distance(...from), radius + margin + VANTAGE.room) - 1e-3;
    const isFree = (point: Vec3): boolean => boxContains(inside, point) && map.field.distance(...point) >= least;
    // A vantage point that did not help is not chosen again.
    const first = this.random.between(0, 2 * Math.PI);
    let [best, most] = [from, 0];
    for (let i = 0; i < VANTAGE.directions; i++) {
      const bearing = first + (2 * Math.PI * i) / VANTAGE.directions;
      const direction = normalize([cos(bearing), sin(bearing), slope]);
      let length = 0;
      while (length < reach && isFree(addScaled(from, direction, length + VANTAGE.step))) length += VANTAGE.step;
      const score = length * (this.random.between(2, 3) - dot(direction, normalize(way)));
      if (score > most) [best, most] = [addScaled(from, direction, length), score];
    }
    return best;
  }
}
