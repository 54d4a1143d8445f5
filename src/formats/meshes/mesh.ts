import { InputError } from '../../world/input-error.js';
import { grouped } from '../../world/text.js';
import { MAP_LIMITS } from '../map-options.js';

/** Points and triangles in a file's own unit and frame. A vertex that no triangle uses is a point. */
export interface Mesh {
  /** x, y, z of each. */
  vertices: Float64Array;
  /** Three vertex numbers each. */
  triangles: Uint32Array;
  /** 1 for each vertex that the file classes as ground, if it classes any. */
  isGround?: Uint8Array;
  /** What the user should know about how the file was read. */
  notes: string[];
}

export const cloudOf = (vertices: Float64Array, notes: string[]): Mesh => ({
  vertices,
  triangles: new Uint32Array(0),
  notes,
});

export const counted = (count: number, one: string, many = `${one}s`): string =>
  `${grouped(count)} ${count === 1 ? one : many}`;

export function checkCount(count: number, kind: 'points' | 'triangles'): void {
  if (count <= MAP_LIMITS[kind]) return;
  throw new InputError(`${grouped(count)} ${kind} are past the limit of ${grouped(MAP_LIMITS[kind])}`);
}

/** For a file that holds less than its header promises. */
export function cutShort(promised: string, found: string): InputError {
  return new InputError(`the file is cut short, or its header is wrong: it promises ${promised}, but ${found}`);
}
