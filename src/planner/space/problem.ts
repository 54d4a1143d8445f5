import { Random } from '../../math/random.js';
import type { Vec3 } from '../../math/vec3.js';
import type { Limits } from '../../world/level.js';
import { gapBetween, speedOf, type Edge, type NodeState } from '../trajectory/edge.js';
import { FreeSpace } from './free-space.js';
import { withinBox, withinLimits } from '../trajectory/bezier-bounds.js';
import { Meter, WORK } from '../meter.js';
import { resolveSettings, type PlannerSettings } from '../settings.js';
import type { DeformationView, PlannerContext } from '../types.js';

/** The constraints, settings and budget that every part of a search shares. */
export class Problem {
  readonly settings: PlannerSettings;
  readonly limits: Limits;
  readonly meter: Meter;
  readonly space: FreeSpace;
  readonly random: Random;
  /** Where the drone is, in a flight on a sensed map. */
  viewpoint: Vec3 | undefined = undefined;
  onDeformation: ((view: DeformationView) => void) | undefined = undefined;

  constructor(readonly context: PlannerContext) {
    this.settings = resolveSettings(context.choice, context.exactDistance !== undefined);
    const { velocity, acceleration, jerk } = context.limits;
    this.limits = { velocity, acceleration, jerk };
    this.meter = new Meter(context.map.field);
    this.space = new FreeSpace(context, this.meter);
    this.random = new Random(context.seed, 'planner');
  }

  obeysLimits(edge: Edge): boolean {
    this.meter.add(WORK.limitCheck);
    return withinLimits(edge, this.limits);
  }

  isClear(edge: Edge): boolean {
    return withinBox(edge, this.space.bounds) && this.space.isEdgeFree(edge);
  }

  /** The check that every edge passes before it enters the tree or leaves the planner. */
  isValid(edge: Edge): boolean {
    return this.obeysLimits(edge) && this.isClear(edge);
  }

  /** A lower bound on the time between two states, s. */
  leastTime(from: NodeState, to: NodeState): number {
    return gapBetween(from, to) / Math.max(this.limits.velocity, speedOf(from));
  }

  /** A lower bound on the cost between two states. */
  leastCost(from: NodeState, to: NodeState): number {
    return this.settings.rho * this.leastTime(from, to);
  }
}
