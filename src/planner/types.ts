import type { WorldMap } from '../field/distance-field.js';
import type { Mover } from '../field/mover.js';
import type { Mark } from '../math/drawing.js';
import type { Piece, State } from '../math/trajectory.js';
import type { Box3, Vec3 } from '../math/vec3.js';
import type { Limits, PlannerChoice } from '../world/level.js';
import type { Goal } from '../world/mission/goal.js';
import type { Zone } from '../world/mission/zone.js';

/** Another drone, as it is known before any message has come. */
export interface Peer {
  id: number;
  position: Vec3;
  radius: number;
  downwash?: number;
}

/** What a drone is told on joining a swarm. */
export interface Membership {
  /** Its own number, which no other drone has. */
  id: number;
  /** What the swarm's clock reads when this drone's reads 0, s. All times in messages are on the swarm's clock. */
  epoch: number;
  /** The longest that a message takes, s. */
  delay: number;
  /** The share of messages that may be lost. Absent: none. */
  loss?: number;
  /** How far a message carries, m. It may be Infinity. */
  range: number;
  /** The others at that moment. */
  peers: readonly Peer[];
}

/** Pieces that begin at a time on the swarm's clock (s). There is at least one, and the last place is held for ever. */
export interface TimedPath {
  begins: number;
  pieces: readonly Piece[];
}

/** A path that a drone has reserved. It follows the drone's plan at first, and ends at rest. */
export interface Claim extends TimedPath {
  /** When it leaves the plan to brake, s. Absent if it never does. */
  brakes?: number;
}

/** A claim that a drone will take up when it begins, unless one that was made earlier is in its way. */
export interface Proposal extends Claim {
  /** When it was first sent, s. */
  made: number;
}

/** Where a drone wants to go, without times. It settles who makes way for whom. */
export interface Way {
  /** The drone with the lower rank goes first. */
  rank: number;
  /** The next stretch towards its goal, from where it is. */
  route: readonly Vec3[];
  /** Whether that ends at the goal. */
  arrives: boolean;
  /** While it makes way: to where it will wait. */
  escape?: readonly Vec3[];
  /** Whether it asks those in its way to move. */
  insists: boolean;
}

/** What a drone tells the others at a tick. Nobody changes it, or any part of it, once it is sent. */
export interface Broadcast {
  from: number;
  /** On the swarm's clock, s. */
  sent: number;
  /** With the margin for its tracking error, m. */
  radius: number;
  /** No other drone may be less than this far below it, within their radii sideways, m. Absent: 0. */
  downwash?: number;
  /** What it will fly if it never hears from anybody again. */
  claim: Claim;
  proposal?: Proposal;
  /** A number that it drew once. Between two drones that are otherwise equal, the lower wins. */
  lot?: number;
  /** The plan that it expects to fly, beyond its claim. */
  intent?: TimedPath;
  way?: Way;
  /** Whether it has lost its motors, so that its claim is a guess that nobody has agreed to. */
  isFalling?: boolean;
  /** True in the last message of a drone that is taken out of the world. */
  hasLeft?: boolean;
}

/** The accelerations that a quadrotor can fly. All in m/s², unless they say otherwise. */
export interface Envelope {
  /** The level's own bound on the norm. */
  acceleration: number;
  gravity: number;
  /** The most thrust. */
  thrust: number;
  /** The most downward acceleration, which leaves thrust to steer with. */
  fall: number;
  /** The tangent of the greatest tilt. */
  lean: number;
  /** In a dive, drag carries some of the weight: each m/s of descent takes this much off `fall`, 1/s. */
  diveDrag: number;
  /**
   * The most jerk, m/s³. A body rate turns a greater thrust into more jerk, so the limits' own holds up to the thrust of
   * a hover, and grows in proportion from there to this. Absent: it does not grow.
   */
  jerk?: number;
}

/** With an envelope, `acceleration` is what can be had in every direction. */
export interface VehicleLimits extends Limits {
  envelope?: Envelope;
}

/** A term of your own in the planner's objective: a constraint, a cost, or both. Lengths are in metres. */
export interface PlannerTerm {
  /**
   * A constraint, which binds all that the drone flies: how far its centre is from the nearest forbidden place, and
   * negative in one. It may say less than the true distance, but never more.
   */
  distance?(position: Vec3): number;
  /** A cost, which shapes planned flights: each second counts as 1 + residual² seconds. `time` is since the flight began, s. */
  residual?(position: Vec3, velocity: Vec3, time: number): number;
}

/** A part of a view, rad: how far it reaches above and below its mount's level, and to each side of its `yaw`. */
export interface Sector {
  /** Infinity: it holds the pole. */
  above: number;
  below: number;
  across?: number;
  yaw?: number;
}

