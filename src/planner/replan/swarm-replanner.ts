import { Random } from '../../math/random.js';
import { isAtRest, slicePieces, totalDuration, type State } from '../../math/trajectory.js';
import { norm } from '../../math/vec3.js';
import type { Commitment } from '../safety/policy.js';
import { RETREAT } from '../safety/tuning.js';
import { Claims } from '../swarm/claims.js';
import { Neighbours, type Identity } from '../swarm/neighbours.js';
import { stoppingTime } from '../stopping.js';
import { SampledPath, samplesOf, STEP, stepAt } from '../swarm/samples.js';
import { hoverAt, remainder, stateOn } from '../swarm/timed-path.js';
import { CLAIMS } from '../swarm/tuning.js';
import type { Claim, Membership, PlannerContext, Replanner, ReplanRequest, ReplanResult, TreeView } from '../types.js';
import { pointToWatch } from './gaze.js';
import { RoundPlanner } from './round-planner.js';
import { statusOf } from './status.js';
import { planningState } from './tracking.js';

/**
 * One tick of a drone in a swarm. It flies nothing but its claim. Every few ticks it plans a round, and proposes the
 * plan's first part as its next claim.
 */
export class SwarmReplanner implements Replanner {
  private readonly self: Identity;
  private readonly neighbours: Neighbours;
  private readonly rounds: RoundPlanner;
  private readonly random: Random;
  private claims: Claims | undefined = undefined;
  private claimKind: Commitment['kind'] = 'stop';
  private nextRound = -Infinity;
  /** When the claim runs into something that the map has gained since it was made, s. */
  private impact = Infinity;
  private revision: number;

  constructor(
    private readonly context: PlannerContext,
    private readonly swarm: Membership,
  ) {
    const { radius, margin, seed, map } = context;
    this.random = new Random(seed, `swarm ${swarm.id}`);
    this.self = { from: swarm.id, lot: this.random.next(), radius: radius + CLAIMS.margins * margin };
    this.neighbours = new Neighbours(this.self, swarm);
    this.rounds = new RoundPlanner(context, this.self, this.neighbours);
    this.revision = map.revision;
  }

  treeView(): TreeView {
    return this.rounds.planner.treeView();
  }

  replan(request: ReplanRequest): ReplanResult {
    const { neighbours, rounds, swarm } = this;
    const { meter } = rounds.planner.ingredients.problem;
    const workBefore = meter.total;
    const now = swarm.epoch + request.time;
    neighbours.hear(request.inbox ?? []);
    const claims = (this.claims ??= new Claims(
      this.stopAtOnce(now, request.state),
      neighbours,
      swarm,
      this.self.radius,
    ));
    const verdict = claims.settle(now);
    if (verdict === 'taken') this.claimKind = rounds.last.kind;
    if (verdict === 'dropped') this.nextRound = now;
    if (verdict) rounds.settle(verdict === 'taken' ? claims.claim : undefined);
    this.leaveIfUnsafe(now, request.state, claims, verdict === 'taken');
    if (!claims.proposal && now >= this.nextRound - 1e-6) {
      neighbours.forgetSilent(now);
      const { proposal, isCalm, isPressed, begins } = rounds.plan(now, request, claims, this.claimKind);
      claims.proposal = proposal;
      // At uneven times, so that two drones do not keep proposing at once.
      const pause = (isCalm ? CLAIMS.calmRound : CLAIMS.round) * this.random.between(0.7, 1.1);
      const payback = isPressed ? 0 : Math.min(CLAIMS.longestRound, (meter.total - workBefore) / CLAIMS.workRate);
      const latest = ((proposal ?? claims.claim).brakes ?? Infinity) - begins - request.period;
      this.nextRound = now + (latest > 0 ? Math.min(Math.max(pause, Math.min(payback, latest / 2)), latest) : pause);
    }
    return this.answer(now, claims, request.goals.length > 0, meter.total - workBefore);
  }

  private answer(now: number, { claim, proposal }: Claims, hasGoal: boolean, work: number): ReplanResult {
    const { claimKind, self } = this;
    const { last: round, planner, rightOfWay, intent } = this.rounds;
    const pieces = remainder(claim, now);
    const state = stateOn(claim, now);
    const brakes = Math.min(claim.brakes ?? Infinity, claim.begins + totalDuration(claim.pieces));
    const kind = now < brakes || (claimKind === 'retreat' && !isAtRest(state)) ? claimKind : 'stop';
    const plan = round.plan
      ? slicePieces(pieces, 0, round.begins - now).concat(slicePieces(round.plan.pieces, now - round.begins))
      : [];
    const givesWay = rightOfWay.refuge !== undefined || (kind === 'stop' && (round.givesWay || proposal !== undefined));
    const outlook = { hasGoal, hasPlan: plan.length > 0, noPath: planner.noPath && !rightOfWay.refuge };
    const { status, waiting } = statusOf({ kind, givesWay }, state, outlook);
    return {
      pieces,
      status,
      waiting,
      plan,
      fallback: kind === 'plan' ? slicePieces(pieces, brakes - now) : pieces,
      lookAt: planner.ingredients.map.aimsSensor
        ? pointToWatch(kind === 'retreat' ? pieces : plan, state, this.context)
        : undefined,
      cost: round.cost,
      nodes: planner.nodes,
      work,
      broadcast: {
        from: self.from,
        sent: now,
        radius: self.radius,
        lot: self.lot,
        claim,
        proposal,
        intent,
        way: rightOfWay.way,
      },
    };
  }

  /** The two cases in which a drone breaks its word: it has been thrown off its claim, or an obstacle has turned up on it. */
  private leaveIfUnsafe(now: number, actual: State, claims: Claims, isNew: boolean): void {
    const { map, limits } = this.context;
    const { claim, proposal } = claims;
    const { state, canRegain } = planningState(actual, stateOn(claim, now), this.context);
    if (map.revision !== this.revision || (isNew && this.revision > 0)) {
      this.revision = map.revision;
      this.impact = this.impactOn(claim, now);
      if (this.impact < Infinity) this.nextRound = now;
    }
    const isLast = !isAtRest(state) && this.impact - now < stoppingTime({ ...limits, velocity: norm(state.velocity) });
    const isHit = isLast && !(proposal && proposal.begins < this.impact && this.impactOn(proposal, now) === Infinity);
    if (!canRegain || isHit) claims.replace(this.stopAtOnce(now, state));
  }

  /** A surface grows a little on the map as more of it is seen, but what was seen to be free still is. */
  private impactOn(claim: Claim, now: number): number {
    const { space } = this.rounds.planner.ingredients.problem;
    const samples = samplesOf(claim);
    for (let step = Math.min(stepAt(now), samples.last); step <= samples.last; step++) {
      const spare = space.room(...samples.point(step)) + RETREAT.growth;
      if (spare < 0) return step * STEP;
      step += Math.floor(spare / (samples.stride + 1e-9));
    }
    return Infinity;
  }

  /** Nobody has agreed to this claim, but it keeps clear of the others' if it can. */
  private stopAtOnce(now: number, state: State): Claim {
    [this.nextRound, this.claimKind, this.impact] = [now, 'stop', Infinity];
    this.rounds.abandon();
    const pieces = isAtRest(state)
      ? hoverAt(state.position)
      : this.rounds.safety.stops.emergencyStop(
          state,
          [],
          [],
          (stop) => this.neighbours.firstConflict(new SampledPath(now, stop)) === Infinity,
        );
    return new SampledPath(now, pieces, now);
  }
}
