import type { HP_BodyId, HP_CollectorId, HP_WorldId } from '@babylonjs/havok';
import { addScaled, clamp, distance, dot, growBox, sub, unboxed, type Vec3 } from '../../math/vec3.js';
import { HAVOK_UNITS } from '../../vehicle/rigid-body.js';
import { boxAround, signedDistance } from '../../world/geometry.js';
import { PlacedMesh } from '../../world/mesh/placed-mesh.js';
import { partsIn } from '../../world/mesh/solid.js';
import { outlineOf } from '../../world/obstacle-index.js';
import type { Obstacle } from '../../world/obstacle.js';
import { velocityOn, type Body } from '../movers/body.js';
import { placeOn } from '../movers/moving-obstacles.js';
import { TRACE_RATE } from '../types.js';
import { ShapeMaker, type Window } from './havok-shapes.js';
import type { HavokInstance } from './havok.js';
import type { Touch } from './touch.js';
import type { World } from '../world.js';

/** How far the drone flies before Havok's bodies are renewed, m. */
const SLACK = 0.3;
/** An overlap below this is Havok's rounding, m. */
const TOLERANCE = 0.0003;

/** A world takes 0.4 MB, and few drones of a swarm are near an obstacle at once, so they pass the worlds round. */
const idleWorlds = new WeakMap<HavokInstance, HP_WorldId[]>();

function inside(mesh: PlacedMesh, point: Vec3): Touch {
  return { point, obstacle: outlineOf(mesh), from: point, to: point, velocity: [0, 0, 0] };
}

/**
 * Havok decides whether the drone touches anything. It holds, as static bodies, the obstacles that are within reach. A
 * mover is met in its own frame, where the drone's sweep holds both motions, so that no speed lets either tunnel.
 */
export class Collider {
  /** Held only while there are bodies. */
  private havokWorld: HP_WorldId | undefined;
  private readonly hits: HP_CollectorId;
  private bodies: { body: HP_BodyId; obstacle: Obstacle }[] = [];
  private window: Window | undefined;
  private revision = 0;

  constructor(
    private readonly havok: HavokInstance,
    private readonly world: World,
    private radius: number,
  ) {
    if (!idleWorlds.has(havok)) idleWorlds.set(havok, []);

    this.hits = havok.HP_QueryCollector_Create(1)[1];
  }

  resize(radius: number): this {
    if (radius !== this.radius) [this.radius, this.window] = [radius, undefined];
    return this;
  }

  /** Where the drone's sphere touches an obstacle on its way between two points in the row just flown, if it does. */
  contact(from: Vec3, to: Vec3, carrier?: Body): Touch | undefined {
    // A closed mesh that is put round the drone touches it nowhere.
    const around = this.revision !== this.world.revision && this.world.solidRound(to);
    const touch = this.sweep(this.windowRound(from, to), from, to) ?? this.moverContact(from, to, carrier);
    return touch ?? (around ? inside(around, to) : undefined);
  }

  /** The same for shapes that are not among the still obstacles, with the way given in their frame. */
  contactWith(shapes: readonly Obstacle[], from: Vec3, to: Vec3): Touch | undefined {
    const window = this.windowAt(from, to);
    this.window = undefined;
    this.stream(window, shapes);
    return this.sweep(window, from, to);
  }

  private moverContact(start: Vec3, end: Vec3, carrier: Body | undefined): Touch | undefined {
    const { movers, time } = this.world;
    for (const sweep of movers.sweeps(start, end, time - 1 / TRACE_RATE, time, this.radius)) {
      const { body, from, to, poses } = sweep;
      if (body === carrier) continue;
      const { solid } = body;
      const touch =
        this.contactWith(partsIn(solid, boxAround([from, to], this.radius)), from, to) ??
        (solid instanceof PlacedMesh && solid.encloses(to) && inside(solid, to));
      if (!touch) continue;
      const way = sub(to, from);
      const point = placeOn(sweep, clamp(dot(sub(touch.point, from), way) / (dot(way, way) || 1), 0, 1), touch.point);
      const velocity = velocityOn(body.twistAt(time - 0.5 / TRACE_RATE), point);
      return { ...touch, point, velocity, mover: { body, attitude: poses[1].attitude } };
    }
    return undefined;
  }

  private sweep(window: Window, from: Vec3, to: Vec3): Touch | undefined {
    const { havok, havokWorld, hits } = this;
    if (!havokWorld || this.bodies.length === 0) return undefined;
    const swept = new ShapeMaker(havok, window).capsule(from, to, this.radius);
    havok.HP_World_ShapeProximityWithCollector(havokWorld, hits, [swept, [0, 0, 0], [0, 0, 0, 1], 0, false, [0n]]);
    havok.HP_Shape_Release(swept);
    if (havok.HP_QueryCollector_GetNumHits(hits)[1] === 0) return undefined;
    const [gap, , onObstacle] = havok.HP_QueryCollector_GetShapeProximityResult(hits, 0)[1];
    if (gap >= -TOLERANCE * HAVOK_UNITS) return undefined;
    const { obstacle } = this.bodies.find(({ body }) => body[0] === onObstacle[0][0])!;
    return {
      point: addScaled(window.center, unboxed(onObstacle[3]), 1 / HAVOK_UNITS),
      obstacle,
      from,
      to,
      velocity: [0, 0, 0],
    };
  }

  private windowRound(from: Vec3, to: Vec3): Window {
    const { window: old, world } = this;
    const farthest = old ? Math.max(distance(old.center, from), distance(old.center, to)) : Infinity;
    if (old && farthest <= old.slack && this.revision === world.revision) return old;
    const window = (this.window = this.windowAt(from, to));
    this.revision = world.revision;
    this.stream(window, world.solidsIn(growBox({ min: to, max: to }, window.reach)));
    return window;
  }

  private windowAt(from: Vec3, to: Vec3): Window {
    const slack = Math.max(SLACK, distance(from, to));
    return { center: to, slack, reach: slack + this.radius };
  }

  private stream(window: Window, shapes: readonly Obstacle[]): void {
    const { havok } = this;
    const { center, reach } = window;
    const near = shapes.filter((obstacle) => signedDistance(obstacle, ...center) <= reach);
    if (near.length === 0 && !this.havokWorld) return;
    const idle = idleWorlds.get(havok)!;
    const havokWorld = this.havokWorld ?? idle.pop() ?? havok.HP_World_Create()[1];
    this.havokWorld = near.length > 0 ? havokWorld : void idle.push(havokWorld);
    for (const { body } of this.bodies) {
      havok.HP_World_RemoveBody(havokWorld, body);
      havok.HP_Body_Release(body);
    }
    // Havok reuses what was removed only after a step.
    if (this.bodies.length > 0) havok.HP_World_Step(havokWorld, 0.01);
    const maker = new ShapeMaker(havok, window);
    this.bodies = near
      .flatMap((obstacle) => maker.make(obstacle).map((shape) => ({ shape, obstacle })))
      .map(({ shape, obstacle }) => {
        const body = havok.HP_Body_Create()[1];
        havok.HP_Body_SetShape(body, shape);
        havok.HP_Body_SetMotionType(body, havok.MotionType.STATIC);
        havok.HP_World_AddBody(havokWorld, body, false);
        // The body keeps it alive.
        havok.HP_Shape_Release(shape);
        return { body, obstacle };
      });
  }
}
