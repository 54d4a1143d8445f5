// DirectBody calls functions that Havok does not document. If this fails, keep package.json's range below that version.
import { expect, test } from 'vitest';
import { nodeHavok } from '../../src/cli/node-havok.js';
import { DirectBody } from '../../src/vehicle/direct-body.js';

const [ORIGIN, DT] = [[0, 0, 0], 0.01]; // prettier-ignore

async function freeBody() {
  const havok = await nodeHavok();
  const [world, body] = [havok.HP_World_Create()[1], havok.HP_Body_Create()[1]];
  havok.HP_Body_SetShape(body, havok.HP_Shape_CreateSphere(ORIGIN, 1)[1]);
  havok.HP_Body_SetMotionType(body, havok.MotionType.DYNAMIC);
  havok.HP_Body_SetMassProperties(body, [ORIGIN, 2, [1, 2, 3], [0, 0, 0, 1]]);
  havok.HP_World_AddBody(world, body, false);
  return { havok, world, body };
}

test("Havok's C functions move a body exactly as its documented bindings do", async () => {
  const [{ havok, world, body }, twin] = [await freeBody(), await freeBody()];
  const direct = new DirectBody(twin.havok, twin.world, twin.body);
  for (let step = 1; step <= 5; step++) {
    const [linear, angular] = [[step, -2, 3], [0.5, step / 4, -1]]; // prettier-ignore
    havok.HP_Body_ApplyImpulse(body, ORIGIN, linear);
    havok.HP_Body_ApplyAngularImpulse(body, angular);
    havok.HP_World_SetIdealStepTime(world, DT);
    havok.HP_World_Step(world, DT);
    const [moved, attitude] = havok.HP_Body_GetQTransform(body)[1];
    havok.HP_Body_SetPosition(body, ORIGIN);

    direct.applyImpulses(linear, angular);
    expect(direct.step(DT)).toEqual({ moved, attitude });
    expect(direct.velocity()).toEqual(havok.HP_Body_GetLinearVelocity(body)[1]);
    expect(direct.angularVelocity()).toEqual(havok.HP_Body_GetAngularVelocity(body)[1]);
  }
  // Impulses of 1 + … + 5 on a mass of 2.
  expect(direct.velocity()[0]).toBeCloseTo(7.5, 1);
});
