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
  expect(Math.max(...tracks.map(({ shape }) => shape.max[1] - shape.min[1]))).toBeLessThan(1);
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

const MID_360 = { type: 'livox-mid-360', range: 10 };
const personAt = ([x, y]) => ({ type: 'capsule', from: [x, y, 0.25], to: [x, y, 1.55], radius: 0.25 });
const holds = ({ shape }, point) => point.every((x, axis) => shape.min[axis] < x && x < shape.max[axis]);

/** The tracks after each of ten scans a second, from a place, of what `sceneAt` gives. */
function watchFrom(origin, sensor, seconds, sceneAt) {
  const tracker = new Tracker();
  return Array.from({ length: 10 * seconds }, (_, i) => {
    tracker.observe(new Sensor(sensor, new ObstacleIndex(sceneAt(i / 10)), i).scan(origin, 0, 0), i / 10);
    return tracker.moversAt(i / 10, origin);
  });
}

it.each([
  ['comes', [-1.4, 0]],
  ['goes away', [1.2, 0]],
  ['crosses', [0, 1]],
])('follows a walker who %s by the head alone, at the lower edge of the view', (_, velocity) => {
  const placeAt = (time) => [2.5 + velocity[0] * time, velocity[1] * time];
  const tracks = watchFrom([0, 0, 1.75], MID_360, 0.6, (time) => [personAt(placeAt(time))]).at(-1);
  expect(tracks).toHaveLength(1);
  const [{ shape, offset }] = tracks;
  [0, 1].forEach((axis) => {
    expect(Math.abs((shape.min[axis] + shape.max[axis]) / 2 - placeAt(0.5)[axis])).toBeLessThan(0.1);
    expect(Math.abs(offset[0].coeffs[axis][1] - velocity[axis])).toBeLessThan(0.3);
  });
  expect(Math.abs(shape.max[2] - 1.8)).toBeLessThan(0.06);
});

it('shuns the place where a walker went under the camera, who then stops there', () => {
  const placeAt = (time) => [Math.max(0.7, 3 - 1.2 * time), 0];
  const tracks = watchFrom([0, 0, 2.4], CAMERA, 7, (time) => [personAt(placeAt(time))]);
  expect(tracks.slice(5, 55).every((movers, i) => movers.some((m) => holds(m, placeAt(0.5 + i / 10))))).toBe(true);
  expect(tracks.at(-1)).toEqual([]);
});

it('takes a bollard among people for a walker only until it has been seen to stand', () => {
  const bollard = personAt([2, -2]);
  const screen = { type: 'box', min: [1, -3, 0], max: [1.1, -0.3, 3] };
  const isScreened = (time) => time < 1 || (time > 3 && time < 5);
  const tracks = watchFrom([0, 0, 1.5], MID_360, 6, (time) => [
    personAt([3, 0.7 * time]),
    bollard,
    ...(isScreened(time) ? [screen] : []),
  ]);
  const isSuspected = tracks.map((movers) => movers.some((mover) => holds(mover, [2, -2])));
  expect(isSuspected[10]).toBe(true);
  expect(isSuspected.slice(50)).not.toContain(true);
});
