import { slicePieces, type Piece } from '../../math/trajectory.js';
import { add, growBox, type Vec3 } from '../../math/vec3.js';
import { straightMove } from '../../planner/pilot/straight-move.js';
import type { PlannerContext } from '../../planner/types.js';
import type { World } from '../world.js';
import { LANDING_GAP, verticalRoom } from './range-finder.js';

/** A climb ends this far beyond the margin under a ceiling, where the map lets the drone fly on, m. */
const HEADROOM = 0.2;
/** A change of the obstacles that moves the ground by less than this changes no landing, m. */
const SAME_GROUND = 0.03;

/** Bounds that grow are extended to ground this far below them, m. */
const DEEPEST = 500;

/** A move straight down to a surface, or straight up from one. It begins and ends at rest. */
export class Lift {
  /** What is still to be flown. */
  pieces: Piece[];
  private revision: number;
  private readonly end: number;

  private constructor(
    private readonly world: World,
    private readonly context: PlannerContext,
    /** `believed` is the same place in the drone's own frame, in which it is flown. */
    { position, believed }: { position: Vec3; believed: Vec3 },
    private readonly rise: number,
  ) {
    this.pieces = [straightMove(believed, add(believed, [0, 0, rise]), context.limits)];
    this.revision = world.revision;
    this.end = position[2] + rise;
  }

  /** Absent if there is no surface under the drone within the bounds. */
  static down(world: World, context: PlannerContext, place: { position: Vec3; believed: Vec3 }): Lift | undefined {
    const { room, isBounded } = dropFrom(world, context, place.position);
    return isBounded ? undefined : new Lift(world, context, place, -room);
  }

  /** Where a landing would end if the bounds reached that far, if anywhere. */
  static groundUnder(world: World, context: PlannerContext, position: Vec3): Vec3[] {
    const { room, isBounded } = dropFrom(world, { ...context, bounds: growBox(context.bounds, DEEPEST) }, position);
    return isBounded ? [] : [add(position, [0, 0, -room])];
  }

  /** To `height` (m) above the surface, as far as there is room. A drone that is higher stays where it is. */
  static up(world: World, context: PlannerContext, place: { position: Vec3; believed: Vec3 }, height: number): Lift {
    const { radius, margin, bounds } = context;
    const lacking = height - radius - LANDING_GAP - dropFrom(world, context, place.position, height).room;
    const inner = growBox(bounds, -margin);
    const { room } = verticalRoom(world.obstacles, inner, place.position, 1, radius + margin + HEADROOM, lacking);
    return new Lift(world, context, place, room);
  }

  get isOver(): boolean {
    return this.pieces.length === 0;
  }

  /** What to fly from now. The next call gives what is left after `period` seconds. */
  next(period: number): Piece[] {
    const { pieces } = this;
    this.pieces = slicePieces(pieces, period);
    return pieces;
  }

  /** Whether a change of the obstacles has moved the ground, or put something in the way. */
  isOutdated(position: Vec3): boolean {
    const { world, context, end } = this;
    if (world.revision === this.revision) return false;
    this.revision = world.revision;
    const left = Math.abs(end - position[2]);
    const { room } =
      this.rise <= 0
        ? dropFrom(world, context, position)
        : verticalRoom(world.obstacles, context.bounds, position, 1, context.radius + LANDING_GAP, left);
    return Math.abs(room - left) > SAME_GROUND;
  }
}

function dropFrom(
  { obstacles }: World,
  { bounds, radius }: PlannerContext,
  position: Vec3,
  most?: number,
): ReturnType<typeof verticalRoom> {
  return verticalRoom(obstacles, bounds, position, -1, radius + LANDING_GAP, most);
}
