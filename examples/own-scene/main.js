import { Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import { createDronePlugin } from 'std-trees-sim/babylon';
import { scene } from './scene.js';

const plugin = await createDronePlugin(scene, { swarm: true });
plugin.addObstacles(scene.meshes);
const drone = await plugin.addDrone({ position: new Vector3(1, 2, -5) });
drone.onArrivalObservable.add(() => {
  document.querySelector('output').value = `arrived, with the field on ${plugin.fieldBackend}`;
});
drone.flyTo(new Vector3(1, 2, 5));
