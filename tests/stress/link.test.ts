import fc from 'fast-check';
import { deflateSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { Random } from '../../src/math/random.js';
import { decodeLink, encodeLink } from '../../src/formats/link.js';
import { parseLevel } from '../../src/world/input/read-level.js';
import { HOP } from './fixtures.js';

const throughUrl = (state) => decodeLink(new URL(`http://127.0.0.1:5173/sub/${encodeLink(state)}`).href);

describe('a link', () => {
  it('brings back any name, overrides and seed', () => {
    const text = fc.string({ unit: 'grapheme' });
    const states = fc.record({ level: text, set: fc.array(text), seed: fc.maxSafeNat(), inputs: fc.constant([]) });
    fc.assert(
      fc.property(states, (state) => void expect(throughUrl(state)).toEqual(state)),
      { seed: 1 },
    );
  });

  it('carries a whole level and inputs to the last bit', () => {
    const level = parseLevel({ ...HOP, name: '<script>&#+%', start: { position: [-1.5, 0.1 + 0.2, 1 / 3] } });
    const inputs = [{ tick: 7, action: { type: 'push', velocity: [0, Math.PI, 0] } }];
    const state = { level, set: ['wind={"mean":[1,2,0]}'], seed: 3, inputs, hash: 'abc' };
    expect(throughUrl(state)).toEqual(state);
  });

  it('names the file of a level that is too large for a URL', () => {
    const random = new Random(1);
    const sphere = () => ({ type: 'sphere', center: [random.next(), random.next(), 9 + random.next()], radius: 0.1 });
    const level = { ...parseLevel(HOP), obstacles: Array.from({ length: 30_000 }, sphere) };
    expect(throughUrl({ level, set: [], seed: 2, inputs: [] })).toMatchObject({ level: { file: 'hop.json' }, seed: 2 });
  });

  it('is refused with its cause when newer, cut short or past the size limit', () => {
    const whole = encodeLink({ level: parseLevel(HOP), set: [], seed: 1, inputs: [] });
    expect(() => decodeLink('#v=2&level=forest')).toThrow(/version 2 is newer/);
    expect(() => decodeLink('#level=forest&seed=x')).toThrow(/seed: expected a whole number/);
    expect(() => decodeLink(whole.slice(0, 90))).toThrow(/cut short/);
    const huge = Buffer.from(deflateSync(new Uint8Array(70e6).fill(32), { level: 1 })).toString('base64url');
    expect(() => decodeLink(`#data=${huge}`)).toThrow(/more than 64 MB/);
    expect(decodeLink('#camera=top')).toBeUndefined();
  });
});
