import { expect, it } from 'vitest';
import * as z from 'zod';
import { readJson } from '../../src/world/input/read-json.js';
import { parseWith } from '../../src/world/input/schema-message.js';

let looks = 0;
const entry = z.number().refine((value) => (looks++, value >= 0), 'is negative');
const list = z.array(entry);
const bad = [...Array(100).fill(0), ...Array(100_000).fill(-1)];

it.each([
  ['a[100]', z.object({ a: list.optional() }), { a: bad }],
  ['[0].a[100]', z.array(z.object({ a: list.prefault([]) })), [{ a: bad }]],
  ['[1][100]', z.tuple([z.string(), z.union([z.number(), list])]), ['', bad]],
  [
    'a[100]',
    z.discriminatedUnion('type', [z.object({ type: z.literal('x') }), z.object({ type: z.literal('y'), a: list })]),
    { type: 'y', a: bad },
  ],
  ['100', z.record(z.string(), entry), { ...bad }],
])('case %#: checking stops at %s', (field, schema, json) => {
  looks = 0;
  expect(() => parseWith(schema, json, 'file')).toThrow(`file: ${field}: is negative`);
  expect(looks).toBeLessThan(300);
});

it('refuses millions of empty entries before it builds them, but not as many that hold something', () => {
  const listOf = (text) => `[${Array(1_200_000).fill(text)}]`;
  expect(() => readJson(listOf('{}'), 'file')).toThrow('file: its 1,200,001 lists and objects are past the limit');
  expect(readJson(listOf('[0,0]'), 'file')).toHaveLength(1_200_000);
});
