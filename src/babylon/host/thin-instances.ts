import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js';
import type { Mesh } from '@babylonjs/core/Meshes/mesh.js';

/** Sixteen numbers for each thin instance that is drawn. Absent for a mesh that has no buffer of them. */
export function thinMatrices(mesh: AbstractMesh): Float32Array | undefined {
  // The public thinInstanceGetWorldMatrices keeps its first answer, even after the buffer is changed.
  const storage = (mesh as Mesh)._thinInstanceDataStorage;
  return storage?.matrixData?.subarray(0, 16 * storage.instancesCount);
}

/** Compares `count` matrices from the i-th of `a` and the k-th of `b`. */
export function areSameMatrices(a: Float32Array, i: number, b: Float32Array, k: number, count = 1): boolean {
  const shift = 16 * (k - i);
  for (let at = 16 * i, end = 16 * (i + count); at < end; at++) {
    if (a[at] !== b[at + shift] && !Object.is(a[at], b[at + shift])) return false;
  }
  return true;
}

/** Matrices in different places differ in it, all but always. */
const digest = (matrices: Float32Array, i: number): number =>
  matrices[16 * i + 12] + Math.PI * matrices[16 * i + 13] + Math.E * matrices[16 * i + 14];

/**
 * For each matrix of `now`, the index of the same one in `before`, or −1. So a tree that is taken out of the middle of
 * a buffer changes one obstacle, however the others are shifted.
 */
export function matchMatrices(before: Float32Array, now: Float32Array): Int32Array {
  const matches = new Int32Array(now.length / 16).fill(-1);
  const unmatched = new Map<number, number[]>();
  for (let i = before.length / 16 - 1; i >= 0; i--) {
    if (i < matches.length && areSameMatrices(before, i, now, i)) matches[i] = i;
    else if (unmatched.get(digest(before, i))?.push(i) === undefined) unmatched.set(digest(before, i), [i]);
  }
  matches.forEach((match, i) => {
    const candidates = (match < 0 && unmatched.get(digest(now, i))) || [];
    const found = candidates.findLastIndex((k) => areSameMatrices(before, k, now, i));
    if (found >= 0) [matches[i]] = candidates.splice(found, 1);
  });
  return matches;
}
