import { Quaternion } from '@babylonjs/core/Maths/math.vector.js';
import type { TransformNode } from '@babylonjs/core/Meshes/transformNode.js';
import { lerp } from '../../math/vec3.js';
import type { Snapshot } from '../../sim/types.js';
import type { SceneFrame } from './scene-frame.js';

/** Gives a node the vehicle's pose `fraction` of the way from one tick to the next. */
export function placeNode(node: TransformNode, frame: SceneFrame, from: Snapshot, to = from, fraction = 0): void {
  frame.toScene(lerp(from.vehicle.position, to.vehicle.position, fraction), node.position);
  const rotation = frame.attitudeToScene(from.vehicle.attitude, (node.rotationQuaternion ??= new Quaternion()));
  Quaternion.SlerpToRef(rotation, frame.attitudeToScene(to.vehicle.attitude), fraction, rotation);
  node.computeWorldMatrix(true);
}
