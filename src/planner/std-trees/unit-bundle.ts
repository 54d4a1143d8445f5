import { BundleMethod, type BundleSettings } from './bundle/bundle-method.js';
import type { PatchOptimizer } from '../trajectory/patch.js';
import type { Problem } from '../space/problem.js';
import { UnitObjective } from './unit-objective.js';

/** A unit is deformed many times as the tree grows, so each solve is rough. */
export const UNIT_SETTINGS: Partial<BundleSettings> = {
  tolerance: 1e-2,
  maxEvaluations: 16,
  longestStep: 1.5,
  rescale: false,
};

/** Work for each variable in one evaluation: the bundle method's own vector arithmetic. */
const WORK_PER_VARIABLE = 0.06;

/** The paper's "Spatio-temporal Optimization": minimises a unit's objective by the limited-memory bundle method. */
export function createBundleOptimizer(problem: Problem): PatchOptimizer {
  const { meter } = problem;
  const objective = new UnitObjective(problem);
  const method = new BundleMethod({ ...UNIT_SETTINGS, shouldStop: () => meter.isSpent() });
  let x = new Float64Array(0);
  return (patch) => {
    objective.load(patch);
    if (x.length < objective.size) x = new Float64Array(2 * objective.size);
    const { evaluations } = method.minimize(objective, x.fill(0));
    meter.add(evaluations * objective.size * WORK_PER_VARIABLE);
    objective.write(x);
  };
}
