// The scene of a COLLADA 1.4 or 1.5 file, before any animation, as one mesh.
import { cos, sin } from '../../math/portable.js';
import { normalize, scale, type Vec3 } from '../../math/vec3.js';
import { InputError } from '../../world/input-error.js';
import { compose, fromMatrix, placeFar, product, type Placement } from '../../world/mesh/placement.js';
import { grouped, quoted } from '../../world/text.js';
import { MAP_LIMITS } from '../map-options.js';
import { attributeOf, childOf, childrenInOrder, childrenOf, readXml, textOf, type Xml } from '../xml.js';
import { listOf, readSurface, type Surface } from './collada-geometry.js';
import { checkCount, type Mesh } from './mesh.js';

export interface Collada extends Mesh {
  /** In the file's unit. */
  metres: number;
  /** Absent if the file names none. */
  up?: 'x' | 'y' | 'z';
}

/** A deeper tree of nodes is taken for a loop. */
const DEEPEST = 200;

/** By tag: how many numbers it has, and what they do. */
const TRANSFORMS: Record<string, [number, (numbers: number[]) => Placement]> = {
  matrix: [16, (rows) => fromMatrix(rows.map((_, at) => rows[4 * (at % 4) + (at >> 2)]))],
  translate: [3, (offset) => compose(offset)],
  scale: [3, (sizes) => compose(undefined, undefined, sizes)],
  rotate: [
    4,
    ([x, y, z, degrees]) => {
      const half = (Math.PI * degrees) / 360;
      return compose(undefined, [...scale(normalize([x, y, z]), sin(half)), cos(half)]);
    },
  ],
};

function placementOf(node: Xml, parent: Placement): Placement {
  return childrenInOrder(node, Object.keys(TRANSFORMS)).reduce((outer, [tag, element]) => {
    const [[count, toPlacement], numbers] = [TRANSFORMS[tag], listOf(element)];
    if (numbers.length === count) return product(outer, toPlacement([...numbers]));
    throw new InputError(`node ${quoted(attributeOf(node, 'id'))}: <${tag}> must be ${count} numbers`);
  }, parent);
}

/** Finds what an instance refers to, among the elements of some tags. Exporters give a node its geometry's id. */
function finder(root: Xml, ...lists: [library: string, tag: string][]): (instance: Xml) => Xml {
  const all = lists.flatMap(([library, tag]) => childrenOf(root, library).flatMap((each) => childrenOf(each, tag)));
  for (const element of all) for (const child of childrenOf(element, 'node')) all.push(child);
  const byUrl = new Map(all.reverse().map((element) => [`#${attributeOf(element, 'id')}`, element]));
  return (instance) => {
    const url = attributeOf(instance, 'url');
    if (!byUrl.has(url)) throw new InputError(`it refers to ${quoted(url)}, which is not in the file`);
    return byUrl.get(url)!;
  };
}

function joined(parts: [Surface, Placement][]): Surface {
  const total = (key: keyof Surface): number => parts.reduce((sum, [surface]) => sum + surface[key].length, 0);
  checkCount(total('vertices') / 3, 'points');
  checkCount(total('triangles') / 3, 'triangles');
  const [vertices, triangles] = [new Float64Array(total('vertices')), new Uint32Array(total('triangles'))];
  let [vertexAt, cornerAt] = [0, 0];
  for (const [own, placement] of parts) {
    for (const corner of own.triangles) triangles[cornerAt++] = vertexAt / 3 + corner;
    for (let at = 0; at < own.vertices.length; at += 3, vertexAt += 3) {
      vertices.set(placeFar(placement, [...own.vertices.subarray(at, at + 3)] as Vec3), vertexAt);
    }
  }
  return { vertices, triangles };
}