/** Everything that stays the same from one query or tick to the next. */
export interface PlannerContext {
  map: WorldMap;
  bounds: Box3;
  limits: VehicleLimits;
  /** The vehicle's radius, m. */
  radius: number;
  /** No other drone may be less than this far below it, within their radii sideways, m. Absent: 0. */
  downwash?: number;
  /** The level's. One query keeps each at all times. Absent: none. */
  zones?: readonly Zone[];
  /** Room to keep beyond the radius for tracking error and sensor noise, m. */
  margin: number;
  /** How far noise alone may put a request's state from the plan being flown, m and m/s. Absent: there is no noise. */
  estimateTolerance?: { position: number; velocity: number };
  /**
   * For a drone with a blind side: the view of the sensor that looks along the way, whether its mount is the body, and
   * what the rig's other fixed sensors add. Their `yaw` counts from this one's, and this one's from the nose.
   */
  narrowView?: Sector & { isFixed: boolean; others?: Sector[] };
  /** The rays that a sensor sends into a steradian in a second. */
  rayDensity?: number;
  /** Its scans a second. Absent: 10. */
  scanRate?: number;
  /** How far it sees, and the thinnest branch that it must see in time, m. Absent: without limit, and 0.05. */
  range?: number;
  thinnest?: number;
  /** The true distance to the nearest surface, m; for known maps only. It lets a flight begin or end within a voxel of one. */
  exactDistance?: (point: Vec3) => number;
  choice: PlannerChoice;
  /** Absent: none. */
  terms?: readonly PlannerTerm[];
  seed: number;
  /** Absent: the drone flies alone. */
  swarm?: Membership;
}

/** The tree as plain arrays, for drawing. */
export interface TreeView {
  /** For each edge: its duration, then six ascending coefficients for each of x, y and z. */
  edges: Float64Array;
  /** For each edge, the cost from the root to its far end. */
  costs: Float32Array;
}

export const noTree = (): TreeView => ({ edges: new Float64Array(0), costs: new Float32Array(0) });

/** Numbers per edge in a `TreeView`. */
export const TREE_VIEW_STRIDE = 19;

/** The edges of one deformation, for drawing. */
export interface DeformationView {
  before: Piece[];
  after: Piece[];
  /** False if the result failed its check, or was no better, and was undone. */
  kept: boolean;
}

export type DeformationListener = (view: DeformationView) => void;

export interface Solution {
  cost: number;
  duration: number;
  pieces: Piece[];
}

/** One query, advanced an iteration at a time. */
export interface Search {
  iterate(): void;
  readonly iterations: number;
  /** Units of work so far. */
  readonly work: number;
  /** The cheapest checked trajectory so far. */
  readonly best: Solution | undefined;
  /** True once the map has shown that no way exists. */
  readonly noPath: boolean;
  /** True once further iterations can change nothing. */
  readonly finished: boolean;
  treeView(): TreeView;
}

export interface ReplanRequest {
  /** s since the flight began. */
  time: number;
  /** How long the answer will be flown before the next request, s. */
  period: number;
  /** The drone's state: the true one, or as estimated, and with latency as predicted for `time`. */
  state: State;
  /** The goals that are left, the next one first. */
  goals: readonly Goal[];
  /** What is known of the things that move near by. Absent: nothing does. */
  movers?: readonly Mover[];
  /** Whether they are known only from scans, so that others may be hidden. */
  mayHideMovers?: boolean;
  /** In place of the level's, once they have changed in flight. */
  zones?: readonly Zone[];
  /** Whether its radio has failed, so that it can agree on nothing. */
  isOffAir?: boolean;
  /** The messages that have come since the last tick, in no order that means anything. */
  inbox?: readonly Broadcast[];
}

export interface ReplanResult {
  /** What to fly from now on. The last state is held after its end. */
  pieces: Piece[];
  /** Absent: `flying`. `no-path` ends the flight once the drone is at rest. */
  status?: 'flying' | 'braking' | 'holding' | 'no-path';
  /** Why the drone is not flying on: no plan yet, the way not seen far enough, no way at all, or another's turn. */
  waiting?: 'searching' | 'looking' | 'blocked' | 'giving-way';
  /** The whole optimistic plan, where `pieces` is only its safe part. */
  plan?: Piece[];
  /** The stop that follows if the next tick finds nothing better. */
  fallback?: Piece[];
  /** Where the sensor and the nose should point. Absent: along the flight. */
  lookAt?: Vec3;
  /** The cost of the plan from here. */
  cost?: number;
  nodes?: number;
  work?: number;
  /** What views and the record are to show for this tick. It changes nothing in the flight. */
  drawing?: Mark[];
  /** For the other drones of a swarm. Absent: they are sent `pieces`, and keep out of their way. */
  broadcast?: Broadcast;
}

/** Called once a tick. Put your own planner behind this to fly it in place of STD-Trees. */
export interface Replanner {
  replan(request: ReplanRequest): ReplanResult;
  treeView?(): TreeView;
}

export type ReplannerFactory = (context: PlannerContext) => Replanner;
