import { expect, it } from 'vitest';
import { Tracker } from '../../src/sim/movers/tracker.js';
import { Sensor } from '../../src/vehicle/sensor.js';
import { ObstacleIndex } from '../../src/world/obstacle-index.js';

const CAMERA = { type: 'depth', range: 8, resolution: 0.02, fov: [1.5, 1] };
const WALL = { type: 'box', min: [3.27, -9, 0], max: [3.5, 9, 6] };
const walkerAt = (y) => ({ type: 'capsule', from: [3, y, 0.25], to: [3, y, 1.55], radius: 0.25 });

/** The tracks after each scan of a walker who goes along a wall at 1 m/s. `pose` gives the camera's height and yaw. */
function watch(seconds, pose, isThere = () => true) {
  const tracker = new Tracker();
  return Array.from({ length: 10 * seconds }, (_, i) => {
    const [time, [height, yaw]] = [i / 10, pose(i / 10)];
    const obstacles = new ObstacleIndex([WALL, ...(isThere(time) ? [walkerAt(time - 1.5)] : [])]);
    tracker.observe(new Sensor(CAMERA, obstacles, 1).scan([0, 0, height], yaw, 0), time);
    return tracker.moversAt(time, [0, 0, height]);
  });
}

it("keeps a walker's track off the wall that comes into view behind it", () => {
  const tracks = watch(3, (time) => [1 + 0.5 * time, 0.5 * time - 1.1]).flat();
  expect(tracks.length).toBeGreaterThan(15);
  // A cluster may take in half a metre of wall on each side.
  expect(Math.max(...tracks.map(({ shape }) => shape.max[1] - shape.min[1]))).toBeLessThan(1.7);
});

it('remembers a walker who is out of view, but not one who is seen to be gone', () => {
  const [track] = watch(4, (time) => [1.2, time < 1.5 ? 0 : Math.PI]).at(-1);
  expect((track.shape.min[1] + track.shape.max[1]) / 2).toBeCloseTo(2.4, 0);
  const gone = watch(
    3,
    () => [1.2, 0],
    (time) => time < 1.5,
  );
  expect([gone[14].length, gone.at(-1).length]).toEqual([1, 0]);
});
