// Walks a world's models for their collisions, each where it stands at the start.
import { InputError } from '../../world/input-error.js';
import { grouped } from '../../world/text.js';
import { MAP_LIMITS } from '../map-options.js';
import { childOf, childrenOf, numbersOf, type Xml } from '../xml.js';
import type { Omissions } from './omissions.js';
import { FOLDER, nameOf, UnknownFrame, type Scope } from './sdf-frames.js';
import type { Placed } from './sdf-shapes.js';

export interface Collision {
  /** The tag within its <geometry>, and that element. */
  kind: string;
  shape: Xml;
  placed: Placed;
  /** The paths of its model and its link. */
  model: string;
  link: string;
  /** Of the file that describes it. */
  folder: string;
}

function collisionsOfLink(link: Xml, scope: Scope): Collision[] {
  const path = scope.pathTo(link);
  // Gazebo scales each shape about its own centre, and moves none.
  const scale = numbersOf(scope.saved, 'scale', [1, 1, 1], path).map(Math.abs);
  return childrenOf(link, 'collision').map((collision) => {
    const name = `${path}::${nameOf(collision)}`;
    const geometry = childOf(collision, 'geometry');
    const kind = Object.keys(geometry ?? {}).find((key) => !/^[@#]/.test(key)) ?? 'empty';
    const placed = { pose: scope.poseOnLink(collision, link, name), scale, name };
    const folder = String(scope.element[FOLDER]);
    return { kind, shape: childOf(geometry, kind) ?? {}, placed, model: scope.path, link: path, folder };
  });
}

/** Includes can multiply a small file without end, so its parts are counted before any is placed. */
export function checkSize(world: Xml): void {
  const counts = new Map<Xml[], number>();
  const partsOf = (element: Xml): number =>
    ['model', 'link', 'collision', 'frame', 'joint', 'include', 'actor', 'population'].reduce((sum, tag) => {
      const children = childrenOf(element, tag);
      if (children.length === 0) return sum;
      if (!counts.has(children))
        counts.set(
          children,
          children.reduce((own, child) => own + partsOf(child), 0),
        );
      return sum + counts.get(children)!;
    }, 1);
  if (partsOf(world) <= MAP_LIMITS.placedParts) return;
  throw new InputError(`with its includes, it has more parts than the limit of ${grouped(MAP_LIMITS.placedParts)}`);
}

export function* collisionsIn(scope: Scope, omissions: Omissions): Generator<Collision> {
  const { element } = scope;
  for (const link of childrenOf(element, 'link')) {
    if (!childOf(link, 'collision') && childOf(link, 'visual'))
      omissions.add('links with no collision', scope.pathTo(link));
    try {
      yield* collisionsOfLink(link, scope);
    } catch (error) {
      if (!(error instanceof UnknownFrame)) throw error;
      omissions.add('links placed by a model that was not read', scope.pathTo(link));
    }
  }
  for (const model of childrenOf(element, 'model')) yield* collisionsIn(scope.scopeOf(model), omissions);
  for (const tag of ['actor', 'population', 'road']) {
    for (const child of childrenOf(element, tag)) omissions.add(`${tag}s`, nameOf(child));
  }
}
