import { Random } from '../../src/math/random.js';
import { addScaled, normalize, type Vec3 } from '../../src/math/vec3.js';
import { signedDistance } from '../../src/world/geometry.js';

/** The thinnest thing that is placed, m: a voxel, which every sensor here resolves within its stopping distance. */
const THINNEST = 0.1;

function randomSensor(random: Random) {
  const pick = <T>(choices: T[]): T => choices[random.index(choices.length)];
  const pitch = pick([0, 0, random.between(-0.3, 0.3)]);
  const common = { range: random.between(3, 6), rate: pick([10, 25]), noise: pick([0, 0.01, 0.02]) };
  const view = pick([
    { type: 'depth', fov: [random.between(0.9, 1.9), random.between(0.7, 1.4)], pitch },
    { type: 'depth', fov: [random.between(0.9, 1.9), random.between(0.7, 1.4)], pitch, mount: 'body' },
    { type: 'lidar' },
    { type: 'lidar', fov: [2 * Math.PI, random.between(0.2, 1.2)], pitch: pitch / 4 },
    { type: 'realsense-d435' },
    { type: 'livox-mid-360' },
  ]);
  return { ...common, ...view, resolution: random.between(0.03, 0.05), dropout: pick([0, 0, 0.05]) };
}

/** One that lies round the origin. */
function randomShape(random: Random, direction: () => Vec3) {
  const size = () => random.between(THINNEST / 2, random.index(3) === 0 ? 0.8 : 0.15);
  const [radius, half, arm] = [size(), [size(), size(), size()] as Vec3, direction()];
  const length = random.between(0.1, 1.5);
  return [
    (at: Vec3) => ({ type: 'sphere', center: at, radius }) as const,
    (at: Vec3) => ({ type: 'box', min: addScaled(at, half, -1), max: addScaled(at, half, 1) }) as const,
    (at: Vec3) => ({ type: 'cylinder', base: addScaled(at, [0, 0, length], -1), radius, height: 2 * length }) as const,
    (at: Vec3) =>
      ({ type: 'capsule', from: addScaled(at, arm, -length), to: addScaled(at, arm, length), radius }) as const,
  ][random.index(4)];
}

/**
 * A short flight from a random start with a random sensor. Obstacles lie all round the start, from 2 cm off the
 * vehicle, and on the way. A sensor on the body is told no more than is true of the space round the start.
 */
export function surroundings(seed: number) {
  const random = new Random(seed, 'surroundings');
  const direction = (): Vec3 => normalize([random.normal(), random.normal(), random.normal()]);
  const radius = random.between(0.1, 0.3);
  const start = addScaled([0, 0, 0], direction(), random.between(0, 1));
  const sensor = randomSensor(random);
  const isOnBody = 'mount' in sensor || !['depth', 'lidar'].includes(sensor.type);
  const [x, y, z] = direction();
  const way = normalize([x, y, isOnBody ? z / 5 : z]);
  const goal = addScaled(start, way, random.between(1.5, 2.5));
  const nearest = radius + (isOnBody ? random.between(0.02, 1.2) : 0.02);
  const obstacles = [];
  let clearStart = 2.5;
  for (const count = 1 + random.index(6); obstacles.length < count;) {
    const shapeAt = randomShape(random, direction);
    // Half of them lean towards the way, where they matter most.
    const outwards = normalize(addScaled(direction(), way, 1.2 * random.index(2)));
    const gap = nearest + random.between(0, 1) * random.between(0, 1) * random.between(0, 1.5);
    let away = gap;
    while (signedDistance(shapeAt(addScaled(start, outwards, away)), ...start) < gap) away += 0.01;
    const shape = shapeAt(addScaled(start, outwards, away));
    if (signedDistance(shape, ...goal) < radius + 0.3) continue;
    obstacles.push(shape);
    clearStart = Math.min(clearStart, signedDistance(shape, ...start));
  }
  return {
    version: 1,
    bounds: { min: [-3.8, -3.8, -3.8], max: [3.8, 3.8, 3.8] },
    start: { position: start },
    goals: [{ position: goal }],
    vehicle: { radius, model: random.index(4) === 0 ? 'quadrotor' : 'chain' },
    limits: random.index(3) === 0 ? { velocity: 10, acceleration: 15, jerk: 60 } : {},
    sensor: isOnBody ? { ...sensor, clearStart } : sensor,
    obstacles,
    timeout: 4.5,
  };
}
