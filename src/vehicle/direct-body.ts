import type { HavokPhysicsWithBindings, HP_BodyId, HP_WorldId } from '@babylonjs/havok';
import type { Vec3 } from '../math/vec3.js';
import type { Quaternion } from './quaternion.js';

/** The C functions behind Havok's bindings of the same names. A vector is the address of its 32-bit floats. */
interface HavokFunctions {
  _HP_Body_ApplyImpulse(body: bigint, at: number, impulse: number): number;
  _HP_Body_ApplyAngularImpulse(body: bigint, impulse: number): number;
  _HP_Body_SetPosition(body: bigint, position: number): number;
  _HP_Body_GetQTransform(body: bigint, positionAndRotation: number): number;
  _HP_Body_GetLinearVelocity(body: bigint, velocity: number): number;
  _HP_Body_GetAngularVelocity(body: bigint, velocity: number): number;
  _HP_World_SetIdealStepTime(world: bigint, dt: number): number;
  _HP_World_Step(world: bigint, dt: number): number;
}

/**
 * What is asked of a Havok body at every step, in Havok's units and the world's frame. It goes past the bindings, which
 * take longer than the physics, and give arrays of boxed numbers.
 */
export class DirectBody {
  private readonly havok: HavokPhysicsWithBindings & HavokFunctions;
  private readonly world: bigint;
  private readonly body: bigint;
  /** Addresses: of a zero vector, and of room for a position and a rotation. */
  private readonly origin: number;
  private readonly scratch: number;

  constructor(havok: HavokPhysicsWithBindings, world: HP_WorldId, body: HP_BodyId) {
    this.havok = havok as HavokPhysicsWithBindings & HavokFunctions;
    [this.world, this.body] = [world[0], body[0]];
    this.origin = havok._malloc(4 * (4 + 7));
    this.scratch = this.origin + 4 * 4;
    havok.HEAPF32.fill(0, this.origin >> 2, this.scratch >> 2);
  }

  /** The first acts at the origin. */
  applyImpulses(linear: Vec3, angular: Vec3): void {
    this.havok._HP_Body_ApplyImpulse(this.body, this.origin, this.write(linear));
    this.havok._HP_Body_ApplyAngularImpulse(this.body, this.write(angular));
  }

  /** Steps the world, and puts the body back at the origin. */
  step(dt: number): { moved: Vec3; attitude: Quaternion } {
    const { havok, world, body, scratch } = this;
    havok._HP_World_SetIdealStepTime(world, dt);
    havok._HP_World_Step(world, dt);
    havok._HP_Body_GetQTransform(body, scratch);
    havok._HP_Body_SetPosition(body, this.origin);
    const [floats, at] = [havok.HEAPF32, (scratch >> 2) + 3];
    return { moved: this.read(), attitude: [floats[at], floats[at + 1], floats[at + 2], floats[at + 3]] };
  }

  velocity(): Vec3 {
    this.havok._HP_Body_GetLinearVelocity(this.body, this.scratch);
    return this.read();
  }

  angularVelocity(): Vec3 {
    this.havok._HP_Body_GetAngularVelocity(this.body, this.scratch);
    return this.read();
  }

  private write(vector: Vec3): number {
    const floats = this.havok.HEAPF32;
    for (let axis = 0; axis < 3; axis++) floats[(this.scratch >> 2) + axis] = vector[axis];
    return this.scratch;
  }

  private read(): Vec3 {
    const floats = this.havok.HEAPF32;
    const at = this.scratch >> 2;
    return [floats[at], floats[at + 1], floats[at + 2]];
  }
}
