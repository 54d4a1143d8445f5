import type { Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js';
import { Observable } from '@babylonjs/core/Misc/observable.js';
import { setpointAt, totalDuration } from '../../math/trajectory.js';
import { distance, type Vec3 } from '../../math/vec3.js';
import { TICK_RATE, type FlightResult, type Snapshot, type WaitReason } from '../../sim/types.js';
import type { Mode } from '../../world/control.js';
import type { Drone } from '../drone.js';
import type { SceneFrame } from '../host/scene-frame.js';

/** A plan counts as new once its arrival has moved by this much, s. */
const NEW_PLAN_SHIFT = 0.1;
/** Between the points of an announced plan, s. */
const PLAN_POINT_SPACING = 0.05;
/** A goal that is blocked within this distance (m) and time (ticks) of the last one is the same block. */
const SAME_BLOCK = { distance: 1, ticks: 0.5 * TICK_RATE };

export interface DronePlan {
  /** In the scene's coordinates, evenly spaced in time, from the drone to the plan's end. */
  points: Vector3[];
  /** s */
  duration: number;
}

/** As a vector it is where the drone was. All is in the scene's coordinates. */
export interface DroneCollision extends Vector3 {
  /** What it touched. Absent for another drone, or for an obstacle of a level. */
  mesh: AbstractMesh | undefined;
  /** Which of that mesh's thin instances, or −1. */
  thinInstanceIndex: number;
  /** The other, if it touched a drone. */
  drone: Drone | undefined;
  point: Vector3;
  /** Of the surface, towards the drone. Its length is 1. */
  normal: Vector3;
  /** At which the two closed along the normal, in the scene's units a second. */
  speed: number;
}

/** What a drone tells of. */
export class DroneEvents {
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
  /** Each new `mode`, such as `landed`. */
  readonly onModeObservable = new Observable<Mode | undefined>();
  /** The drone has touched an obstacle or another drone. */
  readonly onCollisionObservable = new Observable<DroneCollision>();
  /** An observer added after the end is told at once. The drones of a level end together, with one result. */
  readonly onEndObservable = new Observable<FlightResult>(undefined, true);

  private announced: { arrival: number; end: Vec3 } | undefined;
  private lastBlock: { goal: Vec3; tick: number } | undefined;

  /** @internal */
  protected forgetPlan(): void {
    this.announced = undefined;
  }

  /** @internal A host that steers by calling `flyTo` at every frame is told once. */
  protected announceBlock({ goals: [goal], tick }: Snapshot, frame: SceneFrame): void {
    const last = this.lastBlock;
    this.lastBlock = { goal: goal.position, tick };
    if (last && tick - last.tick <= SAME_BLOCK.ticks && distance(last.goal, goal.position) <= SAME_BLOCK.distance)
      return;
    this.onBlockedObservable.notifyObservers(frame.toScene(goal.position));
  }

  /** @internal */
  protected announcePlan({ plan, status, vehicle }: Snapshot, frame: SceneFrame): void {
    if (status !== 'flying' || plan.length === 0) return;
    const duration = totalDuration(plan);
    const arrival = vehicle.time + duration;
    const end = setpointAt(plan, duration).position;
    const last = this.announced;
    if (last && Math.abs(arrival - last.arrival) < NEW_PLAN_SHIFT && distance(end, last.end) < 0.1) return;
    this.announced = { arrival, end };
    if (!this.onPlanObservable.hasObservers()) return;
    const steps = Math.max(1, Math.ceil(duration / PLAN_POINT_SPACING));
    const points = Array.from({ length: steps + 1 }, (_, i) =>
      frame.toScene(setpointAt(plan, (duration * i) / steps).position),
    );
    this.onPlanObservable.notifyObservers({ points, duration });
  }
}
