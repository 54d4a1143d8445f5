import { addScaled, boxContains, dot, lerp, normalize, scale, sub, type Vec3 } from '../../math/vec3.js';
import { WORK } from '../meter.js';
import type { Problem } from '../objective/problem.js';
import type { StateSample } from '../std-trees/std-trees.js';
import { edgesOf, type Tree, type TreeNode } from '../std-trees/tree.js';
import { durationOf, stateAlong } from '../trajectory/chain.js';
import { positionOf, speedOf, stateOf, type Edge } from '../trajectory/edge.js';
import type { Sampler } from './sampler.js';
import { DETOURS } from './tuning.js';

export const detourSampler = (problem: Problem, tree: Tree): Sampler => ({
  name: 'detours',
  share: DETOURS.share,
  need: () => (tree.isSolved ? 'routine' : undefined),
  *propose() {
    const sample = sampleDetour(problem, tree.bestBranch);
    if (sample) yield sample;
  },
});

/**
 * A state where another way could lie: beside the best branch or across one of its bends, with an obstacle between the
 * two. One in sight of the path could only lead back to where deformation has already converged.
 */
function sampleDetour(problem: Problem, path: readonly TreeNode[]): StateSample | undefined {
  const { random, space, meter, rho } = problem;
  const { leadTime, chordTimes, spreads, leastRoom, pace, allowance, slackTime } = DETOURS;
  const edges = edgesOf(path);
  const total = durationOf(edges);
  const time = total > 2 * leadTime ? timeNearObstacle(problem, edges, total) : undefined;
  if (time === undefined) return undefined;
  const half = chordTimes[random.index(chordTimes.length)];
  const [before, here, after] = [time - half, time, time + half].map((t) => stateAlong(edges, t));
  const heading = normalize(sub(positionOf(after), positionOf(before)));
  const middle = lerp(positionOf(before), positionOf(after), 0.5);
  for (let draw = 0; draw < DETOURS.draws; draw++) {
    meter.add(WORK.draw);
    const noise: Vec3 = [random.normal(), random.normal(), random.normal()];
    const position = addScaled(
      middle,
      addScaled(noise, heading, -dot(noise, heading)),
      spreads[random.index(spreads.length)],
    );
    if (!boxContains(space.bounds, position) || space.room(...position) < leastRoom) continue;
    if (space.isSegmentFree(position, positionOf(here))) continue;
    const state = stateOf(position, scale(heading, pace * speedOf(here)));
    return { state, ceiling: allowance * path[path.length - 1].cost * (time / total) + slackTime * rho };
  }
  return undefined;
}

/** A time at which the path passes an obstacle, and so may be bent by it. The next seconds are drawn most often. */
function timeNearObstacle(
  { random, space, meter }: Problem,
  edges: readonly Edge[],
  total: number,
): number | undefined {
  const { leadTime, draws, nearRoom } = DETOURS;
  for (let draw = 0; draw < draws; draw++) {
    meter.add(WORK.draw);
    const share = random.next();
    const time = leadTime + (total - 2 * leadTime) * share * Math.sqrt(share);
    if (space.room(...positionOf(stateAlong(edges, time))) < nearRoom) return time;
  }
  return undefined;
}
