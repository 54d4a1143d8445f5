// A mesh that moves is a mover: a simple hull with an estimated velocity. Its vertices are read once, not at each move.
import { Vector3, type Matrix } from '@babylonjs/core/Maths/math.vector.js';
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js';
import { add, length3, limitNorm, norm, scale, sub, type Vec3 } from '../../math/vec3.js';
import { signedDistance } from '../../world/geometry.js';
import { LEVEL_LIMITS } from '../../world/level-limits.js';
import type { Obstacle, Shape } from '../../world/obstacle.js';
import { placements } from './mesh-obstacles.js';
import type { SceneFrame } from './scene-frame.js';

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
  centre: Vector3;
  half: Vector3;
  ball: number;
  column: number;
}

function extentOf(mesh: AbstractMesh): Extent {
  const positions = mesh.getPositionData(true, true) ?? [];
  const [min, max] = [Infinity, -Infinity].map((x) => new Vector3(x, x, x));
  const points = Array.from({ length: positions.length / 3 }, (_, i) => Vector3.FromArray(positions, 3 * i)).filter(
    (point) => Number.isFinite(point.lengthSquared()),
  );
  for (const point of points) {
    min.minimizeInPlace(point);
    max.maximizeInPlace(point);
  }
  const extent = { centre: Vector3.Center(min, max), half: max.subtract(min).scale(0.5), ball: 0, column: 0 };
  for (const point of points) {
    const { x, y, z } = point.subtractInPlace(extent.centre);
    extent.ball = Math.max(extent.ball, length3(x, y, z));
    extent.column = Math.max(extent.column, length3(x, 0, z));
  }
  return extent;
}

/** The smallest of a box, a ball and an upright cylinder that holds the mesh, with its centre. */
function hullOf(
  { centre, half, ball, column }: Extent,
  world: Matrix,
  frame: SceneFrame,
): { shape: Shape; centre: Vec3 } {
  const at = frame.toLevel(Vector3.TransformCoordinates(centre, world));
  const [x, y, z] = [0, 4, 8].map((row) => frame.directionToLevel(Vector3.FromArray(world.m, row)));
  const reach = at.map((_, i) => Math.abs(x[i]) * half.x + Math.abs(y[i]) * half.y + Math.abs(z[i]) * half.z) as Vec3;
  const sphere = ball * Math.max(norm(x), norm(y), norm(z));
  const radius = column * Math.max(norm(x), norm(z)) + half.y * length3(y[0], y[1], 0);
  const shapes: [number, Shape][] = [
    [8 * reach[0] * reach[1] * reach[2], { type: 'box', min: sub(at, reach), max: add(at, reach) }],
    [(4 / 3) * Math.PI * sphere ** 3, { type: 'sphere', center: at, radius: sphere }],
    [
      2 * Math.PI * radius ** 2 * reach[2] || Infinity,
      { type: 'cylinder', base: sub(at, [0, 0, reach[2]]), radius, height: 2 * reach[2] },
    ],
  ];
  return { shape: shapes.reduce((a, b) => (b[0] < a[0] ? b : a))[1], centre: at };
}

/** A mesh's latest moves. Times are on the host's side of the flight's clock, s. */
export class MeshMotion {
  private readonly extent: Extent;
  private shapes: Shape[] = [];
  /** The centres of its copies at each move, the latest last. */
  private moves: { time: number; centres: Vec3[] }[] = [];
  private velocities: Vec3[] = [];
  private interval = REST;
  private isPaused = false;

  constructor(
    private readonly mesh: AbstractMesh,
    private readonly frame: SceneFrame,
    private readonly id: string,
    time: number,
  ) {
    this.extent = extentOf(mesh);
    this.move(time);
  }

  private get movedAt(): number {
    return this.moves[this.moves.length - 1].time;
  }

  /** To be called when the mesh has moved. The motions of the hulls count from `time`. */
  move(time: number): Obstacle[] {
    const hulls = placements(this.mesh)
      .map((world) => hullOf(this.extent, world, this.frame))
      // A copy that is scaled to nothing draws nothing.
      .filter(({ shape }) => shape.type !== 'box' || norm(sub(shape.max, shape.min)) > 0);
    const centres = hulls.map(({ centre }) => centre);
    const earlier = this.moves.filter((move) => move.time < time && move.centres.length === centres.length);
    const [last, base] = [earlier.at(-1), earlier.findLast((move) => time - move.time >= SHORTEST_SPAN) ?? earlier[0]];
    this.velocities = centres.map((centre, i): Vec3 => {
      if (!last) return [0, 0, 0];
      const since = (move: typeof last): Vec3 => scale(sub(centre, move.centres[i]), 1 / (time - move.time));
      const [step, before] = [since(last), this.velocities[i] ?? since(last)];
      const isSurprise = earlier.length > 1 && norm(sub(step, before)) * (time - last.time) > SURPRISE;
      if (isSurprise && norm(step) > 2 * norm(before)) return before;
      return limitNorm(isSurprise ? step : since(base), LEVEL_LIMITS.moverSpeed / 2);
    });
    const hasJumped = last && centres.some((centre, i) => this.strays(centre, last.centres[i], i, time - last.time));
    if (last) this.interval = time - last.time;
    this.moves = [...(hasJumped ? [] : earlier.slice(earlier.indexOf(base))), { time, centres }];
    this.shapes = hulls.map(({ shape }) => shape);
    this.isPaused = false;
    return this.obstacles();
  }

  /** To be called when it has not. Gives its hulls at rest, once, when its next move is overdue. */
  pause(time: number): Obstacle[] | undefined {
    if (this.isPaused || time - this.movedAt <= OVERDUE * this.interval) return undefined;
    this.isPaused = true;
    this.velocities = this.velocities.map(() => [0, 0, 0]);
    return this.obstacles();
  }

  hasRested(time: number): boolean {
    return time - this.movedAt > REST;
  }

  /** A hull cannot stand for a mesh that has a drone inside it, such as a hangar or a hoop. */
  encloses(point: Vec3): boolean {
    return this.shapes.some((shape) => signedDistance(shape, ...point) < 0);
  }

  private strays(centre: Vec3, from: Vec3, copy: number, elapsed: number): boolean {
    return norm(sub(sub(centre, from), scale(this.velocities[copy], elapsed))) > SURPRISE;
  }

  private obstacles(): Obstacle[] {
    return this.shapes.map((shape, i) => {
      const path = [0, REST].map((time) => ({ time, offset: scale(this.velocities[i], time) }));
      return { ...shape, id: this.id, motion: { path } };
    });
  }
}
