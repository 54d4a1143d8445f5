// On a sensed map a valid way can still be a poor bet. These costs decide between ways; they never make one invalid.
import type { WorldMap } from '../../field/distance-field.js';
import { distance, type Vec3 } from '../../math/vec3.js';
import type { Limits } from '../../world/level.js';
import { WORK, type Meter } from '../meter.js';
import { normBound } from '../trajectory/bezier-bounds.js';
import { pointOn, type Edge } from '../trajectory/edge.js';
import type { Forecast } from './forecast.js';
import type { FreeSpace } from './free-space.js';
import { RISK } from './tuning.js';

/** Which risks count: lack of clearance, or unseen space too. */
export type RiskTerms = 'clearance' | 'visibility';

export interface Risk {
  /** The room that a plan should keep, m. */
  readonly comfort: number;
  /** The risk of a metre of flight. */
  at(point: Vec3, terms: RiskTerms): number;
  along(edges: readonly Edge[], terms: RiskTerms): number;
  /** To be told where the drone is. */
  moveTo(viewpoint: Vec3): void;
}

/** A known map holds no surprises. */
export const NO_RISK: Risk = { comfort: 0, at: () => 0, along: () => 0, moveTo: () => undefined };

export class SensedRisk implements Risk {
  private viewpoint: Vec3 = [0, 0, 0];

  constructor(
    private readonly map: Pick<WorldMap, 'isSeen'>,
    private readonly space: FreeSpace,
    private readonly meter: Meter,
    private readonly rho: number,
    private readonly limits: Limits,
    private readonly forecast: Pick<Forecast, 'widestBerth'>,
  ) {}

  /** Where scans have shown things to move, what looks like a trunk may be somebody who is about to set off. */
  get comfort(): number {
    const { field, threshold } = this.space;
    return Math.min(RISK.comfort + RISK.berthShare * this.forecast.widestBerth, field.truncation - threshold);
  }

  moveTo(viewpoint: Vec3): void {
    this.viewpoint = viewpoint;
  }

  at(point: Vec3, terms: RiskTerms): number {
    const { space } = this;
    const [x, y, z] = point;
    const surface = space.field.distance(x, y, z);
    const lack = Math.max(0, this.comfort + space.threshold - surface);
    let risk = RISK.comfortWeight * lack * lack;
    const nearness = terms === 'visibility' ? 1 - distance(point, this.viewpoint) / RISK.range : 0;
    this.meter.add(nearness > 0 ? WORK.seenTest : WORK.seenTest / 8);
    if (nearness > 0 && !this.map.isSeen(x, y, z, 0.09)) {
      const beside = Math.sqrt(Math.max(0, 1 - surface / space.field.truncation));
      risk += nearness * (RISK.unseen + RISK.unseenBesideSurface * beside);
    }
    return (risk * this.rho) / Math.max(this.limits.velocity, 2);
  }

  along(edges: readonly Edge[], terms: RiskTerms): number {
    let risk = 0;
    for (const edge of edges) {
      const count = Math.ceil((normBound(edge, 1) * edge[0]) / RISK.spacing);
      for (let k = 1, last = pointOn(edge, 0); k <= count; k++) {
        const point = pointOn(edge, (edge[0] * k) / count);
        risk += this.at(point, terms) * distance(last, point);
        last = point;
      }
    }
    return risk;
  }
}
