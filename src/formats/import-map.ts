import { clampToBox, distance, type Vec3 } from '../math/vec3.js';
import { InputError } from '../world/input-error.js';
import { LEVEL_LIMITS } from '../world/level-limits.js';
import type { Level } from '../world/level.js';
import { ObstacleIndex } from '../world/obstacle-index.js';
import { parseLevel, stemOf } from '../world/input/read-level.js';
import { decodeText, grouped } from '../world/text.js';
import { MAP_EXTENSIONS, MAP_LIMITS, type MapOptions } from './map-options.js';
import { readOctomap } from './clouds/octomap.js';
import { readPcd } from './clouds/pcd.js';
import { boundsAround, coreOf, freePlace } from './placement.js';
import { readPly } from './meshes/ply.js';
import { readSurvey } from './surveys/survey.js';
import { meshToMap, octreeToMap, type ImportedMap } from './voxel-map.js';

/** How files that say what they are begin. That counts for more than their names. */
const SIGNATURES: [RegExp, string][] = [
  [/^ply\s*[\r\n]/i, '.ply'],
  [/^# ?\.PCD/i, '.pcd'],
  [/^# Octomap/, '.bt'],
  [/^glTF/, '.glb'],
  [/^PK\x03\x04|^\x1f\uFFFD\x08/, 'packed'], // eslint-disable-line no-control-regex
];
/** A start or goal this far from the map suggests a mistaken unit or frame, m. */
const SUSPICIOUSLY_FAR = 20;

async function readMap(bytes: Uint8Array, fileName: string, options: MapOptions): Promise<ImportedMap> {
  if (bytes.length === 0) throw new InputError('the file is empty');
  if (bytes.length > MAP_LIMITS.fileBytes) {
    throw new InputError(`the file is past the limit of ${MAP_LIMITS.fileBytes / 1e6} MB`);
  }
  const beginning = decodeText(bytes.subarray(0, 64));
  const signed = SIGNATURES.find(([signature]) => signature.test(beginning))?.[1];
  switch (signed ?? /\.[^.]*$/.exec(fileName.toLowerCase())?.[0]) {
    case '.pcd':
      return meshToMap(readPcd(bytes), options);
    case '.ply':
      return meshToMap(readPly(bytes), options);
    case '.bt':
      return octreeToMap(readOctomap(bytes), options);
    case '.gltf':
    case '.glb': {
      const { readGltf } = await import('./meshes/gltf.js');
      return meshToMap(await readGltf(bytes, options.readResource), { ...options, up: options.up ?? 'y' });
    }
    case '.csv':
    case '.tsv':
    case '.txt':
      return readSurvey(bytes, options);
    case 'packed':
      throw new InputError('this is an archive or a workbook; unpack it, or save the sheet as CSV');
    default:
      throw new InputError(`not a kind of map that can be imported; those are ${MAP_EXTENSIONS.join(', ')}`);
  }
}

/**
 * Makes a level from a point cloud, an OctoMap, a mesh or a tree survey. The notes say what was read, skipped and
 * assumed, and are meant to be shown.
 */
export async function importMap(
  bytes: Uint8Array,
  fileName: string,
  options: MapOptions = {},
): Promise<{ level: Level; notes: string[] }> {
  const draft = (fields: object): Level =>
    parseLevel({ version: 1, vehicle: { radius: options.radius }, ...fields }, fileName);
  // Bad bounds or a bad radius are refused before the work, not after it.
  const { bounds: trial = { min: [0, 0, 0], max: [1, 1, 1] } } = options;
  const { radius } = draft({ bounds: trial, start: { position: trial.min }, goals: [{ position: trial.min }] }).vehicle;

  const { obstacles, extent, notes } = await readMap(bytes, fileName, options).catch((error: unknown) => {
    if (error instanceof InputError) error.message = `${fileName}: ${error.message}`;
    throw error;
  });
  const index = new ObstacleIndex(obstacles);
  const place = (name: 'start' | 'goal', end: 'min' | 'max'): Vec3 => {
    const position = options[name] ?? freePlace(options.bounds ?? coreOf(extent, index), end, index, radius);
    if (!options[name]) notes.push(`Chose the ${name}: ${position.join(',')}.`);
    if (index.distance(position) < radius) {
      notes.push(`Warning: the ${name} is within the vehicle's radius of an obstacle; a flight ends ${name}-blocked.`);
    }
    const away = distance(position, clampToBox(position, extent));
    const far = `the ${name} is ${grouped(away)} m from the map, which begins at ${extent.min.map(Math.round).join(',')}`;
    if (away > LEVEL_LIMITS.side) throw new InputError(`${fileName}: ${far}; give it in the map's coordinates`);
    if (away > SUSPICIOUSLY_FAR) notes.push(`Warning: ${far}.`);
    return position;
  };
  const [start, goal] = [place('start', 'min'), place('goal', 'max')];
  const bounds = options.bounds ?? boundsAround(extent, [start, goal]);
  notes.push(`Bounds: ${bounds.min.join(',')} to ${bounds.max.join(',')}.`);
  const name = stemOf(fileName) || 'map';
  return { level: draft({ name, bounds, start: { position: start }, goals: [{ position: goal }], obstacles }), notes };
}
