import { totalDuration, type State } from '../math/trajectory.js';
import { gapBetween, positionOf, toNodeState, toPiece, type NodeState } from './trajectory/edge.js';
import { Guide } from './guide/guide.js';
import { createAstarSearch } from './astar/kinodynamic-astar.js';
import { Navigator } from './navigator.js';
import { Problem } from './space/problem.js';
import { StdTrees } from './std-trees/std-trees.js';
import type { DeformationView, PlannerContext, Search, Solution, TreeView } from './types.js';

/** Beyond this a scan for neighbours costs more than the nodes give. */
const MAX_NODES = { lazy: 300, all: 20_000 };
/** A long route is seeded in legs of this much flight at the speed limit, s. */
const LEG_TIME = 16;

class TreeSearch implements Search {
  iterations = 0;
  best: Solution | undefined = undefined;
  private readonly search: StdTrees;
  private readonly navigator: Navigator;
  private readonly isTrivial: boolean;

  constructor(
    private readonly problem: Problem,
    start: NodeState,
    goal: NodeState,
  ) {
    this.search = new StdTrees(problem, start, goal, problem.settings.lazyNeighbours ? MAX_NODES.lazy : MAX_NODES.all);
    this.navigator = new Navigator(this.search, goal);
    this.isTrivial = gapBetween(start, goal) === 0 && start.every((x, i) => x === goal[i]);
    if (this.isTrivial) this.best = { cost: 0, duration: 0, pieces: [] };
  }

  get work(): number {
    return this.problem.meter.total;
  }

  get noPath(): boolean {
    return this.navigator.noPath;
  }

  get finished(): boolean {
    return this.isTrivial || this.noPath;
  }

  set onDeformation(listener: ((view: DeformationView) => void) | undefined) {
    this.problem.onDeformation = listener;
  }

  /** Finding the guide is part of the first iteration, unless the budget interrupts it. */
  iterate(): void {
    const { navigator, search, problem } = this;
    if (this.finished) return;
    const legLength = problem.settings.seedFromGuide ? LEG_TIME * Math.max(problem.limits.velocity, 2) : Infinity;
    if (navigator.isRouting) {
      do navigator.step(legLength);
      while (navigator.isRouting && !problem.meter.isSpent());
      if (navigator.isRouting || this.noPath) return;
      navigator.step(legLength);
    }
    navigator.step(legLength);
    search.prune(navigator.front);
    this.iterations++;
    if (navigator.isComplete && search.goal.cost < (this.best?.cost ?? Infinity)) {
      const pieces = search.tree
        .pathTo(search.goal)
        .slice(1)
        .map((node) => toPiece(node.edge));
      this.best = { cost: search.goal.cost, duration: totalDuration(pieces), pieces };
    }
  }

  treeView(): TreeView {
    return this.search.tree.view();
  }
}

/** A lattice of motions that runs dry proves nothing, so the geometric guide says whether a way exists. */
function createProvenAstar(problem: Problem, start: NodeState, goal: NodeState): Search {
  const astar = createAstarSearch(problem, start, goal);
  const guide = new Guide(problem, positionOf(start), positionOf(goal));
  return {
    iterate(): void {
      if (!astar.finished) astar.iterate();
      if (!astar.best && guide.isSearching) guide.step();
    },
    treeView: () => astar.treeView(),
    get iterations() {
      return astar.iterations;
    },
    get work() {
      return astar.work;
    },
    get best() {
      return astar.best;
    },
    get noPath() {
      return !astar.best && guide.noPath;
    },
    get finished() {
      return this.noPath || (astar.finished && (astar.best !== undefined || !guide.isSearching));
    },
  };
}

export function searchProblem(problem: Problem, start: State, goal: State): Search {
  problem.space.setAnchors([start.position, goal.position]);
  const ends = [toNodeState(start), toNodeState(goal)] as const;
  return problem.settings.search === 'astar' ? createProvenAstar(problem, ...ends) : new TreeSearch(problem, ...ends);
}

/** One query that the caller advances an iteration at a time. */
export const createSearch = (context: PlannerContext, start: State, goal: State): Search =>
  searchProblem(new Problem(context), start, goal);
