import { Option } from 'commander';
import { Console } from 'node:console';
import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { ReplannerFactory } from '../planner/types.js';
import type { ControllerFactory } from '../vehicle/vehicle.js';
import { InputError } from '../world/input-error.js';

export const plannerOption = (): Option =>
  new Option('--planner <file>', 'your own planner: a module whose default export makes one');

export const controllerOption = (): Option =>
  new Option('--controller <file>', 'your own controller: a module whose default export makes one');

/** What a module threw, with the line of that module at which it did. */
function thrownBy(path: string, doing: string, error: unknown): InputError {
  const frames = error instanceof Error ? (error.stack ?? '').split('\n') : [];
  const line = frames.find((frame) => frame.includes(basename(path)))?.match(/:(\d+)(:\d+)?\)?$/)?.[1];
  return new InputError(`${path}${line ? `:${line}` : ''}: ${doing}: ${String(error).split('\n')[0]}`, {
    cause: error,
  });
}

function blaming<T>(path: string, doing: string, call: () => T): T {
  try {
    return call();
  } catch (error) {
    throw thrownBy(path, doing, error);
  }
}

/** The module's default export, made to name its file when it or its product's `method` throws. */
async function loadFactory<Factory>(path: string, role: string, method: string): Promise<Factory> {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile())
    throw new InputError(`${path}: cannot load the ${role}: no such file`);
  const module = await import(/* @vite-ignore */ pathToFileURL(path).href).catch((error) => {
    const isCommonJs = /token 'export'|outside a module/.test(String(error));
    throw thrownBy(path, `cannot load the ${role}${isCommonJs ? ' as an ES module; name it .mjs' : ''}`, error);
  });
  const create: unknown = module.default;
  if (typeof create !== 'function') {
    throw new InputError(`${path}: its default export must be a function that returns { ${method}(request) }`);
  }
  const factory = (context: unknown): unknown => {
    const made = blaming(path, `the ${role}'s factory threw`, () => create(context));
    if (typeof made?.[method] !== 'function') return made;
    return {
      [method]: (request: { time: number }) =>
        blaming(path, `${method} threw at t = ${request.time.toFixed(2)} s`, () => made[method](request)),
      treeView: made.treeView?.bind(made),
    };
  };
  return Object.assign(factory, { file: path }) as Factory;
}

export const loadPlanner = (path: string): Promise<ReplannerFactory> => loadFactory(path, 'planner', 'replan');

export const loadController = (path: string): Promise<ControllerFactory> => loadFactory(path, 'controller', 'control');

/** Options for `createFlight`. From here on `console` prints to standard error, since standard output may be JSON. */
export async function loadModules(paths: {
  planner?: string;
  controller?: string;
}): Promise<{ planner?: ReplannerFactory; controller?: ControllerFactory }> {
  if (paths.planner !== undefined || paths.controller !== undefined) globalThis.console = new Console(process.stderr);
  return {
    planner: paths.planner === undefined ? undefined : await loadPlanner(paths.planner),
    controller: paths.controller === undefined ? undefined : await loadController(paths.controller),
  };
}
