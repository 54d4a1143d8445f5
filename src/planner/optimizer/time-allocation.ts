// Two ways to turn a route into knots: a fast guess for the optimiser, and a slow one that is sure to be valid.
import { pow } from '../../math/portable.js';
import { clamp, distance, dot, norm, scale, sub, type Vec3 } from '../../math/vec3.js';
import { topSpeedAlong } from '../../world/speed-limit.js';
import type { Route } from '../guide/route.js';
import type { Problem } from '../space/problem.js';
import { speedOf, velocityOf, type NodeState } from '../trajectory/edge.js';
import { knotInterval, type Knot } from '../trajectory/knots.js';

const stateOf = (position: Vec3, velocity: Vec3): NodeState => new Float64Array([...position, ...velocity, 0, 0, 0]);

/** The mean acceleration of a smooth change between rest and full speed, m/s². */
export function meanAcceleration({ limits, rho }: Pick<Problem, 'limits' | 'rho'>): number {
  const jerk = Math.min(limits.jerk, Math.sqrt(2 * rho));
  return Math.min(0.75 * limits.acceleration, 0.42 * Math.sqrt(jerk * limits.velocity));
}

/** Knots along a route at `pace` times the speed limit, slower in its corners. They need not be valid. */
export function cruiseKnots(problem: Problem, from: NodeState, route: Route, to: NodeState, pace: number): Knot[] {
  const top = pace * problem.risk.cruise;
  const acceleration = pace * meanAcceleration(problem);
  const count = clamp(Math.ceil(route.length / 0.5), 4, 400);
  const spacing = route.length / count;
  const span = clamp(0.3 * top, 0.3, 2) * pace;
  const speeds = Array.from({ length: count + 1 }, (_, i) => {
    const station = clamp(
      i * spacing,
      Math.min(2 * span, route.length / 2),
      Math.max(route.length - 2 * span, route.length / 2),
    );
    const turn = distance(route.directionAt(station - span, span), route.directionAt(station + span, span));
    const allowed = Math.min(top, pace * topSpeedAlong(route.directionAt(i * spacing, span), problem.limits));
    return Math.min(allowed, Math.sqrt((2.8 * acceleration * span) / (turn + 1e-6)));
  });
  const heading = route.directionAt(span, span);
  speeds[0] = Math.max(0, dot(velocityOf(from), heading));
  speeds[count] = speedOf(to);
  const change = 2 * acceleration * spacing;
  for (let i = count - 1; i > 0; i--)
    speeds[i] = Math.min(speeds[i], Math.sqrt(speeds[i + 1] * speeds[i + 1] + change));
  for (let i = 1; i < count; i++) {
    const squared = speeds[i - 1] * speeds[i - 1];
    speeds[i] = clamp(speeds[i], Math.sqrt(Math.max(0, squared - 1.5 * change)), Math.sqrt(squared + change));
  }
  const times = [0];
  for (let i = 1; i <= count; i++) times.push(times[i - 1] + (2 * spacing) / (speeds[i - 1] + speeds[i] + 1e-3));

  const parts = Math.max(2, Math.round(times[count] / knotInterval(problem.limits)));
  const duration = Math.max(times[count] / parts, 0.25);
  const knots: Knot[] = [];
  for (let part = 1, i = 1; part < parts; part++) {
    const time = (times[count] * part) / parts;
    while (i < count && times[i] < time) i++;
    const share = (time - times[i - 1]) / (times[i] - times[i - 1] || 1);
    const station = (i - 1 + share) * spacing;
    const speed = speeds[i - 1] + share * (speeds[i] - speeds[i - 1]);
    const direction = route.directionAt(station, Math.max(0.1, 0.3 * speed * duration));
    knots.push({ state: stateOf(route.pointAt(station), scale(direction, speed)), duration });
  }
  knots.push({ state: to, duration });
  // Velocity that does not point along the route takes time to turn.
  knots[0].duration += norm(sub(velocityOf(from), scale(heading, speeds[0]))) / acceleration;
  return knots;
}

/** Knots that come to rest at each corner. From rest to rest they keep to the route exactly, within the limits. */
export function stopAndGoKnots({ limits }: Problem, route: Route, to: NodeState): Knot[] {
  const { points } = route;
  return points.slice(1).map((point, i) => {
    const gap = distance(points[i], point);
    // The peaks of the minimum-jerk move are 15/8, 10/√3 and 60 times the gap over powers of the time.
    const least = Math.max(
      (1.875 * gap) / topSpeedAlong(sub(point, points[i]), limits),
      Math.sqrt((5.774 * gap) / limits.acceleration),
      pow((60 * gap) / limits.jerk, 1 / 3),
    );
    return { state: i === points.length - 2 ? to : stateOf(point, [0, 0, 0]), duration: Math.max(1.03 * least, 0.3) };
  });
}
