import type { Limits } from '../../world/level.js';
import { WORK, type Meter } from '../meter.js';
import { withinBox, withinLimits } from '../trajectory/bezier-bounds.js';
import { MIN_DURATION, type Edge } from '../trajectory/edge.js';
import type { FreeSpace } from './free-space.js';

/** The check that every edge passes before it enters the tree or leaves the planner. */
export class EdgeChecker {
  constructor(
    private readonly limits: Limits,
    private readonly space: FreeSpace,
    private readonly meter: Meter,
  ) {}

  obeysLimits(edge: Edge): boolean {
    this.meter.add(WORK.limitCheck);
    return withinLimits(edge, this.limits);
  }

  isClear(edge: Edge): boolean {
    return withinBox(edge, this.space.bounds) && this.space.isEdgeFree(edge);
  }

  isValid(edge: Edge): boolean {
    return this.obeysLimits(edge) && this.isClear(edge);
  }

  /** The limits of all come first, since they are cheaper to check. */
  areValid(edges: readonly Edge[]): boolean {
    return (
      edges.every((edge) => edge[0] >= MIN_DURATION && this.obeysLimits(edge)) &&
      edges.every((edge) => this.isClear(edge))
    );
  }
}
