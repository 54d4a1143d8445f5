import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { readLas } from '../../src/formats/clouds/las.js';
import { InputError } from '../../src/world/input-error.js';
import { binary, las, STEPS } from './fixtures.js';
import { mutations } from './mutations.js';

// Each instance of laz-perf listens to the process.
process.setMaxListeners(0);

const laz = (format) => readFileSync(`tests/formats/data/steps-format-${format}.laz`);
const millimetres = (values) => Array.from(values, (x) => Math.round(1000 * x));
const patched = (bytes, at, values) =>
  Buffer.concat([bytes.subarray(0, at), values, bytes.subarray(at + values.length)]);
const geoKeys = (...pairs) => [
  34735,
  binary([1, 1, 0, pairs.length, ...pairs.flatMap(([key, value]) => [key, 0, 1, value])], 'Uint16'),
];
const wkt = (text) => [2112, Buffer.from(`${text}\0`)];
const GEOGRAPHIC = 'GEOGCS["NAD83",DATUM["NAD83",SPHEROID["GRS 1980",6378137,298.26]],UNIT["degree",0.0174533]]';

it.each([
  ['LAS 1.2', las(STEPS, { format: 0 })],
  ['LAS with extra bytes', las(STEPS, { extraBytes: 5 })],
  ['LAS 1.4', las(STEPS, { format: 6 })],
  ['LAZ 1.2', laz(1)],
  ['LAZ 1.4', laz(6)],
])('%s gives its points and their ground class', async (_, bytes) => {
  const { vertices, isGround } = await readLas(bytes, {});
  expect(millimetres(vertices)).toEqual(millimetres(STEPS.flatMap((point) => point.slice(0, 3))));
  expect([...isGround]).toEqual(STEPS.map((point) => Number(point[3] === 2)));
});

it.each([1, 6])('format %i leaves out noise and withheld points, and counts them', async (format) => {
  const at = STEPS[0].slice(0, 3);
  const { vertices, notes } = await readLas(las([[...at, 7], [...at, 18], [...at, 2, true], STEPS[5]], { format }), {});
  expect(millimetres(vertices)).toEqual(millimetres(STEPS[5].slice(0, 3)));
  expect(notes.join()).toContain('3 more, of 4');
});

it.each([
  [geoKeys([3076, 9002]), [0.3048, 0.3048]],
  [geoKeys([3076, 9003], [4099, 9001]), [1200 / 3937, 1]],
  [wkt(`PROJCS["a",${GEOGRAPHIC},UNIT["US survey foot",0.3048006096]]`), [0.3048006096, 0.3048006096]],
  [wkt(`COMPD_CS["a",PROJCS["b",${GEOGRAPHIC},UNIT["metre",1]],VERT_CS["c",UNIT["foot",0.3048]]]`), [1, 0.3048]],
])('case %#: units come from the coordinate system, unless one is given', async (record, [across, up]) => {
  const file = las([STEPS[0]], { records: [record] });
  const [x, y, z] = STEPS[0];
  expect(millimetres((await readLas(file, {})).vertices)).toEqual(millimetres([x * across, y * across, z * up]));
  expect(millimetres((await readLas(file, { unit: 'm' })).vertices)).toEqual(millimetres([x, y, z]));
});

it.each([
  [las(STEPS, { records: [geoKeys([1024, 2])] }), 'degrees of latitude'],
  [las(STEPS, { records: [wkt(GEOGRAPHIC)] }), 'degrees of latitude'],
  [patched(las(STEPS), 107, binary([4e9], 'Uint32')), 'promises 4,000,000,000 points, but it holds 144'],
  [patched(las(STEPS), 107, binary([100], 'Uint32')), 'more data follows'],
  [patched(las(STEPS), 100, binary([4e9], 'Uint32')), 'variable-length records'],
  [patched(las(STEPS), 105, binary([12], 'Uint16')), 'no point format 1 of 12 bytes'],
  [patched(laz(1), 107, binary([2e7], 'Uint32')), 'promises 20,000,000 points, but it holds 1 chunk'],
  [patched(laz(1), 107, binary([40_000], 'Uint32')), 'promises 40,000 points'],
  [patched(laz(6), 247, binary([145], 'Uint32')), 'promises 145 points'],
  [patched(laz(6), 247, binary([143], 'Uint32')), 'promises 143 points'],
  [laz(1).subarray(0, 500), 'cut short'],
  [laz(6).subarray(0, -30), 'cut short'],
])('case %#: is refused with its cause', async (bytes, message) => {
  await expect(readLas(bytes, {})).rejects.toThrow(message);
});

it('warns of a LAZ file that counts more returns than points', async () => {
  const { notes } = await readLas(patched(laz(1), 107, binary([100, 144], 'Uint32')), {});
  expect(notes.join()).toContain('144 returns, so points may be missing');
});

it.each([1, 6])('mutated LAZ of format %i gives points or an InputError', async (format) => {
  const property = fc.asyncProperty(mutations(laz(format)), async (mutated) => {
    const result = await readLas(mutated, {}).catch((error) => error);
    if (result instanceof Error) expect(result).toBeInstanceOf(InputError);
    else expect(result.vertices.some(Number.isNaN)).toBe(false);
  });
  await fc.assert(property, { seed: 1, numRuns: Number(process.env.MUTATIONS ?? 50) });
});
