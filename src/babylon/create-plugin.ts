import type { Scene } from '@babylonjs/core/scene.js';
import { InputError } from '../world/input-error.js';
import { DronePlugin } from './drone-plugin.js';
import { requirePoint } from './host/require-point.js';
import { warn } from './host/notices.js';
import { unknownOptions } from './host/unknown-options.js';
import { PLUGIN_OPTIONS, type DronePluginOptions } from './plugin-options.js';
import { FIELD_CHOICES } from './worker/field-choice.js';

/** Starts the simulation's thread and adds the plugin to a scene. The scene's own render loop drives it. */
export async function createDronePlugin(scene: Scene, options: DronePluginOptions = {}): Promise<DronePlugin> {
  if (typeof scene?.getEngine !== 'function' || scene.isDisposed) {
    throw new InputError('createDronePlugin takes a scene that has not been disposed of');
  }
  unknownOptions('createDronePlugin', options, PLUGIN_OPTIONS).forEach(warn);
  if (options.field !== undefined && !Object.hasOwn(FIELD_CHOICES, options.field)) {
    warn(`createDronePlugin: field must be 'auto', 'gpu' or 'cpu', so ${JSON.stringify(options.field)} is ignored`);
    options = { ...options, field: 'auto' };
  }
  const { unitsPerMetre = 1 } = options;
  if (!(unitsPerMetre > 0 && Number.isFinite(unitsPerMetre))) {
    throw new InputError(`createDronePlugin: unitsPerMetre must be more than 0, not ${unitsPerMetre}`);
  }
  if (options.bounds) {
    for (const corner of ['min', 'max'] as const)
      requirePoint(options.bounds[corner], `createDronePlugin: bounds.${corner}`);
  }
  const plugin = new DronePlugin(scene, options);
  try {
    await plugin.ready();
  } catch (error) {
    plugin.dispose();
    throw error;
  }
  return plugin;
}
