import type { Piece } from '../../math/trajectory.js';
import { distance, type Vec3 } from '../../math/vec3.js';
import type { Autopilot } from '../../planner/flight/autopilot.js';
import { coasting } from '../../planner/flight/stick.js';
import type { PlannerContext, ReplanRequest, ReplanResult } from '../../planner/types.js';
import type { Aircraft } from '../aircraft.js';
import type { Seat } from '../movers/body.js';
import type { VehicleSample } from '../types.js';
import type { World } from '../world.js';
import { APPROACH_HEIGHT, Deck, type Guidance } from './deck.js';
import { Landing } from './landing.js';
import { RangeFinder, SAME_GROUND, type VerticalLine } from './range-finder.js';
import { HOVER, type Task } from './task.js';

/** A landed drone that is sent somewhere first rises this far beyond its margin, to where the map has room, m. */
const LIFT_OFF = 0.3;
/** A drone that touches something this slowly on its way down has landed, m/s. */
const TOUCHDOWN_SPEED = 1;

/** What it needs of the pilot. It ends a task that is done, or cannot be. */
interface Crew {
  task: Task;
  readonly autopilot: Autopilot;
  readonly context: PlannerContext;
}

/** Landing, standing and taking off. */
export class VerticalFlight {
  /** `leaving`: it is still on the ground, until its way is agreed. `lifting-off`: it rises before it sets off. */
  phase: 'airborne' | 'landed' | 'leaving' | 'lifting-off' = 'airborne';
  readonly finder: RangeFinder;
  /** The straight landing or climb that is under way. */
  private line: VerticalLine | undefined;
  /** What it is climbing away from, if that moves. */
  private deck: Deck | undefined;
  private isDocking = false;
  /** While it is to stay landed: the obstacles' revision at which it was found to stand on a still one, or −1. */
  private footing: number | undefined;

  /** `giveUp` is told why a landing cannot be made. */
  constructor(
    private readonly crew: Crew,
    private readonly world: World,
    private readonly giveUp: (why: string) => void,
  ) {
    this.finder = new RangeFinder(world, crew);
  }

  /** The place on a moving deck that the drone is coming down to, or climbing from. */
  get seat(): Seat | undefined {
    const { task } = this.crew;
    return this.isDocking && task.type === 'land' ? task.landing.seat : this.deck?.seat;
  }

  /** Whether a landing has yet to find its way down. */
  get isSeeking(): boolean {
    return !this.line && this.phase !== 'landed';
  }

  /** For a new task. A drone that is lifting off goes on with that, unless it is told to come down, or how high to go. */
  interrupt(by: 'land' | 'take-off' | 'other'): void {
    if (this.phase !== 'lifting-off') this.line = this.footing = undefined;
    else if (by === 'land' || (by === 'take-off' && !this.deck)) this.upset();
  }

  /** The drone has been knocked off its way, or off the ground. */
  upset(): void {
    this.line = this.deck = this.footing = undefined;
    [this.phase, this.isDocking] = ['airborne', false];
  }

  /** It stands on what is under it. With nothing there it comes down. */
  land(): void {
    this.upset();
    [this.phase, this.footing] = ['landed', -1];
  }

  /** Whether a contact with the ground at this speed (m/s) leaves the drone standing on it. If so, it has landed. */
  touchesDown(speed: number): boolean {
    const isLow = this.line || this.isDocking || this.footing !== undefined;
    if (this.crew.task.type !== 'land' || this.isRising || !isLow || speed > TOUCHDOWN_SPEED) return false;
    this.land();
    return true;
  }

  /** Whether a contact with the ground at this speed (m/s) is with what the drone is still leaving. */
  isHeldUp(speed: number): boolean {
    return (this.phase === 'lifting-off' || this.crew.task.type === 'take-off') && speed <= TOUCHDOWN_SPEED;
  }

  /** Absent if the drone is free to fly its task. */
  answer(request: ReplanRequest, aircraft: Aircraft): ReplanResult | undefined {
    const { autopilot } = this.crew;
    // One that has put its payload down stays on top of it until it takes off.
    this.finder.carry(aircraft.load, aircraft.sample.attitude, this.phase !== 'airborne');
    if (this.phase === 'landed' && !this.stands(aircraft)) this.leave(request, aircraft);
    const guidance = this.phase === 'landed' ? undefined : this.guide(request, aircraft.sample);
    if (!guidance) this.reviewLine(request, aircraft.sample.position);
    if (this.phase === 'landed') {
      if (!this.stands(aircraft)) aircraft.park();
      return { pieces: this.standBy(request, aircraft), status: 'holding' };
    }
    const { line } = this;
    const straight = line && autopilot.replan(request, line);
    if (this.phase === 'leaving' && straight?.status !== 'holding')
      this.phase = line && this.isRising && this.crew.task.type !== 'take-off' ? 'lifting-off' : 'airborne';
    if (this.phase !== 'leaving' && aircraft.isParked) aircraft.takeOff();
    if (!guidance) return straight;
    return autopilot.replan({ ...request, movers: guidance.movers ?? request.movers }, guidance.manoeuvre);
  }

