// Three drones with meshes of their own share one field, in a right-handed scene. They do not avoid each other.
import { NullEngine } from '@babylonjs/core/Engines/nullEngine.js';
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import { CreateCylinder } from '@babylonjs/core/Meshes/Builders/cylinderBuilder.js';
import { CreateSphere } from '@babylonjs/core/Meshes/Builders/sphereBuilder.js';
import { Scene } from '@babylonjs/core/scene.js';
import { createDronePlugin } from 'std-trees-sim/babylon';

const scene = new Scene(new NullEngine());
scene.useRightHandedSystem = true;
const tower = CreateCylinder('tower', { diameter: 3, height: 20 }, scene);

const plugin = await createDronePlugin(scene);
plugin.addObstacles(tower);
for (const height of [1, 2, 3]) {
  const mesh = CreateSphere(`drone ${height}`, { diameter: 0.4 }, scene);
  const drone = await plugin.addDrone({ position: new Vector3(0, height, -8), mesh, limits: { velocity: 2 + height } });
  drone.onArrivalObservable.add(() => console.log(`${mesh.name} arrived after ${drone.snapshot.vehicle.time} s`));
  drone.flyTo(new Vector3(0, height, 8));
}
await plugin.step(500);
scene.dispose();
