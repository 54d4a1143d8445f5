import { beforeAll, describe, expect, test } from 'vitest';
import { nodeHavok } from '../../src/cli/node-havok.js';
import { flyableLimits, resolveAirframe } from '../../src/vehicle/airframe.js';
import { Quadrotor } from '../../src/vehicle/quadrotor.js';
import { toWorld } from '../../src/vehicle/quaternion.js';
import { fly, gap, hall, hovering, restToRest, scripted, size } from '../sim/support.js';

const G = 9.81;
const DT = 0.002;
const NO_DRAG = { frameDrag: [0, 0, 0], rotorDrag: [0, 0] };
const OFF = [0, 0, 0, 0];
let havok;
beforeAll(async () => (havok = await nodeHavok()));

const airframeOf = (preset, airframe = {}) => resolveAirframe({ model: 'quadrotor', preset, airframe });
const hoverSpeed = ({ mass, thrustCoefficient }) => Math.sqrt((mass * G) / 4 / thrustCoefficient);

function after(airframe, start, command, seconds, wind = [0, 0, 0]) {
  const zero = [0, 0, 0];
  const rest = { position: zero, velocity: zero, acceleration: zero, angularVelocity: zero, attitude: [0, 0, 0, 1] };
  const quadrotor = new Quadrotor(havok, airframe, { ...rest, rotorSpeeds: command, ...start });
  for (let step = 0; step < Math.round(seconds / DT); step++) quadrotor.step(command, wind, 0, DT);
  return quadrotor.state;
}

describe.each(['hummingbird', 'crazyflie'])('the %s', (preset) => {
  const airframe = airframeOf(preset);
  const hover = Array(4).fill(hoverSpeed(airframe));

  test('hovers at √(mg/4k), and drifts on at 5 cm/s without drag', () => {
    expect(size(after(airframe, {}, hover, 2).position)).toBeLessThan(1e-6);
    const { position } = after(airframeOf(preset, NO_DRAG), { velocity: [0.05, 0, 0] }, hover, 2);
    expect(gap(position, [0.1, 0, 0])).toBeLessThan(1e-5);
  });

  test('falls by gt²/2', () => {
    const { position, velocity } = after(airframeOf(preset, NO_DRAG), {}, OFF, 2);
    expect(gap(position, [0, 0, -2 * G])).toBeLessThan(1e-3);
    expect(gap(velocity, [0, 0, -2 * G])).toBeLessThan(1e-3);
  });

  test('climbs after a motor step as the integral of (1 − e^(−t/τ))² says, and saturates', () => {
    const { motorTimeConstant: tau, maxRotorSpeed: top, thrustCoefficient, mass } = airframe;
    const t = 0.1;
    const state = after(airframeOf(preset, NO_DRAG), { rotorSpeeds: OFF }, Array(4).fill(2 * top), t);
    expect(state.rotorSpeeds[0]).toBeCloseTo(top * (1 - Math.exp(-t / tau)), 6);
    const integral = t - 2 * tau * (1 - Math.exp(-t / tau)) + (tau / 2) * (1 - Math.exp((-2 * t) / tau));
    expect(state.velocity[2]).toBeCloseTo(((4 * thrustCoefficient * top * top) / mass) * integral - G * t, 2);
  });

  test('rolls, pitches and yaws by moment over inertia', () => {
    const { thrustCoefficient, momentCoefficient, arm, inertia } = airframe;
    const [low, high] = [hover[0], 1.05 * hover[0]];
    const lever = (thrustCoefficient * arm) / Math.SQRT2;
    const commands = [
      [high, high, low, low],
      [low, high, high, low],
      [high, low, high, low],
    ];
    commands.forEach((command, axis) => {
      const wanted = (2 * (axis === 2 ? momentCoefficient : lever) * (high ** 2 - low ** 2) * 0.1) / inertia[axis];
      const { angularVelocity } = after(airframe, {}, command, 0.1);
      expect(angularVelocity[axis] / wanted).toBeCloseTo(1, 2);
      expect(size(angularVelocity) / wanted).toBeCloseTo(1, 2);
    });
  });

  test('precesses as a free symmetric top, keeping its angular momentum', () => {
    const [across, , along] = airframe.inertia;
    const top = airframeOf(preset, { ...NO_DRAG, inertia: [across, across, along] });
    const { angularVelocity: spin, attitude } = after(top, { angularVelocity: [1, 0, 5] }, OFF, 1);
    const angle = ((along - across) / across) * 5;
    expect(gap(spin, [Math.cos(angle), Math.sin(angle), 5])).toBeLessThan(0.02);
    const momentum = toWorld(attitude, [across * spin[0], across * spin[1], along * spin[2]]);
    expect(gap(momentum, [across, 0, 5 * along]) / size(momentum)).toBeLessThan(0.002);
  });

  test('is carried by the wind at the rate of its rotor drag', () => {
    const rate = (4 * hover[0] * airframe.rotorDrag[0]) / airframe.mass;
    const { velocity } = after(airframeOf(preset, { frameDrag: [0, 0, 0] }), {}, hover, 1, [3, 0, 0]);
    expect(velocity[0]).toBeCloseTo(3 * (1 - Math.exp(-rate)), 3);
  });

  const vehicle = { model: 'quadrotor', preset };

  test('tracks a brisk zigzag within 2 cm RMS', async () => {
    const points = [
      [0, 0, 1.5],
      [4, 2, 2.5],
      [8, -2, 0.5],
      [12, 0, 1.5],
    ];
    const planner = scripted(points.slice(1).map((to, i) => restToRest(points[i], to, 2.8)));
    const { result } = await fly(hall({ vehicle }), { planner });
    expect(result.outcome).toBe('reached');
    expect(result.trackingError.rms).toBeLessThan(0.02);
  });

  test('comes back after a push, and leans into a wind that it was not told of', async () => {
    const events = [{ when: { time: 0.2 }, type: 'push', velocity: [0, 3, 1] }];
    const level = hall({ vehicle, events, wind: { mean: [6, 0, 0] }, timeout: 4 });
    const { trace, result } = await fly(level, { planner: hovering([0, 0, 1.5]) });
    expect(result.trackingError.max).toBeGreaterThan(0.2);
    expect(gap(trace.at(-1).position, [0, 0, 1.5])).toBeLessThan(0.002);
    expect(toWorld(trace.at(-1).attitude, [0, 0, 1])[0]).toBeLessThan(-0.1);
  });
});

test('the Hummingbird falls no faster than √(mg/c)', () => {
  const airframe = airframeOf('hummingbird');
  const terminal = Math.sqrt((airframe.mass * G) / airframe.frameDrag[2]);
  expect(after(airframe, {}, OFF, 3).velocity[2]).toBeCloseTo(-terminal * Math.tanh((3 * G) / terminal), 2);
});

test('limits are lowered to what the thrust allows, and an airframe that cannot hover is refused', () => {
  const limits = { velocity: 5, acceleration: 7, jerk: 15 };
  expect(flyableLimits(airframeOf('hummingbird'), limits)).toMatchObject(limits);
  const laden = airframeOf('crazyflie', { mass: 0.042 });
  const fullThrust = (4 * laden.thrustCoefficient * laden.maxRotorSpeed ** 2) / laden.mass;
  expect(flyableLimits(laden, limits).acceleration).toBeLessThan(fullThrust - G);
  expect(() => airframeOf('crazyflie', { mass: 0.1 })).toThrow(
    /vehicle\.airframe: full thrust is 0\.59 times its weight/,
  );
});
