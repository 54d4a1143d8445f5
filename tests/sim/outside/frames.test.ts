import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BrokenStream, encodeFrame, FrameReader, MOST_BYTES } from '../../../src/sim/outside/frames.js';
import { InputError } from '../../../src/world/input-error.js';

function readerOf(text) {
  const reader = new FrameReader();
  reader.push(Buffer.from(text));
  return reader;
}

test('frames come out as they went in, however the stream is cut', () => {
  const payload = fc.oneof(
    fc.uint8Array({ min: 9, max: 13 }),
    fc.nat(100_000).map((size) => Uint8Array.from({ length: size }, (_, i) => i)),
  );
  const frame = fc.record(
    { message: fc.record({ type: fc.string({ unit: 'binary' }) }), payload },
    { requiredKeys: ['message'] },
  );
  const plain = ({ message, payload }) => [{ ...message }, payload && Buffer.from(payload).toString('hex')];
  const cuts = fc.array(fc.oneof(fc.integer({ min: 1, max: 20 }), fc.integer({ min: 1, max: 70_000 })), {
    minLength: 1,
  });
  fc.assert(
    fc.property(fc.array(frame), cuts, (frames, sizes) => {
      const stream = Buffer.concat(frames.map(encodeFrame));
      const [reader, read] = [new FrameReader(), []];
      for (let at = 0, i = 0; at < stream.length; i++) {
        reader.push(stream.subarray(at, (at += sizes[i % sizes.length])));
        for (let next = reader.next(); next; next = reader.next()) read.push(next);
      }
      expect(read.map(plain)).toEqual(frames.map(plain));
      expect(reader.isMidFrame).toBe(false);
    }),
    { seed: 1, numRuns: 40 },
  );
});

test('a byte-order mark, CRLF and blank lines read like a clean stream', () => {
  const reader = readerOf('\uFEFF{"a":1}\r\n\r\n\n{"b":2,"bytes":2}\r\nxy');
  expect([reader.next(), reader.next()]).toEqual([
    { message: { a: 1 } },
    { message: { b: 2 }, payload: Uint8Array.of(120, 121) },
  ]);
});

test.each([
  ['loading weights', /not "loading weights"; print anything else to standard error/],
  ['[1, 2]', /a JSON object/],
  ['{"velocity": [NaN, 0, 0]}', /JSON has no NaN/],
])('the line %s is refused, and the next is read', (line, cause) => {
  const reader = readerOf(`${line}\n{}\n`);
  expect(() => reader.next()).toThrow(cause);
  expect(reader.next()).toEqual({ message: {} });
});

test.each([-1, 1.5, '"3"', 'null', MOST_BYTES + 1])('%s bytes break the stream at once', (bytes) => {
  expect(() => readerOf(`{"bytes":${bytes}}\n`).next()).toThrow(BrokenStream);
});

test('an endless line is refused at the limit', () => {
  const [reader, chunk] = [new FrameReader(), new Uint8Array(1e6).fill(65)];
  for (let size = 0; size < MOST_BYTES; size += chunk.length) {
    reader.push(chunk);
    expect(reader.next()).toBeUndefined();
  }
  reader.push(chunk);
  expect(() => reader.next()).toThrow(/past the limit of 32 MB/);
});

test('a mutated stream gives frames or an InputError', () => {
  const clean = Buffer.from('{"type":"field","bytes":4}\nabcd{"type":"scan"}\n');
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(clean.length - 1), fc.nat(255))), (changes) => {
      const stream = Buffer.from(clean);
      for (const [at, byte] of changes) stream[at] = byte;
      const reader = readerOf(stream);
      try {
        for (let frame = reader.next(); frame; frame = reader.next()) expect(frame.message).toBeTypeOf('object');
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    }),
    { seed: 1 },
  );
});
