// Deformation only slides a branch off what is in its way: it cannot choose the other side, or to wait. And in clutter
// the guide winds too tightly for speed. Motion primitives are what the vehicle can fly, in space and time.
import { distance } from '../../math/vec3.js';
import type { Course } from '../goals/course.js';
import type { LocalGoal } from '../goals/local-goal.js';
import { Route } from '../guide/route.js';
import { cruiseKnots, meanAcceleration } from '../guide/time-allocation.js';
import type { Problem } from '../objective/problem.js';
import { edgesOf, type Tree, type TreeNode } from '../std-trees/tree.js';
import { byStoppingDistance, type ByStoppingDistance } from '../stopping.js';
import { gapBetween, positionOf, speedOf } from '../trajectory/edge.js';
import type { Knot } from '../trajectory/knots.js';
import { BeamSearch } from './beam-search.js';
import type { CutBranch, Need, Sampler, Samples } from './sampler.js';
import { tautRoute } from './taut-route.js';
import { BEAM_AMONG_MOVERS, BEAM_FOR_SPEED, BEAM_SEARCH, GUIDE_CHAIN, PRIMITIVES, type Beam } from './tuning.js';

/** A beam aims far along its route. Where that folds back it would aim through a wall, and fly past the turn. */
const runsStraight = (route: Route, { lookAhead, straightness }: Beam): boolean =>
  [1, 2].every((share) => {
    const station = Math.min(route.length, share * lookAhead);
    return distance(route.points[0], route.pointAt(station)) >= straightness * station;
  });

/** Proposes the best chain of a beam search from the root, when the best branch is exposed, slow or cut. */
export class Primitives implements Sampler {
  readonly name = 'primitives';
  readonly share: number;
  private readonly forSpeed: Beam;
  private roundsWaited = Infinity;
  /** The way that the drone was going when its branch was cut, and the course that it was on. */
  private lost: { route: Route; course: Course } | undefined = undefined;
  /** The meter's total before which it does not search that way again. */
  private resumes = 0;
  /** Of the best branch, until that changes. */
  private exposure = { of: NaN, cost: 0 };

  constructor(
    private readonly problem: Problem,
    private readonly tree: Tree,
    private readonly localGoal: LocalGoal,
    /** Whether it also looks for speed. Without, it only answers exposure. */
    private readonly seeksSpeed: boolean,
  ) {
    const { width, abreast } = PRIMITIVES;
    const count = (range: ByStoppingDistance): number => Math.round(byStoppingDistance(range, problem.limits));
    this.forSpeed = { ...BEAM_FOR_SPEED, width: count(width), abreast: count(abreast) };
    this.share = seeksSpeed ? byStoppingDistance(PRIMITIVES.share, problem.limits) : 0;
  }

  beginRound(): void {
    this.roundsWaited++;
    this.resumes -= PRIMITIVES.workPerRound;
    this.exposure.of = NaN;
    if (this.lost?.course !== this.localGoal.course) this.lost = undefined;
  }

  need(): Need | undefined {
    const { forecast, rho } = this.problem;
    const { tree, localGoal } = this;
    if (!tree.isSolved) {
      const isShort =
        localGoal.isExhausted || !localGoal.front.isReachable || localGoal.front.time < PRIMITIVES.leastLeft;
      return isShort && this.mayGoOn ? 'immediate' : undefined;
    }
    const path = tree.bestBranch;
    const exposure = this.exposureOf(path);
    if (exposure === 0) return this.seeksSpeed && this.isSlow(path, this.forSpeed) ? 'routine' : undefined;
    if (this.roundsWaited === 0) return undefined;
    if (exposure < PRIMITIVES.exposed * rho && !this.isSlow(path, BEAM_AMONG_MOVERS)) return undefined;
    const pause = Math.min(PRIMITIVES.longestPause, forecast.firstContact(edgesOf(path)) * PRIMITIVES.pausePerSecond);
    return this.roundsWaited >= pause ? 'immediate' : undefined;
  }

