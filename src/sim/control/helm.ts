import type { Piece } from '../../math/trajectory.js';
import { addScaled, norm, type Vec3 } from '../../math/vec3.js';
import { chasingVelocity, Pursuit, type Quarry } from '../../planner/pilot/pursuit.js';
import { hoverAt } from '../../planner/swarm/timed-path.js';
import type { ReplanRequest, ReplanResult } from '../../planner/types.js';
import type { Mode, Order } from '../../world/control.js';
import type { Aircraft } from '../aircraft.js';
import type { World } from '../world.js';
import type { Cockpit } from './cockpit.js';
import { Lift } from './lift.js';

/** Above the surface, m: for `take-off` without a height. */
const TAKE_OFF_HEIGHT = 1.5;
/** A landed drone that is sent somewhere first rises this far beyond its margin, to where the map has room, m. */
const LIFT_OFF = 0.3;
/** A drone that touches something this slowly on its way down has landed, m/s. */
const TOUCHDOWN_SPEED = 1;
/** How far ahead the bounds must reach, s. */
const FORESIGHT = 3;

type Task =
  | { type: 'goals' | 'stop' | 'land' }
  | { type: 'velocity'; velocity: Vec3 }
  | { type: 'follow'; quarry: Quarry; pursuit: Pursuit }
  | { type: 'take-off'; height: number };

const MODE_OF: Record<Task['type'], Mode | undefined> = {
  goals: undefined,
  velocity: 'stick',
  follow: 'following',
  stop: 'hovering',
  land: 'landing',
  'take-off': 'taking-off',
};
const STILL = (): Vec3 => [0, 0, 0];

/** Carries out a drone's last order, or else has its goals flown. */
export class Helm {
  private task: Task = { type: 'goals' };
  /** Under way, or over if the drone has landed. */
  private lift: Lift | undefined;
  private isLanded = false;

  /** `tellNoGround` is called when a landing finds nothing to land on. */
  constructor(
    private readonly cockpit: Cockpit,
    private readonly world: World,
    private readonly tellNoGround: () => void,
  ) {}

  get mode(): Mode | undefined {
    if (this.isLanded) return 'landed';
    return this.lift && this.task.type !== 'land' ? 'taking-off' : MODE_OF[this.task.type];
  }

  /** Where the order leads in the next seconds. */
  placesAhead(position: Vec3, time: number): Vec3[] {
    const { task } = this;
    if (task.type === 'follow')
      return [addScaled(task.quarry.position, task.quarry.velocity, time - task.quarry.time + FORESIGHT)];
    if (task.type === 'take-off') return [addScaled(position, [0, 0, 1], task.height)];
    if (task.type === 'land' && !this.lift) return Lift.groundUnder(this.world, this.cockpit.context, position);
    if (task.type !== 'velocity') return [];
    const { velocity, acceleration } = this.cockpit.context.limits;
    const share = Math.min(1, velocity / norm(task.velocity));
    return [addScaled(position, task.velocity, share * (FORESIGHT + velocity / acceleration))];
  }

  order(order: Order | { type: 'goals' }, time: number): void {
    const { task } = this;
    if (order.type === 'teleport') {
      [this.task, this.lift, this.isLanded] = [{ type: 'stop' }, undefined, false];
      return this.cockpit.override([]);
    }
    // A game sends its stick at every frame, so one at rest interrupts nothing, and one pushed down no landing.
    const isDown = task.type === 'land' || this.isLanded;
    if (order.type === 'velocity' && isDown && order.velocity[2] < 0) return;
    if (order.type === 'velocity' && norm(order.velocity) === 0 && (isDown || task.type === 'take-off')) return;
    if (this.isLanded && order.type === 'stop') return;
    if (order.type === 'land' && isDown) return void (this.task = order);
    const isLiftingOff = this.mode === 'taking-off' && task.type !== 'take-off' && order.type !== 'land';
    if (!isLiftingOff && !this.isLanded) this.lift = undefined;
    if (order.type === 'follow') {
      const quarry = { position: order.position, velocity: order.velocity ?? STILL(), time };
      this.task = { type: 'follow', quarry, pursuit: task.type === 'follow' ? task.pursuit : new Pursuit() };
    } else if (order.type === 'take-off') {
      this.task = { type: 'take-off', height: order.height ?? TAKE_OFF_HEIGHT };
      if (isLiftingOff) this.lift = undefined;
    } else this.task = order;
  }

