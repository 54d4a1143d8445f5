import type { Mover } from '../../field/mover.js';
import { pow } from '../../math/portable.js';
import { setpointAt } from '../../math/trajectory.js';
import { clamp, norm, type Vec3 } from '../../math/vec3.js';
import { shapeBounds } from '../../world/geometry.js';
import type { Limits } from '../../world/level.js';
import type { FreeSpace } from '../space/free-space.js';
import type { Storey } from '../space/storey.js';
import type { FixedView } from '../space/view.js';
import type { PlannerContext } from '../types.js';
import { CROWD, INDOORS, THIN_THINGS } from './tuning.js';

type Resolution = Pick<PlannerContext, 'rayDensity' | 'range' | 'thinnest'>;

/** The distance at which a branch must be known, to swerve round it, m. */
const lastChanceAt = (speed: number, jerk: number): number =>
  speed * (THIN_THINGS.delay + pow((6 * THIN_THINGS.swerve) / jerk, 1 / 3));

/**
 * The room to keep from what is on the map at the speed limit, m. Rays hit a branch only here and there, so it may go on
 * past its last hit. On the way in to a distance d, at speed v, a metre of it gets thickness·density ÷ (v·d) hits.
 */
export function roomForThinThings({ velocity, jerk }: Limits, sensor: Resolution): number {
  const { rayDensity = Infinity, thinnest = THIN_THINGS.thickness } = sensor;
  return (THIN_THINGS.gaps * velocity * lastChanceAt(velocity, jerk)) / (thinnest * rayDensity);
}

/** The highest speed at which a piece of the thinnest branch, as long as the vehicle is wide, gets enough hits in time, m/s. */
function resolvedSpeed({ velocity, jerk }: Limits, radius: number, sensor: Resolution): number {
  const { rayDensity = Infinity, range = Infinity, thinnest = THIN_THINGS.thickness } = sensor;
  const hitsAt = (speed: number): number =>
    ((2 * radius * thinnest * rayDensity) / speed) * (1 / lastChanceAt(speed, jerk) - 1 / range);
  let speed = velocity;
  while (speed > THIN_THINGS.slowest && hitsAt(speed) < THIN_THINGS.hits) speed *= 0.98;
  return speed;
}

/** How much room and how little speed are prudent where the drone now is. The costs read it. */
export class Caution {
  /** The room that a slow plan should keep, and the most that the field can tell of, m. */
  comfort: number;
  readonly mostComfort: number;
  /** The speed that a plan should keep to, m/s. */
  cruise: number;
  /** Where and when (s since the flight began) the plan begins. */
  viewpoint: Vec3 = [0, 0, 0];
  time = 0;
  /** Whether things may move that the drone has not seen. */
  mayMeetHidden = false;
  /** Whether it is then under a ceiling, with a sensor that sees all round. */
  isIndoors = false;
  readonly seesAllRound: boolean;
  /** Set while it waits to go down among walkers. */
  waitsOverHeads = false;
  /** Of a sensor that would lose those near by from over their heads. */
  private readonly isShallow: boolean;
  /** When a ceiling was last looked for, and last found, s. */
  private lookedUpAt = -Infinity;
  private ceiledAt = -Infinity;
  private readonly roomAtUnitSpeed: number;
  private readonly resolvedSpeed: number;
  /** The vehicle's radius and margin, m. */
  private readonly kept: number;
  /** m/s */
  private crowdSpeed = 0;

  /** `leastComfort` is for surfaces that later scans may add to, m. */
  constructor(
    private readonly limits: Limits,
    { field, threshold }: FreeSpace,
    private readonly leastComfort: number,
    context: PlannerContext,
    private readonly storey: Storey,
    view: FixedView | undefined,
  ) {
    this.seesAllRound = (context.narrowView?.across ?? Math.PI) >= Math.PI;
    this.isShallow = !!view && view.descent < INDOORS.descent && view.underneath === undefined;
    this.comfort = leastComfort;
    this.kept = context.radius + context.margin;
    this.mostComfort = field.truncation - threshold;
    this.cruise = this.resolvedSpeed = resolvedSpeed(limits, context.radius, context);
    this.roomAtUnitSpeed = roomForThinThings({ ...limits, velocity: 1 }, context);
  }

  /** Whether the drone stays among walkers, to keep them in view. */
  get keepsEyeLevel(): boolean {
    return this.isIndoors && this.isShallow && !this.waitsOverHeads;
  }

  /** `wanted` is the speed that the next goal asks for, m/s. */
  moveTo(viewpoint: Vec3, time: number, movers: readonly Mover[], mayMeetHidden = false, wanted = Infinity): void {
    const { acceleration, jerk } = this.limits;
    this.mayMeetHidden = mayMeetHidden;
    if (mayMeetHidden && this.seesAllRound && time >= this.lookedUpAt + INDOORS.interval) {
      this.lookedUpAt = time;
      if (this.storey.isCeiled(viewpoint)) this.ceiledAt = time;
    }
    this.isIndoors = time < this.ceiledAt + INDOORS.memory;
    // Somebody may step out from behind a surface, or be what looks like a trunk.
    this.comfort = Math.min(this.leastComfort + (mayMeetHidden ? CROWD.berth : 0), this.mostComfort);
    // And the drone must be able to stop before one who turns has come far.
    const change = (mayMeetHidden ? speedOfCrowd(movers, viewpoint[2] - this.kept) : 0) - this.crowdSpeed;
    const most = Math.max(CROWD.believed - this.crowdSpeed, CROWD.learning * (time - this.time));
    this.crowdSpeed += clamp(change, -CROWD.forgetting * (time - this.time), most);
    const stoppingTime = CROWD.stray / this.crowdSpeed;
    this.cruise = Math.min(
      this.resolvedSpeed,
      wanted / CROWD.overshoot,
      Math.max(CROWD.slowest, acceleration * (stoppingTime - acceleration / jerk)),
    );
    [this.viewpoint, this.time] = [viewpoint, time];
  }

  /** The room that a plan should keep at a speed, m. It may be more than `mostComfort`. */
  roomFor(speed: number): number {
    return Math.max(this.comfort, this.roomAtUnitSpeed * speed * speed);
  }
}

/** The speed of the quicker movers (m/s), but for those that pass under the height `lowest`. */
function speedOfCrowd(movers: readonly Mover[], lowest: number): number {
  const speeds = movers
    .filter(({ shape }) => shapeBounds(shape).max[2] > lowest - CROWD.overhead)
    .map(({ offset, uncertainty }) => {
      const speed = norm(setpointAt(offset, 0).velocity) + uncertainty.velocity;
      return uncertainty.velocity > CROWD.doubtful ? Math.min(speed, CROWD.believed) : speed;
    })
    .sort((a, b) => a - b);
  return speeds[Math.floor(CROWD.quantile * speeds.length)] ?? 0;
}
