// A level's drones as one flight. Planners are scripted, so that what should happen is known.
import { describe, expect, it } from 'vitest';
import { nodeHavok } from '../../src/cli/node-havok.js';
import { Random } from '../../src/math/random.js';
import { droneRecords, readRecord, recordSnapshots, recordTrace, writeRecord } from '../../src/sim/record/record.js';
import { replay } from '../../src/sim/record/replay.js';
import { writeSwarmCsv } from '../../src/sim/record/trace-csv.js';
import { rangeWarning } from '../../src/sim/swarm/range-warning.js';
import { Proximity } from '../../src/sim/swarm/separation.js';
import { parseLevel } from '../../src/world/input/read-level.js';
import { droneLevel } from '../../src/world/swarm.js';
import { fly, gap, open, restToRest, scripted, stepUntil } from './support.js';
import { blind, drone, passing, swarmOf } from './swarm-support.js';

it('finds the nearest drone, and all that may touch, as trying every pair does', () => {
  const random = new Random(1);
  const point = (size) => [0, 1, 2].map(() => random.between(-size, size));
  const passages = Array.from({ length: 60 }, () => {
    const from = point(2);
    return { from, to: point(0.5).map((x, i) => x + from[i]), radius: random.between(0.05, 0.4) };
  });
  const ways = passages.map(({ from, to }) =>
    Array.from({ length: 101 }, (_, k) => from.map((x, i) => x + ((to[i] - x) * k) / 100)),
  );
  const neighbours = new Proximity(passages);
  for (let i = 0; i < 60; i += 3) {
    const gaps = ways.map((way, j) => (i === j ? Infinity : Math.min(...way.map((at, k) => gap(at, ways[i][k])))));
    const { other, apart } = neighbours.nearest(i);
    expect([other, apart]).toEqual([gaps.indexOf(Math.min(...gaps)), expect.closeTo(Math.min(...gaps), 3)]);
    const touching = gaps.flatMap((least, j) => (least <= passages[i].radius + passages[j].radius ? j : []));
    expect(neighbours.withinReach(i, apart)).toEqual(touching);
  }
});

describe('two drones that pass', () => {
  it.each([
    [0.401, 'reached'],
    [0.399, 'collided'],
  ])('%s m apart at 25 m/s have %s, though no row of the trace shows them touch', async (apart, outcome) => {
    const { flight, result } = await fly(passing(apart), { planner: blind(0.31) });
    const [a, b] = flight.traces;
    expect(a.map(({ time }) => time)).toEqual(b.map(({ time }) => time));
    expect(Math.min(...a.map(({ position }, row) => gap(position, b[row].position)))).toBeGreaterThan(0.41);
    expect(result).toMatchObject({ outcome, minSeparation: expect.closeTo(apart, 6), encounter: { drones: [0, 1] } });
    expect(result.impactOf).toEqual(outcome === 'collided' ? [0, 1] : undefined);
    expect(result.drones.map((each) => each.outcome)).toEqual([outcome, outcome]);
  });

  it('fail a level that asks for more room', async () => {
    const { result } = await fly(passing(0.5, { expect: { minSeparation: 0.6 } }), { planner: blind(0.5) });
    expect(result).toMatchObject({ outcome: 'reached', passed: false });
  });

  it("hear each other's plans as late as the radio says, and draw from different seeds", async () => {
    const [heard, seeds] = [[], new Set()];
    const planner = (context) => {
      const inner = blind(0.5)();
      seeds.add(context.seed);
      return {
        replan(request) {
          for (const { from, sent } of request.inbox) heard.push([from + context.swarm.id, request.time - sent]);
          return inner.replan(request);
        },
      };
    };
    await fly(passing(1, { radio: { delay: 0.1 } }), { planner });
    expect(heard.length).toBeGreaterThan(30);
    expect(heard).toEqual(heard.map(() => [1, expect.closeTo(0.1, 9)]));
    expect(seeds.size).toBe(2);
  });
});

describe('a swarm ends', () => {
  it('once all are at their goals at one moment, so not while one has stepped aside', async () => {
    const [home, aside] = [
      [0, 2, 1],
      [0, 2.5, 1],
    ];
    const scripts = [[restToRest(home, aside, 1), restToRest(aside, home, 1)], [restToRest([0, 0, 1], [0.2, 0, 1], 1)]];
    const level = swarmOf([drone(home, home), drone([0, 0, 1], [0.2, 0, 1])]);
    const { result, snapshots } = await fly(level, { planner: ({ swarm }) => scripted(scripts[swarm.id])() });
    expect([1, 50].map((tick) => snapshots[tick].standing)).toEqual(['reached', undefined]);
    expect(result.outcome).toBe('reached');
    expect(result.drones.map(({ time }) => Math.round(time))).toEqual([2, 1]);
    expect(result.time).toBe(result.drones[0].time);
  });

  it('for all at the row in which one hits an obstacle', async () => {
    const obstacles = [{ type: 'sphere', center: [0, 1, 1], radius: 0.3 }];
    const { flight, result } = await fly(passing(1, { obstacles }), { planner: blind(1) });
    expect(result).toMatchObject({ outcome: 'collided', impactOf: [1] });
    expect(flight.traces.map((trace) => trace.at(-1).time)).toEqual([result.time, result.time]);
  });

  it('before the first tick if any goal is blocked, and on time if one never arrives', async () => {
    const blocked = await open(passing(1, { obstacles: [{ type: 'sphere', center: [-1, 1, 1], radius: 0.1 }] }));
    expect(blocked.result()).toMatchObject({ outcome: 'goal-blocked', ticks: 0, minSeparation: Math.sqrt(5) });
    const planner = ({ swarm }) => blind(swarm.id === 0 ? 0.3 : 9)();
    const { result } = await fly(passing(1, { timeout: 0.6 }), { planner });
    expect([result.outcome, result.time, result.drones[0].outcome]).toEqual(['timeout', 0.6, 'reached']);
  });
});

