/** A locally Lipschitz function to minimise. Arrays may be longer than `size`; the rest is ignored. */
export interface Minimand {
  readonly size: number;
  /** Returns the value at x, and writes any one subgradient there. */
  evaluate(x: Float64Array, subgradient: Float64Array): number;
}
