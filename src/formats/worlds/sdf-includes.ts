// Puts the model that an <include> names in its place.
import { InputError } from '../../world/input-error.js';
import { MAP_LIMITS, type Disk } from '../map-options.js';
import { attributeOf, childOf, childrenOf, isTrue, readXml, textOf, type Xml } from '../xml.js';
import type { Omissions } from './omissions.js';
import type { WorldFiles } from './sdf-files.js';
import { FOLDER, MERGED, nameOf } from './sdf-frames.js';

/** Models from Gazebo's library that nearly every world includes, and that few have on their disk. */
const [GROUND_PLANE, SUN] = [/\/ground(_| |%20)plane\/?$/i, /\/sun\/?$/i];
const GROUND: Xml = {
  '@name': 'ground_plane',
  link: [{ collision: [{ geometry: [{ plane: [{ size: [{ '#text': '100 100' }] }] }] }] }],
};
/** Deeper includes are taken for a loop, as through a link to a folder. */
const DEEPEST = 30;

export const readSdf = (bytes: Uint8Array): Xml => {
  const document = readXml(bytes, MAP_LIMITS.worldBytes);
  const root = childOf(document, 'sdf') ?? childOf(document, 'gazebo');
  if (!root) throw new InputError('a Gazebo world or model has <sdf> as its outermost element');
  return root;
};

/** A file, or in a model's folder the newest description that its model.config lists. */
function descriptionAt(path: string, disk: Disk): string | undefined {
  if (disk.isFile(path)) return path;
  const config = disk.join(path, 'model.config');
  const listed = disk.isFile(config)
    ? childrenOf(childOf(readXml(disk.read(config), MAP_LIMITS.worldBytes), 'model'), 'sdf')
    : [];
  const minorOf = (entry: Xml): number => Number(attributeOf(entry, 'version').split('.')[1]) || 0;
  const names = listed.toSorted((a, b) => minorOf(b) - minorOf(a)).map((entry) => String(entry['#text'] ?? '').trim());
  return [...names, 'model.sdf'].map((name) => disk.join(path, name)).find((file) => disk.isFile(file));
}

export class Includes {
  /** By file. Each is read once, however often it is included. */
  private readonly models = new Map<string, Xml | undefined>();
  private readonly open: string[] = [];

  constructor(
    private readonly files: WorldFiles,
    private readonly omissions: Omissions,
  ) {}

  /** A world or model whose includes have become models. Those that could not be read stay as they are. */
  expand(element: Xml, folder: string): Xml {
    const models = childrenOf(element, 'model').map((model) => this.expand(model, folder));
    const unread: Xml[] = [];
    for (const include of childrenOf(element, 'include')) {
      const uri = textOf(include, 'uri');
      if (SUN.test(uri)) continue;
      try {
        const model = GROUND_PLANE.test(uri) ? GROUND : this.modelAt(uri, folder);
        if (model) models.push(placedBy(include, model));
      } catch (error) {
        this.omissions.addUnread('included models', uri, error);
        unread.push(include);
      }
    }
    return { ...element, model: models, include: unread, [FOLDER]: folder };
  }

  /** Undefined for a light. */
  private modelAt(uri: string, from: string): Xml | undefined {
    const { file, disk } = this.files.find(uri, from, descriptionAt);
    if (this.models.has(file)) return this.models.get(file);
    if (this.open.includes(file) || this.open.length > DEEPEST) throw new InputError('it includes itself');
    this.open.push(file);
    try {
      const root = readSdf(disk.read(file));
      const model = childOf(root, 'model');
      if (!model && !childOf(root, 'light'))
        throw new InputError(childOf(root, 'actor') ? 'it is an actor' : 'it holds no <model>');
      this.models.set(file, model && this.expand(model, disk.join(file, '..')));
      return this.models.get(file);
    } finally {
      this.open.pop();
    }
  }
}

/** What an include gives replaces the model's own. */
const placedBy = (include: Xml, model: Xml): Xml => ({
  ...model,
  '@name': nameOf(include) || nameOf(model),
  '@placement_frame': textOf(include, 'placement_frame') || model['@placement_frame'],
  pose: include.pose ?? model.pose,
  [MERGED]: isTrue(attributeOf(include, 'merge')) ? 'true' : undefined,
});
