// Scenes in which the host moves its own meshes, a tick at a time, and the plugin has to work out their motion.
import { NullEngine } from '@babylonjs/core/Engines/nullEngine.js';
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import { Logger } from '@babylonjs/core/Misc/logger.js';
import { CreateBox } from '@babylonjs/core/Meshes/Builders/boxBuilder.js';
import { CreateCapsule } from '@babylonjs/core/Meshes/Builders/capsuleBuilder.js';
import type { Mesh } from '@babylonjs/core/Meshes/mesh.js';
import { Scene } from '@babylonjs/core/scene.js';
import type { createDronePlugin } from '../../src/exports/babylon.js';
import { Random } from '../../src/math/random.js';

Logger.LogLevels = Logger.ErrorLogLevel;

type CreatePlugin = typeof createDronePlugin;

export interface Ending {
  isHit: boolean;
  /** The furthest that the drone got from its goal, and where it was at the end, m. */
  furthest: number;
  away: number;
  /** When it crossed z = 0, s. */
  crossedAt: number;
}

interface Script {
  from: Vector3;
  to: Vector3;
  seed?: number;
  /** s. Absent: until it arrives. */
  duration?: number;
  /** Makes the meshes, and returns what places them at a time (s). */
  build(scene: Scene): (time: number) => void;
}

/** The ceiling is too low to fly over anybody. */
const BOUNDS = { min: new Vector3(-10, 0.5, -13), max: new Vector3(10, 1.9, 13) };
const [SOUTH, NORTH] = [-12, 12].map((z) => new Vector3(0, 1.5, z));

function walker(scene: Scene): Mesh {
  const mesh = CreateCapsule('walker', { height: 1.8, radius: 0.3 }, scene);
  mesh.position.y = 0.9;
  return mesh;
}

async function play(create: CreatePlugin, { from, to, seed, duration, build }: Script): Promise<Ending> {
  const engine = new NullEngine();
  const scene = new Scene(engine);
  const place = build(scene);
  place(0);
  const plugin = await create(scene, { bounds: BOUNDS });
  plugin.addObstacles(scene.meshes);
  const drone = await plugin.addDrone({ position: from, seed });
  drone.flyTo(to);
  const ending = { isHit: false, furthest: 0, away: Infinity, crossedAt: NaN };
  for (let tick = 0; tick < 50 * (duration ?? 40) && !ending.isHit && (duration || ending.away > 0.1); tick++) {
    place(tick / 50);
    await plugin.step();
    ending.isHit = drone.snapshot.outcome === 'collided';
    ending.away = Vector3.Distance(drone.position, to);
    ending.furthest = Math.max(ending.furthest, ending.away);
    if (drone.position.z < 0) ending.crossedAt = (tick + 1) / 50;
  }
  engine.dispose();
  return ending;
}

/** When an undisturbed drone crosses the walker's line, s. */
export const crossingTime = async (create: CreatePlugin): Promise<number> =>
  (await play(create, { from: SOUTH, to: NORTH, build: () => () => undefined })).crossedAt;

/** A walker who is on the drone's line at `meetsAt` (s). */
export const crossing = (create: CreatePlugin, speed: number, meetsAt: number, seed: number): Promise<Ending> =>
  play(create, {
    from: SOUTH,
    to: NORTH,
    seed,
    build(scene) {
      const mesh = walker(scene);
      return (time) => (mesh.position.x = (seed % 2 ? speed : -speed) * (time - meetsAt));
    },
  });

/** Twenty walkers on a square of 16 m, each on a curve of its own at about 1.4 m/s, facing the way it goes. */
export const plaza = (create: CreatePlugin, seed: number): Promise<Ending> =>
  play(create, {
    from: SOUTH,
    to: NORTH,
    seed,
    build(scene) {
      const random = new Random(seed, 'plaza');
      const walkers = Array.from({ length: 20 }, () => ({
        mesh: walker(scene),
        rates: [random.between(0.1, 0.25), random.between(0.1, 0.25)],
        phases: [random.between(0, 7), random.between(0, 7)],
      }));
      return (time) => {
        for (const { mesh, rates, phases } of walkers) {
          const [a, b] = rates.map((rate, axis) => rate * time + phases[axis]);
          mesh.position.set(8 * Math.sin(a), 0.9, 8 * Math.sin(b));
          mesh.rotation.y = Math.atan2(rates[0] * Math.cos(a), rates[1] * Math.cos(b));
        }
      };
    },
  });

/** A box of a metre goes through the place at which the drone hovers, and `reach` metres on. */
export function passingBox(create: CreatePlugin, speed: number, reach: number): Promise<Ending> {
  const station = new Vector3(0, 1.2, 0);
  return play(create, {
    from: station,
    to: station,
    duration: (2 * reach) / speed + 4,
    build(scene) {
      const box = CreateBox('box', { size: 1 }, scene);
      return (time) => box.position.set(speed * time - reach, 1.2, 0);
    },
  });
}
