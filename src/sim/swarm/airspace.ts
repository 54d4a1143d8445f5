import { Random } from '../../math/random.js';
import { constantJerkPiece, type Piece, type State } from '../../math/trajectory.js';
import { distance, length3, sub, type Vec3 } from '../../math/vec3.js';
import { plainBroadcast } from '../../planner/swarm/samples.js';
import { hoverAt } from '../../planner/swarm/timed-path.js';
import type { Broadcast, Membership, Peer } from '../../planner/types.js';
import { GRAVITY } from '../../vehicle/vehicle.js';
import type { Level } from '../../world/level.js';
import type { Shape } from '../../world/obstacle.js';
import type { RadioSettings } from '../../world/swarm.js';
import type { Agent } from '../agent.js';
import type { DroneAccount } from '../judging/drone-account.js';
import { TICK_RATE } from '../types.js';
import { Radio } from './radio.js';
import { Proximity, relativeWay, type SweptSphere } from './separation.js';

interface Occupant extends SweptSphere {
  drone: DroneAccount;
  lastMessage?: Broadcast;
}

/** Where some drones are about to be put, if that is known yet. */
export type Whereabouts = ReadonlyMap<Agent, Vec3 | undefined>;

/** A drone's own seed, so that no two draw the same numbers. The first keeps the flight's. */
export const droneSeed = (seed: number, id: number): number =>
  id === 0 ? seed : new Random(seed, `drone ${id}`).index(0x7fffffff);

/** What drones that can meet have between them: the radio, and the contacts of their spheres. */
export class Airspace {
  private readonly occupants = new Map<DroneAccount, Occupant>();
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
    const present = [...this.occupants.values()].map(({ drone: { id, agent }, to, radius }): Peer => ({
      id,
      position: to,
      radius,
      downwash: agent.plannerContext.downwash,
    }));
    const entering = levels.map(({ start, vehicle }): Peer => ({
      id: this.admitted++,
      position: start.position,
      radius: vehicle.radius,
      downwash: vehicle.downwash,
    }));
    const peers = Object.freeze([...present, ...entering]);
    return entering.map(({ id }) => ({ id, epoch, delay, loss, range, peers }));
  }

  /** Whether a sphere here would overlap a drone other than `by`, once the teleports that are waiting have been made. */
  isTaken(position: Vec3, radius: number, by?: DroneAccount, elsewhere?: Whereabouts): boolean {
    return [...this.occupants].some(([drone, other]) => {
      const { agent } = drone;
      const place = elsewhere?.has(agent) ? elsewhere.get(agent) : (agent.inputs.destination ?? drone.position);
      return drone !== by && place !== undefined && distance(place, position) < other.radius + radius;
    });
  }

  /** The number of another drone whose goal leaves no room for this one's. */
  rivalOf(drone: DroneAccount): number | undefined {
    const placeOf = ({ agent }: DroneAccount): Vec3 | undefined => agent.mission.itinerary.restingPlace;
    const own = drone.agent.plannerContext;
    return [...this.occupants.keys()].find((other) => {
      const [a, b, theirs] = [placeOf(drone), placeOf(other), other.agent.plannerContext];
      if (other === drone || !a || !b) return false;
      const [x, y, z] = sub(a, b);
      const isWashed = Math.abs(z) < ((z > 0 ? own : theirs).downwash ?? 0);
      return length3(x, y, isWashed ? 0 : z) < own.radius + theirs.radius;
    })?.id;
  }

  /** The drone takes up room from now until it leaves, whether it flies or not. */
  enter(drone: DroneAccount): void {
    const { position, agent } = drone;
    this.occupants.set(drone, { drone, from: position, to: position, radius: agent.plannerContext.radius });
  }

  leave(drone: DroneAccount, tick: number): void {
    const occupant = this.occupants.get(drone);
    if (!occupant) return;
    this.occupants.delete(drone);
    this.radio.leave(tick, occupant.lastMessage ?? messageOf(occupant, tick, false));
  }

  /** Takes in where contacts and teleports have put the drones. */
  beginTick(): void {
    for (const occupant of this.occupants.values()) occupant.to = occupant.drone.position;
  }

  /** The messages that come at this tick. */
  deliver(tick: number): Map<DroneAccount, readonly Broadcast[]> {
    const inboxOf = (drone: DroneAccount): readonly Broadcast[] => {
      const inbox = this.radio.receive(tick, drone.id);
      return isOnAir(drone) ? inbox : [];
    };
    return new Map(Array.from(this.occupants.keys(), (drone) => [drone, inboxOf(drone)]));
  }

  /** Sends every drone's message. One that does not fly says that it stays where it is, or others would wait for it. */
  exchange(tick: number, flying: ReadonlySet<DroneAccount>): void {
    const transmissions = [...this.occupants]
      .filter(([drone]) => isOnAir(drone))
      .map(([drone, occupant]) => ({
        position: occupant.to,
        message: (occupant.lastMessage = messageOf(occupant, tick, flying.has(drone))),
      }));
    this.radio.transmit(tick, transmissions);
  }

  /** Tells each account how near the others came in the row just flown, and has it judge those that may have touched. */
  checkRow(): void {
    const occupants = [...this.occupants.values()];
    for (const occupant of occupants) [occupant.from, occupant.to] = [occupant.to, occupant.drone.position];
    const proximity = new Proximity(occupants);
    checkDownwash(occupants, proximity);
    occupants.forEach((own, index) => {
      const { other, apart } = proximity.nearest(index);
      own.drone.noteSeparation(apart, occupants[other]?.drone.id);
      // Each pair is judged once, so that both are told the same.
      for (const near of proximity.withinReach(index, apart)) if (near > index) judgePair(own, occupants[near]);
    });
  }
}

