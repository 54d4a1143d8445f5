import { PREDICTION_TIME } from '../../field/mover.js';
import type { Problem } from '../objective/problem.js';
import { insteadOf } from '../std-trees/branch-deformer.js';
import { edgesOf, type Tree } from '../std-trees/tree.js';
import { knotsOf } from '../trajectory/knots.js';
import type { Sampler } from './sampler.js';
import { EXPOSED } from './tuning.js';

/** Proposes the best branch's next seconds again once the forecast has made them dearer, for deformation to slide clear. */
export function exposureSampler({ forecast, rho }: Problem, tree: Tree): Sampler {
  /** What was left when they were last deformed, or less if it has fallen since. */
  let tolerated = 0;
  let isDue = false;
  const exposure = (): number => forecast.exposure(edgesOf(tree.bestBranch));
  return {
    name: 'exposure',
    beginRound: () => void (isDue = true),
    need() {
      if (!isDue || !tree.isSolved) return undefined;
      const now = exposure();
      tolerated = Math.min(tolerated, now);
      isDue = now > EXPOSED.growth * tolerated + EXPOSED.noticed * rho;
      return isDue ? 'immediate' : undefined;
    },
    *propose() {
      const path = tree.bestBranch;
      const beyond = path.findIndex(({ time }) => time > PREDICTION_TIME + EXPOSED.settling);
      const stretch = beyond < 0 ? path : path.slice(0, beyond + 1);
      // Warm, since soft rounds would let the movers push it far past the limits.
      yield insteadOf(stretch, knotsOf(stretch.slice(1)), 'warm');
      [tolerated, isDue] = [exposure(), false];
    },
  };
}
