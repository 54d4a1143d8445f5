// The limited-memory bundle method of Haarala, Miettinen and Mäkelä (Mathematical Programming 109, 2007).
import { aggregationWeights } from './aggregation.js';
import { LineSearch, type Minimand, type Ray } from './line-search.js';
import { LimitedMemoryMetric } from './metric.js';
import { addScaled, copy, dot, scale } from './vectors.js';

export interface BundleSettings {
  /** Correction pairs kept. */
  memory: number;
  /** ε: converged once the descent that the model promises is smaller. */
  tolerance: number;
  /** Stalled once this many steps in a row have together gained less than the tolerance. */
  patience: number;
  /** No line search begins after this many. */
  maxEvaluations: number;
  /** C: the longest step. */
  longestStep: number;
  /** γ: how far distance discounts a subgradient. Zero suits a convex function. */
  distanceWeight: number;
  /** Whether each serious step rescales the metric. Leave it off if the variables are scaled well. */
  rescale: boolean;
  shouldStop: () => boolean;
}

export interface BundleResult {
  value: number;
  ending: 'converged' | 'stalled' | 'stopped';
  evaluations: number;
  seriousSteps: number;
  nullSteps: number;
}

const DEFAULTS: BundleSettings = {
  memory: 7,
  tolerance: 1e-8,
  patience: 500,
  maxEvaluations: 10000,
  longestStep: 1000,
  distanceWeight: 0.25,
  rescale: true,
  shouldStop: () => false,
};

/** ϱ: the metric is D + ϱ·I, which bounds it away from singular. */
const CORRECTION = 1e-12;

/** Keeps its arrays from one problem to the next. */
export class BundleMethod {
  private readonly settings: BundleSettings;
  private solver: Solver | undefined = undefined;

  constructor(settings: Partial<BundleSettings> = {}) {
    this.settings = { ...DEFAULTS, ...settings };
  }

  /** Moves x downhill. It never ends higher than it began. */
  minimize(objective: Minimand, x: Float64Array): BundleResult {
    if (!this.solver || this.solver.capacity < objective.size) this.solver = new Solver(x.length, this.settings);
    return this.solver.run(objective, x);
  }
}

// The bundle holds three subgradients: ξ_m at x, ξ_k+1 at the last trial point, and the aggregate ξ̃.
const BASE = 0;
const TRIAL = 1;
const AGGREGATE = 2;

class Solver {
  private size = 0;
  private readonly metric: LimitedMemoryMetric;
  private readonly search: LineSearch;
  private readonly bundle: Float64Array[];
  /** D times each of the bundle. */
  private readonly images: Float64Array[];
  private readonly locality = new Float64Array(3);
  private readonly gram = new Float64Array(9);
  private readonly weights = new Float64Array(3);
  private readonly direction: Float64Array;
  private readonly s: Float64Array;
  private readonly u: Float64Array;
  private readonly du: Float64Array;

  constructor(
    readonly capacity: number,
    private readonly settings: BundleSettings,
  ) {
    const vector = (): Float64Array => new Float64Array(capacity);
    this.metric = new LimitedMemoryMetric(capacity, settings.memory);
    this.search = new LineSearch(capacity, settings.distanceWeight);
    this.bundle = [vector(), this.search.subgradient, vector()];
    this.images = [vector(), vector(), vector()];
    this.direction = vector();
    this.s = vector();
    this.u = vector();
    this.du = vector();
  }

