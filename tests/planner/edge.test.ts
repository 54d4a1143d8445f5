import { describe, expect, it } from 'vitest';
import { Random } from '../../src/math/random.js';
import {
  chooseEndAcceleration,
  createEdge,
  edgeCost,
  solveEdge,
  stateAt,
  toPiece,
  TransitionCost,
  trimEdge,
} from '../../src/planner/trajectory/edge.js';
import { withinBox, withinLimits } from '../../src/planner/trajectory/bezier-bounds.js';
import { createProblem } from '../../src/planner/objective/problem.js';
import { measure, randomState, setUp } from './support.js';

function* randomEdges(count) {
  const random = new Random(count);
  for (let i = 0; i < count; i++) {
    const [from, to, duration] = [randomState(random), randomState(random), random.between(0.5, 4)];
    yield { from, to, duration, edge: solveEdge(createEdge(), from, to, duration) };
  }
}
const expectClose = (a, b) => a.forEach((x, i) => expect(x).toBeCloseTo(b[i], 8));

describe('an edge', () => {
  it('joins its two states, also once trimmed', () => {
    for (const { from, to, duration, edge } of randomEdges(50)) {
      expectClose(stateAt(edge, 0), from);
      const middle = stateAt(edge, 0.3);
      trimEdge(edge, 0.3);
      expectClose(stateAt(edge, 0), middle);
      expectClose(stateAt(edge, duration - 0.3), to);
    }
  });

  it('costs what quadrature gives, from coefficients and from boundary states', () => {
    for (const { from, to, duration, edge } of randomEdges(40)) {
      const { cost } = measure([toPiece(edge)], 0.0005);
      expect(edgeCost(edge, 100) / cost).toBeCloseTo(1, 4);
      expect(new TransitionCost(100).between(from, to).at(duration) / cost).toBeCloseTo(1, 4);
    }
  });

  it.each([false, true])('has no cheaper duration than the optimal one (free acceleration: %s)', (free) => {
    for (const { from, to } of randomEdges(200)) {
      const transition = new TransitionCost(100).between(from, to, free);
      let least = Infinity;
      for (let t = 0.05; t < 15; t += 0.005) least = Math.min(least, transition.at(t));
      expect(transition.at(transition.optimalDuration())).toBeLessThanOrEqual(least + 1e-9);
    }
  });

  it('has no cheaper end acceleration than the chosen one', () => {
    for (const { from, to, duration } of randomEdges(30)) {
      chooseEndAcceleration(from, to, duration);
      const costTo = (state) => edgeCost(solveEdge(createEdge(), from, state, duration), 100);
      expect(new TransitionCost(100).between(from, to, true).at(duration) / costTo(to)).toBeCloseTo(1, 9);
      for (const axis of [6, 7, 8]) {
        for (const change of [-0.01, 0.01])
          expect(costTo(to.with(axis, to[axis] + change))).toBeGreaterThan(costTo(to));
      }
    }
  });
});

describe('the checks of an edge', () => {
  it('tell limits and bounds apart to a tenth of a per cent', () => {
    for (const { from, edge } of randomEdges(100)) {
      const { peaks, points } = measure([toPiece(edge)], 0.001);
      const roomy = { velocity: 1.001 * peaks[0], acceleration: 1.001 * peaks[1], jerk: 1.001 * peaks[2] };
      expect(withinLimits(edge, roomy)).toBe(true);
      const atStart = [Math.hypot(...from.slice(3, 6)), Math.hypot(...from.slice(6)), 0];
      Object.keys(roomy).forEach((name, i) => {
        if (atStart[i] < 0.999 * peaks[i])
          expect(withinLimits(edge, { ...roomy, [name]: 0.999 * peaks[i] })).toBe(false);
      });
      const box = (slack) => ({
        min: [0, 1, 2].map((i) => Math.min(...points.map((p) => p[i])) - 0.004),
        max: [0, 1, 2].map((i) => Math.max(...points.map((p) => p[i])) + slack),
      });
      expect([withinBox(edge, box(0.004)), withinBox(edge, box(-0.001))]).toEqual([true, false]);
    }
  });

  it('never pass an edge that comes near a wire, and always one that keeps well away', () => {
    const { context } = setUp('edge/thin-wires');
    const { space } = createProblem(context, 100);
    const random = new Random(9);
    const verdicts = { true: 0, false: 0 };
    for (let i = 0; i < 400; i++) {
      const [from, to] = [randomState(random, [1.2, 2, 1]), randomState(random, [1.2, 2, 1])];
      from[2] += 2;
      to[2] += 2;
      const edge = solveEdge(createEdge(), from, to, 0.6);
      const clearance = Math.min(...measure([toPiece(edge)], 0.002).points.map(context.exactDistance));
      const isFree = space.isEdgeFree(edge);
      verdicts[isFree]++;
      if (isFree) expect(clearance).toBeGreaterThan(0.2);
      else expect(clearance).toBeLessThan(0.42);
    }
    expect(Math.min(verdicts.true, verdicts.false)).toBeGreaterThan(50);
  });
});
