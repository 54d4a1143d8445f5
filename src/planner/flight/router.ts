import { isAtRest, setpointAt, type Piece } from '../../math/trajectory.js';
import { distance, norm, type Vec3 } from '../../math/vec3.js';
import { signedDistance } from '../../world/geometry.js';
import type { Goal } from '../../world/mission/goal.js';
import type { Round, Wish } from '../commit/commitment.js';
import type { Committer } from '../commit/committer.js';
import { nextStop } from '../goals/course.js';
import { GOALS } from '../goals/tuning.js';
import { TRACK } from '../objective/tuning.js';
import type { Setup } from '../presets.js';
import { OptimisticPlanner } from '../search/optimistic-planner.js';
import { mapKindOf } from '../settings.js';
import { COLLISION_CHECK } from '../space/tuning.js';
import { hops } from '../swarm/hop.js';
import { RestingDrones } from '../swarm/resting.js';
import { RightOfWay } from '../swarm/right-of-way.js';
import { STEP } from '../swarm/samples.js';
import { remainder, stateOn } from '../swarm/timed-path.js';
import { CLAIMS, RIGHT_OF_WAY } from '../swarm/tuning.js';
import { piecesCost } from '../trajectory/edge.js';
import type { Broadcast, TimedPath } from '../types.js';
import { DipApproach } from './dip-approach.js';

/** Turns goals into a plan: it chooses where to go now, and has the tree grow there round the movers and the other drones. */
export class Router {
  readonly planner: OptimisticPlanner;
  /** Absent for a drone that flies alone. */
  readonly rightOfWay: RightOfWay | undefined;
  readonly dips: DipApproach;
  /** Of the last plan. Beyond its end, the straight line at the speed limit. */
  cost: number | undefined = undefined;
  private readonly resting: RestingDrones;
  /** The goal at which the drone is next to stop. */
  private destination: Vec3 | undefined = undefined;
  private isTurning = false;
  private station: Goal[] = [];
  /** The last round's goals, and where the line to the first of them begins. */
  private course: { origin: Vec3; goals: readonly Goal[] } | undefined = undefined;

  constructor(
    private readonly setup: Setup,
    private readonly committer: Committer,
  ) {
    const { swarm } = setup.context;
    this.planner = new OptimisticPlanner(setup, swarm && CLAIMS.restingRoom);
    this.resting = new RestingDrones(committer.self, setup.context.margin + COLLISION_CHECK.blindStep);
    this.dips = new DipApproach(setup.problem, committer.hazards, setup.context.margin);
    this.rightOfWay = swarm && new RightOfWay(committer.self, setup.problem);
  }

  /** For a round in which the drone is flown in another way. */
  release(round: Round): void {
    this.setup.cells.noteChanges(this.setup.problem.space.setBlockages([]));
    this.planner.update(round, []);
    this.rightOfWay?.withdraw();
    this.dips.cancel();
    [this.destination, this.cost, this.course, this.station] = [undefined, undefined, undefined, []];
  }

  wish(round: Round, given: readonly Goal[]): Wish {
    const { planner, rightOfWay, committer } = this;
    const { problem } = this.setup;
    const { now, begins, state } = round;
    const others = committer.neighbours;
    const goals = this.goalsAt(round, given);
    const hadRefuge = rightOfWay?.refuge;
    rightOfWay?.decide(now, state.position, others);
    this.approachDips(round, given);
    const aside = rightOfWay?.refuge ?? this.dips.place;
    const targets = aside ? [{ position: aside }] : goals;
    const aim = targets.length > 0 ? nextStop(targets) : state.position;
    const isThere =
      targets.length === 1 && !targets[0].velocity && isAtRest(state) && distance(state.position, aim) < CLAIMS.there;

    problem.track.follow(this.originOf(goals, state.position), targets.slice(0, TRACK.legs));
    const moved = problem.space.setBlockages(this.resting.blockages(now, others, [state.position, aim]));
    this.setup.cells.noteChanges(moved);
    const pieces = this.planTo({ ...round, changes: round.changes.concat(moved) }, isThere ? [] : targets, aim);
    const { isSearching = false, noPath = false, isGoalWalledIn = false } = planner.search ?? {};
    // Until the search has an answer, the tree still leads to the last aim. A drone that has to turn back stops instead.
    this.isTurning = isSearching && (this.isTurning || hadRefuge !== rightOfWay?.refuge);
    const plan = this.isTurning ? [] : pieces;
    const path = plan.length > 0 ? { begins, pieces: plan } : undefined;
    const beyond = path && distance(setpointAt(plan, Infinity).position, targets[0].position);
    this.cost = path && piecesCost(plan, problem.rho) + (problem.rho * beyond!) / problem.limits.velocity;
    const outlook = { position: state.position, plan: path, goal: this.destination! };
    rightOfWay?.publish(now, outlook, RIGHT_OF_WAY.patience + 2 * (begins - now), others);
    const insists = rightOfWay?.way?.insists === true;
    const escapes = (): Iterable<Piece[]> =>
      hops(problem, { from: state.position, aim, radius: committer.self.radius }, others.all);
    return {
      plan,
      aim,
      isShutIn:
        noPath && !isGoalWalledIn && problem.space.blockages.length === 0 && mapKindOf(this.setup.context) === 'sensed',
      mayPeek: true,
      mustStop: this.isTurning,
      isPressed: insists,
      isSearching,
      escapes: insists ? escapes : undefined,
    };
  }

