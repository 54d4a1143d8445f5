import { VOXEL } from '../../field/distance-field.js';
import { isAtRest, type Piece, type State } from '../../math/trajectory.js';
import type { Limits } from '../../world/level.js';
import type { Course } from '../goals/course.js';
import type { Horizon } from '../goals/local-goal.js';
import type { Setup } from '../presets.js';
import { mapKindOf, SEARCH_SETTINGS } from '../settings.js';
import { edgesOf, type TreeNode } from '../std-trees/tree.js';
import { toNodeState, toPiece } from '../trajectory/edge.js';
import type { TreeView } from '../types.js';
import type { RoundBudget } from './budget.js';
import type { HorizonPlanner, RoundUpdate } from './horizon-planner.js';
import { worthOfSearch } from './regret.js';
import { TreeSearch } from './tree-search.js';
import { HORIZON, RESTING } from './tuning.js';

/** Well beyond any stop, and the same however long the course. */
function horizonOf({ velocity, acceleration, jerk }: Limits): Horizon {
  const time = Math.max(4 + 1.5 * (velocity / acceleration + acceleration / jerk), Math.min(10, 36 / velocity));
  return { time, firstLeg: Math.max(time * velocity, 3), nextLeg: Math.max((time * velocity) / 3, 3) };
}

/** One tree for as long as the drone has goals. Its root moves with the drone, and its goal keeps a few seconds ahead. */
export class RecedingHorizon implements HorizonPlanner {
  noPath = false;
  private readonly search: TreeSearch;
  /** What the last round gave the drone to fly. */
  private path: TreeNode[];
  /** The highest cruise since the path was last laid again, m/s. */
  private laidAt = 0;
  /** What the next edges cost for their places at the last change of the map, in seconds of flight. */
  private unease = 0;
  private roundsExhausted = 0;
  private fruitlessRoutes = 0;
  /** When the map may presume surfaces again, s. */
  private presumesFrom = -Infinity;

  constructor(
    private readonly setup: Setup,
    private readonly budget: RoundBudget,
    start: State,
    course: Course,
  ) {
    const settings = SEARCH_SETTINGS[mapKindOf(setup.context)];
    this.search = new TreeSearch(setup, settings, toNodeState(start), course, horizonOf(setup.problem.limits));
    this.path = [this.search.tree.root];
  }

  get nodes(): number {
    return this.search.tree.nodes.length;
  }

  get isGoalWalledIn(): boolean {
    return this.search.localGoal.isGoalWalledIn;
  }

  get isStruggling(): boolean {
    return this.fruitlessRoutes >= HORIZON.fruitlessRoutes;
  }

  get isSearching(): boolean {
    const { localGoal, tree } = this.search;
    return localGoal.isRouting || (!localGoal.noPath && !tree.isSolved);
  }

  treeView(): TreeView {
    return this.search.tree.view();
  }

  /** One round. */
  update(update: RoundUpdate): Piece[] {
    const { search, budget } = this;
    const { tree, localGoal } = search;
    const { problem, cells, context } = this.setup;
    const [wasSolved, hasMapChanged] = [tree.isSolved, update.changes.length > 0];
    localGoal.isResting = isAtRest(update.state);
    localGoal.routing.hasMapChanged ||= hasMapChanged;
    budget.begin(localGoal.isResting && !wasSolved, update.ticks);
    problem.meter.as('tree', () => this.moveRoot(update));
    this.reviewRoute(update, wasSolved);
    search.scheduler.beginRound(hasMapChanged);
    budget.allowRoutine(this.routineShare(hasMapChanged));

    while (search.step(budget.grant));

    budget.settle();
    search.prune();
    this.path = tree.pathTo(localGoal.front.isReachable ? localGoal.front : tree.root);
    // A search that began in motion, or on a map that has changed since, is no proof by itself.
    const { routing } = localGoal;
    const isRefuted = localGoal.noPath && routing.atRest;
    this.noPath = isRefuted && (!routing.hasMapChanged || routing.refuted > 0);
    if (isRefuted) routing.refuted++;
    this.reviewPresumptions();
    // A sensed map is refined only as a last resort, since that is slow. Among movers it is likelier that one bars the way.
    // Nor is it worth while for a goal that may be given up, and that no ray has reached.
    const { isOptional, destination } = update.course;
    const isHopeless = (): boolean => !!isOptional && !context.map.isSeen(...destination.position, VOXEL);
    if (this.noPath && !problem.caution.mayMeetHidden && !isHopeless() && cells.refine()) {
      this.noPath = false;
      localGoal.reroute();
    }
    return localGoal.noPath ? [] : edgesOf(this.path).map(toPiece);
  }

