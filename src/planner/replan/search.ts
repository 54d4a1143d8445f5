import { totalDuration, type State } from '../../math/trajectory.js';
import type { Goal } from '../../world/level.js';
import { createAstarSearch } from '../astar/kinodynamic-astar.js';
import type { CellTree } from '../guide/cell-tree.js';
import { Guide } from '../guide/guide.js';
import { compose, ingredientsOf, type Composition, type Ingredients } from '../presets.js';
import { prune } from '../std-trees/prune.js';
import { positionOf, toNodeState, toPiece, type NodeState } from '../trajectory/edge.js';
import { QUERY_TUNING } from '../tuning.js';
import type { DeformationListener, PlannerContext, Search, Solution, TreeView } from '../types.js';
import { anchorsOf, courseFor, type Course } from './course.js';
import { Navigator } from './navigator.js';
import { NAVIGATOR } from './tuning.js';

class TreeSearch implements Search {
  iterations = 0;
  best: Solution | undefined = undefined;
  private readonly navigator: Navigator;
  private readonly isTrivial: boolean;

  constructor(
    private readonly parts: Composition,
    cells: CellTree,
    course: Course,
  ) {
    this.navigator = new Navigator(parts, cells, course, NAVIGATOR.headStart.query);
    this.isTrivial =
      course.gates.length === 0 && this.navigator.goal.state.every((x, i) => x === parts.tree.root.state[i]);
    if (this.isTrivial) this.best = { cost: 0, duration: 0, pieces: [] };
  }

  get work(): number {
    return this.parts.problem.meter.total;
  }

  get noPath(): boolean {
    return this.navigator.isBlockedAhead;
  }

  get finished(): boolean {
    return this.isTrivial || this.noPath;
  }

  /** Finding the guide is part of the first iteration, unless the budget interrupts it. */
  iterate(): void {
    const { navigator } = this;
    const { problem, tree, seeder, neighbourhood } = this.parts;
    if (this.finished) return;
    const legLength = seeder ? NAVIGATOR.legTime * Math.max(problem.limits.velocity, 2) : Infinity;
    if (navigator.isRouting) {
      do navigator.step(legLength);
      while (navigator.isRouting && !problem.meter.isSpent() && !(navigator.isComplete && !this.best));
    }
    // One query has no ticks to end early, so it does not pause.
    for (const before = this.work; !navigator.isRouting && !this.noPath;) {
      navigator.step(legLength);
      if (this.work > before || !navigator.isSolved) break;
    }
    prune(problem, tree, neighbourhood.maxNodes.query, navigator.goal, navigator.front);
    this.iterations++;
    if (navigator.isComplete && navigator.goal.cost < (this.best?.cost ?? Infinity)) {
      const pieces = tree
        .pathTo(navigator.goal)
        .slice(1)
        .map((node) => toPiece(node.edge));
      this.best = { cost: navigator.goal.cost, duration: totalDuration(pieces), pieces };
    }
  }

  treeView(): TreeView {
    return this.parts.tree.view();
  }
}

/** A lattice of motions that runs dry proves nothing, so the geometric guide says whether a way exists. */
function createProvenAstar({ problem, settings, cells }: Ingredients, start: NodeState, goal: NodeState): Search {
  const astar = createAstarSearch(problem, start, goal, settings.heuristicWeight);
  const guide = new Guide(problem, cells, positionOf(start), { center: positionOf(goal), radius: 0 });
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

/** One query that the caller advances an iteration at a time. */
export function searchWith(ingredients: Ingredients, start: State, course: Course): Search {
  const { problem, settings, context, cells } = ingredients;
  const anchors = [course.gates.length, ...course.gates.keys()].flatMap((passed) =>
    anchorsOf(course, passed, context).slice(0, 1),
  );
  problem.space.setAnchors([start.position, ...anchors]);
  const from = toNodeState(start);
  if (settings.search === 'astar') return createProvenAstar(ingredients, from, toNodeState(course.destination));
  return new TreeSearch(compose({ ...ingredients, map: { ...ingredients.map, ...QUERY_TUNING } }, from), cells, course);
}

/** The same, through as many of the goals as one search takes. */
export function createSearch(
  context: PlannerContext,
  start: State,
  goals: readonly Goal[],
  listener?: DeformationListener,
): Search {
  const ingredients = ingredientsOf(context, listener);
  return searchWith(ingredients, start, courseFor(ingredients, start.position, goals));
}