  run(objective: Minimand, x: Float64Array): BundleResult {
    const { settings, search, bundle, direction } = this;
    const n = (this.size = objective.size);
    const value = objective.evaluate(x, bundle[BASE]);
    const ray: Ray = { x, value, direction, descent: 0, firstStep: 1, followsNullStep: false };
    const result: BundleResult = { value, ending: 'stopped', evaluations: 1, seriousSteps: 0, nullSteps: 0 };
    search.evaluations = 1;
    this.metric.reset(n);
    this.restartBundle();
    let valueAtReset = value;
    let valueAtGain = value;
    let idleSteps = 0;

    while (search.evaluations < settings.maxEvaluations && !settings.shouldStop()) {
      this.aim(ray);
      if (valueAtGain - ray.value > settings.tolerance) {
        valueAtGain = ray.value;
        idleSteps = 0;
      }
      const isHopeful = ray.descent > settings.tolerance && idleSteps++ < settings.patience;
      const step = isHopeful ? search.run(objective, ray) : 'none';
      ray.followsNullStep = step === 'null';
      if (step === 'serious') {
        result.seriousSteps++;
        this.takeSeriousStep(ray);
      } else if (step === 'null') {
        result.nullSteps++;
        this.takeNullStep();
      } else if (valueAtReset - ray.value > settings.tolerance) {
        // A metric that kinks have shrunk promises little anywhere, so only a fresh one is believed.
        valueAtReset = ray.value;
        idleSteps = 0;
        this.metric.reset(n);
        this.restartBundle();
      } else {
        result.ending = ray.descent <= settings.tolerance ? 'converged' : 'stalled';
        break;
      }
    }
    result.value = ray.value;
    result.evaluations = search.evaluations;
    return result;
  }

  /** d = −D·ξ̃ and w = −ξ̃ᵀd + 2β̃. */
  private aim(ray: Ray): void {
    const { size: n, direction } = this;
    const aggregate = this.bundle[AGGREGATE];
    scale(n, direction, -1, this.images[AGGREGATE]);
    addScaled(n, direction, direction, -CORRECTION, aggregate);
    ray.descent = 2 * this.locality[AGGREGATE] - dot(n, aggregate, direction);
    ray.firstStep = Math.min(1, this.settings.longestStep / Math.sqrt(dot(n, direction, direction)));
  }

  private restartBundle(): void {
    const { size: n, bundle, images } = this;
    this.metric.apply(images[BASE], bundle[BASE]);
    copy(n, bundle[AGGREGATE], bundle[BASE]);
    copy(n, images[AGGREGATE], images[BASE]);
    this.locality[AGGREGATE] = 0;
  }

  private measureStep(): void {
    scale(this.size, this.s, this.search.step, this.direction);
    addScaled(this.size, this.u, this.bundle[TRIAL], -1, this.bundle[BASE]);
  }

  private takeSeriousStep(ray: Ray): void {
    this.measureStep();
    this.metric.updateBfgs(this.s, this.u, this.settings.rescale);
    copy(this.size, ray.x, this.search.point);
    ray.value = this.search.value;
    copy(this.size, this.bundle[BASE], this.bundle[TRIAL]);
    this.restartBundle();
  }

  private takeNullStep(): void {
    const { size: n, bundle, images, metric } = this;
    this.measureStep();
    metric.apply(images[TRIAL], bundle[TRIAL]);
    addScaled(n, this.du, images[TRIAL], -1, images[BASE]);
    const v = metric.updateSr1(this.s, this.u, this.du, bundle[AGGREGATE]);
    // The images still belong to the metric that chose the direction, as aggregation requires.
    this.aggregate();
    if (!v) return;
    addScaled(n, images[BASE], images[BASE], -dot(n, v, bundle[BASE]), v);
    addScaled(n, images[AGGREGATE], images[AGGREGATE], -dot(n, v, bundle[AGGREGATE]), v);
  }

  private aggregate(): void {
    const { size: n, bundle, images, gram, locality, weights } = this;
    locality[TRIAL] = this.search.locality;
    for (let i = 0; i < 3; i++) {
      for (let j = 0; j <= i; j++) gram[3 * i + j] = gram[3 * j + i] = dot(n, bundle[i], images[j]);
    }
    aggregationWeights(gram, locality, weights);
    this.combine(bundle);
    this.combine(images);
    locality[AGGREGATE] = dot(3, weights, locality);
  }

  private combine(vectors: Float64Array[]): void {
    const { size: n, weights } = this;
    const sum = vectors[AGGREGATE];
    scale(n, sum, weights[AGGREGATE], sum);
    addScaled(n, sum, sum, weights[BASE], vectors[BASE]);
    addScaled(n, sum, sum, weights[TRIAL], vectors[TRIAL]);
  }
}