  /** Whether a contact at this speed (m/s) is the end of a landing. If so, the drone has landed. */
  touchesDown(speed: number): boolean {
    if (this.task.type !== 'land' || !this.lift || speed > TOUCHDOWN_SPEED) return false;
    return (this.isLanded = true);
  }

  /** The drone has been knocked off its way, or off the ground. */
  upset(): void {
    [this.lift, this.isLanded] = [undefined, false];
  }

  answer(request: ReplanRequest, aircraft: Aircraft): ReplanResult {
    const { cockpit, task } = this;
    const pieces = this.lift && this.liftPieces(this.lift, request, aircraft);
    if (pieces) {
      cockpit.override(pieces);
      return { pieces, status: this.isLanded ? 'holding' : 'flying' };
    }
    if (task.type === 'goals') return cockpit.route(request);
    if (task.type === 'velocity')
      return watching(
        cockpit.steer(request, () => task.velocity),
        request,
        task.velocity,
      );
    if (task.type === 'follow') return this.follow(task, request);
    const believed = task.type === 'stop' ? undefined : cockpit.restingPlace(request.period);
    if (believed) this.beginLift({ position: aircraft.sample.position, believed });
    if (this.lift && !cockpit.isThreatened(request, this.lift.pieces)) return this.answer(request, aircraft);
    this.lift = undefined;
    return cockpit.steer(request, STILL);
  }

  private follow({ quarry, pursuit }: Task & { type: 'follow' }, request: ReplanRequest): ReplanResult {
    const { cockpit } = this;
    const { problem } = cockpit.pilot;
    const { time, state } = request;
    const goals = pursuit.detour(quarry, time, state.position, problem);
    if (goals) return cockpit.route({ ...request, goals });
    const answer = cockpit.steer(request, (from) => chasingVelocity(quarry, time, from, problem));
    return watching(answer, request, chasingVelocity(quarry, time, state, problem));
  }

  private beginLift(place: { position: Vec3; believed: Vec3 }): void {
    const { world, task } = this;
    const { context } = this.cockpit;
    const height = task.type === 'take-off' ? task.height : context.radius + context.margin + LIFT_OFF;
    this.lift = task.type === 'land' ? Lift.down(world, context, place) : Lift.up(world, context, place, height);
    if (this.lift) return;
    this.task = { type: 'stop' };
    this.tellNoGround();
  }

  /** What to fly while landing, landed or taking off. Nothing once that has ended or been given up. */
  private liftPieces(lift: Lift, request: ReplanRequest, aircraft: Aircraft): Piece[] | undefined {
    const { position } = aircraft.sample;
    const { type } = this.task;
    const believed = request.state.position;
    const isOutdated = lift.isOutdated(position);
    this.isLanded ||= type === 'land' && lift.isOver;
    if (this.isLanded && type === 'land' && !isOutdated) {
      aircraft.park();
      return hoverAt(believed);
    }
    if (this.isLanded) {
      aircraft.restart(position);
      this.upset();
      this.beginLift({ position, believed });
      return this.lift?.next(request.period);
    }
    if (!lift.isOver && !isOutdated && !this.cockpit.isThreatened(request, lift.pieces))
      return lift.next(request.period);
    if (lift.isOver && type === 'take-off') this.task = { type: 'stop' };
    return (this.lift = undefined);
  }
}

/** The sensor must see where the drone is told to go, also while the drone cannot go there yet. */
function watching(answer: ReplanResult, { state }: ReplanRequest, command: Vec3): ReplanResult {
  const ahead = addScaled(addScaled(state.position, state.velocity, 0.5), command, 0.5);
  return { ...answer, lookAt: answer.lookAt ?? ahead };
}
