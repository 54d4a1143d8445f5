import { expect, it } from 'vitest';
import { scanPoints } from '../../src/field/sensing/scan-rays.js';
import { SensedMap } from '../../src/field/sensing/sensed-map.js';
import { Estimator } from '../../src/sim/onboard/estimator.js';
import { readRecord, recordSnapshots, writeRecord } from '../../src/sim/record/record.js';
import { Sensor } from '../../src/vehicle/sensor.js';
import { ObstacleIndex } from '../../src/world/obstacle-index.js';
import { fly, gap, hall, hovering, open, size, stepUntil } from './support.js';

const WALL = { type: 'box', min: [4, -9, -9], max: [5, 9, 9] };
const CAMERA = { type: 'depth', mount: 'body', resolution: 0.06, range: 6, rate: 10 };
const NOISE = { positionNoise: 0.02, velocityNoise: 0.05 };
const START = [0, 0, 1.5];
const REST = { position: [0, 0, 0], velocity: [0, 0, 0], acceleration: [0, 0, 0] };

const rms = (numbers) => Math.sqrt(numbers.reduce((sum, x) => sum + x * x, 0) / numbers.length);
const triples = (flat) => Array.from({ length: flat.length / 3 }, (_, i) => [...flat.subarray(3 * i, 3 * i + 3)]);

/** A planner that hovers, and keeps what it is asked. */
const listening = (requests) => () => {
  const planner = hovering(START)();
  return { replan: (request) => (requests.push(request), planner.replan(request)) };
};

it('tilts a body-fixed view with the airframe, on top of its pitch', () => {
  const noseDown = [0, Math.sin(0.25), 0, Math.cos(0.25)];
  const rise = (mount) =>
    new Sensor({ ...CAMERA, mount, pitch: 0.2 }, new ObstacleIndex([]), 1).scan(START, 0, 0.1, [], noseDown).forward[2];
  expect(rise('body')).toBeCloseTo(Math.sin(0.2 - 0.5), 9);
  expect(rise('gimbal')).toBeCloseTo(Math.sin(0.2 + 0.1), 9);
});

it('measures a wall 39 m off to 2 cm with a Mid-360', () => {
  const wall = new ObstacleIndex([{ ...WALL, min: [39, -9, -9], max: [40, 9, 9] }]);
  const points = triples(scanPoints(new Sensor({ type: 'livox-mid-360' }, wall, 1).scan([0, 0, 0], 0, 0)));
  const spread = Math.sqrt(points.reduce((sum, [x]) => sum + (x - 39) ** 2, 0) / points.length);
  expect(points.length).toBeGreaterThan(100);
  expect(Math.abs(spread - 0.02)).toBeLessThan(0.004);
});

it('sees from −7° to 52° ahead and behind with a Mid-360', () => {
  const walls = new ObstacleIndex([WALL, { ...WALL, min: [-5, -9, -9], max: [-4, 9, 9] }]);
  const points = triples(scanPoints(new Sensor({ type: 'livox-mid-360' }, walls, 1).scan([0, 0, 0], 0, 0)));
  for (const side of [1, -1]) {
    const angles = points.filter(([x]) => side * x > 0).map((p) => (Math.asin(p[2] / size(p)) * 180) / Math.PI);
    expect(Math.abs(Math.min(...angles) + 7)).toBeLessThan(1.3);
    expect(Math.abs(Math.max(...angles) - 52)).toBeLessThan(1.3);
  }
});

it('takes a lost ray neither for a hit nor for free space', () => {
  const map = new SensedMap({ bounds: hall().bounds, radius: 0.2 });
  const sensor = new Sensor({ ...CAMERA, dropout: 0.5 }, new ObstacleIndex([WALL]), 1);
  const scans = Array.from({ length: 6 }, () => sensor.scan(START, 0, 0));
  for (const scan of scans) map.integrate(scan);
  const ranges = scans.flatMap(({ ranges }) => [...ranges]);
  expect(ranges.filter(Number.isNaN).length / ranges.length).toBeCloseTo(0.5, 1);
  expect(map.isSeen(3, 0, 1.5, 0.2)).toBe(true);
  expect(map.field.distance(3, 0, 1.5)).toBeGreaterThan(0.5);
  for (let y = -2; y < 2; y += 0.1) expect(map.isSeen(5.55, y + 0.05, 1.55, 0.04)).toBe(false);
});

it('assumes no more round the start than `clearStart` says', async () => {
  const isSeenBehind = async (sensor) => {
    const flight = await open(hall({ sensor }));
    flight.step();
    return [0.5, 1.5].map((back) => flight.mapOf().isSeen(-back, 0, 1.5, 0.1));
  };
  expect(await isSeenBehind(CAMERA)).toEqual([true, false]);
  expect(await isSeenBehind({ ...CAMERA, clearStart: 0 })).toEqual([false, false]);
  expect(await isSeenBehind({ ...CAMERA, clearStart: 2 })).toEqual([true, true]);
});

it('flies off to look at a way that is too steep for its camera', async () => {
  const { result } = await fly(
    hall({
      sensor: { ...CAMERA, rate: 5 },
      goals: [{ position: [0, 0, 2.6] }],
      planner: { workPerTick: 50 },
      timeout: 18,
    }),
  );
  expect(result.outcome).toBe('reached');
});

it('gets down to a goal with a Mid-360, which sees hardly below the level', async () => {
  const { result } = await fly(
    hall({
      sensor: { type: 'livox-mid-360', range: 8 },
      start: { position: [0, 0, 2.3] },
      obstacles: [{ type: 'cylinder', base: [5, 0, 0], radius: 0.4, height: 3 }],
      limits: { velocity: 2 },
      timeout: 40,
    }),
  );
  expect(result.outcome).toBe('reached');
});

