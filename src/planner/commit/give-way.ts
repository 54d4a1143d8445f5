// Among movers a stop is not safe for ever, and flying on may be safer than stopping. So both are checked each tick.
import { PREDICTION_TIME } from '../../field/mover.js';
import { isAtRest, setpointAt, type Piece, type State } from '../../math/trajectory.js';
import { addScaled, clamp, distance, normalize, scale, type Vec3 } from '../../math/vec3.js';
import { limitVelocity } from '../../world/speed-limit.js';
import { WORK } from '../meter.js';
import type { Problem } from '../objective/problem.js';
import { hoverAfter } from '../space/forecast.js';
import { pointOn, toEdge, toPiece, type Edge } from '../trajectory/edge.js';
import { rollOut } from '../trajectory/steer.js';
import type { StopFinder } from './stop-finder.js';
import { GIVE_WAY } from './tuning.js';

/** Level, on a climb that a fixed sensor sees along, and straight up and down. */
const DIRECTIONS = [-1, 0, 1]
  .flatMap((x) => [-1, 0, 1].map((y) => normalize([x, y, 0])))
  .filter(([x, y]) => x !== 0 || y !== 0)
  .flatMap(([x, y]) => [0, GIVE_WAY.climb].map((z) => normalize([x, y, z])))
  .concat([
    [0, 0, 1],
    [0, 0, -1],
  ]);

/** With the hover that follows. */
function andHover(edges: Edge[]): Edge[] {
  return [...edges, hoverAfter(edges[edges.length - 1], PREDICTION_TIME)];
}

const edgesOf = (pieces: readonly Piece[]): Edge[] => pieces.map((piece) => toEdge(piece));

export class GiveWay {
  constructor(
    private readonly problem: Problem,
    private readonly stops: StopFinder,
  ) {}

  /** Whether a stop, and the hover after it, keep clear of movers for long enough to get away again. */
  isSafeStop(pieces: readonly Piece[]): boolean {
    return this.problem.forecast.firstContact(andHover(edgesOf(pieces)), 0, GIVE_WAY.stopTime) === Infinity;
  }

  /** The same for a plan, which is already under way and so needs less notice. */
  isSafePlan(plan: readonly Piece[]): boolean {
    const edges = this.flownOut(plan);
    return edges !== undefined && this.problem.forecast.firstContact(edges, 0, GIVE_WAY.planTime) === Infinity;
  }

  /** Whether a plan stays where it is for now, to let a mover pass. */
  isBiding(plan: readonly Piece[]): boolean {
    const [now, soon] = [0, GIVE_WAY.planTime].map((time) => setpointAt(plan, time).position);
    return distance(now, soon) < GIVE_WAY.biding && this.exposureOf(plan) > 0;
  }

  /** What it costs to fly a plan or a stop, by how near movers come. */
  exposureOf(pieces: readonly Piece[]): number {
    const edges = this.flownOut(pieces);
    return edges ? this.problem.forecast.exposure(edges) : Infinity;
  }

  /** The least exposed of the swerves to rest that clear the still obstacles, if it costs less than `toBeat`. */
  swerve(state: State, toBeat: number): Piece[] | undefined {
    const { forecast, checker, limits, rho } = this.problem;
    const { velocity, position } = state;
    const manoeuvres = GIVE_WAY.swerves.flatMap(({ keeps, speed, time }) =>
      DIRECTIONS.map((direction) => ({ command: addScaled(scale(velocity, keeps), direction, speed), time })),
    );
    const ranked = [{ command: velocity, time: 0 }, { command: velocity, time: 0.8 }, ...manoeuvres]
      .flatMap(({ command, time }) => {
        const edges = this.rollOut(state, limitVelocity(command, limits, GIVE_WAY.pace), time);
        if (!edges) return [];
        const last = edges[edges.length - 1];
        const detour = GIVE_WAY.detourCost * rho * distance(position, pointOn(last, last[0]));
        return { edges, cost: forecast.exposure(andHover(edges)) + detour };
      })
      .sort((a, b) => a.cost - b.cost);
    let [best, least]: [Piece[] | undefined, number] = [undefined, toBeat];
    for (const { edges, cost } of ranked) {
      if (cost >= least) break;
      if (!checker.areValid(edges)) continue;
      const pieces = edges.map(toPiece);
      const blind = this.stops.unseenLength(pieces);
      // A mover may miss, but a floor or a ceiling is seldom far into what the sensor has not seen.
      if (blind > GIVE_WAY.mostUnseen) continue;
      const whole = cost + GIVE_WAY.unseenCost * rho * blind;
      if (whole < least) [best, least] = [pieces, whole];
    }
    return best;
  }

  /** Absent for a plan that breaks off in flight too soon to be judged. */
  private flownOut(pieces: readonly Piece[]): Edge[] | undefined {
    if (pieces.length === 0) return undefined;
    const edges = edgesOf(pieces);
    if (isAtRest(setpointAt(pieces, Infinity))) return andHover(edges);
    return edges.reduce((sum, edge) => sum + edge[0], 0) > GIVE_WAY.planTime ? edges : undefined;
  }

  /** Steers towards a velocity for a time (s), and then to rest. */
  private rollOut(from: State, command: Vec3, time: number): Edge[] | undefined {
    const { limits, meter } = this.problem;
    const step = clamp(limits.acceleration / limits.jerk, GIVE_WAY.shortestStep, GIVE_WAY.longestStep);
    const most = GIVE_WAY.mostSteps;
    const edges = rollOut(from, command, { step, held: time / step, most }, limits);
    meter.add((edges?.length ?? most) * WORK.timedNode);
    return edges;
  }
}
