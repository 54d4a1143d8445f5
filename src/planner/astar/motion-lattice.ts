import { length3 } from '../../math/vec3.js';
import type { Problem } from '../objective/problem.js';
import type { Edge, NodeState } from '../trajectory/edge.js';
import { CELL, LatticeTable } from './lattice-table.js';
import { MOTION_LATTICE } from './tuning.js';

/**
 * Motion primitives of constant jerk, and the states that they have reached. Of the states that share a cell of
 * position and velocity, one is kept.
 */
export class MotionLattice {
  /** Of every primitive, s. */
  readonly duration: number;
  /** A primitive changes each coordinate of the acceleration by this or not at all, m/s². */
  private readonly accelerationStep: number;
  /** m/s */
  private readonly speedStep: number;
  /** m */
  private readonly cellSize: number;
  private readonly table = new LatticeTable();
  private states = new Float64Array(9 * 512);

  /** Each level of `refinement` halves the cells. Node 0 is the start. */
  constructor(
    { limits, rho }: Pick<Problem, 'limits' | 'rho'>,
    private readonly start: NodeState,
    refinement: number,
  ) {
    // One step must fit under the vertical limit, or no primitive could climb.
    const speedStep = Math.min(
      MOTION_LATTICE.speedStep * limits.velocity,
      0.95 * (limits.verticalVelocity ?? Infinity),
    );
    // Jerk on all three axes keeps to its limit, and on one costs no more than a quarter of what time does.
    const jerk = Math.min(0.55 * limits.jerk, Math.sqrt(rho / 2));
    const coarsest = Math.max(
      MOTION_LATTICE.shortest,
      Math.sqrt(speedStep / jerk),
      speedStep / (0.45 * limits.acceleration),
    );
    const fineness = 1 << refinement;
    this.duration = coarsest / Math.sqrt(fineness);
    this.speedStep = speedStep / fineness;
    this.accelerationStep = this.speedStep / this.duration;
    const pace = Math.min(limits.velocity, (limits.verticalVelocity ?? Infinity) / MOTION_LATTICE.speedStep);
    this.cellSize = (pace * coarsest) / MOTION_LATTICE.cellsPerPrimitive / fineness;
    this.reach(this.nodeFor(start), start, 0, 0);
  }

  get count(): number {
    return this.table.count;
  }

  /** The node of a state's cell. A new one has an infinite cost. */
  nodeFor(state: NodeState): number {
    return this.table.entry(this.cellAlong(state, 0), this.cellAlong(state, 1), this.cellAlong(state, 2));
  }

  costOf(node: number): number {
    return this.table.values[2 * node];
  }

  parentOf(node: number): number {
    return this.table.cells[CELL * node + 3];
  }

  isClosed(node: number): boolean {
    return this.table.values[2 * node + 1] === 1;
  }

  close(node: number): void {
    this.table.values[2 * node + 1] = 1;
  }

  stateOf(node: number, state: NodeState): NodeState {
    for (let i = 0; i < 9; i++) state[i] = this.states[9 * node + i];
    return state;
  }

  /** Only for a node that is not closed, so that no child ever loses the state it came from. */
  reach(node: number, state: NodeState, parent: number, cost: number): void {
    if (9 * node >= this.states.length) {
      const old = this.states;
      this.states = new Float64Array(18 * node);
      this.states.set(old);
    }
    this.states.set(state, 9 * node);
    this.table.values[2 * node] = cost;
    this.table.cells[CELL * node + 3] = parent;
  }

  /** Writes where primitive 0…26 leads from a state, and returns the norm of its jerk. */
  follow(from: NodeState, primitive: number, to: NodeState): number {
    const { duration: t, accelerationStep: step } = this;
    for (let axis = 0, digits = primitive; axis < 3; axis++, digits = (digits / 3) | 0) {
      const v = from[3 + axis];
      const a = from[6 + axis];
      // Rounding brings a start of any acceleration onto the lattice.
      const end = (Math.round(a / step) + (digits % 3) - 1) * step;
      to[axis] = from[axis] + t * (v + (t * (2 * a + end)) / 6);
      to[3 + axis] = v + (t * (a + end)) / 2;
      to[6 + axis] = end;
    }
    return length3(to[6] - from[6], to[7] - from[7], to[8] - from[8]) / t;
  }

  /** The primitive between two states that `follow` joined. */
  edgeBetween(from: NodeState, to: NodeState, edge: Edge): Edge {
    edge[0] = this.duration;
    for (let axis = 0, o = 1; axis < 3; axis++, o += 6) {
      edge[o] = from[axis];
      edge[o + 1] = from[3 + axis];
      edge[o + 2] = from[6 + axis] / 2;
      edge[o + 3] = (to[6 + axis] - from[6 + axis]) / (6 * this.duration);
      edge[o + 4] = edge[o + 5] = 0;
    }
    return edge;
  }

  /**
   * The cell of position, and in the low byte that of the velocity once the acceleration has been ramped to zero.
   * That tells apart a state that can hold its speed from one that is bound to overshoot it.
   */
  private cellAlong(state: NodeState, axis: number): number {
    const speed = (state[3 + axis] + (this.duration * state[6 + axis]) / 2) / this.speedStep;
    const place = Math.round((state[axis] - this.start[axis]) / this.cellSize);
    return 256 * place + Math.round(speed);
  }
}