it('errs by the deviations that it is given', () => {
  const [noisy, drifting] = [NOISE, { drift: 0.01 }].map((settings) => new Estimator(settings, 1));
  const errors = (estimator, count) =>
    Array.from({ length: count }, () => (estimator.advance(), estimator.of(REST, 0)));
  const noise = errors(noisy, 5000);
  expect(rms(noise.flatMap(({ position }) => position)) / 0.02).toBeCloseTo(1, 1);
  expect(rms(noise.flatMap(({ velocity }) => velocity)) / 0.05).toBeCloseTo(1, 1);
  const drift = errors(drifting, 15_000);
  expect(Math.abs(rms(drift.flatMap(({ velocity }) => velocity)) / 0.01 - 1)).toBeLessThan(0.2);
  const integral = [0, 1, 2].map((axis) => drift.reduce((sum, { velocity }) => sum + velocity[axis] / 50, 0));
  expect(gap(integral, drift.at(-1).position)).toBeLessThan(1e-9);
});

it('tells the planner of a scan, a push and a goal only after the latency', async () => {
  const requests = [];
  const goals = [{ position: [1, 0, 1] }];
  const events = [
    { when: { time: 0.2 }, type: 'push', velocity: [0, 1, 0] },
    { when: { time: 0.2 }, type: 'goals', goals },
  ];
  const flight = await open(hall({ sensor: CAMERA, obstacles: [WALL], latency: 0.1, events }), {
    planner: listening(requests),
  });
  stepUntil(flight, () => flight.mapOf().revision > 0);
  expect(requests.at(-1).time).toBe(0.1);
  const last = stepUntil(flight, ({ tick }) => tick === 15).at(-1);
  flight.step();
  expect(requests.find(({ state }) => size(state.velocity) > 1e-6).time).toBe(0.3);
  expect(requests.find((request) => request.goals[0]?.position[0] === 1).time).toBe(0.3);
  // The push has moved it 10 cm since it was measured.
  expect(gap(last.vehicle.position, START)).toBeGreaterThan(0.08);
  expect(gap(requests.at(-1).state.position, last.vehicle.position)).toBeLessThan(0.005);
});

it('puts a scan in the map where the drone takes itself to be', async () => {
  const flight = await open(hall({ sensor: CAMERA, obstacles: [WALL], estimator: { drift: 1 } }), {
    planner: hovering(START),
  });
  const [before] = stepUntil(flight, ({ tick }) => tick === 26).slice(-2);
  const error = before.estimate[0] - before.vehicle.position[0];
  expect(Math.abs(error)).toBeGreaterThan(0.05);
  for (const [x] of triples(scanPoints(flight.lastScanOf()))) expect(Math.abs(x - 4 - error)).toBeLessThan(0.031);
});

it('predicts a mover across the latency', async () => {
  const requests = [];
  const path = [0, 5].map((time) => ({ time, offset: [0, time, 0] }));
  const obstacles = [{ type: 'sphere', center: [3, 0, 1], radius: 0.3, motion: { path } }];
  stepUntil(await open(hall({ obstacles, latency: 0.2 }), { planner: listening(requests) }), ({ tick }) => tick > 25);
  const [{ shape, offset, uncertainty }] = requests[25].movers;
  expect(shape.center[1]).toBeCloseTo(0.3, 9);
  expect(shape.center[1] + offset[0].coeffs[1][0]).toBeCloseTo(0.5, 9);
  expect(uncertainty.velocity).toBeGreaterThan(0);
});

it('meets a goal in its own frame, says how far off that truly is, and records the estimate', async () => {
  const goal = [3, 0, 1.5];
  const { flight, result, trace, snapshots } = await fly(
    hall({ goals: [{ position: goal }], latency: 0.06, estimator: { ...NOISE, drift: 0.2 } }),
  );
  expect(result.outcome).toBe('reached');
  expect(result.goalError).toBeCloseTo(gap(trace.at(-1).position, goal), 9);
  expect(result.goalError).toBeGreaterThan(0.12);
  expect(gap(snapshots.at(-1).estimate, goal)).toBeLessThan(0.1 + 4 * 0.02);
  const offsets = snapshots.map(({ estimate, vehicle }) => gap(estimate, vehicle.position));
  expect(result.estimateError.max).toBeCloseTo(Math.max(...offsets), 9);
  const record = readRecord(writeRecord(flight.record()));
  expect(record.result).toMatchObject({ goalError: result.goalError, estimateError: result.estimateError });
  expect(gap(recordSnapshots(record).at(-1).estimate, snapshots.at(-1).estimate)).toBeLessThan(1e-4);
  const again = stepUntil(await open(record.level), ({ tick }) => tick === 20);
  expect(again.at(-1).hash).toBe(record.hashes[20]);
});

it('gives each drone of a swarm its own latency and estimator', async () => {
  const way = (y) => ({ start: { position: [0, y, 1.5] }, goals: [{ position: [1, y, 1.5] }] });
  const drones = [way(-2), { ...way(2), latency: 0.4, estimator: NOISE }];
  const { result, flight } = await fly(hall({ start: undefined, goals: undefined, drones }));
  expect(result.outcome).toBe('reached');
  expect(result.drones.map(({ estimateError }) => estimateError !== undefined)).toEqual([false, true]);
  expect(flight.traces.map((trace) => size(trace[40].velocity) > 0.3)).toEqual([true, false]);
});
