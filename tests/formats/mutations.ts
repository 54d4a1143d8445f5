import fc from 'fast-check';

const SNIPPETS = ['-', '9', '99999999999', '1e308', 'nan', '"', ',', ' ', '\n', '\0', '\xff\xff\xff\x7f', '{', '['];

/**
 * A file with one to three changes: a byte replaced, a snippet put in, a piece cut out or repeated thousands of times,
 * or the end cut off.
 */
export function mutations(file: Uint8Array) {
  // Headers are short, and are where damage is most telling.
  const place = fc.oneof(fc.nat(file.length - 1), fc.nat(Math.min(250, file.length - 1)));
  const change = fc.oneof(
    fc.tuple(place, fc.constant(1), fc.uint8Array({ minLength: 1, maxLength: 1 })),
    fc.tuple(place, fc.nat(2), fc.constantFrom(...SNIPPETS.map((snippet) => Buffer.from(snippet, 'latin1')))),
    fc
      .tuple(place, fc.integer({ min: 1, max: 60 }), fc.constantFrom(1, 30, 3000))
      .map(([at, size, times]) => [at, 0, Buffer.concat(Array(times).fill(file.subarray(at, at + size)))] as const),
    fc.tuple(place, fc.oneof(fc.nat(20), fc.constant(file.length)), fc.constant(new Uint8Array(0))),
  );
  return fc
    .noBias(fc.array(change, { minLength: 1, maxLength: 3 }))
    .map((changes) =>
      changes.reduce(
        (bytes, [at, cut, put]) => Buffer.concat([bytes.subarray(0, at), put, bytes.subarray(at + cut)]),
        file,
      ),
    );
}
