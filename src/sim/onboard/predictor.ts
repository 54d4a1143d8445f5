// With latency, a plan is made from old measurements, for the moment at which it will take effect.
import { constantJerkPiece, setpointAt, type Piece, type Setpoint, type State } from '../../math/trajectory.js';
import { addScaled, type Vec3 } from '../../math/vec3.js';
import { chainFeedback, GAINS } from '../../vehicle/chain-controller.js';
import type { Level, Limits } from '../../world/level.js';
import { TICK_RATE, TRACE_RATE } from '../types.js';

const STEP = 1 / TRACE_RATE;
/** A quadrotor's feedback is not bound by the plan's jerk limit: it tilts about this quickly, m/s³. */
const QUADROTOR_JERK = 100;

const ON_PLAN: Setpoint = { position: [0, 0, 0], velocity: [0, 0, 0], acceleration: [0, 0, 0], jerk: [0, 0, 0] };

const combined = (a: State, b: State, sign: number): State => ({
  position: addScaled(a.position, b.position, sign),
  velocity: addScaled(a.velocity, b.velocity, sign),
  acceleration: addScaled(a.acceleration, b.acceleration, sign),
});

/**
 * The state now, from a measurement some ticks old: the plan that has been flown since, plus what a model of the
 * controller leaves of the tracking error that was measured.
 */
export class StatePredictor {
  private readonly feedback: (error: State, setpoint: Setpoint) => Vec3;
  /** For each tick since the measurement: the tracking error at its start, and what its new plan added to that. */
  private readonly past: { error: State; jump: State }[] = [];
  private pieces: readonly Piece[] = [];

  /** `limits` are those that bind the controller. */
  constructor(
    private readonly ticks: number,
    { vehicle }: Level,
    limits: Limits,
    isNoisy: boolean,
  ) {
    this.feedback =
      vehicle.model === 'chain'
        ? chainFeedback(limits, STEP, isNoisy ? GAINS.gentle : GAINS.stiff)
        : chainFeedback({ ...limits, jerk: QUADROTOR_JERK }, STEP, GAINS.gentle);
  }

  /** `start` is the answer until a plan has been flown. */
  predict(start: State): State {
    const { past } = this;
    if (past.length === 0) return start;
    let { error } = past[0];
    for (const { jump } of past) {
      error = combined(error, jump, 1);
      for (let row = 0; row < TRACE_RATE / TICK_RATE; row++)
        error = setpointAt([constantJerkPiece(error, this.feedback(error, ON_PLAN), 2 * STEP)], STEP);
    }
    return combined(setpointAt(this.pieces, 1 / TICK_RATE), error, 1);
  }

  /** Takes in this tick's measurement, which a later tick will use, and the pieces that are flown from now on. */
  add(measured: State, pieces: readonly Piece[]): void {
    const expected = this.past.length > 0 ? setpointAt(this.pieces, 1 / TICK_RATE) : measured;
    this.past.push({ error: combined(measured, expected, -1), jump: combined(expected, setpointAt(pieces, 0), -1) });
    if (this.past.length > this.ticks) this.past.shift();
    this.pieces = pieces;
  }
}
