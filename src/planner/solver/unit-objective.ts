// The paper's objective for a deformation unit, Σ d_i·(J_s + J_f), in variables that suit an optimiser.
import { exp } from '../../math/portable.js';
import { WORK } from '../meter.js';
import { BEGINNING, EdgeModel, TIME, type EdgeSetting } from '../objective/edge-model.js';
import type { Problem } from '../objective/problem.js';
import { gapBetween, MIN_DURATION, type NodeState } from '../trajectory/edge.js';
import type { Patch } from '../trajectory/patch.js';
import { BundleMethod } from './bundle/bundle-method.js';
import type { Minimand } from './bundle/line-search.js';
import { settingsOf } from './edge-settings.js';
import { UNIT_PENALTY, UNIT_SOLVER } from './tuning.js';

/**
 * The patch is a unit: its second state is free, its first link leads there, and the others lead on. The variables are
 * that state's nine, then the logarithm of each duration. All are measured from the patch as it was given, and scaled so
 * that J_s curves about equally in each. The weights are scaled to sum to one.
 */
export class UnitObjective implements Minimand {
  size = 0;
  private patch: Patch = { states: [], free: [], links: [] };
  private readonly model: EdgeModel;
  private edges: { duration: number; weight: number; scale: number; setting: EdgeSetting }[] = [];
  /** Where the state was, and its scaling. */
  private readonly origin = new Float64Array(9);
  private readonly scaling = new Float64Array(6);

  constructor(
    private readonly problem: Problem,
    private readonly isTemporal: boolean,
  ) {
    this.model = new EdgeModel(problem, 1);
    this.model.setPenalties(UNIT_PENALTY);
  }

  load(patch: Patch): void {
    const { states, links } = (this.patch = patch);
    const settings = settingsOf(patch, this.problem.forecast, UNIT_PENALTY.sampleSpacing);
    const total = links.reduce((sum, link) => sum + link.weight, 0);
    this.edges = links.map(({ from, to, duration, weight }, i) => {
      const curvature = this.problem.rho * duration + durationStiffness(states[from], states[to], duration);
      return {
        duration,
        weight: weight / total,
        scale: 1 / Math.sqrt((weight / total) * curvature + 1e-9),
        setting: settings[i],
      };
    });
    this.origin.set(states[1]);
    this.scaleState();
    this.size = 9 + (this.isTemporal ? links.length : 0);
  }

  /** Sets the patch's state and durations to those that the variables stand for. */
  write(x: Float64Array): void {
    const { origin, scaling: s } = this;
    const { states, links } = this.patch;
    for (let p = 0, v = 3, a = 6; p < 3; p++, v++, a++) {
      states[1][p] = origin[p] + s[0] * x[p] + s[1] * x[v] + s[2] * x[a];
      states[1][v] = origin[v] + s[3] * x[v] + s[4] * x[a];
      states[1][a] = origin[a] + s[5] * x[a];
    }
    for (let i = 0; this.isTemporal && i < links.length; i++)
      links[i].duration = Math.max(MIN_DURATION, this.edges[i].duration * exp(this.edges[i].scale * x[9 + i]));
  }

  evaluate(x: Float64Array, gradient: Float64Array): number {
    const { states, links, begins = 0 } = this.patch;
    const { model, edges, scaling: s } = this;
    const g = model.gradient;
    this.write(x);
    gradient.fill(0, 0, this.size);
    let value = 0;
    for (let i = 0; i < links.length; i++) {
      const { from, to, duration } = links[i];
      const { weight, scale, setting } = edges[i];
      value +=
        weight *
        model.evaluate(states[from], states[to], duration, begins + (i > 0 ? links[0].duration : 0), setting, true);
      for (let p = 0, v = 3, a = 6, end = i === 0 ? 9 : 0; p < 3; p++, v++, a++) {
        gradient[p] += weight * s[0] * g[end + p];
        gradient[v] += weight * (s[1] * g[end + p] + s[3] * g[end + v]);
        gradient[a] += weight * (s[2] * g[end + p] + s[4] * g[end + v] + s[5] * g[end + a]);
      }
      if (this.isTemporal && duration > MIN_DURATION) gradient[9 + i] += weight * g[TIME] * scale;
      if (this.isTemporal && i > 0) gradient[9] += weight * g[BEGINNING] * links[0].duration * edges[0].scale;
    }
    return value;
  }

  /** L⁻ᵀ, upper triangle by rows, where L·Lᵀ is the state's block of Σ d_i·M(T_i) for one axis. */
  private scaleState(): void {
    let [pp, pv, pa, vv, va, aa] = [1e-9, 0, 0, 1e-9, 0, 1e-9];
    this.edges.forEach(({ duration, weight }, i) => {
      const r = 1 / duration;
      const w = weight * r;
      const sign = i === 0 ? -1 : 1;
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
    const s = this.scaling;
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
  const gap = gapBetween(from, to);
  return (720 * gap * gap) / (duration * duration * duration * duration * duration);
}

/** The paper's "Spatio-temporal Optimization": minimises a unit's objective by the limited-memory bundle method. */
export function createBundleOptimizer(problem: Problem, isTemporal: boolean): (patch: Patch) => void {
  const { meter } = problem;
  const objective = new UnitObjective(problem, isTemporal);
  const method = new BundleMethod({ ...UNIT_SOLVER, shouldStop: () => meter.isSpent() });
  let x = new Float64Array(0);
  return (patch) => {
    objective.load(patch);
    if (x.length < objective.size) x = new Float64Array(2 * objective.size);
    const { evaluations } = method.minimize(objective, x.fill(0));
    meter.add(evaluations * objective.size * WORK.bundleVariable);
    objective.write(x);
  };
}
