// Where a primitive's vertices are: moved by its morph targets, then by its node or its skin.
import type { Accessor } from '@gltf-transform/core';
import { addScaled, scale, type Vec3 } from '../../math/vec3.js';
import { InputError } from '../../world/input-error.js';
import { compose, fromMatrix, product, placeFar, type Placement } from '../../world/mesh/placement.js';
import { itemOf, type GltfJson, type GltfPrimitive } from './gltf-schema.js';

export type VertexReader = (vertex: number) => Vec3;

const elementOf = (accessor: Accessor, i: number): number[] => accessor.getElement(i, [] as number[]);

export function morphed(
  { attributes, targets }: GltfPrimitive,
  weights: number[],
  accessors: Accessor[],
): VertexReader {
  const positions = accessors[attributes.POSITION];
  const shifts = targets.flatMap(({ POSITION }, i) =>
    POSITION !== undefined && weights[i] ? { by: itemOf(accessors, POSITION, 'accessor'), weight: weights[i] } : [],
  );
  return (vertex) =>
    shifts.reduce(
      (sum, { by, weight }) => addScaled(sum, elementOf(by, vertex) as Vec3, weight),
      elementOf(positions, vertex) as Vec3,
    );
}

export const rigid =
  (local: VertexReader, placement: Placement): VertexReader =>
  (vertex) =>
    placeFar(placement, local(vertex));

export function jointPlacements(
  { joints, inverseBindMatrices }: GltfJson['skins'][number],
  worlds: Map<number, Placement>,
  accessors: Accessor[],
): Placement[] {
  const inverses = inverseBindMatrices === undefined ? undefined : itemOf(accessors, inverseBindMatrices, 'accessor');
  return joints.map((joint, i) => {
    const world = worlds.get(joint);
    if (!world) throw new InputError(`a skin has node ${joint} as a joint, which is in no tree of nodes`);
    return product(world, inverses ? fromMatrix(elementOf(inverses, i)) : compose());
  });
}

/** Joints alone place a skinned mesh: the specification has its own node's transform ignored. */
export function skinned(
  local: VertexReader,
  { attributes }: GltfPrimitive,
  joints: Placement[],
  accessors: Accessor[],
): VertexReader {
  const sets = Object.keys(attributes)
    .filter((name) => name.startsWith('JOINTS_'))
    .map((name) => {
      const weights = name.replace('JOINTS', 'WEIGHTS');
      if (attributes[weights] === undefined) throw new InputError(`a mesh has ${name} but no ${weights}`);
      return [name, weights].map((key) => itemOf(accessors, attributes[key], 'accessor'));
    });
  return (vertex) => {
    const position = local(vertex);
    let sum: Vec3 = [0, 0, 0];
    let total = 0;
    for (const set of sets) {
      const [which, weights] = set.map((accessor) => elementOf(accessor, vertex));
      weights.forEach((weight, i) => {
        if (!(weight > 0)) return;
        sum = addScaled(sum, placeFar(itemOf(joints, which[i], 'joint'), position), weight);
        total += weight;
      });
    }
    // Rounded weights do not add up to 1, and would shrink the mesh towards the world's origin.
    return total > 0 ? scale(sum, 1 / total) : placeFar(itemOf(joints, 0, 'joint'), position);
  };
}
