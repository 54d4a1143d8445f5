import type { Mover } from '../../field/mover.js';
import { pow } from '../../math/portable.js';
import { setpointAt } from '../../math/trajectory.js';
import { norm, type Vec3 } from '../../math/vec3.js';
import type { Limits } from '../../world/level.js';
import type { FreeSpace } from '../space/free-space.js';
import { CROWD, THIN_THINGS } from './tuning.js';

/**
 * The room to keep from what is on the map at the speed limit, m. Rays hit a branch only here and there, so it may go on
 * past its last hit. On the way in to a distance d, at speed v, a metre of it gets thickness·density ÷ (v·d) hits.
 */
export function roomForThinThings({ velocity, jerk }: Limits, rayDensity: number): number {
  const { thickness, swerve, delay, gaps } = THIN_THINGS;
  const lastChance = velocity * (delay + pow((6 * swerve) / jerk, 1 / 3));
  return (gaps * velocity * lastChance) / (thickness * rayDensity);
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
  private readonly roomAtUnitSpeed: number;
  /** m/s */
  private crowdSpeed = 0;

  /** `leastComfort` is for surfaces that later scans may add to, m. */
  constructor(
    private readonly limits: Limits,
    { field, threshold }: FreeSpace,
    private readonly leastComfort: number,
    rayDensity = Infinity,
  ) {
    this.comfort = leastComfort;
    this.mostComfort = field.truncation - threshold;
    this.cruise = limits.velocity;
    this.roomAtUnitSpeed = roomForThinThings({ ...limits, velocity: 1 }, rayDensity);
  }

  moveTo(viewpoint: Vec3, time: number, movers: readonly Mover[]): void {
    const { velocity, acceleration, jerk } = this.limits;
    // Where scans have shown things to move, what looks like a trunk may be somebody who is about to set off.
    const berth = movers.reduce((most, mover) => Math.max(most, mover.berth ?? 0), 0);
    const wanted = this.leastComfort > 0 ? this.leastComfort + CROWD.berthShare * berth : 0;
    this.comfort = Math.min(Math.max(this.comfort, wanted), this.mostComfort);
    // And the drone must be able to stop before one who turns has come far.
    this.crowdSpeed = Math.max(speedOfCrowd(movers), this.crowdSpeed - CROWD.forgetting * (time - this.time));
    const stoppingTime = CROWD.stray / this.crowdSpeed;
    this.cruise = Math.min(velocity, Math.max(CROWD.slowest, acceleration * (stoppingTime - acceleration / jerk)));
    [this.viewpoint, this.time] = [viewpoint, time];
  }

  /** The room that a plan should keep at a speed, m. It may be more than `mostComfort`. */
  roomFor(speed: number): number {
    return Math.max(this.comfort, this.roomAtUnitSpeed * speed * speed);
  }
}

/** The speed of the quicker movers that are known only from scans, m/s. */
function speedOfCrowd(movers: readonly Mover[]): number {
  const speeds = movers
    .filter(({ berth }) => berth)
    .map(({ offset, uncertainty }) => norm(setpointAt(offset, 0).velocity) + uncertainty.velocity)
    .sort((a, b) => a - b);
  return speeds[Math.floor(CROWD.quantile * speeds.length)] ?? 0;
}
