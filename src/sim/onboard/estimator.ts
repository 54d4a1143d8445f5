// No filter runs here: the estimate is the truth plus errors of the kind that a filter's output has.
import { exp } from '../../math/portable.js';
import { Random } from '../../math/random.js';
import type { State } from '../../math/trajectory.js';
import { add, addScaled, lerp, limitNorm, norm, scale, type Vec3 } from '../../math/vec3.js';
import type { EstimatorSettings, Level } from '../../world/level.js';
import { TICK_RATE } from '../types.js';

const PERIOD = 1 / TICK_RATE;
/** No noise is larger in norm than this many standard deviations. */
export const NOISE_BOUND = 4;
/** Noise is white noise through two lags of this length, s: too slow for a controller to average out. */
const NOISE_TIME = 0.1;
/** The drift's velocity is drawn anew this often, and is taken up with this lag, s. */
export const DRIFT_PERIOD = 10;
const DRIFT_LAG = 0.2;

const KEPT = exp(-PERIOD / NOISE_TIME);
const LOST = 1 - KEPT * KEPT;
/** The input that gives the two lags an output of unit variance. */
const DRIVE = Math.sqrt((LOST * LOST * LOST) / (1 + KEPT * KEPT)) / (1 - KEPT);

const ZERO: Vec3 = [0, 0, 0];
const normal = (random: Random): Vec3 => [random.normal(), random.normal(), random.normal()];

/** The standard deviations of the noise, m and m/s, if there is any. */
export function noiseOf({ estimator }: Level): { position: number; velocity: number } | undefined {
  const { positionNoise: position = 0, velocityNoise: velocity = 0 } = estimator ?? {};
  return position + velocity > 0 ? { position, velocity } : undefined;
}

class SmoothNoise {
  private first = ZERO;
  private second = ZERO;

  constructor(
    private readonly deviation: number,
    private readonly random: Random,
  ) {}

  next(): Vec3 {
    this.first = addScaled(scale(this.first, KEPT), normal(this.random), DRIVE);
    this.second = lerp(this.first, this.second, KEPT);
    return scale(limitNorm(this.second, NOISE_BOUND), this.deviation);
  }
}

/** What the drone takes its state to be. The estimate begins on the truth. */
export class Estimator {
  /** How far the drone's own frame has moved by the end of this tick, m: the position's error without its noise. */
  drift = ZERO;
  private readonly positionNoise: SmoothNoise;
  private readonly velocityNoise: SmoothNoise;
  private readonly random: Random;
  private drawnVelocity = ZERO;
  private driftVelocity = ZERO;
  /** The errors at the start of this tick, and at its end. */
  private before = { position: ZERO, velocity: ZERO };
  private after = this.before;
  private ticks = 0;
  private squares = 0;
  private largest = 0;

  constructor(
    private readonly settings: EstimatorSettings,
    seed: number,
  ) {
    this.positionNoise = new SmoothNoise(settings.positionNoise ?? 0, new Random(seed, 'position noise'));
    this.velocityNoise = new SmoothNoise(settings.velocityNoise ?? 0, new Random(seed, 'velocity noise'));
    this.random = new Random(seed, 'drift');
  }

  /** Of the position so far, m. */
  get error(): { rms: number; max: number } {
    return { rms: Math.sqrt(this.squares / (this.ticks || 1)), max: this.largest };
  }

  /** Draws the errors of the tick that begins. */
  advance(): void {
    if (this.ticks++ % (DRIFT_PERIOD * TICK_RATE) === 0)
      this.drawnVelocity = scale(normal(this.random), this.settings.drift ?? 0);
    this.driftVelocity = lerp(this.driftVelocity, this.drawnVelocity, PERIOD / DRIFT_LAG);
    this.drift = addScaled(this.drift, this.driftVelocity, PERIOD);
    this.before = this.after;
    this.after = {
      position: add(this.drift, this.positionNoise.next()),
      velocity: add(this.driftVelocity, this.velocityNoise.next()),
    };
    const size = norm(this.after.position);
    this.squares += size * size;
    this.largest = Math.max(this.largest, size);
  }

  /** The estimate of a true state that lies `elapsed` seconds into this tick. */
  of<T extends State>(truth: T, elapsed: number): T {
    const { before, after } = this;
    return {
      ...truth,
      position: add(truth.position, lerp(before.position, after.position, elapsed / PERIOD)),
      velocity: add(truth.velocity, lerp(before.velocity, after.velocity, elapsed / PERIOD)),
    };
  }
}
