import { expect, it } from 'vitest';
import { Random } from '../../src/math/random.js';
import { setpointAt } from '../../src/math/trajectory.js';
import { Claims } from '../../src/planner/swarm/claims.js';
import { Neighbours } from '../../src/planner/swarm/neighbours.js';
import { limitsWithin, rangeNeeded } from '../../src/planner/swarm/range.js';
import { firstConflict, SampledPath } from '../../src/planner/swarm/samples.js';
import { hoverAt } from '../../src/planner/swarm/timed-path.js';
import { Radio } from '../../src/sim/swarm/radio.js';
import { gap, restToRest } from '../sim/support.js';

const placeOn = ({ begins, pieces }, time) => setpointAt(pieces, time - begins).position;

it('finds a conflict no later than dense sampling does, and none where there is room to spare', () => {
  const random = new Random(1);
  const point = () => [0, 0, 0].map(() => random.between(-1, 1));
  const path = () => {
    const [a, b, c] = [point(), point(), point()];
    const pieces = [restToRest(a, b, random.between(0.5, 1)), restToRest(b, c, random.between(0.5, 1))];
    return new SampledPath(0.02 * random.index(20), pieces);
  };
  const seen = { conflicts: 0, clear: 0 };
  for (let i = 0; i < 100; i++) {
    const [a, b] = [path(), path()];
    const times = Array.from({ length: 500 }, (_, k) => Math.max(a.begins, b.begins) + k * 0.004);
    const gaps = times.map((time) => gap(placeOn(a, time), placeOn(b, time)));
    if (gaps[0] < 0.52) continue;
    const found = firstConflict(a.samples, b.samples, 0.5);
    const touches = times.find((_, k) => gaps[k] < 0.5) ?? Infinity;
    expect(found).toBeLessThanOrEqual(touches);
    if (Math.min(...gaps) > 0.52) expect(found).toBe(Infinity);
    seen[touches < Infinity ? 'conflicts' : 'clear']++;
  }
  expect(Math.min(seen.conflicts, seen.clear)).toBeGreaterThan(15);
});

it('lets two drones that are too near part, but not close in', () => {
  const still = new SampledPath(0, hoverAt([0, 0, 0])).samples;
  const towards = (x) => new SampledPath(0, [restToRest([0.3, 0, 0], [x, 0, 0], 1)]).samples;
  expect(firstConflict(towards(1), still, 0.4)).toBe(Infinity);
  expect(firstConflict(towards(0.29), still, 0.4)).toBeLessThan(1);
});

/** Drones in a small room propose blind dashes, so that only the agreement keeps them apart. */
function dashes(settings, { isAgreed = true, side = 1.2 } = {}) {
  const random = new Random(2);
  const radio = new Radio(settings, 1);
  const peers = [0, 1, 2, 3, 4, 5].map((id) => ({ id, position: [((id - 2.5) * side) / 2.5, 0, 0], radius: 0.2 }));
  const drones = peers.map(({ id, position, radius }) => {
    const swarm = { id, epoch: 0, delay: 0, range: Infinity, peers, ...settings };
    const self = { from: id, lot: random.next(), radius };
    const neighbours = new Neighbours(self, swarm);
    return { self, neighbours, claims: new Claims(new SampledPath(0, hoverAt(position)), neighbours, swarm, radius) };
  });
  let [least, taken] = [Infinity, 0];
  for (let tick = 0; tick < 700; tick++) {
    const now = tick / 50;
    const transmissions = drones.map(({ self, neighbours, claims }) => {
      const inbox = radio.receive(tick, self.from);
      neighbours.hear(isAgreed ? inbox : inbox.map((message) => ({ ...message, proposal: undefined })));
      neighbours.forgetSilent(now);
      if (claims.settle(now) === 'taken') taken++;
      const { claim } = claims;
      if (!claims.proposal && now > claim.begins + claim.pieces[0].duration && random.index(3) === 0) {
        const [from, begins] = [placeOn(claim, now), now + claims.lead(0.02)];
        const to = [Math.max(-side, Math.min(side, from[0] + random.between(-1, 1))), random.between(-0.5, 0.5), 0];
        const proposal = Object.assign(new SampledPath(begins, [restToRest(from, to, 0.5)]), { made: now });
        if (proposal.samples.length <= claims.reach(now, begins)) claims.proposal = proposal;
      }
      return { position: placeOn(claim, now), message: { ...self, sent: now, claim, proposal: claims.proposal } };
    });
    radio.transmit(tick, transmissions);
    const places = transmissions.map(({ position }) => position);
    places.forEach((a, i) => places.slice(0, i).forEach((b) => (least = Math.min(least, gap(a, b)))));
  }
  return { least, taken };
}

it.each([
  {},
  { delay: 0.3 },
  { delay: 0.2, jitter: 0.2, loss: 0.4 },
  { delay: 0.1, range: 1.8 },
  { delay: 0.1, loss: 0.3, range: 2.2 },
])('keeps blind drones apart, and moving, over the radio %j', (settings) => {
  const { least, taken } = dashes(settings);
  expect(least).toBeGreaterThanOrEqual(0.4);
  expect(taken).toBeGreaterThan(15);
});

it('would not, if they heeded claims alone', () => {
  expect(dashes({ delay: 0.3 }, { isAgreed: false }).least).toBeLessThan(0.4);
});

it.each([Infinity, 1.8])('keeps them apart with every message lost, at a range of %s m', (range) => {
  expect(dashes({ loss: 1, range }, { side: 6 }).least).toBeGreaterThanOrEqual(0.4);
  expect(dashes({ loss: 1, range }).taken).toBe(0);
});

it('lowers the speed limit just as far as a short range demands', () => {
  const limits = { velocity: 5, acceleration: 7, jerk: 15 };
  const speedAt = (range) => limitsWithin({ range, delay: 0.1, loss: 0.1 }, limits, 0.2).velocity;
  expect(speedAt(rangeNeeded(limits, 0.2, 0.1, 0.1))).toBe(5);
  const needed = rangeNeeded({ ...limits, velocity: speedAt(4) }, 0.2, 0.1, 0.1);
  expect(needed).toBeLessThanOrEqual(4);
  expect(needed).toBeGreaterThan(3.6);
});
