import { intersectBoxes } from '../field/lattice.js';
import type { Fan, RangeScan } from '../field/sensing/range-scan.js';
import { cos, sin } from '../math/portable.js';
import { Random } from '../math/random.js';
import { clamp, growBox, type Box3, type Vec3 } from '../math/vec3.js';
import { InputError } from '../world/input-error.js';
import { LEVEL_LIMITS } from '../world/level-limits.js';
import type { SensorSettings } from '../world/level.js';
import type { ObstacleIndex } from '../world/obstacle-index.js';
import type { Shape } from '../world/obstacle.js';
import { toWorld, type Quaternion } from './quaternion.js';
import { castScan } from './sensor-cast.js';

export type ResolvedSensor = Required<Omit<SensorSettings, 'clearStart'>>;

export type SensorAxes = Pick<RangeScan, 'forward' | 'left' | 'up'>;

const DEGREE = Math.PI / 180;
/** No range is off by more than this many standard deviations. */
const NOISE_BOUND = 3;

type SensorDefaults = Omit<ResolvedSensor, 'type'>;

const IDEAL = { mount: 'gimbal', pitch: 0, noise: 0.01, dropout: 0 } as const;
const LIDAR: SensorDefaults = { ...IDEAL, range: 20, fov: [2 * Math.PI, Math.PI], resolution: 1.25 * DEGREE, rate: 10 };
const DEPTH: SensorDefaults = {
  ...IDEAL,
  range: 10,
  fov: [87 * DEGREE, 58 * DEGREE],
  resolution: 0.6 * DEGREE,
  rate: 25,
};

const DEFAULTS: Record<SensorSettings['type'], SensorDefaults> = {
  lidar: LIDAR,
  depth: DEPTH,
  // Its noise is 1% of the range, taken at 2 m.
  'realsense-d435': { ...DEPTH, mount: 'body', noise: 0.02, dropout: 0.01 },
  // It sees from −7° to 52°.
  'livox-mid-360': { ...LIDAR, mount: 'body', fov: [2 * Math.PI, 59 * DEGREE], pitch: 22.5 * DEGREE },
};

export const isCamera = ({ type }: Pick<SensorSettings, 'type'>): boolean =>
  type === 'depth' || type === 'realsense-d435';

/** The middle of the sensor's elevations in its own frame, rad. A lidar's band is raised no further than to a pole. */
export function bandCentreOf(sensor: ResolvedSensor): number {
  const most = (Math.PI - sensor.fov[1]) / 2;
  return isCamera(sensor) ? 0 : clamp(sensor.pitch, -most, most);
}

function axesAt(yaw: number, pitch: number): SensorAxes {
  return {
    forward: [cos(pitch) * cos(yaw), cos(pitch) * sin(yaw), sin(pitch)],
    left: [-sin(yaw), cos(yaw), 0],
    up: [-sin(pitch) * cos(yaw), -sin(pitch) * sin(yaw), cos(pitch)],
  };
}

/** Where the sensor points: by its gimbal's angles (rad), or by the attitude of the body that it is fixed to. */
export function sensorAxes(sensor: ResolvedSensor, yaw: number, pitch: number, attitude?: Quaternion): SensorAxes {
  const tilt = isCamera(sensor) ? sensor.pitch : 0;
  if (sensor.mount === 'gimbal' || !attitude) return axesAt(yaw, pitch + tilt);
  const { forward, left, up } = axesAt(0, tilt);
  return { forward: toWorld(attitude, forward), left: toWorld(attitude, left), up: toWorld(attitude, up) };
}

const raysAcross = (span: number, resolution: number): number => Math.max(4, Math.ceil(span / resolution - 1e-6));

