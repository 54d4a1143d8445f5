import { Option } from 'commander';
import { Console } from 'node:console';
import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { ReplannerFactory } from '../planner/types.js';
import type { Flight, FlightOptions } from '../sim/flight.js';
import type { ModulePaths } from '../stress/reproduce/repeat.js';
import type { ControllerFactory } from '../vehicle/vehicle.js';
import { InputError } from '../world/input-error.js';
import type { Level } from '../world/level.js';
import { numberBetween } from './level-options.js';
import { assertStartable, isProgram } from './outside/command-line.js';

export const plannerOption = (): Option =>
  new Option('--planner <file>', 'your own planner: a module whose default export makes one, or "exec:PROGRAM ARGS…"');

export const hangOption = (meaning: string): Option =>
  new Option('--hang-after <seconds>', meaning).argParser(numberBetween(1, 86_400)).default(60);

export const programHangOption = (): Option =>
  hangOption('give an exec: planner up once a tick has taken it this long');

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
  if (isProgram(path)) throw new InputError(`${path}: a program can be the planner, but not the ${role}`);
  if (!statSync(path, { throwIfNoEntry: false })?.isFile())
    throw new InputError(`${path}: cannot load the ${role}: no such file`);
  const module = await import(/* @vite-ignore */ pathToFileURL(path).href).catch((error) => {
    if (role === 'planner' && error?.code === 'ERR_UNKNOWN_FILE_EXTENSION' && !/\.[cm]?ts$/.test(path))
      throw new InputError(`${path}: this is no JavaScript module; to run a program, write "exec:PROGRAM ${path}"`);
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

export type FlightMaker = (level: Level, options: FlightOptions) => Promise<Flight>;

/**
 * Checks and loads what the user has named, but starts no program: a flight does, and ends it when disposed of. From
 * here on `console` prints to standard error, since standard output may be JSON.
 */
export async function loadModules(paths: ModulePaths, hangAfter: number): Promise<FlightMaker> {
  if (paths.planner !== undefined || paths.controller !== undefined) globalThis.console = new Console(process.stderr);
  const { planner: name } = paths;
  if (isProgram(name)) assertStartable(name);
  const modules = {
    ...(name !== undefined && !isProgram(name) && { planner: await loadPlanner(name) }),
    ...(paths.controller !== undefined && { controller: await loadController(paths.controller) }),
  };
  return async (level, options) => {
    if (!isProgram(name)) return (await import('../sim/flight.js')).createFlight(level, { ...options, ...modules });
    const { createProgramFlight } = await import('./outside/program-planner.js');
    return createProgramFlight(level, { ...options, ...modules }, name, hangAfter);
  };
}
