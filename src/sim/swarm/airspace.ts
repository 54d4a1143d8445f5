import { Random } from '../../math/random.js';
import { constantJerkPiece, restingAt } from '../../math/trajectory.js';
import { distance, type Vec3 } from '../../math/vec3.js';
import { plainBroadcast } from '../../planner/swarm/broadcast.js';
import type { Broadcast, Membership, Peer } from '../../planner/types.js';
import type { Level } from '../../world/level.js';
import type { Shape } from '../../world/obstacle.js';
import type { RadioSettings } from '../../world/swarm.js';
import type { Agent } from '../agent.js';
import type { Referee } from '../referee.js';
import { TICK_RATE } from '../types.js';
import { Radio } from './radio.js';
import { Neighbours, relativeWay, type Passage } from './separation.js';

interface Occupant extends Passage {
  id: number;
  referee: Referee;
  inbox: Broadcast[];
  lastMessage?: Broadcast;
}

/** A drone's own seed, so that no two draw the same numbers. The first keeps the flight's. */
export const droneSeed = (seed: number, id: number): number =>
  id === 0 ? seed : new Random(seed, `drone ${id}`).index(0x7fffffff);

/** What drones that can meet have between them: the radio, and the contacts of their spheres. */
export class Airspace {
  private readonly occupants = new Map<Agent, Occupant>();
  private readonly radio: Radio;
  private admitted = 0;

  constructor(
    private readonly settings: RadioSettings,
    seed: number,
  ) {
    this.radio = new Radio(settings, seed);
  }

  /** Numbers the drones that are about to enter at this time (s), and says what each is told of the others. */
  admit(levels: readonly Level[], epoch: number): Membership[] {
    const { delay = 0, loss = 0, range = Infinity } = this.settings;
    const present = [...this.occupants.values()].map(({ id, to, radius }): Peer => ({ id, position: to, radius }));
    const entering = levels.map(({ start, vehicle }): Peer => ({
      id: this.admitted++,
      position: start.position,
      radius: vehicle.radius,
    }));
    const peers = [...present, ...entering];
    return entering.map(({ id }) => ({ id, epoch, delay, loss, range, peers }));
  }

  /** Whether a sphere here would overlap a drone that is present, other than `by`. */
  isTaken(position: Vec3, radius: number, by?: Agent): boolean {
    return [...this.occupants].some(
      ([agent, other]) => agent !== by && distance(other.to, position) < other.radius + radius,
    );
  }

  /** The drone takes up room from now until it leaves, whether it flies or not. */
  enter(agent: Agent, referee: Referee): void {
    const { swarm, radius } = agent.plannerContext;
    const { position } = agent.report.vehicle;
    this.occupants.set(agent, { id: swarm!.id, referee, from: position, to: position, radius, inbox: [] });
  }

  leave(agent: Agent, tick: number): void {
    const occupant = this.occupants.get(agent);
    if (!occupant) return;
    this.occupants.delete(agent);
    this.radio.leave(tick, occupant.lastMessage ?? messageOf(agent, occupant, tick, false));
  }

  /** Takes in where contacts and teleports have put the drones. */
  beginTick(): void {
    for (const occupant of this.occupants.values()) occupant.to = occupant.referee.position;
  }

  /** Hands out the messages that come at this tick. */
  deliver(tick: number): void {
    for (const occupant of this.occupants.values()) occupant.inbox = this.radio.receive(tick, occupant.id);
  }

  inboxOf(agent: Agent): Broadcast[] | undefined {
    return this.occupants.get(agent)?.inbox;
  }

  /** Sends every drone's message. One that does not fly says that it stays where it is, or others would wait for it. */
  exchange(tick: number, isFlying: (agent: Agent) => boolean): void {
    const transmissions = Array.from(this.occupants, ([agent, occupant]) => ({
      position: occupant.to,
      message: (occupant.lastMessage = messageOf(agent, occupant, tick, isFlying(agent))),
    }));
    this.radio.transmit(tick, transmissions);
  }

  /** Tells each referee how near the others came in the row just flown, and has it judge those that may have touched. */
  checkRow(): void {
    const occupants = [...this.occupants.values()];
    for (const occupant of occupants) [occupant.from, occupant.to] = [occupant.to, occupant.referee.position];
    const neighbours = new Neighbours(occupants);
    occupants.forEach((own, index) => {
      const { other, apart } = neighbours.nearest(index);
      own.referee.noteSeparation(apart, occupants[other]?.id);
      // Each pair is judged once, so that both are told the same.
      for (const near of neighbours.withinReach(index, apart)) if (near > index) judgePair(own, occupants[near]);
    });
  }
}

function judgePair(a: Occupant, b: Occupant): void {
  if (a.referee.isOver && b.referee.isOver) return;
  const sphereOf = ({ to, radius }: Occupant): Shape => ({ type: 'sphere', center: to, radius });
  const touch = a.referee.contactWith(sphereOf(b), ...relativeWay(a, b));
  if (!touch) return;
  const [from, to] = relativeWay(b, a);
  // Both are described before either bounces.
  const mirrored = { point: touch.point, obstacle: sphereOf(a), from, to, ...a.referee.asObstacle };
  a.referee.collideWith({ ...touch, ...b.referee.asObstacle });
  b.referee.collideWith(mirrored);
}

function messageOf(agent: Agent, { id, to }: Occupant, tick: number, isFlying: boolean): Broadcast {
  const { answer, plannerContext } = agent;
  if (isFlying && answer.broadcast) return answer.broadcast;
  const pieces = isFlying ? answer.pieces : [constantJerkPiece(restingAt(to), [0, 0, 0], 1)];
  return plainBroadcast(id, tick / TICK_RATE, plannerContext.radius + plannerContext.margin, pieces);
}
