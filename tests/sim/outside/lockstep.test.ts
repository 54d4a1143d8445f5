import { describe, expect, test } from 'vitest';
import { nodeHavok } from '../../../src/cli/node-havok.js';
import { Spool } from '../../../src/cli/output/spool.js';
import { Random } from '../../../src/math/random.js';
import { Episode } from '../../../src/sim/outside/episode.js';
import { bytesOf } from '../../../src/sim/outside/frames.js';
import { Lockstep } from '../../../src/sim/outside/lockstep.js';
import { readRecord, recordTrace, writeRecord } from '../../../src/sim/record/record.js';
import { replay } from '../../../src/sim/record/replay.js';
import { fly, gap, hall, measure, restToRest, size } from '../support.js';

const TRUNK = { type: 'cylinder', base: [6, 0.1, 0], radius: 0.5, height: 3 };
const OPEN_SKY = { bounds: { min: [-500, -500, -500], max: [500, 500, 500] } };
const QUADROTOR = { vehicle: { model: 'quadrotor' } };
const velocity = (velocity, ticks, more) => ({ type: 'velocity', velocity, ticks, ...more });

async function begin(fields, more = {}) {
  let saved;
  const lockstep = new Lockstep({
    havok: nodeHavok,
    checkOutput() {},
    newJournal: () => new Spool(),
    saveRecord: (_, record) => (saved = writeRecord(record)),
  });
  const send = async (message, payload) => {
    const answer = await lockstep.answer({ message, payload });
    return { ...JSON.parse(JSON.stringify(answer.message)), payload: answer.payload };
  };
  const record = async () => (await send({ type: 'save', file: 'episode' })) && readRecord(saved);
  return { send, record, first: await send({ type: 'reset', level: hall(fields), ...more }) };
}

describe('commands', () => {
  test('a jerk is integrated exactly, and held for its ticks', async () => {
    const { send } = await begin();
    const state = await send({ type: 'jerk', jerk: [6, 0, -1], ticks: 50 });
    expect(gap(state.position, [1, 0, 1.5 - 1 / 6])).toBeLessThan(1e-9);
    expect(gap(state.velocity, [3, 0, -0.5])).toBeLessThan(1e-9);
    expect(state).toMatchObject({ tick: 50, time: 1 });
  });

  test.each([
    ['the chain integrator', {}, 1e-3],
    ['a quadrotor in wind', { ...QUADROTOR, wind: { mean: [0, 4, 0], gust: 0 } }, 0.02],
  ])('%s takes up a velocity and a heading', async (_, fields, tolerance) => {
    const { send } = await begin({ ...OPEN_SKY, ...fields });
    const { velocity: flown, attitude } = await send(velocity([2, -1, 0.5], 150, { yaw: 2 }));
    expect(gap(flown, [2, -1, 0.5])).toBeLessThan(tolerance);
    expect(2 * Math.atan2(attitude[2], attitude[3])).toBeCloseTo(2, 1);
  });

  test('wild velocities keep the limits', async () => {
    const limits = { velocity: 5, acceleration: 7, jerk: 15, verticalVelocity: 2 };
    const { send, record } = await begin({ ...OPEN_SKY, limits });
    const random = new Random(1, 'velocities');
    const wild = () => 40 * random.next() - 20;
    for (let i = 0; i < 100; i++) await send(velocity([wild(), wild(), wild()], 1 + random.index(70)));
    expect(gap((await send(velocity([-30, 40, 0], 200))).velocity, [-3, 4, 0])).toBeLessThan(1e-3);
    const trace = recordTrace(await record());
    const [speed, acceleration, jerk] = measure(trace).peaks;
    expect(speed).toBeGreaterThan(4.9);
    expect(speed).toBeLessThan(5.005);
    expect(Math.max(...trace.map(({ velocity }) => Math.abs(velocity[2])))).toBeLessThan(2.005);
    expect(acceleration).toBeLessThan(7.001);
    expect(jerk).toBeLessThan(15.02);
  });

  test('rotors at hover speed hold the drone, and stopped ones drop it', async () => {
    const { send, first } = await begin(QUADROTOR);
    const { mass, thrustCoefficient } = first.setup.airframe;
    const speeds = Array(4).fill(Math.sqrt((mass * 9.81) / 4 / thrustCoefficient));
    expect(gap((await send({ type: 'rotors', speeds, ticks: 50 })).position, [0, 0, 1.5])).toBeLessThan(1e-3);
    const { result } = await send({ type: 'rotors', speeds: [0, 0, 0, 0], ticks: 500 });
    expect(result.outcome).toBe('out-of-bounds');
    expect(result.time - 1).toBeCloseTo(Math.sqrt((2 * 1.5) / 9.81), 1);
  });

  test('pieces are flown on while they are held, and the drone then hovers', async () => {
    const { send } = await begin();
    const state = await send({ type: 'pieces', pieces: [restToRest([0, 0, 1.5], [2, 1, 2], 3)], ticks: 200 });
    expect(gap(state.position, [2, 1, 2]) + size(state.velocity)).toBeLessThan(1e-3);
  });

  test.each([{}, { sensor: { type: 'depth' }, latency: 0.04 }])(
    'our planner flies as in `fly`, with %j',
    async (more) => {
      const fields = { obstacles: [TRUNK], ...more };
      const { send } = await begin(fields, { seed: 4 });
      const { result } = await send({ type: 'goal', ticks: 10_000 });
      expect(result).toMatchObject({ outcome: 'reached', hash: (await fly(hall(fields), { seed: 4 })).result.hash });
    },
  );

  test("a program's own goals, reached, blocked or outside, do not end the flight", async () => {
    const { send } = await begin({ obstacles: [TRUNK] });
    const flyTo = (position, ticks) => send({ type: 'goal', position, ticks });
    expect(gap((await flyTo([8, 0, 1], 220)).position, [8, 0, 1])).toBeLessThan(0.1);
    expect((await flyTo([6, 0.1, 1], 60)).result).toBeUndefined();
    const atEdge = await flyTo([8, 100, 1], 150);
    expect(gap(atEdge.position, [8, 3, 1])).toBeLessThan(0.1);
    expect(atEdge.goals).toEqual([{ position: [12, 0, 1.5] }]);
    expect((await flyTo([12, 0, 1.5], 300)).result.outcome).toBe('reached');
  });

  test('an order takes the drone from the commands, and new goals give it back where it is', async () => {
    const later = { when: { time: 3 }, type: 'goals', goals: [{ position: [12, 0, 1.5] }] };
    const { send } = await begin({ ...QUADROTOR, events: [later] });
    await send({ type: 'rotors', speeds: [0, 0, 0, 0] });
    await send({ type: 'apply', action: { type: 'velocity', velocity: [0.2, 0, 0] } });
    const ordered = await send({ type: 'rotors', speeds: [0, 0, 0, 0], ticks: 149 });
    expect(ordered.mode).toBe('stick');
    expect(gap(ordered.velocity, [0.2, 0, 0])).toBeLessThan(0.01);
    expect(gap((await send(velocity([0, 0, 0], 100))).position, ordered.position)).toBeLessThan(0.1);
  });

  test('flying into a trunk ends the episode, and later commands change nothing', async () => {
    const { send } = await begin({ obstacles: [TRUNK] });
    const last = await send(velocity([3, 0, 0], 1000));
    expect(last.result.outcome).toBe('collided');
    expect(await send(velocity([0, 0, 1]))).toEqual(last);
  });
});

