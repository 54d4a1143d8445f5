// A mesh that moves is a mover: a simple hull with an estimated velocity. Its vertices are read once, not at each move.
import { addScaled, distance, length3, lerp, limitNorm, norm, scale, sub } from '../../math/vec3.js';
import type { Box3, Vec3 } from '../../math/vec3.js';
import { boxAround, signedDistance } from '../../world/geometry.js';
import { LEVEL_LIMITS } from '../../world/level-limits.js';
import { place, placeBox, type Placement } from '../../world/mesh/placement.js';
import type { MovingObstacle } from '../../world/motion.js';
import type { Shape } from '../../world/obstacle.js';
import type { Geometry } from './mesh-geometry.js';

/** A mesh that has not moved for this long is still again, s. It is also the longest that a hull goes on by itself. */
const REST = 0.6;
/** A mesh has stopped once this many of its moves are overdue. */
const OVERDUE = 1.5;
/** A velocity is taken over at least this long, since frames and ticks are not in step, s. */
const SHORTEST_SPAN = 0.055;
/** A mesh that is further than this from where its velocity leads has turned, or jumped, m. */
const SURPRISE = 0.5;

/** In the mesh's own frame: its box, and about that box's centre the least ball and the least upright cylinder. */
interface Extent {
  box: Box3;
  ball: number;
  column: number;
}

const extents = new WeakMap<Geometry, Extent>();

function extentOf(geometry: Geometry): Extent {
  const known = extents.get(geometry);
  if (known) return known;
  const { positions: p } = geometry;
  function* points(): Generator<Vec3> {
    for (let at = 0; at < p.length; at += 3)
      if (Number.isFinite(p[at] + p[at + 1] + p[at + 2])) yield [p[at], p[at + 1], p[at + 2]];
  }
  const extent = { box: boxAround(points()), ball: 0, column: 0 };
  const centre = lerp(extent.box.min, extent.box.max, 0.5);
  for (const point of points()) {
    extent.ball = Math.max(extent.ball, distance(point, centre));
    extent.column = Math.max(extent.column, length3(point[0] - centre[0], 0, point[2] - centre[2]));
  }
  extents.set(geometry, extent);
  return extent;
}

/** The smallest of a box, a ball and an upright cylinder that holds the mesh, with its centre. */
function hullOf({ box, ball, column }: Extent, placement: Placement): { shape: Shape; centre: Vec3 } {
  const [x, y, z] = placement.axes;
  const centre = place(placement, lerp(box.min, box.max, 0.5));
  const { min, max } = placeBox(placement, box);
  const [width, depth, height] = sub(max, min);
  const sphere = ball * Math.max(norm(x), norm(y), norm(z));
  const radius = column * Math.max(norm(x), norm(z)) + ((box.max[1] - box.min[1]) / 2) * length3(y[0], y[1], 0);
  const shapes: [number, Shape][] = [
    [width * depth * height, { type: 'box', min, max }],
    [(4 / 3) * Math.PI * sphere ** 3, { type: 'sphere', center: centre, radius: sphere }],
    [
      Math.PI * radius ** 2 * height || Infinity,
      { type: 'cylinder', base: [centre[0], centre[1], min[2]], radius, height },
    ],
  ];
  return { shape: shapes.reduce((a, b) => (b[0] < a[0] ? b : a))[1], centre };
}

/** The latest moves of one copy of a mesh. Times are on the host's side of the flight's clock, s. */
export class MeshMotion {
  private shape!: Shape;
  /** The latest is last. */
  private moves: { time: number; centre: Vec3 }[] = [];
  private velocity: Vec3 = [0, 0, 0];
  private interval = REST;
  private isPaused = false;

  constructor(
    private readonly geometry: Geometry,
    private readonly id: string,
  ) {}

  private get movedAt(): number {
    return this.moves[this.moves.length - 1].time;
  }

  /** To be called when it has moved. The hull's motion counts from `time`. */
  move(placement: Placement, time: number): MovingObstacle {
    const { shape, centre } = hullOf(extentOf(this.geometry), placement);
    const earlier = this.moves.filter((move) => move.time < time);
    const [last, base] = [earlier.at(-1), earlier.findLast((move) => time - move.time >= SHORTEST_SPAN) ?? earlier[0]];
    let hasJumped = false;
    if (last) {
      const since = (move: typeof last): Vec3 => scale(sub(centre, move.centre), 1 / (time - move.time));
      const [step, before] = [since(last), this.velocity];
      this.interval = time - last.time;
      const isSurprise = earlier.length > 1 && distance(step, before) * this.interval > SURPRISE;
      if (!isSurprise || norm(step) <= 2 * norm(before))
        this.velocity = limitNorm(isSurprise ? step : since(base), LEVEL_LIMITS.moverSpeed / 2);
      hasJumped = distance(centre, addScaled(last.centre, this.velocity, this.interval)) > SURPRISE;
    } else this.velocity = [0, 0, 0];
    this.moves = [...(hasJumped ? [] : earlier.slice(earlier.indexOf(base))), { time, centre }];
    this.shape = shape;
    this.isPaused = false;
    return this.hull();
  }

  /** To be called when it has not. Gives its hull at rest, once, when its next move is overdue. */
  pause(time: number): MovingObstacle | undefined {
    if (this.isPaused || time - this.movedAt <= OVERDUE * this.interval) return undefined;
    this.isPaused = true;
    this.velocity = [0, 0, 0];
    return this.hull();
  }

  hasRested(time: number): boolean {
    return time - this.movedAt > REST;
  }

  /** A hull cannot stand for a mesh that has a drone inside it, such as a hangar or a hoop. */
  encloses(point: Vec3): boolean {
    return signedDistance(this.shape, ...point) < 0;
  }

  private hull(): MovingObstacle {
    const path = [0, REST].map((time) => ({ time, offset: scale(this.velocity, time) }));
    return { ...this.shape, id: this.id, motion: { path } };
  }
}
