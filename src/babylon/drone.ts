import { Quaternion, type Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import { TransformNode } from '@babylonjs/core/Meshes/transformNode.js';
import { Observable } from '@babylonjs/core/Misc/observable.js';
import type { Scene } from '@babylonjs/core/scene.js';
import { setpointAt, totalDuration } from '../math/trajectory.js';
import { boxContains, distance, type Vec3 } from '../math/vec3.js';
import type { FlightResult, Snapshot, WaitReason } from '../sim/types.js';
import { InputError } from '../world/input-error.js';
import type { Goal, Level, Outcome } from '../world/level.js';
import { droneLevel } from '../world/swarm.js';
import type { FlightHandle } from './worker/flight-client.js';
import { placeNode } from './host/place-node.js';
import { requirePoint } from './host/require-point.js';
import type { SceneFrame } from './host/scene-frame.js';
import type { DroneModel } from './views/quadrotor-model.js';

/** A plan counts as new once its arrival has moved by this much, s. */
const NEW_PLAN_SHIFT = 0.1;
/** Between the points of an announced plan, s. */
const PLAN_POINT_SPACING = 0.05;

export interface DronePlan {
  /** In the scene's coordinates, evenly spaced in time, from the drone to the plan's end. */
  points: Vector3[];
  /** s */
  duration: number;
}

/** What a drone needs of its plugin. */
export interface DroneOwner {
  scene: Scene;
  frame: SceneFrame;
  /** Runs after the calls to the simulation that are already waiting. */
  enqueue(call: () => Promise<unknown>): void;
  forget(drone: Drone): void;
}

/** One drone, shown in a scene. */
export class Drone {
  /** Every tick, in order. A snapshot is in the level's coordinates: metres, z up. */
  readonly onTickObservable = new Observable<Snapshot>();
  /** The first plan to a goal, and each that arrives a tenth of a second sooner or later than the last one told of. */
  readonly onPlanObservable = new Observable<DronePlan>();
  /** Each goal as it is reached. */
  readonly onArrivalObservable = new Observable<Vector3>();
  /** The next goal lies in an obstacle, or there is no way to it. */
  readonly onBlockedObservable = new Observable<Vector3>();
  /** Why the drone stands still, each time that the reason changes; `undefined` once it no longer waits. */
  readonly onWaitingObservable = new Observable<WaitReason | undefined>();
  /** Where the drone was when it touched an obstacle or another drone. The flight ends. */
  readonly onCollisionObservable = new Observable<Vector3>();
  /** An observer added after the end is told at once. The drones of a level end together, with one result. */
  readonly onEndObservable = new Observable<FlightResult>(undefined, true);

  /** Follows the flight between ticks. Its nose is +z and its top +y. */
  readonly node: TransformNode;
  /** @internal Absent if the host brought its own mesh. */
  readonly model: DroneModel | undefined;
  /** With everything generated expanded into `obstacles`. In a swarm: as this drone would fly it alone. */
  readonly level: Level;
  /** The tick on screen. */
  snapshot: Snapshot;
  /** @internal While set, this tick is shown in place of the present one. */
  pinned: Snapshot | undefined;

  /** @internal The flight's time that `node` shows, s. */
  timeShown = 0;

  private readonly mesh: TransformNode | undefined;
  private announced: { arrival: number; end: Vec3 } | undefined;
  private blocked = false;
  private disposed = false;

  /** @internal `idle` marks a drone whose only goal is to stay where it starts. */
  constructor(
    private readonly owner: DroneOwner,
    /** @internal The simulation's side, in the level's coordinates. It runs a few ticks ahead of the screen. */
    readonly flight: FlightHandle,
    /** The host's own mesh, or our model. */
    look: TransformNode | DroneModel,
    private idle: boolean,
  ) {
    const mesh = (this.mesh = 'meshes' in look ? undefined : look);
    this.level = droneLevel(flight.level, flight.address.drone);
    this.snapshot = flight.snapshot;
    this.model = mesh ? undefined : (look as DroneModel);
    this.node = this.model?.node ?? new TransformNode('drone', owner.scene);
    this.node.rotationQuaternion = Quaternion.Identity();
    if (mesh) mesh.parent = this.node;
    this.show(undefined, 0);
  }

  /** In the scene's coordinates, at the last tick. */
  get position(): Vector3 {
    return this.owner.frame.toScene(this.snapshot.vehicle.position);
  }

  /** In the scene's units a second. */
  get velocity(): Vector3 {
    return this.owner.frame.directionToScene(this.snapshot.vehicle.velocity);
  }

  /**
   * Replaces the goals. With `passRadius`, the drone does not stop at any but the last: coming that near is enough.
   * `facing` is the direction in the scene that its nose is to have at the last.
   */
  flyTo(goal: Vector3 | Vector3[], { passRadius, facing }: { passRadius?: number; facing?: Vector3 } = {}): void {
    const { frame } = this.owner;
    if (this.disposed || this.snapshot.outcome) {
      throw new Error(`flyTo: the flight has ended (${this.snapshot.outcome ?? 'disposed'}); add another drone.`);
    }
    const points = Array.isArray(goal) ? goal : [goal];
    if (points.length === 0) throw new InputError('flyTo: there must be at least one goal');
    const goals = points.map((point, index): Goal => {
      const position = frame.toLevel(requirePoint(point, 'flyTo: a goal'));
      if (!boxContains(this.level.bounds, position)) {
        throw new InputError(`flyTo: ${point} is outside the drone's bounds; give createDronePlugin larger \`bounds\``);
      }
      const passes = passRadius !== undefined && index < points.length - 1;
      return passes ? { position, passRadius: passRadius / frame.unitsPerMetre } : { position };
    });
    if (facing !== undefined) {
      const [x, y] = frame.directionToLevel(requirePoint(facing, 'flyTo: facing'));
      if (x === 0 && y === 0) throw new InputError('flyTo: facing must have a horizontal part');
      goals[goals.length - 1].yaw = Math.atan2(y, x);
    }
    const { drone } = this.flight.address;
    this.owner.enqueue(() => this.flight.apply({ type: 'goals', goals, ...(drone > 0 && { drone }) }));
  }

  /** Ends the flight and removes the drone, with the others of its level. A mesh of your own is detached, not disposed of. */
  dispose(): void {
    if (this.disposed) return;
    this.disposed = true;
    this.owner.forget(this);
    this.flight.close();
    if (this.mesh?.parent === this.node) this.mesh.parent = null;
    // Whatever else the host has hung on the node, such as a camera, is the host's too.
    if (this.model) this.model.dispose();
    else this.node.dispose(true);
    for (const value of Object.values(this)) if (value instanceof Observable) value.clear();
  }

  /** @internal Puts the drone `fraction` of the way from the present tick to the next. */
  show(next: Snapshot | undefined, fraction: number): void {
    const { frame } = this.owner;
    const [from, to] = this.pinned ? [this.pinned, undefined] : [this.snapshot, next];
    this.timeShown = from.vehicle.time + fraction * ((to ?? from).vehicle.time - from.vehicle.time);
    if (this.model) this.model.show(frame, from, to, fraction);
    else placeNode(this.node, frame, from, to, fraction);
  }

  /** @internal Makes a tick the present one. `result` comes with the last. */
  publish(snapshot: Snapshot, result: FlightResult | undefined): void {
    if (this.disposed) return;
    let { goals } = this.snapshot;
    const { waiting } = this.snapshot;
    this.snapshot = snapshot;
    this.onTickObservable.notifyObservers(snapshot);
    for (const { type, action } of snapshot.events) {
      if (action?.type === 'goals') {
        goals = action.goals;
        this.idle = this.blocked = false;
        this.announced = undefined;
      } else if (type === 'goal-reached' && goals.length > 0) {
        if (!this.idle) this.onArrivalObservable.notifyObservers(this.owner.frame.toScene(goals[0].position));
        goals = goals.slice(1);
      }
    }
    if (snapshot.waiting !== waiting) this.onWaitingObservable.notifyObservers(snapshot.waiting);
    this.announceBlock();
    this.announcePlan();
    if (snapshot.outcome && this.ownOutcome === 'collided') this.onCollisionObservable.notifyObservers(this.position);
    if (result) this.onEndObservable.notifyObservers(result);
  }

  private get ownOutcome(): Outcome | undefined {
    return this.flight.level.drones ? this.snapshot.standing : this.snapshot.outcome;
  }

  private announceBlock(): void {
    const { status, goals } = this.snapshot;
    const wasBlocked = this.blocked;
    this.blocked = status === 'no-path' || this.ownOutcome === 'goal-blocked';
    if (!this.blocked || wasBlocked || goals.length === 0) return;
    this.onBlockedObservable.notifyObservers(this.owner.frame.toScene(goals[0].position));
  }

  private announcePlan(): void {
    const { plan, status, vehicle, goals } = this.snapshot;
    if (this.idle || status !== 'flying' || plan.length === 0 || goals.length === 0) return;
    const duration = totalDuration(plan);
    const arrival = vehicle.time + duration;
    const end = setpointAt(plan, duration).position;
    const last = this.announced;
    if (last && Math.abs(arrival - last.arrival) < NEW_PLAN_SHIFT && distance(end, last.end) < 0.1) return;
    this.announced = { arrival, end };
    if (!this.onPlanObservable.hasObservers()) return;
    const steps = Math.max(1, Math.ceil(duration / PLAN_POINT_SPACING));
    const points = Array.from({ length: steps + 1 }, (_, i) =>
      this.owner.frame.toScene(setpointAt(plan, (duration * i) / steps).position),
    );
    this.onPlanObservable.notifyObservers({ points, duration });
  }
}
