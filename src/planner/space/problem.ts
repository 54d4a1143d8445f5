import { Random } from '../../math/random.js';
import { Meter } from '../meter.js';
import { mapKindOf } from '../tuning.js';
import type { PlannerContext, VehicleLimits } from '../types.js';
import { EdgeChecker } from './edge-checker.js';
import { Forecast } from './forecast.js';
import { FreeSpace } from './free-space.js';
import { noRisk, SensedRisk, type Risk } from './risk.js';

/** What is to be minimised, and under which constraints. It holds no settings and no state of a search. */
export interface Problem {
  readonly limits: VehicleLimits;
  /** The cost of a second. */
  readonly rho: number;
  readonly space: FreeSpace;
  readonly forecast: Forecast;
  readonly checker: EdgeChecker;
  readonly risk: Risk;
  readonly meter: Meter;
  readonly random: Random;
}

export function createProblem(context: PlannerContext, rho: number): Problem {
  const { map, seed } = context;
  // A copy, so that the hot loops meet objects of one shape.
  const { velocity, acceleration, jerk, verticalVelocity = Infinity, envelope } = context.limits;
  const limits = { velocity, acceleration, jerk, verticalVelocity, envelope };
  const field = map.meteredField ?? map.field;
  const meter = new Meter(field);
  const space = new FreeSpace(context, field, meter);
  const forecast = new Forecast(context.radius + context.margin, limits, rho, meter);
  const risk =
    mapKindOf(context) === 'known' ? noRisk(limits) : new SensedRisk(context, space, meter, rho, limits, forecast);
  const checker = new EdgeChecker(limits, space, meter);
  return { limits, rho, space, forecast, checker, risk, meter, random: new Random(seed, 'planner') };
}
