// Two ways to turn a route into knots: a fast guess for the optimiser, and a slow one that is sure to be valid.
import { clamp, distance, dot, lerp, norm, scale, sub, type Vec3 } from '../../math/vec3.js';
import { topSpeedAlong } from '../../world/speed-limit.js';
import type { Problem } from '../objective/problem.js';
import { speedOf, stateOf, velocityOf, type NodeState } from '../trajectory/edge.js';
import { accelerationAlong, terminalSpeedAlong } from '../trajectory/envelope.js';
import { knotInterval, type Knot } from '../trajectory/patch.js';
import { PEAKS, restToRestTime } from '../trajectory/rest-to-rest.js';
import type { Route } from './route.js';

/** A dive nears its terminal speed only slowly, so it is laid at this share of it. */
const DIVE_PACE = 0.7;
/** The same for a slow zone's limit, which a smooth curve overshoots. */
const SLOW_PACE = 0.9;

/** The mean acceleration of a smooth change between rest and full speed, m/s². */
export function meanAcceleration({ limits, rho }: Pick<Problem, 'limits' | 'rho'>, along: Vec3 = [1, 0, 0]): number {
  const jerk = Math.min(limits.jerk, Math.sqrt(2 * rho));
  return Math.min(
    0.75 * Math.min(accelerationAlong(along, limits), accelerationAlong(scale(along, -1), limits)),
    0.42 * Math.sqrt(jerk * limits.velocity),
  );
}

/** Knots along a route at `pace` times the speed limit, slower in its corners. They need not be valid. */
export function cruiseKnots(problem: Problem, from: NodeState, route: Route, to: NodeState, pace: number): Knot[] {
  const top = pace * problem.caution.cruise;
  const acceleration = pace * meanAcceleration(problem, sub(route.end, route.points[0]));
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
    const direction = route.directionAt(i * spacing, span);
    const diving = DIVE_PACE * terminalSpeedAlong(direction, problem.limits);
    const zoned = SLOW_PACE * problem.space.slow.speedNear(route.pointAt(i * spacing), spacing);
    const allowed = Math.min(top, zoned, pace * Math.min(diving, topSpeedAlong(direction, problem.limits)));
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
  for (let sweep = 0; sweep < 2; sweep++) smoothen(from, knots);
  return knots;
}

/** Gives each inner knot the acceleration that leaves least jerk on its two edges. */
function smoothen(from: NodeState, knots: readonly Knot[]): void {
  for (let i = 0; i + 1 < knots.length; i++) {
    const [before, here, after] = [i > 0 ? knots[i - 1].state : from, knots[i].state, knots[i + 1].state];
    const [r, s] = [1 / knots[i].duration, 1 / knots[i + 1].duration];
    for (let p = 0, v = 3, a = 6; p < 3; p++, v++, a++) {
      const [back, on] = [here[p] - before[p], after[p] - here[p]];
      const fromBefore = r * (r * (8 * before[v] + 12 * here[v] - 20 * r * back) + before[a]);
      const fromAfter = s * (s * (20 * s * on - 12 * here[v] - 8 * after[v]) + after[a]);
      here[a] = (fromBefore + fromAfter) / (3 * (r + s));
    }
  }
}

/** The time of a minimum-jerk descent whose peaks of acceleration and drag fit the envelope even together, s. */
function diveTime(drop: number, { envelope }: Problem['limits']): number {
  if (!envelope || drop <= 0) return 0;
  const drag = PEAKS.velocity * drop * envelope.diveDrag;
  return (drag + Math.sqrt(drag * drag + 4 * envelope.fall * PEAKS.acceleration * drop)) / (2 * envelope.fall);
}

/** Knots that come to rest at each corner. From rest to rest they keep to the route exactly, within the limits. */
export function stopAndGoKnots({ limits, space }: Problem, route: Route, to: NodeState): Knot[] {
  const { points } = route;
  return points.slice(1).map((point, i) => {
    const zoned = space.slow.speedNear(lerp(points[i], point, 0.5), distance(points[i], point) / 2);
    const velocity = Math.min(zoned, topSpeedAlong(sub(point, points[i]), limits));
    const least = Math.max(
      restToRestTime(distance(points[i], point), { ...limits, velocity }),
      diveTime(points[i][2] - point[2], limits),
    );
    return { state: i === points.length - 2 ? to : stateOf(point, [0, 0, 0]), duration: Math.max(1.03 * least, 0.3) };
  });
}
