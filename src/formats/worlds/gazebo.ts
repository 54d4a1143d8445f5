// A Gazebo world or model in SDFormat: the collisions of its links, where they stand at the start.
import { groupBy } from '../../math/group-by.js';
import { add, type Box3, type Vec3 } from '../../math/vec3.js';
import { boxAround, shapeBounds } from '../../world/geometry.js';
import { InputError } from '../../world/input-error.js';
import type { Obstacle } from '../../world/obstacle.js';
import { decodeText, quoted } from '../../world/text.js';
import { product, type Placement } from '../../world/mesh/placement.js';
import { cropped, someOf, type ImportedMap } from '../imported-map.js';
import { MAP_LIMITS, type MapOptions } from '../map-options.js';
import { counted } from '../meshes/mesh.js';
import { frameNamedBy, nameOf, ownPose, Scope, UnknownFrame } from './sdf-frames.js';
import { SOLIDS, type Solid } from './sdf-shapes.js';
import { childOf, childrenOf, numbersOf, parseXml, textOf, type Xml } from './xml.js';

/** Models from Gazebo's library that nearly every world includes. */
const [GROUND_PLANE, SUN] = [/\/ground(_| |%20)plane\/?$/i, /\/sun\/?$/i];
/** What a world with nothing but a ground covers round its centre at most, and above it, m. */
const BARE_WORLD: Vec3 = [50, 50, 5];

interface Contents {
  solids: (Solid & { kind: string; model: string })[];
  leftOut: { kind: string; name: string }[];
}

const byName = (parent: Xml | undefined, tag: string): Map<string, Xml> =>
  new Map(childrenOf(parent, tag).map((child) => [nameOf(child), child]));

