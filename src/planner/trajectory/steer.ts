import type { State } from '../../math/trajectory.js';
import { length3, type Vec3 } from '../../math/vec3.js';
import type { VehicleLimits } from '../types.js';
import { createEdge, stateAt, toNodeState, type Edge, type NodeState } from './edge.js';
import { accelerationAlong } from './envelope.js';

/** The share of the limits that steering uses, which leaves the controller a little for feedback. */
const EFFORT = 0.97;

/**
 * An edge of constant jerk towards a velocity, within the limits on acceleration and jerk. A row of them is a cubic
 * B-spline, and where the limits allow it settles on that velocity in two steps.
 */
export function steerTowards(
  from: NodeState,
  velocity: Vec3,
  duration: number,
  limits: VehicleLimits,
  edge = createEdge(),
): Edge {
  // What is lacking once the present acceleration has been ramped down.
  let x = velocity[0] - from[3] - (from[6] * duration) / 2;
  let y = velocity[1] - from[4] - (from[7] * duration) / 2;
  let z = velocity[2] - from[5] - (from[8] * duration) / 2;
  const lack = length3(x, y, z);
  const jerk = EFFORT * limits.jerk;
  const reach = limits.envelope ? accelerationAlong([x, y, z], limits) : limits.acceleration;
  const affordable = Math.min(EFFORT * reach, Math.max(jerk * duration, Math.sqrt(jerk * lack)));
  const rate = Math.min(1 / duration, affordable / lack);
  x = x * rate - from[6];
  y = y * rate - from[7];
  z = z * rate - from[8];
  const cubic = Math.min(1 / duration, jerk / length3(x, y, z)) / 6;
  edge[0] = duration;
  for (let axis = 0, o = 1; axis < 3; axis++, o += 6) {
    edge[o] = from[axis];
    edge[o + 1] = from[3 + axis];
    edge[o + 2] = from[6 + axis] / 2;
    edge[o + 3] = cubic * (axis === 0 ? x : axis === 1 ? y : z);
    edge[o + 4] = edge[o + 5] = 0;
  }
  return edge;
}

/** Edges of `step` seconds that steer towards a velocity for `held` of them, and then to rest. Absent if `most` are too few. */
export function rollOut(
  from: State,
  velocity: Vec3,
  { step, held, most }: { step: number; held: number; most: number },
  limits: VehicleLimits,
): Edge[] | undefined {
  const edges: Edge[] = [];
  for (let state = toNodeState(from); edges.length < most;) {
    const isBraking = edges.length >= held;
    edges.push(steerTowards(state, isBraking ? [0, 0, 0] : velocity, step, limits));
    state = stateAt(edges[edges.length - 1], step);
    if (isBraking && state.subarray(3).every((x) => Math.abs(x) < 1e-9)) return edges;
  }
  return undefined;
}
