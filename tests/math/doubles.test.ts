import { expect, it } from 'vitest';
import { doubles } from '../../src/math/doubles.js';
import { Random } from '../../src/math/random.js';

it('gives zeros that no other array shares, across many slabs', () => {
  const random = new Random(1);
  const arrays = Array.from({ length: 300 }, (_, i) => {
    const length = random.index(i % 10 === 0 ? 1500 : 40);
    const array = doubles(length);
    expect([...array]).toEqual(Array(length).fill(0));
    return array.fill(i + 1);
  });
  arrays.forEach((array, i) => expect(array.every((x) => x === i + 1)).toBe(true));
});