/** `part` keeps only the nodes or geometries of that name. */
export function readCollada(bytes: Uint8Array, part?: string): Collada {
  const root = childOf(readXml(bytes, MAP_LIMITS.colladaBytes, ['float_array', 'p', 'vcount']), 'COLLADA');
  if (!root) throw new InputError('a COLLADA file has <COLLADA> as its outermost element');
  const findGeometry = finder(root, ['library_geometries', 'geometry']);
  const findScene = finder(root, ['library_visual_scenes', 'visual_scene']);
  const findNode = finder(root, ['library_nodes', 'node'], ['library_visual_scenes', 'visual_scene']);
  const surfaces = new Map<Xml, Surface>();
  const parts: [Surface, Placement][] = [];
  const unread = new Set<string>();
  let visits = 0;

  const place = (geometry: Xml, placement: Placement): void => {
    const mesh = childOf(geometry, 'mesh');
    if (!mesh) return void unread.add('geometry that is no mesh');
    if (childOf(mesh, 'lines') ?? childOf(mesh, 'linestrips')) unread.add('lines');
    try {
      if (!surfaces.has(mesh)) surfaces.set(mesh, readSurface(mesh));
    } catch (error) {
      if (error instanceof InputError)
        error.message = `geometry ${quoted(attributeOf(geometry, 'id'))}: ${error.message}`;
      throw error;
    }
    if (surfaces.get(mesh)!.triangles.length > 0) parts.push([surfaces.get(mesh)!, placement]);
  };
  const isNamed = (element: Xml): boolean => part === undefined || attributeOf(element, 'name') === part;
  const visit = (node: Xml, parent: Placement, isInPart: boolean, depth: number): void => {
    if (depth > DEEPEST) throw new InputError(`node ${quoted(attributeOf(node, 'id'))} holds itself`);
    visits += Object.values(node).reduce((sum, each) => sum + (Array.isArray(each) ? each.length : 0), 1);
    if (visits > MAP_LIMITS.placedParts) {
      throw new InputError(`its scene places more parts than the limit of ${grouped(MAP_LIMITS.placedParts)}`);
    }
    if (childOf(node, 'instance_controller')) unread.add('skinned or morphed meshes');
    const geometries = childrenOf(node, 'instance_geometry').map(findGeometry);
    const children = [...childrenOf(node, 'node'), ...childrenOf(node, 'instance_node').map(findNode)];
    if (geometries.length + children.length === 0) return;
    if (childOf(node, 'lookat') ?? childOf(node, 'skew')) return void unread.add('nodes placed by <lookat> or <skew>');
    const placement = placementOf(node, parent);
    isInPart ||= isNamed(node);
    for (const geometry of geometries) if (isInPart || isNamed(geometry)) place(geometry, placement);
    for (const child of children) visit(child, placement, isInPart, depth + 1);
  };
  const chosen = childOf(childOf(root, 'scene'), 'instance_visual_scene');
  const scene = chosen ? findScene(chosen) : childOf(childOf(root, 'library_visual_scenes'), 'visual_scene');
  if (scene) visit(scene, compose(), false, 0);

  const notes = [...unread].map((what) => `Warning: left out its ${what}.`);
  if (parts.length === 0) {
    const within = part === undefined ? 'its scene' : `its part ${quoted(part)}`;
    throw new InputError([`${within} holds no faces`, ...unread].join('; left out its '));
  }
  const asset = childOf(root, 'asset');
  const unit = attributeOf(childOf(asset, 'unit'), 'meter');
  const metres = Number(unit.replace(',', '.') || 1);
  if (!(metres > 0 && metres < Infinity))
    throw new InputError(`<unit> must be a length in metres, not ${quoted(unit)}`);
  const up = /^([XYZ])_UP$/i.exec(textOf(asset, 'up_axis'))?.[1].toLowerCase() as Collada['up'];
  return { ...joined(parts), notes, metres, up };
}

/** The rotations that stand a file's frame upright, as the specification's table of axes has them. */
const UPRIGHT: Record<NonNullable<Collada['up']>, Placement['axes']> = {
  x: [[0, 0, 1], [-1, 0, 0], [0, -1, 0]], // prettier-ignore
  y: [[1, 0, 0], [0, 0, 1], [0, -1, 0]], // prettier-ignore
  z: [[1, 0, 0], [0, 1, 0], [0, 0, 1]], // prettier-ignore
};

/** The mesh in metres with z up. */
export function standing({ metres, up = 'z', ...mesh }: Collada): Mesh {
  const axes = UPRIGHT[up].map((axis) => scale(axis, metres)) as Placement['axes'];
  return { ...mesh, ...joined([[mesh, { axes, origin: [0, 0, 0] }]]) };
}
