import type { PlannerTerm } from '../planner/types.js';
import { guardTerm } from '../sim/guards.js';
import { InputError } from '../world/input-error.js';

/** A caller's `terms` option, with each term named by its index if it is at fault. */
export function guardTerms(terms: readonly PlannerTerm[] = []): PlannerTerm[] {
  if (!Array.isArray(terms)) throw new InputError('terms: must be a list, as in { terms: [term] }');
  return Array.from(terms, (term, index) => guardTerm(term, `terms[${index}]`));
}
