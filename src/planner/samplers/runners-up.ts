import type { Problem } from '../objective/problem.js';
import { isKept } from '../std-trees/branch-deformer.js';
import { detourChain, detourVia } from '../std-trees/completion.js';
import type { Tree } from '../std-trees/tree.js';
import { gapBetween } from '../trajectory/edge.js';
import { mending, type Sampler } from './sampler.js';
import { RUNNERS_UP } from './tuning.js';

/** After a cut, proposes the side branches that already lead round it. */
export const runnersUpSampler = (problem: Problem, tree: Tree): Sampler => ({
  name: 'runnersUp',
  need: () => undefined,
  *propose() {},
  *mend(cut) {
    const { path, last } = cut;
    const detours = tree.nodes
      .filter((node) => node.isReachable && !path.includes(node))
      .sort((a, b) => gapBetween(a.state, path[last].state) - gapBetween(b.state, path[last].state))
      .slice(0, RUNNERS_UP.candidates)
      .flatMap((tip) => detourVia(problem, path, tree.pathTo(tip), tip.state, last) ?? [])
      .sort((a, b) => a.ratio - b.ratio);
    for (const detour of detours.slice(0, RUNNERS_UP.attempts))
      if (isKept(yield mending(problem, cut, detourChain(problem, path, detour)))) return;
  },
});
