// The two presets, as compositions of parts. No part asks which preset it is in.
import { CellTree } from './guide/cell-tree.js';
import type { Route } from './guide/route.js';
import { WORK } from './meter.js';
import { BestPathImprover } from './optimizer/best-path.js';
import { Dodger } from './optimizer/dodger.js';
import { Effort } from './optimizer/effort.js';
import { Explorer } from './optimizer/explorer.js';
import type { PathImprover } from './optimizer/improver.js';
import { LaneChanger } from './optimizer/lane-change.js';
import { PathDeformer } from './optimizer/path-deformer.js';
import { PathRepair } from './optimizer/path-repair.js';
import { Seeder } from './optimizer/seeder.js';
import { Swerver } from './optimizer/swerver.js';
import { PATH_REPAIR } from './optimizer/tuning.js';
import { resolveSettings, type OptionalPart, type PlannerSettings } from './settings.js';
import { createProblem, type Problem } from './space/problem.js';
import { Connector } from './std-trees/connector.js';
import { sampleNearGuide } from './std-trees/sampler.js';
import { iterateStdTrees, type StdTreesParts } from './std-trees/std-trees.js';
import { Tree, type TreeNode } from './std-trees/tree.js';
import { ALL_NEIGHBOURS, LAZY_NEIGHBOURS, type Neighbourhood } from './std-trees/tuning.js';
import { createBundleOptimizer } from './std-trees/unit-bundle.js';
import { everyUnit, oneSideUnit, UnitDeformer, type UnitFilter } from './std-trees/units.js';
import type { NodeState } from './trajectory/edge.js';
import { MAP_TUNING, mapKindOf, type MapTuning, type ShareRange } from './tuning.js';
import type { DeformationListener, PlannerContext } from './types.js';

/** One tree, and all that works on it. */
export interface Composition extends StdTreesParts {
  problem: Problem;
  tree: Tree;
  neighbourhood: Neighbourhood;
  /** Without one, the tree has to grow to its goal. */
  seeder: Seeder | undefined;
  /** One iteration of Algorithm 1, for the work that no improver wants. The guide leads to the goal. */
  grow(guide: Route, goal: TreeNode): void;
  /** In order of precedence. */
  improvers: PathImprover[];
  /** Without one, the search for a better path gets all that is left of each tick. */
  effort?: Effort;
  /** Without one, a broken path waits for the tree to be joined up again. */
  pathRepair: PathRepair | undefined;
  dodger: Dodger;
  swerver?: Swerver;
}

/** What a preset is built from. */
export interface Ingredients {
  problem: Problem;
  settings: PlannerSettings;
  map: MapTuning;
  context: PlannerContext;
  cells: CellTree;
  listener?: DeformationListener;
}

function stdTrees(
  { problem, settings, listener }: Ingredients,
  tree: Tree,
  neighbourhood: Neighbourhood,
  filter: UnitFilter,
): Omit<Composition, 'seeder' | 'grow' | 'improvers' | 'pathRepair' | 'dodger'> {
  const { search, deform, variant, costToGoWeight } = settings;
  const optimize = createBundleOptimizer(problem, deform === 'spatio-temporal');
  const units =
    deform === 'none'
      ? undefined
      : new UnitDeformer(problem, tree, optimize, { variant, costToGoWeight, filter }, listener);
  return { problem, tree, neighbourhood, connector: new Connector(problem, tree, neighbourhood, search), units };
}

const growNearGuide =
  (steps: StdTreesParts & { problem: Problem }): Composition['grow'] =>
  (guide, goal) =>
    iterateStdTrees(steps, () => sampleNearGuide(steps.problem, guide, goal), goal);

/** Algorithm 1 as published. The paper has no movers, so they are dodged as in `fast`. */
function paper(ingredients: Ingredients, tree: Tree): Composition {
  const { problem, settings, map } = ingredients;
  const dodger = new Dodger(problem, tree, new PathDeformer(problem, tree, { ...map, deform: settings.deform }), true);
  const steps = stdTrees(ingredients, tree, ALL_NEIGHBOURS, everyUnit);
  return { ...steps, grow: growNearGuide(steps), seeder: undefined, improvers: [], pathRepair: undefined, dodger };
}

const WHOLE_BUDGET: ShareRange = { most: 1, least: 1, patience: 1 };

/** Algorithm 1, with a first branch laid along the guide and whole paths deformed at once. */
function fast(ingredients: Ingredients, tree: Tree): Composition {
  const { problem, settings, map, listener } = ingredients;
  const { deform, without } = settings;
  const has = (part: OptionalPart): boolean => !without.includes(part);
  const deformer = new PathDeformer(problem, tree, { deform, favoursNearTerm: map.favoursNearTerm }, listener);
  const swerver =
    map.swerves && has('tree') && has('timedBranches') && has('seeding') && !ingredients.context.swarm
      ? new Swerver(problem, tree)
      : undefined;
  const improvers = [
    ...(has('pathDeformation') ? [new BestPathImprover(problem, tree, deformer)] : []),
    ...(has('laneSearch')
      ? [new LaneChanger(problem, deformer, map, has('tree') ? map.laneSearchShare : WHOLE_BUDGET)]
      : []),
  ];
  const neighbourhood = has('lazyNeighbours') ? LAZY_NEIGHBOURS : ALL_NEIGHBOURS;
  const steps = stdTrees(ingredients, tree, neighbourhood, has('pathDeformation') ? oneSideUnit : everyUnit);
  const explorer =
    has('tree') && deform !== 'none' ? new Explorer(problem, tree, steps, deformer, map.treeShare) : undefined;
  const growToGoal: Composition['grow'] = has('tree') ? growNearGuide(steps) : () => problem.meter.add(WORK.iteration);
  return {
    ...steps,
    grow: (guide, goal) => (explorer && goal.isReachable ? explorer.grow(goal) : growToGoal(guide, goal)),
    seeder: has('seeding') ? new Seeder(problem, deformer, deform === 'spatio-temporal') : undefined,
    improvers: deform === 'none' ? [] : improvers,
    effort: new Effort(problem),
    dodger: new Dodger(problem, tree, deformer, has('timedBranches')),
    swerver,
    pathRepair: has('pathDeformation')
      ? new PathRepair(problem, deformer, has('laneSearch') ? PATH_REPAIR.laneSearches : 0, explorer)
      : undefined,
  };
}

export const compose = (ingredients: Ingredients, start: NodeState): Composition =>
  ({ fast, paper })[ingredients.settings.preset](ingredients, new Tree(start, ingredients.problem.rho));

export function ingredientsOf(context: PlannerContext, listener?: DeformationListener): Ingredients {
  const kind = mapKindOf(context);
  const settings = resolveSettings(context.choice, kind, context.limits);
  const problem = createProblem(context, settings.rho);
  return {
    problem,
    settings,
    map: MAP_TUNING[kind],
    context,
    cells: new CellTree(context.map, problem.space, problem.meter),
    listener,
  };
}

/** Gates are constraints on whole paths, so only a planner that lays and deforms those can look through them. */
export const plansThroughGates = ({ preset, search, deform, without }: PlannerSettings): boolean =>
  preset === 'fast' && search !== 'astar' && deform !== 'none' && !without.includes('seeding');