const isOnAir = ({ agent }: DroneAccount): boolean => !agent.failures.has('radio');

function checkDownwash(occupants: readonly Occupant[], proximity: Proximity): void {
  const depthOf = ({ drone: { agent } }: Occupant): number => agent.plannerContext.downwash ?? 0;
  if (!occupants.some(depthOf)) return;
  const washers = occupants.map((): number[] => []);
  occupants.forEach((upper, index) => {
    const isBlowing = upper.drone.agent.aircraft.isPowered;
    for (const lower of isBlowing ? proximity.below(index, depthOf(upper)) : []) washers[lower].push(upper.drone.id);
  });
  occupants.forEach(({ drone }, index) =>
    drone.breaches.checkDownwash(washers[index], drone.agent.aircraft.sample.time),
  );
}

function judgePair(a: Occupant, b: Occupant): void {
  if (a.drone.isOver && b.drone.isOver) return;
  const sphereOf = ({ to, radius }: Occupant): Shape => ({ type: 'sphere', center: to, radius });
  const touch = a.drone.contactWith(sphereOf(b), ...relativeWay(a, b));
  if (!touch) return;
  const [from, to] = relativeWay(b, a);
  // Both are described before either bounces.
  const mirrored = { point: touch.point, obstacle: sphereOf(a), from, to, ...a.drone.asObstacle };
  a.drone.collideWith({ ...touch, ...b.drone.asObstacle });
  b.drone.collideWith(mirrored);
}

function messageOf({ drone: { id, agent }, to }: Occupant, tick: number, isFlying: boolean): Broadcast {
  const { answer, plannerContext, crashes, aircraft } = agent;
  const { radius, margin, downwash, bounds } = plannerContext;
  if (isFlying && answer.broadcast) return answer.broadcast;
  const isFalling = isFlying && crashes.hasFallen && !crashes.isWrecked;
  const pieces = isFalling ? fallTo(bounds.min[2], agent.ownState) : isFlying ? answer.pieces : hoverAt(to);
  const message = plainBroadcast(id, tick / TICK_RATE, radius + margin, pieces);
  return isFalling ? { ...message, isFalling } : downwash && aircraft.isPowered ? { ...message, downwash } : message;
}

/** Without drag, down to a height, m. */
function fallTo(floor: number, { position, velocity }: State): Piece[] {
  const [rise, height] = [velocity[2], Math.max(0, position[2] - floor)];
  const time = (rise + Math.sqrt(rise * rise + 2 * GRAVITY * height)) / GRAVITY;
  return [constantJerkPiece({ position, velocity, acceleration: [0, 0, -GRAVITY] }, [0, 0, 0], time + 1e-6)];
}
