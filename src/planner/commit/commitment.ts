import type { Piece, State } from '../../math/trajectory.js';
import type { Box3, Vec3 } from '../../math/vec3.js';
import type { ReplanResult } from '../types.js';

/** What the drone is to fly. It ends at rest. */
export interface Commitment {
  pieces: Piece[];
  /** A `line` is a landing or a take-off. */
  kind: 'plan' | 'line' | 'peek' | 'retreat' | 'stop';
  /** How long it goes on before it brakes, s. Absent: it never leaves the plan. */
  follows?: number;
  /** Whether a mover is the reason. */
  givesWay?: boolean;
  /** Of a peek: the level direction that the nose points in. */
  heading?: Vec3;
  /** What the plan that it follows leads to. */
  aim?: Vec3;
}

/** The present commitment, as it stands when a round begins. */
export interface Standing extends Commitment {
  /** How much longer it goes on before it brakes, and how much longer along the round's plan, s. */
  brakesIn: number;
  keepsToPlanFor: number;
}

export type Answer = Pick<ReplanResult, 'pieces' | 'broadcast'> &
  Pick<Commitment, 'kind' | 'givesWay' | 'heading'> & { plan: Piece[]; fallback: Piece[] };

/** Where and when the next commitment would branch off the present one. Alone that is now; in a swarm, once all can have heard. */
export interface Round {
  /** The present, and when it begins, on the swarm's clock, s. */
  now: number;
  begins: number;
  state: State;
  /** Since the last round began, and the least time until the next does, s. */
  elapsed: number;
  interval: number;
  /** The ticks since the last round. */
  ticks: number;
  /** Whether the drone gets there on the last plan. If not, it braked or was pushed. */
  onPlan: boolean;
  /** Whether the state is one of the present commitment, and not the true one of a drone that has strayed. */
  isTracking: boolean;
  /** What is left of that commitment then. Empty if the controller cannot bring the drone back to it. */
  rest: Piece[];
  /** Where the map has changed since the last round. */
  changes: readonly Box3[];
}

/** What the drone would like to fly from a round's state. */
export interface Wish {
  /** Checked against the map, in which unknown space counts as free. It may be empty. */
  plan: Piece[];
  /** What it leads to, if it is a route. */
  aim?: Vec3;
  /** Whether a range finder vouches for it in place of the map. It is then straight, and flown whole. */
  isMeasured?: boolean;
  /** Whether there is no way to the goal, on a map that may have closed a gap behind the drone. */
  isShutIn?: boolean;
  /** Whether the drone may leave the plan to look at it. Under a stick it may not. */
  mayPeek?: boolean;
  /** Whether to brake if the plan cannot be flown, and not to go on with an earlier one. */
  mustStop?: boolean;
  /** Short moves to try, should other drones hold it up at rest. */
  escapes?: () => Iterable<Piece[]>;
  /** Whether the next round must come soon, whatever this one cost. */
  isPressed?: boolean;
  /** Whether it must come at the next tick, to go on with a search. */
  isSearching?: boolean;
}
