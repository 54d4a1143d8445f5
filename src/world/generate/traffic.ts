// Walkers, birds and thrown balls, each on a way that is clear of the still obstacles.
import { cos } from '../../math/portable.js';
import { Random } from '../../math/random.js';
import { add, addScaled, distance, dot, lerp, normalize, sub, type Vec3 } from '../../math/vec3.js';
import type { Level } from '../level.js';
import type { TrafficSettings } from './settings.js';
import { isMoving } from '../motion.js';
import { ObstacleIndex } from '../obstacle-index.js';
import type { Obstacle, PathKey } from '../obstacle.js';
import { pointsToKeepFree } from './clearings.js';
import { covers, randomSpot } from './footprint.js';
import type { Tell } from './placed.js';
import { capsule, offset, sphere, toMillimetres } from './shapes.js';
import { isLand, Land } from './terrain.js';

/** Sizes in m, speeds in m/s. A stroll is `legs` straight legs, each turned from the last by up to `turn` rad. */
const WALKER = { radius: 0.25, height: 1.8, speeds: [0.8, 1.8], leg: 3, legs: 10, turn: 0.5, pause: 0.6 } as const;
const BIRD = { radius: 0.15, lowest: 1, speeds: [2, 5], leg: 1, legs: 40, turn: 0.12, climb: 0.08, runUp: 4 } as const;
/** A ball is thrown to and fro between two places on the ground, and lies for `pauses` seconds at each. */
const BALL = { radius: 0.12, throws: [4, 9], flights: [1.1, 1.5], pauses: [0.5, 2], keys: 50 } as const;
const GRAVITY = 9.81;
/** Where nobody has room for such legs, as in a winding cave, they are this long, m. */
const SHORT_LEG = 0.75;
/** Where the ground has no room even then, they lead over a cave's rock, in steps no higher than this, m. */
const HIGHEST_STEP = 0.4;
/** Nothing comes this near the start or a goal, beyond the vehicle's radius, m. */
const CLEARING = 1.5;
/** For each mover and for each of its legs. Where none succeeds, there is no room for it. */
const TRIES = 40;

/** The still world, as one who looks for a way through it sees it. */
class Surroundings {
  readonly land: Land;
  private readonly solids: ObstacleIndex;
  private rocks: ObstacleIndex | undefined;

  constructor(readonly level: Level) {
    const radius = level.vehicle.radius + CLEARING;
    const clearings = pointsToKeepFree(level).map((center): Obstacle => ({ type: 'sphere', center, radius }));
    this.land = new Land(level.obstacles);
    this.solids = new ObstacleIndex([...level.obstacles.filter((o) => !isLand(o) && !isMoving(o)), ...clearings]);
  }

  /** The point this high above the land under another. */
  above([x, y]: readonly number[], height: number): Vec3 {
    return add(this.land.at([x, y]), [0, 0, height]);
  }

  /** Where a ball comes to lie if it is lifted out of a cave's rock. */
  onTop(from: Vec3, radius: number): Vec3 {
    let point = from;
    this.rocks ??= new ObstacleIndex(this.level.obstacles.filter(({ part }) => part === 'rock'));
    while (this.rocks.distance(point) < radius / 2) point = add(point, [0, 0, radius / 4]);
    return point;
  }

  /** Whether a ball can go straight from one point to another. */
  isOpen(from: Vec3, to: Vec3, radius: number): boolean {
    if (!covers(this.level.bounds, [to[0], to[1]])) return false;
    const steps = Math.ceil(distance(from, to) / radius) + 1;
    for (let i = 0; i <= steps; i++) if (this.solids.distance(lerp(from, to, i / steps)) < 1.2 * radius) return false;
    return true;
  }
}

/** Points joined by open legs. `next` gives the end of a leg, if that leg is open. */
function stroll(
  start: Vec3,
  { legs, turn }: { legs: number; turn: number },
  random: Random,
  next: (from: Vec3, heading: number) => Vec3 | undefined,
): Vec3[] {
  const points = [start];
  let heading = random.between(0, 2 * Math.PI);
  for (let failures = 0; points.length <= legs && failures < TRIES;) {
    const turned = heading + random.between(-1, 1) * turn * (1 + failures / 10);
    const point = next(points[points.length - 1], turned);
    failures = point ? 0 : failures + 1;
    if (!point) continue;
    points.push(point);
    heading = turned;
  }
  return points;
}

/** Goes through the points and back, for ever. `times[i]` is how long the leg to point i + 1 takes, s. */
function toAndFro(shape: Obstacle, points: Vec3[], times: number[], random: Random): Obstacle {
  const round = [...points, ...points.slice(1, -1).reverse()];
  const durations = [...times, ...[...times].reverse()];
  const first = random.index(round.length);
  const path: PathKey[] = [];
  for (let i = 0, time = 0; i <= round.length; time += durations[(first + i++) % round.length]) {
    const away = sub(round[(first + i) % round.length], points[0]);
    path.push({ time: toMillimetres(time), offset: away.map(toMillimetres) as Vec3 });
  }
  return { ...shape, motion: { path, loop: true } };
}

