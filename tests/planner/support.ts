import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { KnownMap } from '../../src/field/known-map.js';
import { pieceAt } from '../../src/math/trajectory.js';
import { ObstacleIndex } from '../../src/world/obstacle-index.js';
import { readLevel } from '../../src/world/input/read-level.js';

const loaded = new Map();

/** A shipped level and a planner's context on its known map. */
export function setUp(name, choice = {}, seed = 1) {
  if (!loaded.has(name)) {
    const level = readLevel(readFileSync(new URL(`../../levels/${name}.json`, import.meta.url)), name);
    const obstacles = new ObstacleIndex(level.obstacles);
    const map = new KnownMap({ obstacles, bounds: level.bounds, radius: level.vehicle.radius });
    map.build();
    loaded.set(name, { level, obstacles, map });
  }
  const { level, obstacles, map } = loaded.get(name);
  const { bounds, limits } = level;
  const exactDistance = (point) => obstacles.distance(point);
  return { level, context: { map, bounds, limits, radius: 0.2, margin: 0.003, exactDistance, choice, seed } };
}

export const randomState = (random, [p, v, a] = [4, 3, 3]) =>
  Float64Array.from([p, p, p, v, v, v, a, a, a], (size) => random.between(-size, size));

/** The peaks of speed, acceleration and jerk, the cost by the midpoint rule, and the points passed. */
export function measure(pieces, step = 0.004) {
  const peaks = [0, 0, 0];
  const points = [];
  let cost = 0;
  for (const piece of pieces) {
    const count = Math.max(50, Math.ceil(piece.duration / step));
    for (let k = 0; k <= count; k++) {
      const t = (piece.duration * k) / count;
      points.push(pieceAt(piece, 0, t));
      for (const i of [0, 1, 2]) peaks[i] = Math.max(peaks[i], Math.hypot(...pieceAt(piece, i + 1, t)));
      const jerk = Math.hypot(...pieceAt(piece, 3, t + piece.duration / count / 2));
      if (k < count) cost += ((100 + (jerk * jerk) / 2) * piece.duration) / count;
    }
  }
  return { peaks, cost, points };
}

export function expectJoined(pieces, start, end) {
  let state = [start.position, start.velocity, start.acceleration].flat();
  const stateAt = (piece, t) => [0, 1, 2].flatMap((order) => pieceAt(piece, order, t));
  const gap = (other) => Math.max(...other.map((x, i) => Math.abs(x - state[i])));
  for (const piece of pieces) {
    expect(gap(stateAt(piece, 0))).toBeLessThan(1e-5);
    state = stateAt(piece, piece.duration);
  }
  expect(gap([...(end.position ?? state.slice(0, 3)), ...(end.velocity ?? [0, 0, 0]), 0, 0, 0])).toBeLessThan(1e-5);
}

/** Checks a solution by dense sampling against the true shapes. */
export function expectSound({ level, context }, { pieces, cost }) {
  const { peaks, points, cost: measured } = measure(pieces);
  const { velocity, acceleration, jerk } = level.limits;
  expectJoined(pieces, level.start, level.goals.at(-1));
  [Math.max(velocity, Math.hypot(...level.start.velocity)), acceleration, jerk].forEach((limit, i) =>
    expect(peaks[i]).toBeLessThanOrEqual(limit * 1.00001),
  );
  expect(points.reduce((least, p) => Math.min(least, context.exactDistance(p)), Infinity)).toBeGreaterThanOrEqual(0.2);
  const { min, max } = level.bounds;
  expect(points.every((p) => p.every((x, i) => x >= min[i] - 1e-6 && x <= max[i] + 1e-6))).toBe(true);
  expect(Math.abs(measured - cost)).toBeLessThanOrEqual(1e-3 * cost);
}
