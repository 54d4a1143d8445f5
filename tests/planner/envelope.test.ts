import { expect, it } from 'vitest';
import { Random } from '../../src/math/random.js';
import { setpointAt, totalDuration } from '../../src/math/trajectory.js';
import { brake } from '../../src/planner/commit/brake.js';
import { withinLimits } from '../../src/planner/trajectory/bezier-bounds.js';
import { createEdge, solveEdge, toEdge, toPiece } from '../../src/planner/trajectory/edge.js';
import { fly, hall, size } from '../sim/support.js';

const G = 9.81;
const ENVELOPE = { acceleration: 11, gravity: G, thrust: 19, fall: 6, lean: 1, diveDrag: 0.5 };
const LIMITS = { velocity: 50, acceleration: 6, jerk: 1000, envelope: ENVELOPE };

const thrustOf = ([x, y, z]) => Math.hypot(x, y, z + G);
const tiltOf = ([x, y, z]) => Math.atan2(Math.hypot(x, y), z + G);
const statesOf = (pieces) =>
  Array.from({ length: 301 }, (_, i) => setpointAt(pieces, (totalDuration(pieces) * i) / 300.001));

/** By how much a state passes the envelope, from the definitions. */
const excessOf = ({ velocity, acceleration: a }) =>
  Math.max(size(a) - 11, thrustOf(a) - 19, 10 * (tiltOf(a) - Math.PI / 4), -a[2] - 6, -a[2] - 0.5 * velocity[2] - 6);

it('allows more jerk at more thrust, as far as the body rate gives it', () => {
  const limits = { ...LIMITS, jerk: 20, envelope: { ...ENVELOPE, jerk: 35 } };
  const bend = (lift, jerk) => {
    const coeffs = [
      [0, 0, 0, jerk / 6, 0, 0],
      [0, 0, 0, 0, 0, 0],
      [0, 0, lift / 2, 0, 0, 0],
    ];
    return withinLimits(toEdge({ duration: 0.02, coeffs }), limits);
  };
  // The thrust turns at the jerk over its size, and the motors cap the jerk.
  for (const [lift, most] of [
    [0, 20],
    [G / 2, 30],
    [0.9 * G, 35],
  ])
    expect([bend(lift, most - 0.2), bend(lift, most + 0.2)]).toEqual([true, false]);
});

it("judges an edge against a quadrotor's envelope as sampling does", () => {
  const random = new Random(1);
  const state = () => Float64Array.from({ length: 9 }, (_, i) => random.between(-1, 1) * (i < 3 ? 1.5 : 3));
  const verdicts = Array.from({ length: 300 }, () => {
    const edge = solveEdge(createEdge(), state(), state(), random.between(1, 2.5));
    const excess = Math.max(...statesOf([toPiece(edge)]).map(excessOf));
    if (Math.abs(excess) > 0.01) expect(withinLimits(edge, LIMITS)).toBe(excess < 0);
    return excess < 0;
  });
  expect(new Set(verdicts).size).toBe(2);
});

it('stops within the envelope, and sooner than in every direction alike', () => {
  const random = new Random(2);
  const limits = { ...LIMITS, jerk: 40 };
  for (let trial = 0; trial < 40; trial++) {
    const velocity = [random.between(8, 15), random.between(-5, 5), random.between(-5, 3)];
    const from = { position: [0, 0, 0], velocity, acceleration: [random.between(-4, 4), 2, random.between(-2, 4)] };
    const stop = brake(from, limits, { swerve: [0, random.between(-4, 4), 0] });
    const states = statesOf(stop);
    expect(Math.max(...states.map(excessOf))).toBeLessThan(1e-6);
    expect(Math.max(...states.map(({ jerk }) => size(jerk)))).toBeLessThan(40);
    expect(size(setpointAt(stop, Infinity).velocity)).toBeLessThan(1e-6);
    expect(totalDuration(stop)).toBeLessThan(totalDuration(brake(from, { ...limits, envelope: undefined })));
  }
});

const DASH = { bounds: { min: [-2, -3, 0], max: [42, 3, 3] }, goals: [{ position: [40, 0, 1.5] }] };
const AGILE = { velocity: 15, acceleration: 25, jerk: 100 };

it.each([
  // A level acceleration of 0.75 g takes 0.64 rad and 12.3 m/s².
  [{}, [0.75, 1.03], [13.5, 30]],
  [{ tilt: 0.4 }, [0.3, 0.42], [G, 15]],
  [{ thrust: 1.2 }, [0.4, 0.9], [1.1 * G, 1.22 * G]],
])('a quadrotor leans and pushes as far as %j lets it', async (limits, tilts, thrusts) => {
  const { trace, result } = await fly(
    hall({ ...DASH, vehicle: { model: 'quadrotor' }, limits: { ...AGILE, ...limits } }),
  );
  expect(result.outcome).toBe('reached');
  for (const [of, [least, most]] of [
    [tiltOf, tilts],
    [thrustOf, thrusts],
  ]) {
    const peak = Math.max(...trace.map(({ acceleration }) => of(acceleration)));
    expect(peak).toBeGreaterThan(least);
    expect(peak).toBeLessThan(most);
  }
});

it('keeps its rotors turning in a long dive', async () => {
  const bounds = { min: [-2, -2, 0], max: [2, 2, 40] };
  const course = { bounds, start: { position: [0, 0, 39] }, goals: [{ position: [1, 0, 2] }] };
  const { snapshots, result } = await fly(hall({ ...course, vehicle: { model: 'quadrotor' }, limits: AGILE }));
  expect(result.outcome).toBe('reached');
  expect(result.trackingError.max).toBeLessThan(0.02);
  expect(Math.min(...snapshots.flatMap(({ rotorSpeeds }) => rotorSpeeds))).toBeGreaterThan(50);
});