const timesAt = (points: Vec3[], speed: number): number[] =>
  points.slice(1).map((point, i) => distance(points[i], point) / speed);

function walker(
  around: Surroundings,
  random: Random,
  leg: number = WALKER.leg,
  isOnRock = false,
): Obstacle | undefined {
  const { radius, height, speeds } = WALKER;
  const { bounds } = around.level;
  const footAt = (spot: readonly number[]): Vec3 =>
    isOnRock ? around.onTop(around.above(spot, radius), radius) : around.above(spot, radius);
  const foot = footAt(randomSpot(bounds, random));
  const up = (point: Vec3, share: number): Vec3 => addScaled(point, [0, 0, height - 2 * radius], share);
  const points = stroll(foot, WALKER, random, (from, heading) => {
    const to = footAt(offset(from, heading, leg, 0));
    if (isOnRock && !(Math.abs(to[2] - from[2]) < HIGHEST_STEP && to[2] < bounds.max[2])) return undefined;
    return [0.33, 0.67, 1].every((share) => around.isOpen(up(from, share), up(to, share), radius)) ? to : undefined;
  });
  if (points.length < 3) return undefined;
  // Nobody turns sharply without stopping.
  const way = (i: number): Vec3 => normalize(sub(points[i + 1], points[i]));
  const isSharp = (i: number): boolean =>
    i === 0 || i === points.length - 1 || dot(way(i - 1), way(i)) < cos(2 * WALKER.turn);
  const stops = points.flatMap((point, i) => (isSharp(i) ? [point, point] : [point]));
  const times = timesAt(stops, random.between(...speeds)).map((time) => time || WALKER.pause);
  return toAndFro(capsule('walker', foot, up(foot, 1), radius), stops, times, random);
}

function bird(around: Surroundings, random: Random): Obstacle | undefined {
  const { radius, lowest, leg, climb, speeds } = BIRD;
  const { bounds } = around.level;
  const start = around.above(randomSpot(bounds, random), lowest);
  start[2] = random.between(start[2], Math.max(start[2], bounds.max[2]));
  const points = stroll(start, BIRD, random, (from, heading) => {
    const to = offset(from, heading, leg, random.between(-climb, climb));
    to[2] = Math.max(Math.min(to[2], bounds.max[2]), around.above(to, lowest)[2]);
    return around.isOpen(from, to, radius) ? to : undefined;
  });
  if (points.length < 2 * BIRD.runUp) return undefined;
  // It slows down over the last `runUp` legs before it turns back.
  const times = timesAt(points, random.between(...speeds)).map(
    (time, i, all) => time / Math.sqrt(Math.min(1, (Math.min(i, all.length - 1 - i) + 0.25) / BIRD.runUp)),
  );
  return toAndFro(sphere('bird', start, radius), points, times, random);
}

function ball(around: Surroundings, random: Random): Obstacle | undefined {
  const { radius, throws, flights, pauses, keys } = BALL;
  const from = around.above(randomSpot(around.level.bounds, random), radius);
  const to = around.above(offset(from, random.between(0, 2 * Math.PI), random.between(...throws), 0), radius);
  const flight = random.between(...flights);
  const arc = Array.from({ length: keys + 1 }, (_, i) => {
    const share = i / keys;
    return add(lerp(from, to, share), [0, 0, (GRAVITY * flight * flight * share * (1 - share)) / 2]);
  });
  if (!arc.slice(1).every((point, i) => around.isOpen(arc[i], point, radius))) return undefined;
  const halfPause = (): number => random.between(...pauses) / 2;
  const times = [halfPause(), ...arc.slice(1).map(() => flight / keys), halfPause()];
  return toAndFro(sphere('ball', from, radius), [from, ...arc, to], times, random);
}

type Maker = (around: Surroundings, random: Random) => Obstacle | undefined;

/** Each has an id of its own: walker-0, bird-0, ball-0 and so on. */
export function generateTraffic(level: Level, traffic: TrafficSettings, flightSeed: number, tell: Tell): Obstacle[] {
  const around = new Surroundings(level);
  const place = (kind: string, count: number, make: Maker): Obstacle[] =>
    Array.from({ length: count }, (_, index) => `${kind}-${index}`).flatMap((id) => {
      const random = new Random(traffic.seed ?? flightSeed, id);
      for (let tries = 0; tries < TRIES; tries++) {
        const made = make(around, random);
        if (made) return { ...made, id };
      }
      return [];
    });
  const cramped = [false, true].map(
    (isOnRock): Maker =>
      (around, random) =>
        walker(around, random, SHORT_LEG, isOnRock),
  );
  const kinds: [string, number | undefined, ...Maker[]][] = [
    ['walker', traffic.walkers, walker, ...cramped],
    ['bird', traffic.birds, bird],
    ['ball', traffic.balls, ball],
  ];
  return kinds.flatMap(([kind, count = 0, ...makers]) => {
    let placed: Obstacle[] = [];
    for (const make of makers) if (placed.length === 0) placed = place(kind, count, make);
    tell(`${kind}s`, count, placed.length, TRIES);
    return placed;
  });
}
