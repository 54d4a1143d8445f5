// npx tsx bench/follow.ts: how far a drone is from its offset to a mesh that moves at 3 m/s, from 5 s to 20 s; and what a
// tick of 30 drones that cross a circle costs. It needs `npm run build -- lib`.
import { NullEngine } from '@babylonjs/core/Engines/nullEngine.js';
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import { CreateBox } from '@babylonjs/core/Meshes/Builders/boxBuilder.js';
import { Logger } from '@babylonjs/core/Misc/logger.js';
import { Scene } from '@babylonjs/core/scene.js';

const built = new URL('../dist/lib/babylon.js', import.meta.url).href;
const { createDronePlugin }: typeof import('../src/exports/babylon.js') = await import(built);
Logger.LogLevels = Logger.ErrorLogLevel;

const onCircle = (radius: number, angle: number): Vector3 =>
  new Vector3(Math.cos(angle), 0, Math.sin(angle)).scale(radius);
const WAYS: Record<string, (time: number) => Vector3> = {
  'a straight line': (time) => new Vector3(3 * time, 0, 0),
  'a circle of radius 10 m': (time) => onCircle(10, 0.3 * time),
  'a circle of radius 4 m': (time) => onCircle(4, 0.75 * time),
};

for (const [name, placeAt] of Object.entries(WAYS)) {
  const scene = new Scene(new NullEngine());
  const runner = CreateBox('runner', {}, scene);
  const plugin = await createDronePlugin(scene);
  plugin.addObstacles(runner);
  const offset = new Vector3(0, 2, -2);
  const drone = await plugin.addDrone({ position: placeAt(0).add(offset) });
  drone.follow(runner, { offset });
  let most = 0;
  for (let tick = 0; tick < 1000; tick++) {
    runner.position = placeAt(tick / 50);
    if (tick >= 250) most = Math.max(most, Vector3.Distance(drone.position, runner.position.add(offset)));
    await plugin.step();
  }
  console.log(`${name}: at most ${most.toFixed(3)} m`);
  scene.dispose();
}

for (const swarm of [false, true]) {
  const plugin = await createDronePlugin(new Scene(new NullEngine()), { swarm });
  for (let i = 0; i < 30; i++) {
    const position = onCircle(15, (2 * Math.PI * i) / 30);
    (await plugin.addDrone({ position })).flyTo(position.negate());
  }
  const before = process.cpuUsage();
  await plugin.step(400);
  const { user, system } = process.cpuUsage(before);
  console.log(`30 drones, swarm: ${swarm}: ${((user + system) / 400_000).toFixed(1)} ms of CPU for a tick of 20 ms`);
  plugin.dispose();
}
