import { expect, it } from 'vitest';
import { createProblem } from '../../src/planner/objective/problem.js';
import { setUp } from './support.js';

/** After 5 s beside a track of this speed and uncertainty. */
function cruiseBeside(speed, velocity) {
  const { caution } = createProblem(setUp('benchmark/forest-dense-1').context, 100);
  const track = {
    shape: { type: 'sphere', center: [3, 0, 0], radius: 1 },
    offset: [{ duration: 1, coeffs: [[0, speed], [0], [0]] }],
    uncertainty: { velocity },
  };
  for (let time = 0; time < 5; time += 0.1) caution.moveTo([0, 0, 0], time, [track], true);
  return caution.cruise;
}

it('slows for a fast track only once its velocity is well known', () => {
  expect(cruiseBeside(12, 0.2)).toBe(2);
  expect(cruiseBeside(12, 0.4)).toBeCloseTo(cruiseBeside(2, 0.2), 9);
  expect(cruiseBeside(1, 0.4)).toBeGreaterThan(2);
});

it('reckons that a mover who stands may set off, and one who walks goes on', () => {
  const { forecast } = createProblem(setUp('benchmark/forest-dense-1').context, 100);
  const roomBeside = (speed, pace) => {
    const mover = {
      shape: { type: 'sphere', center: [5, 0, 0], radius: 1 },
      offset: [{ duration: 4, coeffs: [[0, speed], [0], [0]] }],
      uncertainty: { position: 0, velocity: 0, acceleration: 0 },
    };
    forecast.update([mover], { min: [-9, -9, -9], max: [9, 9, 9] });
    return forecast.leastRoomAt([0, 0, 0], 1, 2, pace);
  };
  const standing = roomBeside(0, 0);
  expect(roomBeside(0, 0.75)).toBeCloseTo(standing - 0.75 * 2, 6);
  expect(roomBeside(-1, 0.75)).toBeCloseTo(standing - 2, 6);
  expect(roomBeside(1, 0.75)).toBeCloseTo(standing + 1, 6);
});
