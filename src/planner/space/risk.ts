// On a sensed map a valid way can still be a poor bet. These costs decide between ways; they never make one invalid.
import type { Mover } from '../../field/mover.js';
import { pow } from '../../math/portable.js';
import { setpointAt } from '../../math/trajectory.js';
import { distance, norm, type Vec3 } from '../../math/vec3.js';
import type { Limits } from '../../world/level.js';
import { WORK, type Meter } from '../meter.js';
import { normBound } from '../trajectory/bezier-bounds.js';
import { pointOn, speedOf, stateAt, type Edge } from '../trajectory/edge.js';
import { GAUSS_SHARES, GAUSS_WEIGHTS } from '../trajectory/hermite.js';
import type { PlannerContext } from '../types.js';
import type { Forecast } from './forecast.js';
import type { FreeSpace } from './free-space.js';
import { CROWD, RISK, THIN_THINGS } from './tuning.js';

/** Which risks count: lack of clearance, or unseen space too. */
export type RiskTerms = 'clearance' | 'visibility';

export interface Risk {
  /** The room that a slow plan should keep, and the most that any should, m. */
  readonly comfort: number;
  readonly mostComfort: number;
  /** The speed that a plan should keep to, m/s. */
  readonly cruise: number;
  /** The room that a plan should keep at a speed, m. It may be more than `mostComfort`. */
  roomFor(speed: number): number;
  /** The risk of a metre of flight. */
  at(point: Vec3, terms: RiskTerms, speed?: number): number;
  along(edges: readonly Edge[], terms: RiskTerms): number;
  /** The part of that which comes of flying faster than the cruise. */
  haste(edges: readonly Edge[]): number;
  /** To be told where the drone is, what moves, and the time since the last call (s). */
  moveTo(viewpoint: Vec3, movers: readonly Mover[], elapsed: number): void;
}

/** A known map holds no surprises. */
export const noRisk = ({ velocity }: Limits): Risk => ({
  comfort: 0,
  mostComfort: 0,
  cruise: velocity,
  roomFor: () => 0,
  at: () => 0,
  along: () => 0,
  haste: () => 0,
  moveTo: () => undefined,
});

/**
 * The room to keep from what is on the map at the speed limit, m. Rays hit a branch only here and there, so it may go on
 * past its last hit. On the way in to a distance d, at speed v, a metre of it gets thickness·density ÷ (v·d) hits.
 */
export function roomForThinThings({ velocity, jerk }: Limits, rayDensity: number): number {
  const { thickness, swerve, delay, gaps } = THIN_THINGS;
  const lastChance = velocity * (delay + pow((6 * swerve) / jerk, 1 / 3));
  return (gaps * velocity * lastChance) / (thickness * rayDensity);
}

const scratchState = new Float64Array(9);

export class SensedRisk implements Risk {
  comfort: number = RISK.comfort;
  cruise: number;
  readonly mostComfort: number;
  private readonly roomAtUnitSpeed: number;
  /** m/s */
  private crowdSpeed = 0;
  private viewpoint: Vec3 = [0, 0, 0];

  constructor(
    private readonly context: Pick<PlannerContext, 'map' | 'rayDensity'>,
    private readonly space: FreeSpace,
    private readonly meter: Meter,
    private readonly rho: number,
    private readonly limits: Limits,
    private readonly forecast: Pick<Forecast, 'widestBerth'>,
  ) {
    this.mostComfort = space.field.truncation - space.threshold;
    this.cruise = limits.velocity;
    this.roomAtUnitSpeed = roomForThinThings({ ...limits, velocity: 1 }, context.rayDensity ?? Infinity);
  }

  moveTo(viewpoint: Vec3, movers: readonly Mover[], elapsed: number): void {
    const { velocity, acceleration, jerk } = this.limits;
    this.viewpoint = viewpoint;
    // Where scans have shown things to move, what looks like a trunk may be somebody who is about to set off.
    this.comfort = Math.min(RISK.comfort + RISK.berthShare * this.forecast.widestBerth, this.mostComfort);
    this.crowdSpeed = Math.max(speedOfCrowd(movers), this.crowdSpeed - CROWD.forgetting * elapsed);
    // And the drone must be able to stop before one who turns has come far.
    const stoppingTime = CROWD.stray / this.crowdSpeed;
    this.cruise = Math.min(velocity, Math.max(CROWD.slowest, acceleration * (stoppingTime - acceleration / jerk)));
  }

  roomFor(speed: number): number {
    return Math.max(this.comfort, this.roomAtUnitSpeed * speed * speed);
  }

  at(point: Vec3, terms: RiskTerms, speed = 0): number {
    const { space } = this;
    const [x, y, z] = point;
    const surface = space.field.distance(x, y, z);
    const wanted = this.roomFor(speed);
    const lack = wanted * Math.max(0, 1 - (surface - space.threshold) / Math.min(wanted, this.mostComfort));
    let risk = RISK.comfortWeight * lack * lack;
    const nearness = terms === 'visibility' ? 1 - distance(point, this.viewpoint) / RISK.range : 0;
    this.meter.add(nearness > 0 ? WORK.seenTest : WORK.seenTest / 8);
    if (nearness > 0 && !this.context.map.isSeen(x, y, z, 0.09)) {
      const beside = Math.sqrt(Math.max(0, 1 - surface / space.field.truncation));
      risk += nearness * (RISK.unseen + RISK.unseenBesideSurface * beside);
    }
    return (risk * this.rho) / Math.max(this.cruise, 2);
  }

  along(edges: readonly Edge[], terms: RiskTerms): number {
    let risk = this.haste(edges);
    for (const edge of edges) {
      const count = Math.ceil((normBound(edge, 1) * edge[0]) / RISK.spacing);
      const step = edge[0] / count;
      for (let k = 1, last = pointOn(edge, 0); k <= count; k++) {
        const point = pointOn(edge, step * k);
        const length = distance(last, point);
        risk += this.at(point, terms, length / step) * length;
        last = point;
      }
    }
    return risk;
  }

  haste(edges: readonly Edge[]): number {
    if (this.cruise >= this.limits.velocity) return 0;
    let sum = 0;
    for (const edge of edges) {
      GAUSS_SHARES.forEach((share, i) => {
        const excess = Math.max(0, speedOf(stateAt(edge, share * edge[0], scratchState)) / this.cruise - 1);
        sum += GAUSS_WEIGHTS[i] * edge[0] * excess * excess;
      });
    }
    return RISK.hasteWeight * this.rho * sum;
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
