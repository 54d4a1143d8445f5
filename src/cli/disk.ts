import { readdirSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, dirname, resolve } from 'node:path';
import { MAP_LIMITS, type Disk } from '../formats/map-options.js';
import { readInput } from './files.js';

/** Those of Gazebo, Ignition and Gazebo Classic. Each is a list of folders. */
const PATH_VARIABLES = [
  'GZ_SIM_RESOURCE_PATH',
  'IGN_GAZEBO_RESOURCE_PATH',
  'GAZEBO_MODEL_PATH',
  'GAZEBO_RESOURCE_PATH',
  'SDF_PATH',
  'GZ_FILE_PATH',
  'IGN_FILE_PATH',
];
const FUEL_VARIABLES = ['GZ_FUEL_CACHE_PATH', 'IGN_FUEL_CACHE_PATH'];

const foldersIn = (variables: string[]): string[] =>
  variables.flatMap((name) => process.env[name]?.split(delimiter).filter(Boolean) ?? []);

/** A path that cannot be looked at holds nothing. */
function orElse<T>(look: () => T, otherwise: T): T {
  try {
    return look();
  } catch {
    return otherwise;
  }
}

/** The disk as a map's file sees it. `onRead` is told of each further file that is read. */
export function diskAround(file: string, onRead: (path: string) => void): Disk {
  return {
    folder: resolve(dirname(file)),
    modelFolders: [...foldersIn(PATH_VARIABLES), resolve(homedir(), '.gazebo/models')],
    fuelCaches: [...foldersIn(FUEL_VARIABLES), resolve(homedir(), '.gz/fuel'), resolve(homedir(), '.ignition/fuel')],
    join: resolve,
    isFile: (path) => orElse(() => statSync(path).isFile(), false),
    list: (folder) => orElse(() => readdirSync(folder), []),
    read(path) {
      onRead(path);
      return readInput(path, MAP_LIMITS.fileBytes);
    },
  };
}
