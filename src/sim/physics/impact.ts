import type { HP_BodyId, HP_ShapeId, HP_WorldId } from '@babylonjs/havok';
import { scale, type Vec3 } from '../../math/vec3.js';
import { tiltedYaw, toBody, toWorld } from '../../vehicle/quaternion.js';
import { HAVOK_UNITS } from '../../vehicle/rigid-body.js';
import type { HavokInstance } from './havok.js';

/** Of a plastic frame on wood or stone. */
export const RESTITUTION = 0.4;
const FRICTION = 0.6;
/** Havok takes the approach out in one step, and gives the rebound back in the next. */
const STEPS = 3;
const STEP = 0.001;
/** The floor's side, in radii: a ball at any speed stays on it for those steps. */
const FLOOR_SIDE = 1000;

export interface Motion {
  /** m/s */
  velocity: Vec3;
  /** In the world's frame, rad/s. */
  spin: Vec3;
}

/** Havok's contact solver on the drone's sphere and one surface, in a frame where that surface is a floor at rest. */
export class ImpactSolver {
  private readonly world: HP_WorldId;
  private readonly ball: HP_BodyId;

  constructor(
    private readonly havok: HavokInstance,
    private readonly radius: number,
  ) {
    const size = radius * HAVOK_UNITS;
    const world = (this.world = havok.HP_World_Create()[1]);
    havok.HP_World_SetGravity(world, [0, 0, 0]);
    havok.HP_World_SetSpeedLimit(world, 2000 * HAVOK_UNITS, 10_000);
    havok.HP_World_SetIdealStepTime(world, STEP);
    const slab = havok.HP_Shape_CreateBox(
      [0, 0, -size],
      [0, 0, 0, 1],
      [FLOOR_SIDE * size, FLOOR_SIDE * size, 2 * size],
    );
    this.addBody(slab[1], havok.MotionType.STATIC);
    const ball = (this.ball = this.addBody(havok.HP_Shape_CreateSphere([0, 0, 0], size)[1], havok.MotionType.DYNAMIC));
    havok.HP_Body_SetMassProperties(ball, [[0, 0, 0], 1, scale([1, 1, 1], 0.4 * size * size), [0, 0, 0, 1]]);
    havok.HP_Body_SetLinearDamping(ball, 0);
    havok.HP_Body_SetAngularDamping(ball, 0);
    havok.HP_Body_SetActivationControl(ball, havok.ActivationControl.ALWAYS_ACTIVE);
  }

  /** The motion after an impact, relative to a surface with this normal. */
  after({ velocity, spin }: Motion, normal: Vec3): Motion {
    const { havok, ball, world } = this;
    const frame = tiltedYaw(normal, 0);
    // Lifted off for a step, so that nothing of the last contact is remembered.
    for (const [height, steps, share] of [
      [FLOOR_SIDE, 1, 0],
      [1, STEPS, 1],
    ]) {
      havok.HP_Body_SetPosition(ball, [0, 0, height * this.radius * HAVOK_UNITS]);
      havok.HP_Body_SetLinearVelocity(ball, scale(toBody(frame, velocity), share * HAVOK_UNITS));
      havok.HP_Body_SetAngularVelocity(ball, scale(toBody(frame, spin), share));
      for (let step = 0; step < steps; step++) havok.HP_World_Step(world, STEP);
    }
    return {
      velocity: toWorld(frame, scale(havok.HP_Body_GetLinearVelocity(ball)[1], 1 / HAVOK_UNITS)),
      spin: toWorld(frame, havok.HP_Body_GetAngularVelocity(ball)[1]),
    };
  }

  private addBody(shape: HP_ShapeId, motion: Parameters<HavokInstance['HP_Body_SetMotionType']>[1]): HP_BodyId {
    const { havok } = this;
    const { MAXIMUM } = havok.MaterialCombine;
    havok.HP_Shape_SetMaterial(shape, [FRICTION, FRICTION, RESTITUTION, MAXIMUM, MAXIMUM]);
    const body = havok.HP_Body_Create()[1];
    havok.HP_Body_SetShape(body, shape);
    havok.HP_Body_SetMotionType(body, motion);
    havok.HP_World_AddBody(this.world, body, false);
    return body;
  }
}