/** `saved` is the model in the world's <state>, whose poses are in the world's frame and overrule the model's own. */
function readLink(link: Xml, scope: Scope, saved: Xml | undefined, contents: Contents): void {
  const path = scope.pathTo(link);
  const collisions = childrenOf(link, 'collision');
  if (collisions.length === 0 && childOf(link, 'visual'))
    contents.leftOut.push({ kind: 'links with no collision', name: path });
  const scale = numbersOf(saved, 'scale', [1, 1, 1], path).map(Math.abs);
  const savedLink = childrenOf(saved, 'link').find((other) => nameOf(other) === nameOf(link));
  const linkPose = (): Placement => {
    if (childOf(savedLink, 'pose')) return ownPose(savedLink!, path);
    const isMoved = childOf(saved, 'pose') && !frameNamedBy(link);
    return isMoved ? product(ownPose(saved!, path), ownPose(link, path)) : scope.poseOf(link);
  };
  for (const collision of collisions) {
    const name = `${path}::${nameOf(collision)}`;
    const { axes, origin } = ownPose(collision, name);
    const offset = { axes, origin: origin.map((x, axis) => x * scale[axis]) as Vec3 };
    const isOnLink = [nameOf(link), ''].includes(frameNamedBy(collision));
    const pose = isOnLink ? product(linkPose(), offset) : scope.poseOf(collision);
    const geometry = childOf(collision, 'geometry');
    const kind = Object.keys(geometry ?? {}).find((key) => !/^[@#]/.test(key)) ?? 'empty';
    const solid = SOLIDS.get(kind)?.(childOf(geometry, kind) ?? {}, { pose, scale, name });
    if (!solid) contents.leftOut.push({ kind: `collisions of the kind ${quoted(kind)}`, name: path });
    else if (solid.shapes.length > 0) contents.solids.push({ ...solid, kind, model: scope.path });
  }
}

function readInclude(include: Xml, scope: Scope, saved: Map<string, Xml>, contents: Contents): void {
  const uri = textOf(include, 'uri');
  if (SUN.test(uri)) return;
  if (!GROUND_PLANE.test(uri)) return void contents.leftOut.push({ kind: 'included models', name: uri });
  const model = nameOf(include) || 'ground_plane';
  const pose = saved.has(model) ? ownPose(saved.get(model)!, model) : scope.poseOf(include);
  const plane = SOLIDS.get('plane')!({ size: [{ '#text': '100 100' }] }, { pose, scale: [1, 1, 1], name: model });
  contents.solids.push({ ...plane, kind: 'plane', model });
}

function readScope(scope: Scope, state: Xml | undefined, contents: Contents): void {
  const { element } = scope;
  const saved = byName(state, 'model');
  for (const link of childrenOf(element, 'link')) {
    try {
      readLink(link, scope, state, contents);
    } catch (error) {
      if (!(error instanceof UnknownFrame)) throw error;
      contents.leftOut.push({ kind: 'links placed by an included model', name: scope.pathTo(link) });
    }
  }
  for (const model of childrenOf(element, 'model')) readScope(scope.scopeOf(model), saved.get(nameOf(model)), contents);
  for (const include of childrenOf(element, 'include')) readInclude(include, scope, saved, contents);
  for (const tag of ['actor', 'population']) {
    for (const child of childrenOf(element, tag)) contents.leftOut.push({ kind: `${tag}s`, name: nameOf(child) });
  }
}

/** From the ground up, round all that stands on it. */
function extentOf(solids: Solid[]): Box3 {
  const shapes = solids.flatMap((solid) => solid.shapes);
  const floor = shapes.reduce((z, shape) => (shape.type === 'ground' ? Math.max(z, shape.z) : z), -Infinity);
  const standing = shapes.flatMap((shape): Vec3[] =>
    shape.type === 'ground' ? [] : Object.values(shapeBounds(shape)),
  );
  const isBare = standing.length === 0;
  const { min, max } = boxAround(isBare ? solids.flatMap(({ corners = [] }) => corners) : standing);
  if (floor === -Infinity) return { min, max };
  if (!isBare) return { min: [min[0], min[1], floor], max: [max[0], max[1], Math.max(max[2], floor + 1)] };
  const centre: Vec3 = [(min[0] + max[0]) / 2, (min[1] + max[1]) / 2, floor];
  const [x, y] = [0, 1].map((axis) => Math.min(BARE_WORLD[axis], max[axis] - centre[axis]));
  return { min: add(centre, [-x, -y, 0]), max: add(centre, [x, y, BARE_WORLD[2]]) };
}

export function readGazebo(bytes: Uint8Array, { bounds, unit = 'm', up = 'z' }: MapOptions): ImportedMap {
  if (bytes.length > MAP_LIMITS.worldBytes) {
    throw new InputError(`the world is past the limit of ${MAP_LIMITS.worldBytes / 1e6} MB`);
  }
  if (unit !== 'm' || up !== 'z')
    throw new InputError('SDFormat is always in metres with z up; leave out --unit and --up');
  const document = parseXml(decodeText(bytes));
  const root = childOf(document, 'sdf') ?? childOf(document, 'gazebo');
  if (!root) throw new InputError('a Gazebo world has <sdf> as its outermost element');
  const [world = root, ...others] = childrenOf(root, 'world');
  const contents: Contents = {
    solids: [],
    leftOut: others.map((other) => ({ kind: 'further worlds', name: nameOf(other) })),
  };
  const state = childOf(world, 'state');
  readScope(new Scope(world), state, contents);
  for (const model of childrenOf(childOf(state, 'insertions'), 'model')) {
    contents.leftOut.push({ kind: 'models that its state inserts', name: nameOf(model) });
  }

  const { solids, leftOut } = contents;
  const omissions = [...groupBy(leftOut, ({ kind }) => kind)].map(([kind, items]) => {
    const names = [...new Set(items.map(({ name }) => quoted(name)))];
    return `${kind} (${items.length}): ${someOf(names, 20)}`;
  });
  if (solids.length === 0) {
    throw new InputError(
      ['it has no box, cylinder, sphere, capsule or plane collision', ...omissions].join('; left out '),
    );
  }
  const kinds = [...groupBy(solids, ({ kind }) => kind)].map(([kind, { length }]) =>
    counted(length, kind, kind === 'box' ? 'boxes' : undefined),
  );
  const notes = [`Read ${kinds.join(', ')}; nothing moves.`, ...omissions.map((what) => `Warning: left out ${what}.`)];
  const hollow = solids.flatMap(({ encloses }) => encloses ?? []);
  if (hollow.length > 0)
    notes.push(`${counted(hollow.length, 'turned box or cylinder', 'turned boxes or cylinders')}: made of triangles.`);
  const all = solids.flatMap(({ shapes, model }) =>
    shapes.map((shape): Obstacle => (model ? { ...shape, id: model } : shape)),
  );
  const obstacles = cropped(all, bounds);
  if (obstacles.length < all.length)
    notes.push(`Left out ${counted(all.length - obstacles.length, 'obstacle')} outside the bounds.`);
  return {
    obstacles,
    extent: extentOf(solids),
    notes,
    encloses: (place) => hollow.some((encloses) => encloses(place)),
  };
}
