// The two presets are two lists of parts for one loop. No part asks which preset it is in.
import type { Vec3 } from '../math/vec3.js';
import type { Goal } from '../world/level.js';
import { courseThrough, courseToFirst, type Course } from './goals/course.js';
import type { LocalGoal } from './goals/local-goal.js';
import { CellTree } from './guide/cell-tree.js';
import { commonCells } from './guide/common-cells.js';
import { SAMPLERS, type SamplerName } from './meter.js';
import { createProblem, type Problem } from './objective/problem.js';
import { BestBranch, exposureSampler, stopSampler } from './samplers/best-branch.js';
import { detourSampler } from './samplers/detours.js';
import { GuideChain } from './samplers/guide-chain.js';
import { Lanes } from './samplers/lanes.js';
import { nearGuideSampler } from './samplers/near-guide.js';
import { Primitives } from './samplers/primitives.js';
import { runnersUpSampler } from './samplers/runners-up.js';
import type { Sampler } from './samplers/sampler.js';
import { GUIDE_CHAIN } from './samplers/tuning.js';
import { mapKindOf, resolveSettings, type PlannerSettings, type SearchSettings } from './settings.js';
import type { Tree } from './std-trees/tree.js';
import type { DeformationListener, PlannerContext } from './types.js';

/** What a search is built from. It outlives the trees of one drone. */
export interface Setup {
  context: PlannerContext;
  settings: PlannerSettings;
  problem: Problem;
  cells: CellTree;
  listener?: DeformationListener;
}

export function setUpPlanner(context: PlannerContext, listener?: DeformationListener): Setup {
  const settings = resolveSettings(context.choice, mapKindOf(context), context.limits);
  const problem = createProblem(context, settings.rho);
  const cells = new CellTree(context.map, problem.space, problem.meter, commonCells(context));
  return { context, settings, problem, cells, listener };
}

export interface Preset {
  /** In order of precedence. */
  samplers: readonly SamplerName[];
  /** Whether a sample's branch is completed and deformed whole. */
  completes: boolean;
  /** Whether motion primitives are also tried where the best branch is merely slow. */
  seeksSpeed: boolean;
  /** See `UnitSettings`. */
  skipsSettled: boolean;
  /** The tree is pruned to this size. In flight, the more nodes, the more work goes on joining up what the root cuts off. */
  maxNodes: Record<SearchSettings['use'], number>;
}

const PRESETS: Record<PlannerSettings['preset'], Preset> = {
  fast: {
    samplers: SAMPLERS,
    completes: true,
    seeksSpeed: true,
    skipsSettled: true,
    maxNodes: { query: 300, flight: 150 },
  },
  // The paper has no movers. Its second and third samplers are ours, and offer nothing without movers or a user's cost.
  paper: {
    samplers: ['nearGuide', 'exposure', 'primitives'],
    completes: false,
    seeksSpeed: false,
    skipsSettled: false,
    maxNodes: { query: 1200, flight: 80 },
  },
};

export function presetOf({ preset, deform, without }: PlannerSettings): Preset {
  const { samplers, completes } = PRESETS[preset];
  if (deform !== 'none' && without.length === 0) return PRESETS[preset];
  const idle = deform === 'none' ? ['bestBranch', 'exposure', 'stops', ...without] : without;
  const kept = samplers.filter((name) => !idle.includes(name));
  return { ...PRESETS[preset], samplers: kept, completes: completes && deform !== 'none' };
}

/** Only a chain that is laid along the guide and deformed is sure to pass a row of gates. */
const plansThroughGates = (settings: PlannerSettings): boolean =>
  settings.search !== 'astar' && settings.deform !== 'none' && presetOf(settings).samplers.includes('guideChain');

export function createSamplers(
  { problem, settings }: Setup,
  search: SearchSettings,
  tree: Tree,
  localGoal: LocalGoal,
): Sampler[] {
  const { samplers, completes, seeksSpeed } = presetOf(settings);
  const pace = settings.deform === 'spatio-temporal' ? 1 : GUIDE_CHAIN.fixedTimePace;
  const makers: Record<SamplerName, () => Sampler> = {
    guideChain: () => new GuideChain(problem, tree, localGoal, pace),
    bestBranch: () => new BestBranch(problem, tree),
    exposure: () => exposureSampler(problem, tree),
    stops: () => stopSampler(problem, tree),
    runnersUp: () => runnersUpSampler(problem, tree),
    lanes: () => new Lanes(problem, tree, search),
    detours: () => detourSampler(problem, tree),
    primitives: () => new Primitives(problem, tree, localGoal, seeksSpeed && search.favoursNearTerm),
    // A rough branch that is not deformed whole can only win by the tree's own operations, which need many samples.
    nearGuide: () => nearGuideSampler(problem, tree, localGoal, completes ? 0 : 1),
  };
  return samplers.map((name) => makers[name]());
}

/** As much of the goals as a planner can look through. */
export const courseFor = ({ problem, settings, context }: Setup, from: Vec3, goals: readonly Goal[]): Course =>
  plansThroughGates(settings)
    ? courseThrough(goals, context.margin)
    : courseToFirst(problem, from, goals, context.margin);
