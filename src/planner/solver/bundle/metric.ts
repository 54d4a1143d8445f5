import { addScaled, copy, dot, scale } from './vectors.js';

/** A step s and the change u of the subgradient over it. */
interface Pair {
  s: Float64Array;
  u: Float64Array;
  inverseCurvature: number;
  /** Scratch for the two-loop recursion. */
  alpha: number;
}

/**
 * D, the approximate inverse Hessian, never formed: the limited-memory BFGS matrix of the last serious step, less one
 * SR1 term for each null step since. So D stays positive definite, and only shrinks during a run of null steps.
 */
export class LimitedMemoryMetric {
  private size = 0;
  /** ϑ: BFGS starts from ϑ·I. */
  private scaling = 1;
  /** Oldest first. The first `active` make the BFGS matrix; those up to `stored` join at the next serious step. */
  private readonly pairs: Pair[];
  private active = 0;
  private stored = 0;
  /** Each SR1 term is −v·vᵀ. */
  private readonly terms: Float64Array[];
  private termCount = 0;

  constructor(
    capacity: number,
    private readonly memory: number,
  ) {
    const vector = (): Float64Array => new Float64Array(capacity);
    this.pairs = Array.from({ length: 2 * memory + 1 }, () => ({
      s: vector(),
      u: vector(),
      inverseCurvature: 0,
      alpha: 0,
    }));
    this.terms = Array.from({ length: memory }, vector);
  }

  /** D = I */
  reset(size: number): void {
    this.size = size;
    this.scaling = 1;
    this.active = this.stored = this.termCount = 0;
  }

  /** out = D·vector, in two different arrays. */
  apply(out: Float64Array, vector: Float64Array): void {
    const { size: n, pairs, terms } = this;
    copy(n, out, vector);
    for (let i = this.active - 1; i >= 0; i--) {
      const pair = pairs[i];
      pair.alpha = pair.inverseCurvature * dot(n, pair.s, out);
      addScaled(n, out, out, -pair.alpha, pair.u);
    }
    scale(n, out, this.scaling, out);
    for (let i = 0; i < this.active; i++) {
      const { s, u, inverseCurvature, alpha } = pairs[i];
      addScaled(n, out, out, alpha - inverseCurvature * dot(n, u, out), s);
    }
    for (let i = 0; i < this.termCount; i++) addScaled(n, out, out, -dot(n, terms[i], vector), terms[i]);
  }

  /** After a serious step. With `rescale`, ϑ becomes uᵀs / uᵀu. */
  updateBfgs(s: Float64Array, u: Float64Array, rescale: boolean): void {
    if (this.store(s, u) && rescale) this.scaling = dot(this.size, u, s) / dot(this.size, u, u);
    for (; this.stored > this.memory; this.stored--) this.pairs.push(this.pairs.shift() as Pair);
    this.active = this.stored;
    this.termCount = 0;
  }

  /**
   * After a null step s along −D·aggregate, given D·u. Returns the v by which D became D − v·vᵀ, or nothing if the
   * memory is full or D would not stay positive definite.
   */
  updateSr1(s: Float64Array, u: Float64Array, du: Float64Array, aggregate: Float64Array): Float64Array | undefined {
    if (this.termCount === this.memory) return undefined;
    const n = this.size;
    const v = this.terms[this.termCount];
    addScaled(n, v, du, -1, s);
    const curvature = dot(n, u, v);
    if (!(dot(n, aggregate, v) < 0 && curvature > 0)) return undefined;
    scale(n, v, 1 / Math.sqrt(curvature), v);
    this.termCount++;
    this.store(s, u);
    return v;
  }

  private store(s: Float64Array, u: Float64Array): boolean {
    const n = this.size;
    const curvature = dot(n, u, s);
    if (!(curvature > 1e-8 * Math.sqrt(dot(n, u, u) * dot(n, s, s)))) return false;
    const pair = this.pairs[this.stored++];
    copy(n, pair.s, s);
    copy(n, pair.u, u);
    pair.inverseCurvature = 1 / curvature;
    return true;
  }
}