  *propose(): Samples {
    const { problem, tree } = this;
    this.roundsWaited = 0;
    if (!tree.isSolved) return yield* this.goOn();
    const path = tree.bestBranch;
    const route = tautRoute(problem, path);
    const beam = this.exposureOf(path) > 0 ? BEAM_AMONG_MOVERS : this.forSpeed;
    if (!runsStraight(route, beam)) return;
    const search = new BeamSearch(problem, route, beam);
    const toBeat = search.estimate(tree.root.state, edgesOf(path)) - beam.leastGain * problem.rho;
    const nodes = search.grow(tree.root.state, toBeat);
    const tip = nodes.at(-1);
    if (!tip) return;
    // It joins the branch beyond the beam's time, with room to merge and to match the speed.
    const merges = tip.mark * BEAM_SEARCH.spacing + beam.lookAhead;
    const stationOf = ({ state }: TreeNode): number => route.stationNear(positionOf(state), Infinity);
    const isFarEnough = (node: TreeNode): boolean => {
      const squares = Math.abs(speedOf(node.state) * speedOf(node.state) - speedOf(tip.state) * speedOf(tip.state));
      return (
        node.time > beam.depth * BEAM_SEARCH.step && stationOf(node) > merges + squares / problem.limits.acceleration
      );
    };
    const to = path.find(isFarEnough) ?? tree.goal;
    const ends = to === tree.goal ? route.length : stationOf(to);
    const onward = new Route([
      positionOf(tip.state),
      ...route.between(Math.min(merges, ends), ends).slice(0, -1),
      positionOf(to.state),
    ]);
    if (onward.length === 0) return;
    const [from, lead] = [tree.root, nodes.map(({ edge }) => edge!.slice())];
    const join = (pace: number): Knot[] => cruiseKnots(problem, tip.state, onward, to.state, pace);
    const own = nodes.map(({ state }) => ({ state, duration: BEAM_SEARCH.step }));
    const X = (globalThis as any).X ?? {};
    if (!X.nowhole && (yield { from, knots: [...own, ...join(1)], to, aim: X.aim ?? 'optimal' }) !== 'invalid') return;
    if (X.nolead) return;
    // The primitives are valid as they are, so only the join need be deformed.
    for (const pace of GUIDE_CHAIN.paces.slice(0, 2))
      if ((yield { from, lead, knots: join(pace), to, aim: 'feasible' }) !== 'invalid') return;
  }

  *mend({ path }: CutBranch): Samples {
    const upToGate = path.filter(({ nextGate }) => nextGate === path[0].nextGate);
    const isOfUse = this.seeksSpeed && upToGate.length > 1;
    this.lost = isOfUse ? { route: tautRoute(this.problem, upToGate), course: this.localGoal.course } : undefined;
    if (this.mayGoOn) yield* this.goOn();
  }

  private get mayGoOn(): boolean {
    return (
      this.lost !== undefined &&
      this.resumes <= 0 &&
      this.roundsWaited > 0 &&
      speedOf(this.tree.root.state) >= PRIMITIVES.leastSpeed
    );
  }

  /** With no branch to join, it ends in the open, and the guide goes on from its tip. */
  private *goOn(): Samples {
    const { problem, tree, forSpeed } = this;
    const [whole, before] = [this.lost!.route, problem.meter.total];
    const route = new Route(whole.between(whole.stationNear(positionOf(tree.root.state), Infinity), whole.length));
    const nodes = runsStraight(route, forSpeed)
      ? new BeamSearch(problem, route, forSpeed).grow(tree.root.state, Infinity)
      : [];
    [this.resumes, this.roundsWaited] = [problem.meter.total - before, 0];
    if (nodes.length > 0) yield { from: tree.root, lead: nodes.map(({ edge }) => edge!), knots: [] };
  }

  private exposureOf(path: readonly TreeNode[]): number {
    const { cost } = this.tree.goal;
    if (this.exposure.of !== cost) this.exposure = { of: cost, cost: this.problem.forecast.exposure(edgesOf(path)) };
    return this.exposure.cost;
  }

  /** Whether it gets much less far within a beam's time than its cruise would. */
  private isSlow(path: readonly TreeNode[], { depth, slow }: Beam): boolean {
    const { problem } = this;
    const [root, goal] = [path[0], path[path.length - 1]];
    const beyond = path.find(({ time }) => time > depth * BEAM_SEARCH.step) ?? goal;
    const [acceleration, whole] = [meanAcceleration(problem), gapBetween(root.state, goal.state)];
    const top = Math.min(problem.caution.cruise, Math.sqrt(acceleration * whole));
    const lack = Math.max(0, top - speedOf(root.state));
    const possible = Math.min(whole, top * beyond.time - (lack * lack) / (2 * acceleration));
    return beyond !== goal && gapBetween(root.state, beyond.state) < slow * possible;
  }
}
