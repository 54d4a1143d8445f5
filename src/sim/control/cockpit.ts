import { isAtRest, setpointAt, type Piece, type State } from '../../math/trajectory.js';
import type { Vec3 } from '../../math/vec3.js';
import { Pilot } from '../../planner/pilot/pilot.js';
import { createReplanner } from '../../planner/replan/replanner.js';
import type {
  Broadcast,
  PlannerContext,
  Replanner,
  ReplannerFactory,
  ReplanRequest,
  ReplanResult,
} from '../../planner/types.js';

/** The route planner and the pilot, and the handing of the drone from one to the other. */
export class Cockpit {
  planner: Replanner;
  private ownPilot: Pilot | undefined;
  /** Who gave the last answer, and what it was to fly. */
  private last: { by: 'planner' | 'pilot' | 'neither'; pieces: Piece[] } = { by: 'planner', pieces: [] };
  /** From the planner's return until it has a plan of its own. */
  private isReturning = false;
  /** In a swarm: the last message of each other drone, for a planner or a pilot that comes in late. */
  private readonly heard = new Map<number, Broadcast>();

  /** A user's planner is made once for each context. Ours is made anew whenever it returns, to drop its old plan. */
  constructor(
    public context: PlannerContext,
    private readonly usersPlanner?: ReplannerFactory,
  ) {
    this.planner = (usersPlanner ?? createReplanner)(context);
  }

  get pilot(): Pilot {
    return (this.ownPilot ??= new Pilot(this.context));
  }

  /** For another map, other bounds or another clock. */
  refit(context: PlannerContext): void {
    this.context = context;
    this.ownPilot = undefined;
    this.last.by = 'neither';
    if (this.usersPlanner) this.planner = this.usersPlanner(context);
  }

  /** To be called at every tick, before anything is asked. */
  hear(inbox: readonly Broadcast[] = []): void {
    for (const message of inbox) {
      if (message.hasLeft) this.heard.delete(message.from);
      else if (!(message.sent < (this.heard.get(message.from)?.sent ?? -Infinity)))
        this.heard.set(message.from, message);
    }
  }

  route(request: ReplanRequest): ReplanResult {
    if (this.last.by !== 'planner') {
      if (!this.usersPlanner) this.planner = createReplanner(this.contextNow());
      request = this.withAllHeard(request);
      // A swarm's planner begins with a stop that the others are told of.
      this.isReturning = !this.usersPlanner && !this.context.swarm;
    }
    let answer = this.planner.replan(request);
    this.isReturning &&= answer.status === 'braking' || (answer.status === 'no-path' && !isAtRest(request.state));
    // It knows of no checked stop yet, and the pilot does.
    if (this.isReturning && !this.pilot.isClear(answer.pieces))
      answer = { ...answer, pieces: this.steer(request, () => [0, 0, 0]).pieces };
    this.last = { by: 'planner', pieces: answer.pieces };
    return answer;
  }

  steer(request: ReplanRequest, commandAt: (state: State) => Vec3): ReplanResult {
    if (this.last.by !== 'pilot') this.pilot.takeOver(this.last.pieces);
    const answer = this.pilot.steer(this.withAllHeard(request), commandAt);
    this.last = { by: 'pilot', pieces: answer.pieces };
    return answer;
  }

  isThreatened(request: ReplanRequest, pieces: readonly Piece[]): boolean {
    return this.pilot.isThreatened(this.withAllHeard(request), pieces);
  }

  /** For pieces that neither has made. With none, the next plan begins from the drone's state alone. */
  override(pieces: Piece[]): void {
    this.last = { by: 'neither', pieces };
  }

  /** Where the last answer has the drone after a tick, if that is at rest. */
  restingPlace(period: number): Vec3 | undefined {
    const { pieces } = this.last;
    const state = pieces.length > 0 ? setpointAt(pieces, period) : undefined;
    return state && isAtRest(state) ? state.position : undefined;
  }

  private withAllHeard(request: ReplanRequest): ReplanRequest {
    return this.context.swarm ? { ...request, inbox: [...this.heard.values()] } : request;
  }

  /** The places at which the others were first known are long out of date. */
  private contextNow(): PlannerContext {
    const { context } = this;
    return context.swarm && this.heard.size > 0 ? { ...context, swarm: { ...context.swarm, peers: [] } } : context;
  }
}
