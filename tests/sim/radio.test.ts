import { expect, it } from 'vitest';
import { Random } from '../../src/math/random.js';
import { distance } from '../../src/math/vec3.js';
import { plainBroadcast } from '../../src/planner/swarm/samples.js';
import { Radio } from '../../src/sim/swarm/radio.js';

const random = new Random(1);
const places = Array.from({ length: 30 }, () => [0, 0, 0].map(() => random.between(-10, 10)));

/** Every delivery, as [receiver, sender, tick sent, ticks taken]. */
function deliveries(settings, { seed = 1, order = [...places.keys()] } = {}) {
  const radio = new Radio(settings, seed);
  const all = [];
  for (let tick = 0; tick < 40; tick++) {
    for (const id of order)
      for (const { from, sent } of radio.receive(tick, id)) if (from !== id) all.push([id, from, sent, tick - sent]);
    radio.transmit(
      tick,
      order.map((id) => ({ position: places[id], message: plainBroadcast(id, tick, 0.2, []) })),
    );
  }
  return all.filter(([, , sent]) => sent < 20).sort((a, b) => a[0] - b[0]);
}

it.each([3, 8, Infinity])('reaches just those within %s m', (range) => {
  const heard = deliveries({ range }).filter(([, , sent]) => sent === 0);
  const pairs = places.flatMap((a, i) =>
    places.flatMap((b, j) => (i !== j && distance(a, b) <= range ? `${i} ${j}` : [])),
  );
  expect(heard.map(([to, from]) => `${to} ${from}`).sort()).toEqual(pairs.sort());
});

it('takes the delay, less the jitter, and at least a tick', () => {
  const taken = (settings) => [...new Set(deliveries(settings).map((each) => each[3]))].sort();
  expect(taken({})).toEqual([1]);
  expect(taken({ delay: 0.3 })).toEqual([15]);
  expect(taken({ delay: 0.1, jitter: 0.06 })).toEqual([3, 4, 5]);
});

it('loses its share, by the seed and not by the order of the drones', () => {
  const heard = deliveries({ loss: 0.2 });
  expect(heard.length / (30 * 29 * 20)).toBeCloseTo(0.8, 1);
  expect(deliveries({ loss: 0.2 }, { order: [...places.keys()].reverse() }).join()).toBe(heard.join());
  expect(deliveries({ loss: 0.2 }, { seed: 2 }).join()).not.toBe(heard.join());
});
