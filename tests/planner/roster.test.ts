import { expect, it } from 'vitest';
import { Random } from '../../src/math/random.js';
import { setpointAt } from '../../src/math/trajectory.js';
import { Roster } from '../../src/planner/swarm/roster.js';
import { plainBroadcast, SampledPath } from '../../src/planner/swarm/samples.js';
import { gap, restToRest } from '../sim/support.js';

const random = new Random(1);
const placeOn = ({ begins, pieces }, time) => setpointAt(pieces, Math.max(0, time - begins)).position;

function randomPath(begins) {
  const from = [random.between(-12, 12), random.between(-12, 12), random.between(0, 3)];
  const to = from.map((x) => x + random.between(-4, 4));
  return new SampledPath(begins, [restToRest(from, to, random.between(1, 7))]);
}
const messagesAt = (sent, count) =>
  Array.from({ length: count }, (_, from) => ({ ...plainBroadcast(from, sent, 0.2, []), claim: randomPath(sent) }));

it('names every drone that comes near a path, and few others', () => {
  const messages = messagesAt(3, 60);
  const roster = Roster.of(messages);
  const counts = { near: 0, named: 0 };
  for (let trial = 0; trial < 30; trial++) {
    const [own, until] = [randomPath(3.1), trial % 2 ? 4.5 : Infinity];
    const times = Array.from({ length: 80 }, (_, i) => 3.1 + i / 10).filter((time) => time <= until);
    const near = messages.filter(({ claim }) => times.some((t) => gap(placeOn(own, t), placeOn(claim, t)) < 1.7));
    const named = roster.near(own, 1.5, until);
    expect(near.filter((message) => !named.includes(message))).toEqual([]);
    counts.near += near.length;
    counts.named += named.length;
  }
  expect(counts.near).toBeGreaterThan(15);
  expect(counts.named).toBeLessThan(4 * counts.near);
});

it('is shared by drones that have heard the same, and keeps the latest message of each', () => {
  const [early, late] = [messagesAt(1, 5), Object.freeze(messagesAt(2, 3))];
  const first = Roster.of(early);
  expect(first.after(late)).toBe(first.after(late));
  expect(first.after(late).after(early).messages).toEqual([...late, ...early.slice(3)]);
  expect(first.messages).toEqual(early);
});