  /** A presumed surface may hide the only way, so none of them is left to prove that there is no way. */
  private reviewPresumptions(): void {
    const { problem, context } = this.setup;
    const { time } = problem.caution;
    if (!problem.view || time < this.presumesFrom) return;
    context.map.setPresuming?.(!this.noPath);
    if (!this.noPath) return;
    [this.presumesFrom, this.noPath] = [time + HORIZON.literalFor, false];
    this.search.localGoal.reroute();
  }

  /** Moves the root with the drone, and drops what that or the map has cut. */
  private moveRoot({ state, elapsed, onPlan, goalChange, passed, changes }: RoundUpdate): void {
    const { tree, localGoal, repair } = this.search;
    const present = toNodeState(state);
    if (onPlan) tree.advanceRoot(localGoal.front, elapsed);
    else if (present.some((x, i) => Math.abs(x - tree.root.state[i]) > 1e-9)) tree.moveRoot(present);
    this.path = this.path.filter((node) => node.index >= 0);
    if (goalChange === 'passed') tree.passGates(passed);
    if (this.path.length > 1 && goalChange !== 'new') repair.checkGates(this.path[1]);
    // The drone is led only as far as the path is whole.
    const { path } = this;
    const wholeUpTo = (): number => path.findLastIndex((node) => node.isReachable);
    const before = wholeUpTo();
    repair.dropBlocked(changes);
    const last = wholeUpTo();
    localGoal.fallBackTo((last < before ? repair.stub(path[last], path[last + 1]) : undefined) ?? path[last]);
  }

  /** Says whether the branch is to be mended, or another route looked for. */
  private reviewRoute({ goalChange, course, onPlan, elapsed }: RoundUpdate, wasSolved: boolean): void {
    const { path, search } = this;
    const { tree, localGoal } = search;
    const { routing } = localGoal;
    const { cruise } = this.setup.problem.caution;
    const isBroken = (node: TreeNode, i: number): boolean => i > 0 && node.parent !== path[i - 1];
    this.laidAt = Math.max(this.laidAt, cruise);
    this.roundsExhausted = localGoal.isExhausted && !wasSolved ? this.roundsExhausted + 1 : 0;
    if (tree.isSolved || goalChange === 'new') this.fruitlessRoutes = 0;
    if (goalChange === 'moved') localGoal.moveDestination(course);
    if (goalChange === 'new') localGoal.begin(course);
    else if (goalChange === 'passed' && localGoal.isBlockedAhead) localGoal.reroute();
    else if (cruise < HORIZON.slowdown * this.laidAt) {
      // Deformation would take many rounds to slow a whole path down.
      this.laidAt = cruise;
      localGoal.rerouteFrom(tree.root);
    } else if (wasSolved && !tree.isSolved && path.some(isBroken)) {
      search.noteCut({
        path,
        first: path.findIndex(isBroken),
        last: path.findLastIndex(isBroken),
        late: onPlan ? 0 : elapsed,
      });
    } else if (wasSolved && !tree.isSolved) localGoal.reroute();
    else if (localGoal.noPath && (routing.hasMapChanged || !routing.atRest)) localGoal.reroute(routing.refuted);
    else if (this.roundsExhausted > (localGoal.mayGrow ? HORIZON.patience : 0)) {
      if (routing.atRest) this.fruitlessRoutes++;
      localGoal.reroute();
    }
  }

  /** The share of this round that the search for a better branch gets. */
  private routineShare(hasMapChanged: boolean): number {
    const { problem, settings } = this.setup;
    const { tree, scheduler } = this.search;
    const path = tree.bestBranch;
    if (path.length > 0 && tree.goal.time < HORIZON.lastChance) return 0;
    if (!settings.rests) return 1;
    const ahead = edgesOf(path).slice(0, RESTING.reviewedEdges);
    if (hasMapChanged) this.unease = problem.objective.placeCostOf(ahead) / problem.rho;
    // Round a building much regret is not to be won back, which only a fruitless search shows.
    return path.length > 0 ? worthOfSearch(problem, path, this.unease) * Math.min(1, scheduler.promise) : 0;
  }
}
