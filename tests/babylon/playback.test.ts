import { expect, test } from 'vitest';
import { Playback } from '../../src/babylon/playback.js';
import { Random } from '../../src/math/random.js';

const settle = () => new Promise((resolve) => setImmediate(resolve));
const upTo = (count) => Array.from({ length: count }, (_, i) => i + 1);

function counter(last = Infinity) {
  const published = [];
  const failures = [];
  let simulated = 0;
  const source = {
    simulate: async (count) => upTo(Math.min(count, last - simulated)).map(() => ++simulated),
    publish: (tick) => published.push(tick),
    fail: (error) => failures.push(error),
  };
  return { playback: new Playback(source), published, failures, source };
}

test.each([
  [144, 1],
  [60, 1],
  [60, 0.1],
  [60, 8],
  [5, 1],
])('at %d frames a second and speed %d, the screen keeps time and never goes back', async (rate, speed) => {
  const { playback, published } = counter();
  const shown = [];
  for (let frame = 0; frame <= 2 * rate; frame++) {
    playback.advance(1 / rate, speed);
    shown.push(published.length + playback.fraction);
    await settle();
  }
  shown.forEach((ticks, frame) => expect(ticks).toBeCloseTo((50 * speed * frame) / rate, 6));
});

test('ragged frames, steps and late answers publish every tick once, in order', async () => {
  const { playback, published } = counter(900);
  const random = new Random(3);
  while (published.length < 900) {
    playback.advance(random.next() ** 4, random.between(0, 3));
    if (random.next() < 0.5) await settle();
    if (random.next() > 0.2) continue;
    const [before, count] = [published.length, random.index(9)];
    await playback.step(count);
    expect(published.length).toBe(Math.min(900, before + count));
  }
  expect(published).toEqual(upTo(900));
});

test('an hour in a hidden tab costs a quarter of a second of flight', async () => {
  const { playback, published } = counter();
  for (const seconds of [0.25, 3600, 0, 0]) {
    playback.advance(seconds, 1);
    await settle();
  }
  expect(published).toHaveLength(12);
});

test('ticks under way when it is cleared are never published, and do not end a later step', async () => {
  const { playback, published } = counter();
  playback.advance(0, 1);
  playback.clear();
  await playback.step(2);
  expect(published).toEqual([3, 4]);
});

test('a step ends when it is cleared, and leaves what comes next alone', async () => {
  const { playback, published, source } = counter();
  source.publish = (tick) => published.push(tick) === 3 && playback.clear();
  await playback.step(10);
  expect(published).toEqual([1, 2, 3]);
});

test('a failure between frames is reported', async () => {
  const { playback, failures, source } = counter();
  source.simulate = () => Promise.reject(new Error('broken'));
  playback.advance(0.1, 1);
  await settle();
  expect(failures.map(String)).toEqual(['Error: broken']);
});