  /** Whether its next straight move is upwards. To land on something else, it first leaves the ground. */
  private get isRising(): boolean {
    const [{ task }, { phase }] = [this.crew, this];
    if (task.type === 'land') return task.landing.on !== undefined && (phase === 'leaving' || phase === 'lifting-off');
    return task.type === 'take-off' || phase !== 'airborne';
  }

  /** Of the drone's centre above the surface, at the end of a climb, m. */
  private get height(): number {
    const { task, context } = this.crew;
    const least = context.radius + context.margin + LIFT_OFF;
    if (task.type !== 'take-off') return this.deck ? context.radius + APPROACH_HEIGHT : least;
    return this.finder.isLaden ? Math.max(least, task.height) : task.height;
  }

  /** Whether a landed drone is to stay, and has something under it. It is parked on that. */
  private stands(aircraft: Aircraft): boolean {
    const { revision, time } = this.world;
    if (this.footing === undefined) return false;
    if (aircraft.seat || this.footing === revision) return true;
    const { position } = aircraft.sample;
    const support = this.finder.supportUnder(position, SAME_GROUND);
    if (!support) return false;
    aircraft.park(position, support.body && { body: support.body, time });
    this.footing = support.body ? -1 : revision;
    return true;
  }

  /** It has been sent somewhere, or has lost what it stood on. */
  private leave(request: ReplanRequest, aircraft: Aircraft): void {
    const { task } = this.crew;
    if (task.type === 'land' && this.footing !== undefined) task.landing = new Landing(task.landing.on);
    this.footing = undefined;
    this.deck = aircraft.seat && new Deck(aircraft.seat);
    this.phase = this.deck ? 'lifting-off' : 'leaving';
    this.standBy(request, aircraft);
  }

  /** Tells the autopilot where a landed drone is going, and gives that. */
  private standBy(request: ReplanRequest, { seat, sample }: Aircraft): Piece[] {
    const { autopilot, context } = this.crew;
    const pieces = coasting(request.state.position, seat ? sample.velocity : [0, 0, 0], context.limits);
    autopilot.standBy(request, pieces);
    return pieces;
  }

  /** For a climb from a deck, and for a landing until it comes straight down. */
  private guide(request: ReplanRequest, drone: VehicleSample): Guidance | undefined {
    const [{ task, autopilot }, { finder }] = [this.crew, this];
    const climb = this.deck?.climb(finder, request, drone, this.height - finder.standingHeight);
    if (climb) return climb;
    if (this.deck) this.end();
    if (task.type !== 'land' || this.isRising) return undefined;
    const isAtRest = autopilot.restingPlace(request.time) !== undefined;
    const step = task.landing.step(finder, request, drone, isAtRest, autopilot.heard);
    this.isDocking = false;
    if (step === 'straight') return undefined;
    this.upset();
    if (step === 'down') this.land();
    if (typeof step === 'string') return { manoeuvre: HOVER };
    if ('failure' in step) this.end(step.failure);
    else this.isDocking = step.manoeuvre.type === 'dock';
    return 'failure' in step ? { manoeuvre: HOVER } : step;
  }

  /** Measures a straight move that is due, and ends one that is flown. Both are done at rest. */
  private reviewLine(request: ReplanRequest, position: Vec3): void {
    const [{ task, autopilot }, { finder, isRising }] = [this.crew, this];
    if (this.line?.isOutdated(position)) this.line = undefined;
    const rest = (isRising || task.type === 'land') && this.phase !== 'landed' && autopilot.restingPlace(request.time);
    if (!rest) return;
    const isAt = (end: Vec3 | undefined): boolean => end !== undefined && distance(rest, end) < 1e-6;
    // A noisy estimate may leave the drone short of the surface at the end of its way down.
    const isShort = !isRising && isAt(this.line?.to) && !finder.isOnSurface(position);
    if (isShort || (!isAt(this.line?.from) && !isAt(this.line?.to)))
      this.line = isRising ? finder.lineUp(position, rest, this.height) : finder.lineDown(position, rest);
    if (!this.line) this.end('there is no obstacle under the drone to land on');
    else if (isAt(this.line.to) && isRising) this.end();
    else if (isAt(this.line.to)) this.land();
  }

  /** Ends a climb, or with a reason a landing that cannot be made. */
  private end(failure?: string): void {
    this.upset();
    if (failure) this.giveUp(failure);
    if (failure || this.crew.task.type === 'take-off') this.crew.task = { type: 'stop' };
  }
}
