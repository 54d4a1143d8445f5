import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { setpointAt } from '../../src/math/trajectory.js';
import { plan } from '../../src/planner/plan.js';
import { DEFORMATIONS, PRESETS, VARIANTS } from '../../src/world/level.js';
import { expectSound, setUp } from './support.js';

const levelsIn = (folder) => readdirSync(`levels/${folder}`).map((file) => `${folder}/${file.replace('.json', '')}`);
const planOn = ({ level, context }, budget) => plan(context, level.start, level.goals, budget);
const reference = JSON.parse(readFileSync('levels/reference.json', 'utf8'));
const gcopter = JSON.parse(readFileSync('levels/gcopter.json', 'utf8'));

describe('a plan', () => {
  it.each(levelsIn('benchmark'))(
    "on %s is sound and cheaper than the authors' after 3 s, and within 0.5% of GCOPTER's after 1 s",
    (name) => {
      const given = setUp(name);
      const result = planOn(given, { work: 50_000 });
      expectSound(given, result);
      expect(result.cost).toBeLessThan(0.98 * reference[given.level.name].costAt3s);
      expect(result.cost).toBeLessThan(1.005 * gcopter[given.level.name].costAt1s);
      const costs = result.convergence.map(([, cost]) => cost);
      expect(costs).toEqual(costs.toSorted((a, b) => b - a));
      expect(costs.at(-1)).toBe(result.cost);
    },
  );

  it.each(levelsIn('edge'))('on %s is sound, or shown not to exist', (name) => {
    const given = setUp(name);
    const result = planOn(given, { iterations: 20 });
    expect(result.status).toBe(given.level.expect.outcome === 'reached' ? 'solved' : 'no-path');
    if (result.status === 'solved') expectSound(given, result);
  });

  const choices = PRESETS.flatMap((preset) => [
    ...['krrt', 'krrt-star', 'krrt-sharp'].flatMap((search) =>
      DEFORMATIONS.map((deform) => ({ preset, search, deform })),
    ),
    ...VARIANTS.map((variant) => ({ preset, variant })),
  ]);
  it.each(choices)('with %o is sound', (choice) => {
    const given = setUp('edge/start-flying-away', choice);
    const result = planOn(given, { work: 40_000 });
    expect(result.status).toBe('solved');
    expectSound(given, result);
  });

  it('is the same for the same seed and work', () => {
    const pieces = (seed) => planOn(setUp('benchmark/forest-dense-2', {}, seed), { work: 20_000 }).pieces;
    expect(pieces(3)).toEqual(pieces(3));
    expect(pieces(3)).not.toEqual(pieces(4));
  });

  it('takes another way round than its first as work allows', () => {
    const sides = (budget) => {
      const { pieces, duration } = planOn(setUp('benchmark/forest-dense-1'), budget);
      return Array.from({ length: 20 }, (_, i) => setpointAt(pieces, (duration * i) / 20).position[0]);
    };
    const [first, later] = [sides({ iterations: 1 }), sides({ work: 50_000 })];
    expect(Math.max(...first.map((x, i) => Math.abs(x - later[i])))).toBeGreaterThan(1);
  });

  it('passes its goals in order, without stopping at those that allow it', () => {
    const given = setUp('edge/u-trap');
    const goals = [
      { position: [-3, 0, 2], passRadius: 0.5 },
      { position: [-1, 3, 2], velocity: [0, 1, 0] },
      { position: [10, 0, 1.5] },
    ];
    const result = plan(given.context, given.level.start, goals, { work: 60_000 });
    expectSound(given, result);
    const moments = Array.from({ length: 4001 }, (_, i) => setpointAt(result.pieces, (result.duration * i) / 4000));
    const gapTo = (goal, { position }) => Math.hypot(...goal.position.map((x, i) => x - position[i]));
    const first = moments.findIndex((moment) => gapTo(goals[0], moment) <= 0.5);
    expect(first).toBeGreaterThan(0);
    expect(moments.findIndex((moment) => gapTo(goals[1], moment) < 0.01)).toBeGreaterThan(first);
    expect(Math.hypot(...moments[first].velocity)).toBeGreaterThan(0.5);
    const knots = result.pieces.map((piece) => setpointAt([piece], 0));
    expect(knots.find((knot) => gapTo(goals[1], knot) === 0).velocity).toEqual([0, 1, 0]);
  });
});
