// The usual missions of a swarm, so that a level need not list its drones.
import { cos, sin } from '../../math/portable.js';
import { Random } from '../../math/random.js';
import { boxContains, distance, type Vec3 } from '../../math/vec3.js';
import { InputError } from '../input-error.js';
import type { Level } from '../level.js';
import { isMoving } from '../motion.js';
import { ObstacleIndex } from '../obstacle-index.js';
import type { DroneEntry, SwarmSettings } from '../swarm.js';
import { toMillimetres } from './shapes.js';

type Site = Pick<Level, 'bounds' | 'vehicle' | 'obstacles'>;
/** x and y from the middle of the bounds, m. */
type Offset = [number, number];

/** Room left inside the bounds, to overshoot and give way in: this much (m), or this share of a small level's width. */
const INSET = { most: 2, share: 0.1 };
const FLYING_HEIGHT = 1.5;
const RADII_APART = 10;
/** A random place keeps this far from listed obstacles, beyond the vehicle's radius, m. */
const ROOM = 0.3;
/** For each random place. Where none succeeds, there is no room for it. */
const TRIES = 200;

interface Layout extends Required<Pick<SwarmSettings, 'count' | 'spacing' | 'legs'>> {
  /** From the middle to the outermost starts, along x and y, m. */
  reach: Offset;
  place(offset: Offset): Vec3;
}

function layoutOf({ bounds: { min, max }, vehicle }: Site, swarm: SwarmSettings): Layout {
  const { count, radius, legs = 1, spacing = RADII_APART * vehicle.radius } = swarm;
  const { z = Math.min(min[2] + FLYING_HEIGHT, (min[2] + max[2]) / 2) } = swarm;
  const fitted = (width: number): number => width / 2 - Math.min(INSET.most, INSET.share * width);
  const reach = [0, 1].map((axis) => radius ?? fitted(max[axis] - min[axis])) as Offset;
  const place = (offset: Offset): Vec3 =>
    [...offset.map((x, axis) => toMillimetres((min[axis] + max[axis]) / 2 + x) + 0), z] as Vec3;
  return { count, legs, spacing, reach, place };
}

type Swap = [from: Offset, to: Offset];

function circle({ count, reach }: Layout): Swap[] {
  const radius = Math.min(...reach);
  return Array.from({ length: count }, (_, i) => {
    const angle = (2 * Math.PI * i) / count;
    const [x, y] = [radius * cos(angle), radius * sin(angle)];
    return [
      [x, y],
      [-x, -y],
    ];
  });
}

/** Drones abreast that fly along an axis from one side, closer than `spacing` only where the line would not fit. */
function line({ spacing, reach }: Layout, count: number, axis: number, side: number, width: number): Swap[] {
  const pitch = Math.min(spacing, width / Math.max(1, count - 1));
  return Array.from({ length: count }, (_, i) => {
    const across = (i - (count - 1) / 2) * pitch;
    const at = (along: number): Offset => (axis === 0 ? [along, across] : [across, along]);
    return [at(side * reach[axis]), at(-side * reach[axis])];
  });
}

/** Two lines head-on, along the longer side. */
function swap(layout: Layout): Swap[] {
  const { count, reach } = layout;
  const axis = reach[0] > reach[1] ? 0 : 1;
  const width = 2 * reach[1 - axis];
  return [...line(layout, Math.ceil(count / 2), axis, -1, width), ...line(layout, count >> 1, axis, 1, width)];
}

/** Two lines at right angles. They stop short of the corners, where they would share a place. */
function crossing(layout: Layout): Swap[] {
  const { count, reach, spacing } = layout;
  const width = (axis: number): number => Math.max(reach[1 - axis], 2 * (reach[1 - axis] - spacing));
  return [...line(layout, Math.ceil(count / 2), 1, -1, width(1)), ...line(layout, count >> 1, 0, -1, width(0))];
}

/** For each drone, its start and then its goals. The places of one leg keep apart. */
function randomRoutes(site: Site, { count, legs, spacing, reach, place }: Layout, seed: number): Vec3[][] {
  const listed = new ObstacleIndex(site.obstacles.filter((obstacle) => !isMoving(obstacle)));
  // A level is checked on one seed, so every other must keep to the same rules.
  const apart = Math.max(spacing, 2 * site.vehicle.radius);
  const stops = Array.from({ length: legs + 1 }, (_, leg) => {
    const random = new Random(seed, `swarm-${leg}`);
    const places: Vec3[] = [];
    for (let tries = 0; places.length < count; tries++) {
      if (tries === TRIES) {
        const cause = `there is no room for drone ${places.length} of ${count}, ${toMillimetres(apart)} m from the others, inside the bounds and clear of the obstacles`;
        throw new InputError(`swarm: ${cause}; lower swarm.count or swarm.spacing, or widen the bounds`);
      }
      const point = place([random.between(-reach[0], reach[0]), random.between(-reach[1], reach[1])]);
      if (!boxContains(site.bounds, point) || places.some((other) => distance(other, point) < apart)) continue;
      if (listed.distance(point) < site.vehicle.radius + ROOM) continue;
      places.push(point);
      tries = 0;
    }
    return places;
  });
  return stops[0].map((_, drone) => stops.map((places) => places[drone]));
}

/** With more than one leg, the drones of a circle or of lines fly to and fro. */
export function generateSwarm(site: Site, swarm: SwarmSettings, flightSeed: number): DroneEntry[] {
  const layout = layoutOf(site, swarm);
  const toAndFro = (ends: Swap): Vec3[] => Array.from({ length: layout.legs + 1 }, (_, i) => layout.place(ends[i % 2]));
  const routes =
    swarm.pattern === 'random'
      ? randomRoutes(site, layout, swarm.seed ?? flightSeed)
      : { circle, swap, crossing }[swarm.pattern](layout).map(toAndFro);
  return routes.map(([start, ...goals]) => ({
    start: { position: start, velocity: [0, 0, 0], acceleration: [0, 0, 0] },
    goals: goals.map((position) => ({ position })),
  }));
}
