import { expect, test } from 'vitest';
import { SensedMap } from '../../src/field/sensing/sensed-map.js';
import { Sensor } from '../../src/vehicle/sensor.js';
import { ObstacleIndex } from '../../src/world/obstacle-index.js';

const bounds = { min: [-8, -8, 0], max: [8, 8, 5] };
const ceilingFrom = (x) => ({ type: 'box', min: [x, -9, 3.02], max: [9, 9, 3.2] });
const OVERHEAD = { min: [-0.5, -0.5, 2.5], max: [0.5, 0.5, 3.5] };

/** A level camera, at some places on the x axis that are 1.5 m under a ceiling. */
function mapOf(obstacles, places, isPresuming = true) {
  const map = new SensedMap({ bounds, radius: 0.2 });
  const sensor = new Sensor(
    { type: 'depth', range: 8, resolution: 0.02, fov: [1.5, 1] },
    new ObstacleIndex(obstacles),
    1,
  );
  map.setPresuming(isPresuming);
  for (const x of places) map.integrate(sensor.scan([x, 0, 1.5], 0, 0));
  return map;
}

test('a ceiling is presumed to go on overhead, at its own height, until that is withdrawn', () => {
  const [presuming, literal] = [true, false].map((isOn) => mapOf([ceilingFrom(-9)], [0], isOn));
  expect(literal.field.distance(0, 0, 2.8)).toBeGreaterThan(0.4);
  expect(presuming.field.distance(0, 0, 2.8)).toBeCloseTo(0.2, 1);
  presuming.setPresuming(false);
  expect(presuming.occupiedVoxels(bounds)).toEqual(literal.occupiedVoxels(bounds));
});

test('a presumed ceiling goes once rays pass through it', () => {
  expect(mapOf([ceilingFrom(1)], [0]).occupiedVoxels(OVERHEAD)).not.toHaveLength(0);
  expect(mapOf([ceilingFrom(1)], [0, -4, -4, -4, -4]).occupiedVoxels(OVERHEAD)).toHaveLength(0);
});

test('nothing is presumed of a trunk', () => {
  const trunk = [{ type: 'cylinder', base: [2, 0, 0], radius: 0.2, height: 3 }];
  expect(mapOf(trunk, [0]).occupiedVoxels(bounds)).toEqual(mapOf(trunk, [0], false).occupiedVoxels(bounds));
});
