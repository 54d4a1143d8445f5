// A Gazebo world or model in SDFormat: the collisions of its links, where they stand at the start.
import { groupBy } from '../../math/group-by.js';
import { add, type Box3, type Vec3 } from '../../math/vec3.js';
import { boxAround, shapeBounds } from '../../world/geometry.js';
import { InputError } from '../../world/input-error.js';
import { LEVEL_LIMITS } from '../../world/level-limits.js';
import type { Obstacle, Shape } from '../../world/obstacle.js';
import { grouped, quoted } from '../../world/text.js';
import { cropped, someOf, type ImportedMap } from '../imported-map.js';
import type { MapOptions } from '../map-options.js';
import { checkCount, counted } from '../meshes/mesh.js';
import { childOf, childrenOf, textOf, type Xml } from '../xml.js';
import { Omissions } from './omissions.js';
import { checkSize, collisionsIn, type Collision } from './sdf-collisions.js';
import { WorldFiles } from './sdf-files.js';
import { nameOf, Scope } from './sdf-frames.js';
import { Includes, readSdf } from './sdf-includes.js';
import { Meshes } from './sdf-meshes.js';
import { SOLIDS, type Solid } from './sdf-shapes.js';

/** What a world with nothing but a ground covers round its centre at most, and above it, m. */
const BARE_WORLD: Vec3 = [50, 50, 5];
const PLURALS: Record<string, string> = { box: 'boxes', mesh: 'meshes' };

/** A solid with only its shapes within the bounds. `box` is round all that stand on the ground. */
type Found = Solid & { kind: string; model: string; box?: Box3 };

/** The world with the models that its saved state inserts, and without those that it deletes. */
function asSaved(world: Xml, expand: (element: Xml) => Xml): Xml {
  const state = childOf(world, 'state');
  const deleted = new Set(childrenOf(childOf(state, 'deletions'), 'name').map((name) => String(name['#text']).trim()));
  const inserted = childrenOf(childOf(state, 'insertions'), 'model');
  const whole = expand({ ...world, model: [...childrenOf(world, 'model'), ...inserted] });
  return { ...whole, model: childrenOf(whole, 'model').filter((model) => !deleted.has(nameOf(model))) };
}

/** From the ground up, round all that stands on it. */
function extentOf(solids: Found[]): Box3 {
  const grounds = solids.flatMap(({ shapes }) => (shapes[0]?.type === 'ground' ? shapes[0].z : []));
  const floor = grounds.reduce((highest, z) => Math.max(highest, z), -Infinity);
  const standing = solids.flatMap(({ box }) => (box ? [box.min, box.max] : []));
  const isBare = standing.length === 0;
  const { min, max } = boxAround(isBare ? solids.flatMap(({ corners = [] }) => corners) : standing);
  if (floor === -Infinity) return { min, max };
  if (!isBare) return { min: [min[0], min[1], floor], max: [max[0], max[1], Math.max(max[2], floor + 1)] };
  const centre: Vec3 = [(min[0] + max[0]) / 2, (min[1] + max[1]) / 2, floor];
  const [x, y] = [0, 1].map((axis) => Math.min(BARE_WORLD[axis], max[axis] - centre[axis]));
  return { min: add(centre, [-x, -y, 0]), max: add(centre, [x, y, BARE_WORLD[2]]) };
}

async function solidOf(collision: Collision, meshes: Meshes, omissions: Omissions): Promise<Solid | undefined> {
  const { kind, shape, placed, link, folder } = collision;
  if (kind === 'mesh') {
    return meshes
      .solidOf(shape, placed, folder)
      .catch((error) => void omissions.addUnread('meshes', textOf(shape, 'uri'), error));
  }
  const solid = SOLIDS.get(kind)?.(shape, placed);
  if (!solid) omissions.add(`collisions of the kind ${quoted(kind)}`, link);
  return solid;
}