/** Fills in what the sensor's type decides. */
export function resolveSensor(settings: SensorSettings): ResolvedSensor {
  const { type } = settings;
  const defaults = DEFAULTS[type];
  const { range = defaults.range, rate = defaults.rate, noise = defaults.noise } = settings;
  const { resolution = defaults.resolution, fov: [wide, high] = defaults.fov } = settings;
  const { mount = defaults.mount, pitch = defaults.pitch, dropout = defaults.dropout } = settings;
  // A circle written as 6.28 is meant to be whole.
  const snap = (span: number, whole: number): number => (span > 0.999 * whole ? whole : span);
  const fov: [number, number] = [snap(wide, 2 * Math.PI), snap(high, Math.PI)];
  const rays = raysAcross(fov[0], resolution) * raysAcross(fov[1], resolution);
  if (!(rays <= LEVEL_LIMITS.rays)) {
    throw new InputError(`sensor.resolution: ${resolution} rad makes ${rays} rays; the limit is ${LEVEL_LIMITS.rays}`);
  }
  return { type, mount, pitch, range, fov, resolution, rate, noise, dropout };
}

/** A lidar or a depth camera. It measures the true shapes. */
export class Sensor {
  readonly settings: ResolvedSensor;
  private readonly random: Random;

  /** Obstacles wholly outside `within` are skipped. A map's `extent` saves casting at crowns that it would ignore. */
  constructor(
    settings: SensorSettings,
    private readonly obstacles: ObstacleIndex,
    seed: number,
    private readonly within?: Box3,
  ) {
    this.settings = resolveSensor(settings);
    this.random = new Random(seed, 'sensor');
  }

  /** The gimbal's `yaw` turns from +x to +y, and its `pitch` up, rad. `movers` are where they are now. */
  scan(position: Vec3, yaw: number, pitch: number, movers: readonly Shape[] = [], attitude?: Quaternion): RangeScan {
    const { range, fov, noise, dropout } = this.settings;
    const scan: RangeScan = {
      origin: [...position],
      ...sensorAxes(this.settings, yaw, pitch, attitude),
      azimuths: this.nextFan(fov[0], 2 * Math.PI),
      elevations: this.nextFan(fov[1], Math.PI, bandCentreOf(this.settings)),
      range,
      maxError: NOISE_BOUND * noise,
      ranges: new Float32Array(this.raysAcross(fov[0]) * this.raysAcross(fov[1])).fill(Infinity),
    };
    const inRange = growBox({ min: position, max: position }, range);
    const still: Shape[] = this.obstacles.overlapping(intersectBoxes(inRange, this.within ?? inRange));
    castScan(scan, still.concat(movers));
    measure(scan, noise, this.random.index(0x40000000));
    if (dropout === 0) return scan;
    for (let ray = 0; ray < scan.ranges.length; ray++) if (this.random.next() < dropout) scan.ranges[ray] = NaN;
    return { ...scan, hasDropouts: true };
  }

  private raysAcross(span: number): number {
    return raysAcross(span, this.settings.resolution);
  }

  /** Each scan's grid is shifted by part of a step, so that thin things are hit sooner or later. */
  private nextFan(span: number, whole: number, centre = 0): Fan {
    const count = this.raysAcross(span);
    const step = span / count;
    return { first: this.random.next() * step - span / 2 + centre, step, count, isComplete: span === whole };
  }
}

/** Drops what is out of range and adds noise, which depends on the salt and the ray but not on what other rays met. */
function measure({ ranges, range }: RangeScan, noise: number, salt: number): void {
  // Three uniform ten-bit numbers sum to nearly a normal one, with a standard deviation of 512 and a bound of three.
  const scale = noise / 512;
  for (let ray = 0; ray < ranges.length; ray++) {
    if (ranges[ray] > range) {
      ranges[ray] = Infinity;
      continue;
    }
    let hash = Math.imul(ray, 0x9e3779b1) ^ salt;
    hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
    hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
    hash ^= hash >>> 16;
    const sum = (hash & 1023) + ((hash >> 10) & 1023) + ((hash >> 20) & 1023);
    ranges[ray] = Math.max(0, ranges[ray] + scale * (sum - 1534.5));
  }
}
