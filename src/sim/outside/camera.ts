// Images for an outside program. They are exact, and taking one changes nothing in the flight.
import * as z from 'zod';
import type { Fan, RangeScan } from '../../field/sensing/range-scan.js';
import { cos, sin } from '../../math/portable.js';
import { addScaled, dot, growBox, length3, lerp, scale, sub, type Box3, type Vec3 } from '../../math/vec3.js';
import type { Quaternion } from '../../vehicle/quaternion.js';
import { castScan } from '../../vehicle/sensor-cast.js';
import { shapeCaster } from '../../vehicle/sensor-rays.js';
import { bandCentreOf, resolveSensor, sensorAxes, type ResolvedSensor, type SensorAxes } from '../../vehicle/sensor.js';
import { boxAround, shapeBounds } from '../../world/geometry.js';
import { between, upTo } from '../../world/input/schema-parts.js';
import { placedAt } from '../../world/motion.js';
import type { Shape } from '../../world/obstacle.js';
import type { World } from '../world.js';

const side = z.int().min(1).max(2048);
const common = {
  mount: z.enum(['body', 'gimbal']).default('body'),
  pitch: between(-Math.PI / 2, Math.PI / 2).default(0),
};

export const imageSchema = z.discriminatedUnion('type', [
  z.strictObject({
    type: z.literal('depth'),
    width: side.default(64),
    height: side.default(48),
    range: upTo(1000).default(10),
    /** Horizontal, rad. Pixels are square. */
    fov: between(0.01, 3).default(Math.PI / 2),
    ...common,
  }),
  z.strictObject({
    type: z.literal('lidar'),
    width: side.default(180),
    height: side.default(16),
    range: upTo(1000).default(20),
    /** Vertical, rad. It sees all round. */
    fov: between(0.01, Math.PI).default(Math.PI / 3),
    ...common,
  }),
]);
export type ImageSettings = z.infer<typeof imageSchema>;

export interface Pose {
  /** s */
  time: number;
  position: Vec3;
  attitude: Quaternion;
  gaze: { yaw: number; pitch: number };
}

/** Sensors keep ranges column by column from the bottom right. An image has them row by row from the top left. */
export function toImage(ranges: Float32Array, width: number, height: number): Float32Array {
  const image = new Float32Array(ranges.length);
  for (let column = 0, ray = ranges.length - 1; column < width; column++) {
    for (let row = 0; row < height; row++) image[row * width + column] = ranges[ray--];
  }
  return image;
}

/** `count` cells that share a span, each stood for by its middle. */
const middles = (span: number, count: number, centre = 0): Omit<Fan, 'isComplete'> => ({
  first: centre + (span / count - span) / 2,
  step: span / count,
  count,
});

/**
 * The columns or rows whose rays may meet a box, as the first and the one after the last. The rays of each lie in a
 * plane that holds `forward + slope · aside`, and miss the box if that plane does.
 */
function linesMeeting(centre: Vec3, half: Vec3, forward: Vec3, aside: Vec3, slopes: Float64Array): [number, number] {
  const [ahead, across] = [dot(centre, forward), dot(centre, aside)];
  const meets = (slope: number): boolean =>
    Math.abs(across - slope * ahead) <=
    half[0] * Math.abs(aside[0] - slope * forward[0]) +
      half[1] * Math.abs(aside[1] - slope * forward[1]) +
      half[2] * Math.abs(aside[2] - slope * forward[2]) +
      1e-9;
  let [first, end] = [0, slopes.length];
  while (first < end && !meets(slopes[first])) first++;
  while (first < end && !meets(slopes[end - 1])) end--;
  return [first, end];
}

/** A pinhole depth camera, or a spinning lidar. */
export class Camera {
  private readonly sensor: ResolvedSensor;
  /** For a depth camera: how far each column looks left, and each row up, for each metre ahead. */
  private readonly slopes: [Float64Array, Float64Array];
  private scratchDirections: Float64Array | undefined;

