// A function cannot be sent to a worker, so a term travels as its module's address.
import type { PlannerTerm } from '../../planner/types.js';
import { guardTerm } from '../../sim/guards.js';
import { InputError } from '../../world/input-error.js';

async function importTerm(url: string): Promise<PlannerTerm> {
  const module = await import(/* @vite-ignore */ /* webpackIgnore: true */ url).catch((cause: unknown) => {
    throw new InputError(`${url}: cannot load the term: ${String(cause).split('\n')[0]}`, { cause });
  });
  return guardTerm(module.default, url);
}

/** The default exports of the modules at these absolute addresses. */
export const importTerms = (urls: readonly string[] = []): Promise<PlannerTerm[]> => Promise.all(urls.map(importTerm));
