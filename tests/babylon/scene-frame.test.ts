import { Matrix, Quaternion, Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import { describe, expect, test } from 'vitest';
import { SceneFrame } from '../../src/babylon/host/scene-frame.js';
import { Random } from '../../src/math/random.js';
import { distance } from '../../src/math/vec3.js';
import { HANDS, v } from './scenes.js';

describe.each(HANDS)('a %s frame', (_, rightHanded) => {
  test('shows the level unmirrored: looking along +y with z up, +x is on the right of the screen', () => {
    const frame = new SceneFrame(rightHanded);
    const lookAt = rightHanded ? Matrix.LookAtRH : Matrix.LookAtLH;
    const view = lookAt(frame.toScene([0, -5, 0]), frame.toScene([0, 0, 0]), Vector3.Up());
    const seen = Vector3.TransformCoordinates(frame.toScene([1, 0, 2]), view);
    expect([seen.x, seen.y]).toEqual([1, 2]);
  });

  test('keeps a UTM-sized level to a millimetre in float32, and converts back', () => {
    const frame = new SceneFrame(rightHanded, 100);
    frame.centreOn({ min: [499988, 5399992, -40], max: [500012, 5400008, -36] });
    const point = [500003.671, 5399992.263, -38.512];
    const buffer = new Float32Array(3);
    frame.write(...point, buffer, 0);
    expect(distance(frame.toLevel(Vector3.FromArray(buffer)), point)).toBeLessThan(1e-4);
    expect(distance(frame.toLevel(frame.toScene(point)), point)).toBeLessThan(1e-8);
  });

  test("points a node's +z along the body's x, and its +y along the body's z", () => {
    const frame = new SceneFrame(rightHanded, 3);
    const random = new Random(1);
    for (let trial = 0; trial < 50; trial++) {
      const attitude = Quaternion.FromArray([0, 0, 0, 0].map(() => random.normal())).normalize();
      const rotation = frame.attitudeToScene(attitude.asArray());
      for (const [node, body] of [
        [v(0, 0, 3), v(1, 0, 0)],
        [v(0, 3, 0), v(0, 0, 1)],
      ]) {
        const shown = frame.directionToLevel(node.applyRotationQuaternion(rotation));
        expect(distance(shown, body.applyRotationQuaternion(attitude).asArray())).toBeLessThan(1e-5);
      }
    }
  });
});