  constructor(readonly settings: ImageSettings) {
    const { type, mount, pitch, fov, width, height } = settings;
    this.sensor = resolveSensor({ type, mount, pitch, ...(type === 'lidar' && { fov: [2 * Math.PI, fov] }) });
    const pixel = (2 * sin(fov / 2)) / cos(fov / 2) / width;
    const slopes = (count: number): Float64Array =>
      Float64Array.from({ length: count }, (_, i) => (i - (count - 1) / 2) * pixel);
    this.slopes = [slopes(width), slopes(height)];
  }

  /** In metres: a depth camera's along its axis, a lidar's along each ray. `range` stands for nothing nearer. */
  take(world: World, { time, position, attitude, gaze }: Pose): Float32Array {
    const { type, width, height } = this.settings;
    const axes = sensorAxes(this.sensor, gaze.yaw, gaze.pitch, attitude);
    const shapesIn = (box: Box3): Shape[] => {
      const movers = world.movers.near(position, length3(...sub(box.max, box.min)));
      return [...world.obstacles.overlapping(box), ...movers.map(({ obstacle }) => placedAt(obstacle, time))];
    };
    return toImage(this[type](position, axes, shapesIn), width, height);
  }

  private lidar(origin: Vec3, axes: SensorAxes, shapesIn: (box: Box3) => Shape[]): Float32Array {
    const { width, height, range, fov } = this.settings;
    const scan: RangeScan = {
      origin,
      ...axes,
      azimuths: { ...middles(2 * Math.PI, width), isComplete: true },
      elevations: { ...middles(fov, height, bandCentreOf(this.sensor)), isComplete: false },
      range,
      maxError: 0,
      ranges: new Float32Array(width * height).fill(range),
    };
    castScan(scan, shapesIn(growBox({ min: origin, max: origin }, range)));
    return scan.ranges;
  }

  private depth(origin: Vec3, axes: SensorAxes, shapesIn: (box: Box3) => Shape[]): Float32Array {
    const { height, range } = this.settings;
    const { forward, left, up } = axes;
    const [lefts, ups] = this.slopes;
    const directions = this.aim(axes);
    const ranges = new Float32Array(directions.length / 3).fill(Infinity);
    const farCorners = [lefts[0], -lefts[0]].flatMap((y) =>
      [ups[0], -ups[0]].map((z) => addScaled(origin, addScaled(addScaled(forward, left, y), up, z), range)),
    );
    for (const shape of shapesIn(boxAround([origin, ...farCorners]))) {
      let [columns, rows] = [
        [0, lefts.length],
        [0, height],
      ];
      if (shape.type !== 'ground') {
        const { min, max } = shapeBounds(shape);
        const [centre, half] = [sub(lerp(min, max, 0.5), origin), scale(sub(max, min), 0.5)];
        rows = linesMeeting(centre, half, forward, up, ups);
        if (rows[0] === rows[1]) continue;
        columns = linesMeeting(centre, half, forward, left, lefts);
      }
      const cast = shapeCaster(shape, { origin, directions, ranges });
      for (let column = columns[0]; column < columns[1]; column++)
        cast(column * height + rows[0], column * height + rows[1]);
    }
    for (let ray = 0, at = 0; ray < ranges.length; ray++, at += 3) {
      const ahead = directions[at] * forward[0] + directions[at + 1] * forward[1] + directions[at + 2] * forward[2];
      ranges[ray] = Math.min(range, ranges[ray] * ahead);
    }
    return ranges;
  }

  /** Each pixel's unit direction in the world, as x, y, z in turn. */
  private aim({ forward, left, up }: SensorAxes): Float64Array {
    const [lefts, ups] = this.slopes;
    const directions = (this.scratchDirections ??= new Float64Array(3 * lefts.length * ups.length));
    for (let column = 0, at = 0; column < lefts.length; column++) {
      const y = lefts[column];
      for (let row = 0; row < ups.length; row++) {
        const z = ups[row];
        const shrink = 1 / length3(1, y, z);
        for (let axis = 0; axis < 3; axis++) directions[at++] = (forward[axis] + y * left[axis] + z * up[axis]) * shrink;
      }
    }
    return directions;
  }
}