function whereLooked({ disk, searched }: WorldFiles, omitted: string[]): string[] {
  if (!omitted.some((what) => /^[a-z ]+ not found/.test(what))) return [];
  if (!disk) return ['Only `std-trees import` looks on the disk for the files that a world refers to.'];
  const advice =
    'Nothing is fetched: put them there, or name their folder in GZ_SIM_RESOURCE_PATH or GAZEBO_MODEL_PATH.';
  return [searched.size > 0 ? `Looked in ${someOf([...searched], 40)}. ${advice}` : advice];
}

export async function readGazebo(
  bytes: Uint8Array,
  { bounds, unit = 'm', up, disk }: MapOptions,
): Promise<ImportedMap> {
  if (unit !== 'm' || up === 'y')
    throw new InputError('SDFormat is always in metres with z up; leave out --unit and --up');
  const root = readSdf(bytes);
  const [source = root, ...others] = childrenOf(root, 'world');
  const [files, omissions, assumed] = [new WorldFiles(disk), new Omissions(), new Set<string>()];
  const [includes, meshes] = [new Includes(files, omissions), new Meshes(files, up)];
  for (const other of others) omissions.add('further worlds', nameOf(other));
  const world = asSaved(source, (element) => includes.expand(element, disk?.folder ?? ''));
  checkSize(world);

  const solids: Found[] = [];
  const sizeless: string[] = [];
  let [all, kept] = [0, 0];
  for (const collision of collisionsIn(new Scope(world, childOf(world, 'state'), assumed), omissions)) {
    const { kind, shape, model, link } = collision;
    const solid = await solidOf(collision, meshes, omissions);
    if (!solid || (solid.shapes.length === 0 && !solid.within)) continue;
    if (kind === 'box' && textOf(shape, 'size') === '') sizeless.push(quoted(link));
    const shapes = cropped(solid.shapes, bounds);
    const corners = solid.shapes.flatMap((each): Vec3[] => Object.values(shapeBounds(each)));
    const box = solid.shapes[0]?.type === 'ground' ? undefined : boxAround(solid.corners ?? corners);
    solids.push({ ...solid, shapes, kind, model, box });
    checkCount((all += solid.shapes.length), 'triangles');
    if ((kept += shapes.length) > LEVEL_LIMITS.obstacles) {
      throw new InputError(
        `it makes more obstacles than the limit of ${grouped(LEVEL_LIMITS.obstacles)}; crop it with --bounds`,
      );
    }
  }

  const omitted = omissions.describe();
  const looked = whereLooked(files, omitted);
  if (solids.length === 0) {
    throw new InputError([['it has no collision that is read', ...omitted].join('; left out '), ...looked].join('. '));
  }
  const kinds = [...groupBy(solids, ({ kind }) => kind)].map(([kind, { length }]) =>
    counted(length, kind, PLURALS[kind]),
  );
  const notes = [
    `Read ${kinds.join(', ')}; nothing moves.`,
    ...omitted.map((what) => `Warning: left out ${what}.`),
    ...looked,
    ...meshes.notes,
  ];
  if (sizeless.length > 0) notes.push(`Warning: a box with no <size> is SDFormat's cube of 1 m: ${someOf(sizeless)}.`);
  if (assumed.size > 0) {
    notes.push(
      `Warning: poses name frames that are not there, and are taken in their parents': ${someOf([...assumed])}.`,
    );
  }
  const turned = solids.filter(({ kind, encloses }) => encloses && (kind === 'box' || kind === 'cylinder')).length;
  if (turned > 0)
    notes.push(`${counted(turned, 'turned box or cylinder', 'turned boxes or cylinders')}: made of triangles.`);
  if (kept < all) notes.push(`Left out ${counted(all - kept, 'obstacle')} outside the bounds.`);
  const named = (shapes: Shape[], model: string): Obstacle[] =>
    shapes.map((shape) => (model ? { ...shape, id: model } : shape));
  return {
    obstacles: solids.flatMap(({ shapes, model }) => named(shapes, model)),
    endless: (region) => solids.flatMap(({ within, model }) => named(within?.(region) ?? [], model)),
    extent: extentOf(solids),
    isWhole: true,
    notes,
    encloses: (place) => solids.some(({ encloses }) => encloses?.(place)),
  };
}
