// Finds on the disk what a Gazebo world refers to. Nothing is fetched.
import { InputError } from '../../world/input-error.js';
import type { Disk } from '../map-options.js';

/** A URI that leads to nothing. */
export class NotOnDisk extends InputError {}

/** Published worlds keep their models beside them, or in a `models` folder beside them or beside `worlds`. */
const NEAR_THE_WORLD = ['.', 'models', '..', '../models'];
/** The host, owner and name of a model on a Fuel server, and perhaps its version and one of its files. */
const FUEL_URL = /^https?:\/\/([^/]+)\/(?:[\d.]+\/)?([^/]+)\/models\/([^/]+)(?:\/(\d+|tip))?(?:\/files\/(.+))?\/?$/i;

export class WorldFiles {
  /** The folders in which something was not found. */
  readonly searched = new Set<string>();
  private readonly found = new Map<string, string | undefined>();

  constructor(readonly disk: Disk | undefined) {}

  /** The first path that a URI may mean and that `fileAt` gives a file for. `from` is the folder of the file that has it. */
  find(
    uri: string,
    from: string,
    fileAt: (path: string, disk: Disk) => string | undefined,
  ): { file: string; disk: Disk } {
    const { disk } = this;
    if (!disk) throw new NotOnDisk(uri);
    const key = `${from}\n${uri}`;
    if (!this.found.has(key)) {
      const places = this.placesOf(uri, from, disk);
      const [file] = places.flatMap(([folder, path]) => fileAt(disk.join(folder, path), disk) ?? []);
      this.found.set(key, file);
      if (!file) for (const [folder] of places) this.searched.add(disk.join(folder));
    }
    const file = this.found.get(key);
    if (!file) throw new NotOnDisk(uri);
    return { file, disk };
  }

  /** Folders, each with the path to try in it. */
  private placesOf(uri: string, from: string, disk: Disk): [string, string][] {
    const inAll = (path: string, ...first: string[]): [string, string][] =>
      [...first, ...NEAR_THE_WORLD.map((near) => disk.join(disk.folder, near)), ...disk.modelFolders].map((folder) => [
        folder,
        path,
      ]);
    const [, host, owner, name, version, file = ''] = FUEL_URL.exec(uri.replaceAll('%20', ' ')) ?? [];
    if (host) {
      // Gazebo's cache has a folder for each version, under names in lower case.
      const cached = disk.fuelCaches.flatMap((cache): [string, string][] => {
        const model = `${host}/${owner}/models/${name}`.toLowerCase();
        const versions = /\d/.test(version ?? '')
          ? [version]
          : disk.list(disk.join(cache, model)).sort((a, b) => +b - +a);
        return (versions.length > 0 ? versions : ['']).map((each) => [cache, `${model}/${each}/${file}`]);
      });
      return [...cached, ...inAll(`${name}/${file}`)];
    }
    const [, scheme, path] = /^(?:([a-z]+):\/\/)?([^]*)$/i.exec(uri)!;
    if (scheme === undefined || scheme === 'file') return inAll(path, from);
    if (scheme !== 'model' && scheme !== 'package') return [];
    // Last, a model's own files, since its folder may have been renamed; and the package that holds `worlds`.
    const own: [string, string][] = /\/./.test(path) ? [[from, path.slice(path.indexOf('/') + 1)]] : [];
    return [...inAll(path), [disk.join(from, '..'), path], [disk.join(disk.folder, '../..'), path], ...own];
  }
}