it('an event happens once, whichever drones bring it on, and a push is for the drone that it names', async () => {
  const ball = { type: 'sphere', center: [0, -2, 1], radius: 0.1 };
  const events = [
    { when: { near: [0, 0.5, 1], radius: 0.8 }, type: 'add', obstacles: [ball] },
    { when: { time: 0.1 }, type: 'push', velocity: [0, 0, 0.1], drone: 1 },
  ];
  const { flight } = await fly(passing(1, { events }), { planner: blind(1) });
  expect(flight.obstacles.all).toEqual([ball]);
  expect(flight.traces.map((trace) => trace[12].velocity[2] > 0.01)).toEqual([false, true]);
  expect(() => flight.apply({ type: 'push', velocity: [0, 0, 1], drone: 2 })).toThrow('there is no drone 2');
});

it('a list of one drone flies as that drone does alone', async () => {
  const own = drone([0, 0, 1], [0.5, 0, 1]);
  const { version, bounds } = swarmOf([own]);
  const [listed, alone] = await Promise.all(
    [swarmOf([own]), parseLevel({ version, bounds, ...own })].map((each) => fly(each)),
  );
  expect(listed.result).toMatchObject({ outcome: 'reached', hash: alone.result.hash, minSeparation: Infinity });
  expect(Object.keys(alone.result)).not.toContain('minSeparation');
});

it('with keepFlying, a push off the last goal undoes the arrival of a listed drone only', async () => {
  const listed = swarmOf([drone([0, 0, 1], [0.5, 0, 1])]);
  const standings = [];
  for (const level of [listed, droneLevel(listed, 0)]) {
    const flight = await open(level, { keepFlying: true, planner: blind(1) });
    const arrival = stepUntil(flight, ({ standing }) => standing).at(-1);
    expect(flight.result()).toMatchObject({ outcome: 'reached', ticks: arrival.tick });
    flight.apply({ type: 'push', velocity: [0, 1, 0] });
    standings.push([flight.step().standing, flight.result().outcome, flight.result().ticks - arrival.tick]);
  }
  expect(standings).toEqual([
    [undefined, 'timeout', 1],
    ['reached', 'reached', 0],
  ]);
});

it("a swarm's record holds every drone, and replays only with every drone's inputs", async () => {
  const planner = blind(0.6);
  const flight = await open(passing(1), { planner });
  stepUntil(flight, ({ tick }) => tick === 5);
  flight.apply({ type: 'push', velocity: [0, 0, 0.01], drone: 1 });
  stepUntil(flight);
  const text = writeRecord(flight.record());
  const record = readRecord(text);
  expect(record.result).toEqual(flight.result());
  droneRecords(record).forEach((own, i) => {
    const errors = recordTrace(own).map(({ position }, row) => gap(position, flight.traces[i][row].position));
    expect(Math.max(...errors)).toBeLessThan(1e-6);
    const { separation, hash } = flight.snapshots[i];
    expect(recordSnapshots(own).at(-1)).toMatchObject({
      hash,
      standing: 'reached',
      separation: expect.closeTo(separation, 3),
    });
  });
  expect((await replay(record, { havok: nodeHavok, planner })).same).toBe(true);
  expect((await replay({ ...record, inputs: [] }, { havok: nodeHavok, planner })).firstDifference.tick).toBe(6);
  expect(() => readRecord(JSON.stringify({ ...record, others: [] }))).toThrow('others: must have 1 entries');

  const [header, ...rows] = [...writeSwarmCsv(flight.traces)].join('').trim().split('\n');
  expect(header).toMatch(/^t,x,y,z,vx,vy,vz,ax,ay,az,.*,drone$/);
  const expected = flight.trace.flatMap(({ time }) => [`${time} 0`, `${time} 1`]);
  expect(rows.map((row) => row.replace(/,.*,/, ' '))).toEqual(expected);
});

it('warns of a range that is too short for the fastest drone, and only then', () => {
  const level = (radio, velocity) =>
    swarmOf([drone([0, 0, 1], [1, 0, 1]), drone([0, 2, 1], [1, 2, 1], { limits: { velocity } })], {
      radio,
      limits: { velocity: 0.5 },
    });
  expect(rangeWarning(level({ range: 10 }, 20))).toMatch(
    /^radio.range: 10 m is less than the [\d.]+ m that 20 m\/s needs/,
  );
  expect([rangeWarning(level({ range: 10 }, 0.5)), rangeWarning(level({}, 20))]).toEqual([undefined, undefined]);
});
