// The tree plans round other drones as it does round movers. This only makes conflicts rare: claims keep drones apart.
import { PREDICTION_TIME, type Mover } from '../../field/mover.js';

import { clamp, distance, type Vec3 } from '../../math/vec3.js';
import type { Shape } from '../../world/obstacle.js';
import type { Broadcast, TimedPath } from '../types.js';
import { washBetween } from './downwash.js';
import { drawsFirst, type Identity, type Neighbours } from './neighbours.js';
import { leastGap, samplesOf } from './samples.js';
import { remainder } from './timed-path.js';
import { FORECASTS } from './tuning.js';

/** What a drone is doing, for choosing which others to plan round. */
export interface Outlook {
  /** What it expects to fly, from when on (s), and where it is to stop. */
  path: TimedPath;
  begins: number;
  aim: Vec3;
  /** Whether a drone that stands at this place is to be waited for instead. */
  awaits(other: Broadcast, place: Vec3): boolean;
}

/** The few drones that come nearest to a drone's own path, as movers. */
export function dronesAsMovers(self: Identity, own: Outlook, neighbours: Neighbours): Mover[] {
  const { begins } = own;
  const near: { other: Broadcast; path: TimedPath; until: number; gap: number; rests: Vec3 }[] = [];
  for (const other of neighbours.near(own.path, FORECASTS.within, begins + PREDICTION_TIME)) {
    // One that drew before this drone is avoided on its whole plan, and any other only on what it has claimed of it.
    const { claim, intent } = other;
    const path = intent && drawsFirst(other, self) ? intent : claim;
    const ends = intent && path === claim ? (claim.brakes ?? Infinity) : Infinity;
    const until = Math.min(PREDICTION_TIME, ends - begins);
    const within = self.radius + other.radius + FORECASTS.within + Math.max(...(washBetween(self, other) ?? [0]));
    const gap = until > 0 ? leastGap(samplesOf(own.path), samplesOf(path), begins, begins + until, within) : Infinity;
    if (gap === Infinity) continue;
    const rests = samplesOf(path).point(Infinity);
    if (other.intent || !own.awaits(other, rests)) near.push({ other, path, until, gap, rests });
  }
  return near
    .sort((a, b) => a.gap - b.gap)
    .slice(0, FORECASTS.most)
    .map(({ other, path, until, rests }) => ({
      id: -1 - other.from,
      shape: shapeOf(self, other, clamp(distance(rests, own.aim) - self.radius - FORECASTS.goalRoom, 0, other.radius)),
      offset: remainder(path, begins),
      uncertainty: FORECASTS.uncertainty,
      until,
    }));
}

/** Round the origin. The forecast grows it by this drone's radius. */
function shapeOf(self: Identity, other: Broadcast, radius: number): Shape {
  const wash = washBetween(self, other);
  if (!wash || radius < other.radius) return { type: 'sphere', center: [0, 0, 0], radius };
  const [below, above] = wash.map((depth) => Math.max(radius, depth - self.radius / 2));
  return { type: 'cylinder', base: [0, 0, -below], radius, height: below + above };
}

export const isFalling = (message: Broadcast): boolean => message.isFalling === true;

/** A drone that falls keeps no claim, so it is dodged as anything else that moves. */
export const fallingDrones = (neighbours: Neighbours, begins: number): Mover[] =>
  neighbours.those(isFalling).map(({ from, radius, claim }) => ({
    id: -1 - from,
    shape: { type: 'sphere', center: [0, 0, 0], radius },
    offset: remainder(claim, begins),
    uncertainty: FORECASTS.falling,
  }));