describe('what the program sees', () => {
  test('the field gives the distance to a wall and its gradient', async () => {
    const { send } = await begin({ obstacles: [{ type: 'box', min: [5, -9, -9], max: [6, 9, 9] }] });
    const { payload } = await send({ type: 'field' }, bytesOf(Float64Array.of(4.65, 0, 1, 6.25, 1, 2)));
    expect(gap([...new Float64Array(payload.buffer)], [0.35, -1, 0, 0, 0.25, 1, 0, 0])).toBeLessThan(1e-3);
  });

  test("a scan's angles put its ranges on the surface, and what is behind that is unseen", async () => {
    const { send } = await begin({ obstacles: [{ ...TRUNK, base: [3, 1, 1] }], sensor: { type: 'depth', noise: 0 } });
    expect(await send({ type: 'scan' })).toEqual({ type: 'scan', width: 0, height: 0 });
    await send(velocity([0, 0, 0], 10));
    const { payload, width, origin, forward, left, up, azimuths, elevations } = await send({ type: 'scan' });
    const misses = [...new Float32Array(payload.buffer)].flatMap((range, i) => {
      const azimuth = azimuths.first + (i % width) * azimuths.step;
      const elevation = elevations.first + Math.floor(i / width) * elevations.step;
      const level = (k) => Math.cos(azimuth) * forward[k] + Math.sin(azimuth) * left[k];
      const [x, y, z] = origin.map(
        (at, k) => at + range * (Math.cos(elevation) * level(k) + Math.sin(elevation) * up[k]),
      );
      return range < Infinity ? Math.abs(Math.hypot(x - 3, y - 1) - 0.5) + Math.max(0, 1 - z) : [];
    });
    expect(misses.length).toBeGreaterThan(500);
    expect(Math.max(...misses)).toBeLessThan(1e-3);
    const seen = await send({ type: 'seen' }, bytesOf(Float64Array.of(2, -0.5, 1.5, 4.5, 1.5, 2)));
    expect([...seen.payload]).toEqual([1, 0]);
  });

  test('latency delays the state and the image, and an estimator errs', async () => {
    const obstacles = [{ type: 'box', min: [9, -9, -9], max: [10, 9, 9] }];
    const image = { type: 'depth', width: 1, height: 1, mount: 'gimbal' };
    const late = await begin({ latency: 0.1, obstacles }, { image });
    const earlier = await late.send(velocity([2, 0, 0], 50));
    const now = await late.send(velocity([2, 0, 0], 5));
    expect(now.position).toEqual(earlier.truth.position);
    expect(new Float32Array(now.payload.buffer)[0]).toBeCloseTo(9 - now.position[0], 4);
    const noisy = await (await begin({ estimator: { positionNoise: 0.02 } })).send(velocity([1, 0, 0], 20));
    expect(gap(noisy.position, noisy.truth.position)).toBeGreaterThan(0);
  });
});

