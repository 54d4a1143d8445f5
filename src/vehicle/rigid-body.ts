import type { HavokPhysicsWithBindings, HP_BodyId } from '@babylonjs/havok';
import { addScaled, cross, scale, sub, type Vec3 } from '../math/vec3.js';
import { DirectBody } from './direct-body.js';
import { toBody, toWorld, type Quaternion } from './quaternion.js';

/** Havok's units in a metre. It brakes any body slower than 0.11 units a second, so we work in centimetres. */
export const HAVOK_UNITS = 100;

const ORIGIN: Vec3 = [0, 0, 0];

export interface BodyState {
  position: Vec3;
  velocity: Vec3;
  attitude: Quaternion;
  /** In the body's frame, rad/s. */
  angularVelocity: Vec3;
}

/**
 * A free rigid body of unit mass in a Havok world of its own. Havok's floats are single, so the body goes back to the
 * origin after each step and its position is summed in doubles.
 */
export class RigidBody {
  private readonly body: HP_BodyId;
  private readonly direct: DirectBody;

  /** `inertia` is per unit mass, m². */
  constructor(
    private readonly havok: HavokPhysicsWithBindings,
    private readonly inertia: Vec3,
    public state: BodyState,
  ) {
    const world = havok.HP_World_Create()[1];
    const body = (this.body = havok.HP_Body_Create()[1]);
    havok.HP_World_SetGravity(world, [0, 0, 0]);
    havok.HP_World_SetSpeedLimit(world, 1000 * HAVOK_UNITS, 1000);
    havok.HP_Body_SetShape(body, havok.HP_Shape_CreateSphere(ORIGIN, 1)[1]);
    havok.HP_Body_SetMotionType(body, havok.MotionType.DYNAMIC);
    havok.HP_Body_SetMassProperties(body, [ORIGIN, 1, scale(inertia, HAVOK_UNITS * HAVOK_UNITS), [0, 0, 0, 1]]);
    havok.HP_Body_SetLinearDamping(body, 0);
    havok.HP_Body_SetAngularDamping(body, 0);
    havok.HP_Body_SetOrientation(body, state.attitude);
    havok.HP_World_AddBody(world, body, false);
    havok.HP_Body_SetActivationControl(body, havok.ActivationControl.ALWAYS_ACTIVE);
    havok.HP_Body_SetLinearVelocity(body, scale(state.velocity, HAVOK_UNITS));
    havok.HP_Body_SetAngularVelocity(body, toWorld(state.attitude, state.angularVelocity));
    this.direct = new DirectBody(havok, world, body);
  }

  /**
   * Both are per unit mass: `force` in the world's frame, `moment` in the body's. Half of each impulse comes before
   * Havok's step and half after it, which is exact for a constant force.
   */
  step(force: Vec3, moment: Vec3, dt: number): void {
    const { direct, inertia } = this;
    const { position, attitude: before, angularVelocity: spin } = this.state;
    // Havok has no gyroscopic term. Taking it at mid-step keeps a free spin from gaining energy.
    const early = this.withGyroscopic(moment, spin);
    const midSpin = addScaled(spin, [early[0] / inertia[0], early[1] / inertia[1], early[2] / inertia[2]], dt / 2);
    const angularImpulse = scale(this.withGyroscopic(moment, midSpin), (HAVOK_UNITS * HAVOK_UNITS * dt) / 2);
    const impulse = scale(force, (HAVOK_UNITS * dt) / 2);

    direct.applyImpulses(impulse, toWorld(before, angularImpulse));
    const { moved, attitude } = direct.step(dt);
    direct.applyImpulses(impulse, toWorld(attitude, angularImpulse));

    this.state = {
      position: addScaled(position, moved, 1 / HAVOK_UNITS),
      velocity: this.velocity(),
      attitude,
      angularVelocity: toBody(attitude, direct.angularVelocity()),
    };
  }

  /** A sudden change of velocity, m/s. */
  push(velocity: Vec3): void {
    this.havok.HP_Body_ApplyImpulse(this.body, ORIGIN, scale(velocity, HAVOK_UNITS));
    this.state = { ...this.state, velocity: this.velocity() };
  }

  /** Puts the body in another state at once. */
  place({ position, velocity, attitude, angularVelocity }: BodyState): void {
    const { havok, body } = this;
    havok.HP_Body_SetOrientation(body, attitude);
    havok.HP_Body_SetLinearVelocity(body, scale(velocity, HAVOK_UNITS));
    havok.HP_Body_SetAngularVelocity(body, toWorld(attitude, angularVelocity));
    this.state = { position, velocity, attitude, angularVelocity };
  }

  private velocity(): Vec3 {
    return scale(this.direct.velocity(), 1 / HAVOK_UNITS);
  }

  private withGyroscopic(moment: Vec3, spin: Vec3): Vec3 {
    const { inertia } = this;
    return sub(moment, cross(spin, [inertia[0] * spin[0], inertia[1] * spin[1], inertia[2] * spin[2]]));
  }
}
