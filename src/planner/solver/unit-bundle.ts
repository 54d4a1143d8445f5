import { WORK } from '../meter.js';
import type { Problem } from '../objective/problem.js';
import type { Patch } from '../trajectory/patch.js';
import { BundleMethod } from './bundle/bundle-method.js';
import { UNIT_SOLVER } from './tuning.js';
import { UnitObjective } from './unit-objective.js';

/** The paper's "Spatio-temporal Optimization": minimises a unit's objective by the limited-memory bundle method. */
export function createBundleOptimizer(problem: Problem, isTemporal: boolean): (patch: Patch) => void {
  const { meter } = problem;
  const objective = new UnitObjective(problem, isTemporal);
  const method = new BundleMethod({ ...UNIT_SOLVER, shouldStop: () => meter.isSpent() });
  let x = new Float64Array(0);
  return (patch) => {
    objective.load(patch);
    if (x.length < objective.size) x = new Float64Array(2 * objective.size);
    const { evaluations } = method.minimize(objective, x.fill(0));
    meter.add(evaluations * objective.size * WORK.bundleVariable);
    objective.write(x);
  };
}
