import { expect, test } from 'vitest';
import { Random } from '../../../src/math/random.js';
import { Camera, imageSchema } from '../../../src/sim/outside/camera.js';
import { World } from '../../../src/sim/world.js';
import { toWorld } from '../../../src/vehicle/quaternion.js';
import { shapeCaster } from '../../vehicle/plain-caster.js';
import { expandLevel } from '../../../src/world/expand.js';
import { shipped } from '../support.js';

const LEVEL_POSE = { time: 0, position: [0, 0, 1.5], attitude: [0, 0, 0, 1], gaze: { yaw: 0, pitch: 0 } };

function picture(settings, obstacles, pose = {}) {
  const camera = new Camera(imageSchema.parse(settings));
  const image = camera.take(new World(obstacles), { ...LEVEL_POSE, ...pose });
  return (row, column) => image[row * camera.settings.width + column];
}

test('a depth image has the depth along the axis, with left on the left and the ground below', () => {
  const wall = { type: 'box', min: [4, 0, -50], max: [5, 50, 50] };
  const at = picture({ type: 'depth' }, [wall, { type: 'ground', z: 0 }]);
  // With 90° over 64 pixels, the focal length is 32 pixels.
  for (let row = 0; row < 48; row++) {
    const ground = row < 24 ? 10 : Math.min(10, (1.5 * 32) / (row - 23.5));
    for (let column = 0; column < 64; column++)
      expect(at(row, column)).toBeCloseTo(column < 32 ? Math.min(4, ground) : ground, 4);
  }
});

test('a lidar image has the range along each ray, and straight ahead in its middle', () => {
  const wall = { type: 'box', min: [-50, 3, -50], max: [50, 4, 50] };
  const at = picture({ type: 'lidar', width: 36, height: 3 }, [wall, { type: 'ground', z: 0 }]);
  const radians = (degrees) => (degrees * Math.PI) / 180;
  for (const [row, elevation] of [20, 0, -20].map(radians).entries()) {
    for (let column = 0; column < 36; column++) {
      const leftward = Math.sin(radians(175 - 10 * column)) * Math.cos(elevation);
      const hits = [20, 3 / leftward, -1.5 / Math.sin(elevation)].filter((range) => range > 0);
      expect(at(row, column)).toBeCloseTo(Math.min(...hits), 3);
    }
  }
});

test('a gimbal ignores the attitude, and a mover is seen where it is', () => {
  const path = [0, 1].map((time) => ({ time, offset: [0, 2 * time, 0] }));
  const ball = { type: 'sphere', center: [0, 3, 1.5], radius: 1, motion: { path } };
  const pose = { time: 0.5, attitude: [1, 0, 0, 0], gaze: { yaw: Math.PI / 2, pitch: 0 } };
  expect(picture({ type: 'depth', width: 1, height: 1, mount: 'gimbal' }, [ball], pose)(0, 0)).toBeCloseTo(3, 5);
});

test('in a forest, at any attitude, it is as if every ray were cast at every shape', () => {
  const { obstacles } = expandLevel(shipped('forest', ['forest.margin=0']), 2);
  const random = new Random(1, 'poses');
  const spread = (size) => size * (2 * random.next() - 1);
  for (let trial = 0; trial < 25; trial++) {
    const turn = [spread(1), spread(1), spread(1), spread(1)];
    const attitude = turn.map((x) => x / Math.hypot(...turn));
    const position = [spread(8), spread(20), 2 + spread(1.9)];
    const [width, height, fov] = [15, 10, 1.6 + spread(1.3)];
    const at = picture({ type: 'depth', width, height, fov }, obstacles, { position, attitude });
    const pixel = (2 * Math.tan(fov / 2)) / width;
    const pixels = Array.from({ length: width * height }, (_, i) => [Math.floor(i / width), i % width]);
    const rays = pixels.map(([row, column]) => toWorld(attitude, [1, (7 - column) * pixel, (4.5 - row) * pixel]));
    const directions = Float64Array.from(rays.flatMap((ray) => ray.map((x) => x / Math.hypot(...ray))));
    const ranges = new Float32Array(rays.length).fill(Infinity);
    for (const shape of obstacles) shapeCaster(shape, { origin: position, directions, ranges })(0, rays.length);
    const errors = pixels.map(([row, column], i) => at(row, column) - Math.min(10, ranges[i] / Math.hypot(...rays[i])));
    expect(Math.max(...errors.map(Math.abs))).toBeLessThan(1e-4);
  }
});
