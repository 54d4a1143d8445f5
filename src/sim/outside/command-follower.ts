import type { AgentMap } from '../../field/agent-map.js';
import { cos, sin } from '../../math/portable.js';
import { constantJerkPiece, restingAt, setpointAt, slicePieces, type State } from '../../math/trajectory.js';
import { add, clampToBox, type Vec3 } from '../../math/vec3.js';
import { createReplanner } from '../../planner/replan/replanner.js';
import type { PlannerContext, Replanner, ReplanRequest, ReplanResult } from '../../planner/types.js';
import { isSmall } from '../world.js';
import type { Command } from './commands.js';
import { jerkTowards, Reference } from './reference.js';

type CommandOf<Type> = Extract<Command, { type: Type }>;

/** Turns an outside program's commands into what a planner returns. */
export class CommandFollower {
  /** Each of these lasts while commands of its kind follow one another. */
  private reference: Reference | undefined;
  private planner: Replanner | undefined;
  /** The last command, and when it was first followed, s. */
  private last: { command: Command; since: number } | undefined;
  /** When the next tick begins, s. */
  private due = 0;

  constructor(private readonly context: PlannerContext) {}

  /** A command that is held is the same object again. */
  follow(command: Command, request: ReplanRequest): ReplanResult {
    const { state, time, period } = request;
    if (this.last?.command !== command) this.last = { command, since: time };
    // An order, such as to land, flies the drone without asking the planner.
    const wasAway = time > this.due + period / 2;
    this.due = time + period;
    if (wasAway || command.type !== 'goal') this.planner = undefined;
    if (wasAway || (command.type !== 'velocity' && command.type !== 'jerk')) this.reference = undefined;
    switch (command.type) {
      case 'velocity':
        return this.steer(request, command.yaw, (at) => jerkTowards(command.velocity, at, this.context.limits, period));
      case 'jerk':
        return this.steer(request, command.yaw, () => command.jerk);
      case 'pieces':
        return restOf(command, time - this.last.since, period);
      case 'goal':
        return this.plan(command, request);
      case 'rotors':
        // Nothing tracks this: the speeds go straight to the motors.
        return { pieces: [constantJerkPiece(state, [0, 0, 0], period)] };
    }
  }

  private steer(request: ReplanRequest, yaw: number | undefined, jerkAt: (state: State) => Vec3): ReplanResult {
    const { state, period } = request;
    this.reference ??= new Reference(this.context.limits);
    const lookAt = yaw === undefined ? undefined : add(state.position, [cos(yaw), sin(yaw), 0]);
    return { pieces: [this.reference.advance(state, period, jerkAt)], lookAt };
  }

  private plan({ position }: CommandOf<'goal'>, request: ReplanRequest): ReplanResult {
    const { context } = this;
    if (!this.planner) {
      // An episode leaves a known map's field for later, but our planner's budget counts on its being there.
      if (context.exactDistance && isSmall(context.bounds)) (context.map as AgentMap).build(context.bounds);
      this.planner = createReplanner(context);
    }
    if (!position) return this.planner.replan(request);
    const result = this.planner.replan({ ...request, goals: [{ position: clampToBox(position, context.bounds) }] });
    // No way to the program's goal says nothing of the level's, so the flight goes on.
    return result.status === 'no-path' ? { ...result, status: 'holding' } : result;
  }
}

/** What is left of the pieces after `elapsed` seconds. Once they have ended, the drone hovers at their end. */
function restOf(
  { pieces, lookAt, status, waiting }: CommandOf<'pieces'>,
  elapsed: number,
  period: number,
): ReplanResult {
  const rest = slicePieces(pieces, elapsed);
  if (rest.length === 0)
    rest.push(constantJerkPiece(restingAt(setpointAt(pieces, elapsed).position), [0, 0, 0], period));
  return { pieces: rest, lookAt, status, waiting };
}
