// Between drones that all but touch, a smooth plan seldom sets off in one of the few directions that come no nearer.
import { forEachIndex } from '../../field/lattice.js';
import { restingAt, type Piece } from '../../math/trajectory.js';
import { addScaled, distance, normalize, sub, type Vec3 } from '../../math/vec3.js';
import { Route } from '../guide/route.js';
import { stopAndGoKnots } from '../guide/time-allocation.js';
import type { Problem } from '../objective/problem.js';
import { createEdge, solveEdge, toNodeState, toPiece } from '../trajectory/edge.js';
import type { Broadcast } from '../types.js';
import { stateOn } from './timed-path.js';
import { CLAIMS, HOP } from './tuning.js';

const DIRECTIONS: Vec3[] = [];
forEachIndex({ min: [-1, -1, -1], max: [1, 1, 1] }, (x, y, z) => {
  if (x !== 0 || y !== 0 || z !== 0) DIRECTIONS.push(normalize([x, y, z]));
});

/** Straight moves from rest to rest that clear the still obstacles, the best first: to the aim, or out of a wedge. */
export function* hops(
  problem: Problem,
  { from, aim, radius }: { from: Vec3; aim: Vec3; radius: number },
  others: readonly Broadcast[],
): Generator<Piece[]> {
  const near = others
    .map(({ claim, radius: theirs }) => ({ place: stateOn(claim, Infinity).position, clearance: radius + theirs }))
    .filter(({ place, clearance }) => distance(place, from) < clearance + HOP.toAim);
  const gapAt = (point: Vec3): number =>
    near.reduce<number>(
      (least, { place, clearance }) => Math.min(least, distance(place, point) - clearance),
      HOP.length,
    );
  const ends = distance(from, aim) < HOP.toAim ? [aim, addScaled(aim, normalize(sub(from, aim)), HOP.shortOfAim)] : [];
  if (gapAt(from) < HOP.wedged) {
    const worth = (point: Vec3): number => gapAt(point) - HOP.haste * distance(point, aim);
    const around = DIRECTIONS.map((direction) => addScaled(from, direction, HOP.length));
    ends.push(...around.filter((point) => gapAt(point) > gapAt(from)).sort((a, b) => worth(b) - worth(a)));
  }
  for (const end of ends) {
    if (distance(from, end) < CLAIMS.there || problem.space.room(...end) < CLAIMS.restingRoom) continue;
    const [start, stop] = [from, end].map((point) => toNodeState(restingAt(point)));
    const [{ duration }] = stopAndGoKnots(problem, new Route([from, end]), stop);
    const edge = solveEdge(createEdge(), start, stop, duration);
    if (problem.checker.isValid(edge)) yield [toPiece(edge)];
  }
}