describe('records', () => {
  const FIELDS = { ...QUADROTOR, obstacles: [TRUNK], wind: { mean: [1, 0, 0], gust: 1 } };
  const SCRIPT = [
    velocity([1, 0.3, 0], 20),
    { type: 'jerk', jerk: [0, -2, 0], ticks: 5 },
    { type: 'apply', action: { type: 'push', velocity: [0, 0.5, 0] } },
    { type: 'rotors', speeds: [470, 475, 470, 465], ticks: 3 },
    { type: 'goal', position: [8, 0, 1.5], ticks: 20 },
    velocity([0, 0, 0], 10, { yaw: 1 }),
  ];
  async function play({ send, record }, between = async () => {}) {
    for (const message of SCRIPT) {
      await send(message);
      await between();
    }
    return record();
  }

  test('an episode replays from its record, and differs where a command is changed', async () => {
    const record = await play(await begin(FIELDS));
    expect(await replay(record, { havok: nodeHavok })).toMatchObject({ same: true, ticks: 58 });
    record.commands[2].command.speeds[0]++;
    expect((await replay(record, { havok: nodeHavok })).firstDifference.tick).toBe(26);
    record.commands[2].tick = 0;
    await expect(replay(record, { havok: nodeHavok, source: 'a.json' })).rejects.toThrow(/^a.json: commands: /);
  });

  test('images, queries and refused messages leave the hash as it is', async () => {
    const episode = await begin(FIELDS, { image: { type: 'lidar' } });
    const refused = [
      [{ type: 'velocty' }, /did you mean "velocity"/],
      [{ type: 'velocity', velocity: [1, 2] }, /^velocity: velocity/],
      [{ type: 'velocity', velocity: [1, 2, null] }, /velocity\[2\]: must be a number, not null/],
      [velocity([0, 0, 0], 0), /ticks: must be at least 1/],
      [{ type: 'pieces', pieces: [] }, /pieces: must have at least 1/],
      [
        { type: 'pieces', pieces: [{ duration: 100, coeffs: [[0], [0], Array(16).fill(1e9)] }] },
        /pieces\[0\]: its terms/,
      ],
      [{ type: 'field' }, /bytes: is missing/],
      [{ type: 'field' }, /multiple of 24/, new Uint8Array(12)],
      [{ type: 'seen' }, /point 0 holds NaN/, bytesOf(Float64Array.of(0, NaN, 0))],
      [{ type: 'apply', action: { type: 'goals', goals: [{ position: [99, 0, 0] }] } }, /outside the level's bounds/],
      [{ type: 'reset', level: hall(), set: ['limits.velocity=-1'] }, /limits.velocity/],
      [{ type: 'reset', level: hall(), set: ['swarm={"type":"circle","count":2}'] }, /swarm/],
      [{ type: 'reset', level: hall(), image: { type: 'depth', width: 1e5 } }, /image.width: must be at most 2,048/],
    ];
    const pester = async () => {
      await episode.send({ type: 'field' }, bytesOf(Float64Array.of(5, 0, 1, 1e300, -1e300, 0)));
      await episode.send({ type: 'seen' }, bytesOf(Float64Array.of(5, 0, 1, 1e300, -1e300, 0)));
      for (const [message, cause, payload] of refused)
        await expect(episode.send(message, payload)).rejects.toThrow(cause);
    };
    expect((await play(episode, pester)).hashes).toEqual((await play(await begin(FIELDS))).hashes);
  });
});

test('an episode keeps no history, yet its record holds every tick and input, also with latency', async () => {
  const flown = await begin({ ...OPEN_SKY, latency: 0.1 });
  const states = [flown.first];
  for (let tick = 0; tick < 60; tick++) {
    if (tick === 20) await flown.send({ type: 'apply', action: { type: 'push', velocity: [0, 1, 0] } });
    states.push(await flown.send(velocity([Math.cos(tick), Math.sin(tick), 0])));
    if (tick === 30) await flown.record();
  }
  const record = await flown.record();
  expect(record.hashes).toEqual(states.map(({ hash }) => hash));
  expect([record.commands.length, record.inputs.length]).toEqual([60, 1]);
  expect((await replay(record, { havok: nodeHavok })).same).toBe(true);

  const episode = await Episode.begin(hall(), { havok: nodeHavok, seed: 1, journal: new Spool() });
  expect(() => episode.flight.trace).toThrow('keeps no trace');
});
