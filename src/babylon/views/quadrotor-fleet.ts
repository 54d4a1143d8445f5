import { Matrix } from '@babylonjs/core/Maths/math.vector.js';
import { TransformNode } from '@babylonjs/core/Meshes/transformNode.js';
import type { Scene } from '@babylonjs/core/scene.js';
import { placeNode } from '../host/place-node.js';
import { QuadrotorModel, quadrotorMeshes, Rotors, type DroneModel } from './quadrotor-model.js';

const ROTORS = 4;

/** Any number of quadrotors in three draw calls. Each follows its own node, and is hidden with it. */
function instancedModels(scene: Scene, radii: readonly number[]): DroneModel[] {
  const parts = quadrotorMeshes(scene);
  const { body, blur, propeller } = parts;
  const [bodies, propellers] = [1, ROTORS].map((each) => new Float32Array(16 * each * radii.length));
  for (const mesh of Object.values(parts)) {
    mesh.thinInstanceSetBuffer('matrix', mesh === propeller ? propellers : bodies, 16, false);
    // Its box would have to be found again at every frame.
    mesh.alwaysSelectAsActiveMesh = true;
  }
  const members = radii.map((radius) => ({
    node: new TransformNode('drone', scene),
    size: Matrix.Scaling(radius, radius, radius),
    rotors: new Rotors(),
  }));
  const [pose, scratch] = [new Matrix(), new Matrix()];
  // After the host's own `onBeforeRender`, which may move or hide a node.
  const observer = scene.onBeforeActiveMeshesEvaluationObservable.add(() => {
    members.forEach(({ node, size, rotors }, i) => {
      if (node.isDisposed() || !node.isEnabled()) Matrix.ScalingToRef(0, 0, 0, pose);
      else size.multiplyToRef(node.getWorldMatrix(), pose);
      pose.copyToArray(bodies, 16 * i);
      rotors.matrices.forEach((rotor, k) =>
        rotor.multiplyToRef(pose, scratch).copyToArray(propellers, 16 * (ROTORS * i + k)),
      );
    });
    for (const mesh of [body, blur, propeller]) mesh.thinInstanceBufferUpdated('matrix');
  });
  const left = new Set(members);
  return members.map((member) => ({
    node: member.node,
    meshes: [body, propeller],
    show(frame, snapshot, next = snapshot, fraction = 0) {
      placeNode(member.node, frame, snapshot, next, fraction);
      member.rotors.turnTo(snapshot, next, fraction);
    },
    dispose() {
      member.node.dispose(true);
      if (!left.delete(member) || left.size > 0) return;
      observer.remove();
      for (const mesh of Object.values(parts)) mesh.dispose(true, true);
    },
  }));
}

/** A model for each of these radii, which are in the scene's units. */
export const quadrotorFleet = (scene: Scene, radii: readonly number[]): DroneModel[] =>
  radii.length > 1 ? instancedModels(scene, radii) : radii.map((radius) => new QuadrotorModel(scene, radius));
