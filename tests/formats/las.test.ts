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
const [FOOT, METRE] = ['LENGTHUNIT["foot",0.3048]', 'LENGTHUNIT["metre",1]'];
const DATUM = `DATUM["WGS 84",ELLIPSOID["WGS 84",6378137,298.26,${METRE}]]`;
const ELLIPSOIDAL = `GEODCRS["a",${DATUM},CS[ellipsoidal,2],ANGLEUNIT["degree",0.0174533]]`;
const projected = (...units) =>
  `PROJCRS["a ""[b"" c",BASEGEOGCRS["d",${DATUM}],CS[Cartesian,2],${units.map((unit) => `AXIS["e",east,${unit}]`)}]`;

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
  [geoKeys([3072, 26910], [4099, 9002]), [1, 0.3048]],
  [geoKeys([4099, 9002]), [1, 0.3048]],
  [geoKeys([3072, 32610], [4096, 6360]), [1, 1200 / 3937]],
  [wkt(`PROJCS["a",${GEOGRAPHIC},UNIT["Foot_US",0.3048006096]],VERTCS["b",UNIT["Meter",1.0]]`), [0.3048006096, 1]],
  [wkt(`PROJCS["a",${GEOGRAPHIC},UNIT["yard",0.9144]]`), [0.9144, 0.9144]],
  [wkt(`BOUNDCRS[SOURCECRS[${projected(FOOT, FOOT)}],TARGETCRS[${ELLIPSOIDAL}]]`), [0.3048, 0.3048]],
  [wkt(projected(FOOT, FOOT, METRE)), [0.3048, 1]],
  [wkt(`COMPOUNDCRS["a",${projected(METRE, METRE)},VERTCRS["b",AXIS["h",up],${FOOT}]]`), [1, 0.3048]],
])('case %#: units come from the coordinate system, unless one is given', async (record, [across, up]) => {
  const file = las([STEPS[0]], { records: [record] });
  const [x, y, z] = STEPS[0];
  expect(millimetres((await readLas(file, {})).vertices)).toEqual(millimetres([x * across, y * across, z * up]));
  expect(millimetres((await readLas(file, { unit: 'm' })).vertices)).toEqual(millimetres([x, y, z]));
});

it('reads the GeoTIFF keys behind an empty text, and a unit that they define themselves', async () => {
  const xOf = async (...records) => (await readLas(las([STEPS[0]], { records }), {})).vertices[0] / STEPS[0][0];
  expect(await xOf(wkt(''), geoKeys([3076, 9002]))).toBeCloseTo(0.3048, 9);
  const own = [34735, binary([1, 1, 0, 2, 3076, 0, 1, 32767, 3077, 34736, 1, 1], 'Uint16')];
  expect(await xOf(own, [34736, binary([7, 0.25], 'Float64')])).toBeCloseTo(0.25, 9);
});

it.each([
  [geoKeys([3072, 2227]), 'system EPSG:2227 is not known'],
  [geoKeys([3072, 26910], [3076, 9005]), 'EPSG:9005 is not known'],
  [geoKeys([3072, 26910], [4096, 5783]), "heights' system EPSG:5783 is not known"],
  [wkt(`PROJCS["Site grid",${GEOGRAPHIC}]`), '"Site grid" is not known'],
  [wkt('+proj=lcc +units=ft'), '"+proj=lcc +units=ft" is not known'],
])('case %#: a coordinate system that is not understood is named', async (record, message) => {
  const { vertices, notes } = await readLas(las([STEPS[0]], { records: [record] }), {});
  expect(notes).toEqual([expect.stringContaining(message)]);
  expect(millimetres(vertices)).toEqual(millimetres(STEPS[0].slice(0, 3)));
});

it.each([
  [las(STEPS, { records: [geoKeys([1024, 3])] }), 'geocentric'],
  [las(STEPS, { records: [wkt('GEOCCS["WGS 84",UNIT["metre",1]]')] }), 'geocentric'],
  [las(STEPS, { records: [wkt(`GEODCRS["a",${DATUM},CS[Cartesian,3],${METRE}]`)] }), 'geocentric'],
  [las(STEPS, { records: [wkt(ELLIPSOIDAL)] }), 'degrees of latitude'],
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