  /** A wait before a dip ends with the goal that it was for. A drone that must keep to a line, or make way, does not leave it for one. */
  private approachDips({ state, begins }: Round, [goal]: readonly Goal[]): void {
    const { dips, committer, course } = this;
    if (!this.setup.problem.caution.mayMeetHidden) return dips.cancel();
    const isKept = goal && course?.goals[0] && distance(goal.position, course.goals[0].position) < GOALS.slightMove;
    if (!isKept || goal.track !== undefined || this.rightOfWay?.refuge || this.planner.search?.noPath) dips.cancel();
    else dips.update(state, committer.plan ? remainder(committer.plan, begins) : []);
  }

  /** The goal before the next, or else where the drone was when it got these goals. */
  private originOf(goals: readonly Goal[], position: Vec3): Vec3 {
    const { origin, goals: before } = this.course ?? { origin: position, goals: [] };
    const isNext = (goal: Goal): boolean => goals.length > 0 && distance(goal.position, goals[0].position) === 0;
    const met = before.slice(0, TRACK.legs).findIndex(isNext);
    this.course = { origin: met === 0 ? origin : (before[met - 1]?.position ?? position), goals };
    return this.course.origin;
  }

  private planTo(round: Round, goals: readonly Goal[], aim: Vec3): Piece[] {
    const { planner, committer, rightOfWay } = this;
    const { begins, now } = round;
    const awaits = (other: Broadcast, place: Vec3): boolean => rightOfWay?.awaits(other, place) ?? false;
    const heed = (path: TimedPath): void => committer.forecastAlong(round, { path, begins, aim, awaits });
    heed(committer.plan ?? committer.claims.claim);
    const isFresh = !committer.plan || planner.search?.isSearching !== false;
    const pieces = planner.update(round, goals);
    if (begins === now || !isFresh || pieces.length === 0) return pieces;
    // A new plan has other drones near it than the last had.
    heed({ begins, pieces });
    return planner.update({ state: round.state, elapsed: 0, ticks: 0, onPlan: false, changes: [] }, goals);
  }

  /** The goals that will be left when a round begins. One of a swarm that has none keeps to where it stops, and can be asked to move. */
  private goalsAt({ now, begins }: Round, goals: readonly Goal[]): readonly Goal[] {
    const { rightOfWay } = this;
    const { claim } = this.committer.claims;
    if (!rightOfWay) return goals;
    if (goals.length > 0) this.station = [];
    else if (this.station.length === 0) this.station = [{ position: setpointAt(claim.pieces, Infinity).position }];
    const left = goals.length > 0 ? goalsAfter(goals, claim, now, begins) : this.station;
    const destination = nextStop(left);
    if (!this.destination || distance(destination, this.destination) > this.committer.self.radius)
      rightOfWay.begin(now);
    this.destination = destination;
    return left;
  }
}

/** The goals without those that a path passes in flight between two times. The last always stays. */
function goalsAfter(goals: readonly Goal[], path: TimedPath, begins: number, ends: number): readonly Goal[] {
  let met = 0;
  for (let time = begins; time < ends - 1e-6 && met < goals.length - 1;) {
    const { position, velocity, passRadius } = goals[met];
    if (!velocity && passRadius === undefined) break;
    const [from, to] = [stateOn(path, time), stateOn(path, time + STEP)];
    const missedBy = signedDistance({ type: 'capsule', from: from.position, to: to.position, radius: 0 }, ...position);
    const isAtPace = !velocity || distance(to.velocity, velocity) < GOALS.velocityShare * norm(velocity);
    if (isAtPace && missedBy <= (passRadius ?? GOALS.gateInset)) met++;
    else time += STEP;
  }
  return met > 0 ? goals.slice(met) : goals;
}
