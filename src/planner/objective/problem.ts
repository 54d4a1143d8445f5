import { Random } from '../../math/random.js';
import { Meter } from '../meter.js';
import { mapKindOf } from '../settings.js';
import { EdgeChecker } from '../space/edge-checker.js';
import { Forecast } from '../space/forecast.js';
import { FreeSpace, seenRadius } from '../space/free-space.js';
import { Storey } from '../space/storey.js';
import { fixedViewOf, type FixedView } from '../space/view.js';
import type { PlannerContext, VehicleLimits } from '../types.js';
import { Caution } from './caution.js';
import { Clearance } from './clearance.js';
import { cruiseCost } from './cruise.js';
import { gateConstraint } from './gates.js';
import { headHeightCost } from './head-height.js';
import { indoorsCost } from './indoors.js';
import { climbLimit, envelopeLimit, normLimits } from './limits.js';
import { moverCost } from './movers.js';
import { Objective } from './objective.js';
import { slowLimit } from './slow-limit.js';
import { steepnessCost } from './steepness.js';
import { Track } from './track.js';
import { CLEARANCE } from './tuning.js';
import { unseenCost } from './unseen.js';
import { userCost } from './user-cost.js';

/** What is to be minimised, and under which constraints. It holds no settings and no state of a search. */
export interface Problem {
  readonly limits: VehicleLimits;
  /** The cost of a second. */
  readonly rho: number;
  readonly objective: Objective;
  readonly space: FreeSpace;
  readonly forecast: Forecast;
  readonly storey: Storey;
  readonly caution: Caution;
  readonly track: Track;
  /** Absent unless the sensor is fixed to the body. */
  readonly view: FixedView | undefined;
  readonly checker: EdgeChecker;
  readonly meter: Meter;
  readonly random: Random;
}

export function createProblem(context: PlannerContext, rho: number): Problem {
  const { map, seed, terms = [] } = context;
  // A copy, so that the hot loops meet objects of one shape.
  const { velocity, acceleration, jerk, verticalVelocity = Infinity, envelope } = context.limits;
  const limits = { velocity, acceleration, jerk, verticalVelocity, envelope };
  const isSensed = mapKindOf(context) === 'sensed';
  const meter = new Meter(map.meteredField ?? map.field);
  const space = new FreeSpace(context, meter);
  const forecast = new Forecast(context.radius + context.margin, limits, rho, meter);
  const storey = new Storey(space, map, meter, context.radius + context.margin);
  const view = fixedViewOf(context);
  const caution = new Caution(limits, space, isSensed ? CLEARANCE.comfort : 0, context, storey, view);
  const track = new Track(rho, meter);
  const objective = new Objective(rho, [
    normLimits(limits, meter),
    ...(verticalVelocity < Infinity ? [climbLimit(verticalVelocity, meter)] : []),
    ...(envelope ? [envelopeLimit(limits, envelope, meter)] : []),
    slowLimit(space, meter),
    new Clearance(space, caution, rho, meter),
    gateConstraint(meter),
    moverCost(forecast),
    track.term,
    cruiseCost(caution, limits, rho),
    ...(isSensed ? [unseenCost(map, space, caution, rho, meter)] : []),
    ...(isSensed ? [headHeightCost({ storey, caution, view, rho }), indoorsCost({ storey, space, caution, rho })] : []),
    ...(view ? [steepnessCost(view, map, seenRadius(context), { rho, meter, limits })] : []),
    ...terms.flatMap((term) => (term.residual ? userCost(term.residual.bind(term), caution, rho, meter) : [])),
  ]);
  const checker = new EdgeChecker(limits, space, meter);
  return {
    limits,
    rho,
    objective,
    space,
    forecast,
    storey,
    caution,
    track,
    view,
    checker,
    meter,
    random: new Random(seed, 'planner'),
  };
}
