// The paper's objective for a deformation unit, Σ d_i·(J_s + J_f), in variables that suit an optimiser.
import { exp } from '../../math/portable.js';
import { BEGINNING, EdgeModel, TIME, type EdgeSetting } from '../objective/edge-model.js';
import type { Problem } from '../objective/problem.js';
import { MIN_DURATION, type NodeState } from '../trajectory/edge.js';
import type { Patch } from '../trajectory/patch.js';
import type { Minimand } from './bundle/minimand.js';
import { settingsOf } from './edge-settings.js';
import { UNIT_PENALTY } from './tuning.js';

/**
 * The variables are nine for each free state, then the logarithm of each duration. All are measured from the patch as
 * it was given, and scaled so that J_s curves about equally in each. The weights are scaled to sum to one.
 */
export class UnitObjective implements Minimand {
  size = 0;
  private patch: Patch = { states: [], free: [], links: [] };
  private readonly model: EdgeModel;
  private settings: EdgeSetting[] = [];
  /** For each state: where its variables begin (−1 if it is fixed), where it was, and its scaling. */
  private readonly offsets: number[] = [];
  private readonly origins: NodeState[] = [];
  private readonly scalings: Float64Array[] = [];
  private readonly edges: { duration: number; weight: number; scale: number }[] = [];

  constructor(
    private readonly problem: Problem,
    private readonly isTemporal: boolean,
  ) {
    this.model = new EdgeModel(problem, 1);
    this.model.setPenalties(UNIT_PENALTY);
  }

  load(patch: Patch): void {
    this.patch = patch;
    const { states, free, links } = patch;
    this.settings = settingsOf(patch, this.problem.forecast, UNIT_PENALTY.sampleSpacing);
    const total = links.reduce((sum, link) => sum + link.weight, 0);
    links.forEach((link, i) => {
      const edge = (this.edges[i] ??= { duration: 0, weight: 0, scale: 0 });
      edge.duration = link.duration;
      edge.weight = link.weight / total;
      const curvature =
        this.problem.rho * link.duration + durationStiffness(states[link.from], states[link.to], link.duration);
      edge.scale = 1 / Math.sqrt(edge.weight * curvature + 1e-9);
    });
    this.size = 0;
    states.forEach((state, i) => {
      this.offsets[i] = free[i] ? this.size : -1;
      (this.origins[i] ??= new Float64Array(9)).set(state);
      this.scalings[i] ??= new Float64Array(6);
      if (!free[i]) return;
      this.size += 9;
      this.scaleState(i);
    });
    if (this.isTemporal) this.size += links.length;
  }

  /** Sets the patch's states and durations to those that the variables stand for. */
  write(x: Float64Array): void {
    const { states, links } = this.patch;
    for (let i = 0; i < states.length; i++) {
      const at = this.offsets[i];
      if (at < 0) continue;
      const state = states[i];
      const origin = this.origins[i];
      const s = this.scalings[i];
      for (let p = 0, v = 3, a = 6; p < 3; p++, v++, a++) {
        state[p] = origin[p] + s[0] * x[at + p] + s[1] * x[at + v] + s[2] * x[at + a];
        state[v] = origin[v] + s[3] * x[at + v] + s[4] * x[at + a];
        state[a] = origin[a] + s[5] * x[at + a];
      }
    }
    if (!this.isTemporal) return;
    for (let i = 0, at = this.size - links.length; i < links.length; i++, at++) {
      const { duration, scale } = this.edges[i];
      links[i].duration = Math.max(MIN_DURATION, duration * exp(scale * x[at]));
    }
  }

  evaluate(x: Float64Array, gradient: Float64Array): number {
    const { states, links } = this.patch;
    this.write(x);
    for (let i = 0; i < this.size; i++) gradient[i] = 0;
    let value = 0;
    for (let i = 0; i < links.length; i++) {
      const { from, to, duration } = links[i];
      const { weight, scale } = this.edges[i];
      const begins = (this.patch.begins ?? 0) + (i > 0 ? links[0].duration : 0);
      value += weight * this.model.evaluate(states[from], states[to], duration, begins, this.settings[i], true);
      this.addStateGradient(gradient, from, 0, weight);
      this.addStateGradient(gradient, to, 9, weight);
      if (!this.isTemporal) continue;
      const [first, { gradient: g }] = [this.size - links.length, this.model];
      if (duration > MIN_DURATION) gradient[first + i] += weight * g[TIME] * scale;
      if (i > 0) gradient[first] += weight * g[BEGINNING] * links[0].duration * this.edges[0].scale;
    }
    return value;
  }

  private addStateGradient(gradient: Float64Array, state: number, end: number, weight: number): void {
    const at = this.offsets[state];
    if (at < 0) return;
    const s = this.scalings[state];
    const g = this.model.gradient;
    for (let p = 0, v = 3, a = 6; p < 3; p++, v++, a++) {
      gradient[at + p] += weight * s[0] * g[end + p];
      gradient[at + v] += weight * (s[1] * g[end + p] + s[3] * g[end + v]);
      gradient[at + a] += weight * (s[2] * g[end + p] + s[4] * g[end + v] + s[5] * g[end + a]);
    }
  }

  /** L⁻ᵀ, upper triangle by rows, where L·Lᵀ is the state's block of Σ d_i·M(T_i) for one axis. */
  private scaleState(state: number): void {
    let [pp, pv, pa, vv, va, aa] = [1e-9, 0, 0, 1e-9, 0, 1e-9];
    this.patch.links.forEach(({ from, to, duration }, i) => {
      if (from !== state && to !== state) return;
      const r = 1 / duration;
      const w = this.edges[i].weight * r;
      const sign = from === state ? 1 : -1;
      aa += 9 * w;
      va += sign * 36 * w * r;
      vv += 192 * w * r * r;
      pa += 60 * w * r * r;
      pv += sign * 360 * w * r * r * r;
      pp += 720 * w * r * r * r * r;
    });
    const l00 = Math.sqrt(pp);
    const l10 = pv / l00;
    const l20 = pa / l00;
    const l11 = Math.sqrt(vv - l10 * l10);
    const l21 = (va - l20 * l10) / l11;
    const l22 = Math.sqrt(aa - l20 * l20 - l21 * l21);
    const s = this.scalings[state];
    s[0] = 1 / l00;
    s[3] = 1 / l11;
    s[5] = 1 / l22;
    s[1] = -l10 * s[0] * s[3];
    s[4] = -l21 * s[3] * s[5];
    s[2] = -(l20 * s[5] + l10 * s[4]) * s[0];
  }
}

/** About ∂²J_s/∂(log T)²: a longer duration acts like moving the end back by the mean velocity times the change. */
function durationStiffness(from: NodeState, to: NodeState, duration: number): number {
  let squaredGap = 0;
  for (let axis = 0; axis < 3; axis++) squaredGap += (to[axis] - from[axis]) * (to[axis] - from[axis]);
  return (720 * squaredGap) / (duration * duration * duration * duration * duration);
}
