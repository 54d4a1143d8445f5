import { expect, it } from 'vitest';
import { importMap } from '../../src/formats/import-map.js';
import { readCollada, standing } from '../../src/formats/meshes/collada.js';
import { cross, dot } from '../../src/math/vec3.js';
import { boxAround } from '../../src/world/geometry.js';
import { collada, CUBE, primitive, QUADS } from './disk-fixtures.js';

/** The box round a file's faces, and the volume that they enclose by the divergence theorem. */
function measured(parts) {
  const { vertices, triangles } = standing(readCollada(Buffer.from(collada(parts))));
  const corners = Array.from(triangles, (i) => [...vertices.subarray(3 * i, 3 * i + 3)].map((x) => +x.toFixed(9) + 0));
  const volume = corners.reduce(
    (sum, a, i) => sum + (i % 3 ? 0 : dot(a, cross(corners[i + 1], corners[i + 2])) / 6),
    0,
  );
  return { ...boxAround(corners), volume: +volume.toFixed(9) };
}

it.each([
  ['polylist', undefined],
  ['triangles', primitive('triangles', [QUADS.flatMap(([a, b, c, d]) => [a, b, c, a, c, d])])],
  ['polygons', primitive('polygons', QUADS)],
  ['trifans', primitive('trifans', QUADS)],
  [
    'tristrips',
    primitive(
      'tristrips',
      QUADS.map(([a, b, c, d]) => [a, b, d, c]),
    ),
  ],
])('a cube of %s is closed, and faces outwards', (_, faces) => {
  expect(measured({ faces })).toEqual({ min: [0, 0, 0], max: [1, 1, 1], volume: 1 });
});

const [MOVE, TURN] = ['<translate>5 0 0</translate>', '<rotate>0 0 1 90</rotate>'];
const STRETCHED = `<node><scale>1 2 3</scale>${CUBE}</node>`;
it.each([
  [{ nodes: `<node>${MOVE}${TURN}${CUBE}</node>` }, [4, 0, 0], [5, 1, 1]],
  [{ nodes: `<node>${TURN}${MOVE}${CUBE}</node>` }, [-1, 5, 0], [0, 6, 1]],
  [{ nodes: `<node><matrix>0 -1 0 5 1 0 0 0 0 0 1 0 0 0 0 1</matrix>${CUBE}</node>` }, [4, 0, 0], [5, 1, 1]],
  [
    { nodes: `<node>${MOVE}<instance_node url="#a"/></node>`, library: `<node id="a">${STRETCHED}</node>` },
    [5, 0, 0],
    [6, 2, 3],
  ],
  [{ nodes: STRETCHED, asset: '<unit meter="0.01"/><up_axis>Z_UP</up_axis>' }, [0, 0, 0], [0.01, 0.02, 0.03]],
  [{ nodes: STRETCHED, asset: '<up_axis>Y_UP</up_axis>' }, [0, -3, 0], [1, 0, 2]],
  [{ nodes: STRETCHED, asset: '<up_axis>X_UP</up_axis>' }, [-2, -3, 0], [0, 0, 1]],
])('case %#: is placed by its nodes in their order, its unit and its up axis', (parts, min, max) => {
  const volume = expect.closeTo((max[0] - min[0]) * (max[1] - min[1]) * (max[2] - min[2]), 8);
  expect(measured(parts)).toEqual({ min, max, volume });
});

it('is a map by itself, with y up unless it says otherwise, and names what is left out', async () => {
  const file = Buffer.from(
    collada({ asset: '<unit meter="2"/>', nodes: `${STRETCHED}<node><instance_controller/></node>` }),
  );
  const topOf = ({ level }) => Math.max(...level.obstacles.map(({ max }) => max[2]));
  const own = await importMap(file, 'a.DAE');
  expect(Math.abs(topOf(own) - 4)).toBeLessThan(0.11);
  expect(own.notes.join()).toContain('left out its skinned or morphed meshes');
  expect(Math.abs(topOf(await importMap(file, 'a.dae', { unit: 'm', up: 'z' })) - 3)).toBeLessThan(0.11);
});

const twice = (i) => `<node id="n${i}">${`<instance_node url="#n${i + 1}"/>`.repeat(2)}</node>`;
it.each([
  [{ faces: primitive('triangles', [[0, 1, 8]]) }, 'geometry "cube": a face uses vertex 8 of 8'],
  [{ faces: primitive('triangles', [[0, 1, 2, 3]]) }, 'cut short'],
  [{ nodes: '<node><instance_geometry url="b.dae#c"/></node>' }, '"b.dae#c", which is not in the file'],
  [{ nodes: '<node id="a"><instance_node url="#a"/></node>' }, '"a" holds itself'],
  [{ asset: '<unit meter="0"/>' }, '<unit> must be a length'],
  [
    { nodes: twice(0), library: `${Array.from({ length: 40 }, (_, i) => twice(i + 1)).join('')}<node id="n41"/>` },
    'limit of 1,000,000',
  ],
])('case %#: is refused with its cause', (parts, message) => {
  expect(() => measured(parts)).toThrow(message);
});
