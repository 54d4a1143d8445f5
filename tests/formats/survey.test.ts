import { describe, expect, it } from 'vitest';
import { importMap } from '../../src/formats/import-map.js';
import { UnitQuestion } from '../../src/formats/map-options.js';

const load = (text, options = {}) =>
  importMap(Buffer.from(text), 'plot.csv', { start: [0, 0, 1], goal: [9, 0, 1], ...options });
const trees = async (text, options) =>
  (await load(text, options)).level.obstacles
    .slice(1)
    .map(({ base, radius, height }) => [base[0], base[1], 2 * radius, height]);

const clean = 'x_m,y_m,dbh_m,height_m\n1.5,-2.25,0.3,12\n1204.5,7,0.254,8.5\n';
const expected = [
  [1.5, -2.25, 0.3, 12],
  [1204.5, 7, 0.254, 8.5],
];

describe('a survey', () => {
  it.each([
    ['as it is', clean],
    ['in UTF-16 with tabs', Buffer.from(`\uFEFF${clean.replaceAll(',', '\t')}`, 'utf16le')],
    ['in Latin-1', Buffer.from(`Fläche 3\n${clean}`, 'latin1')],
    ['with semicolons and decimal commas', `sep=;\r\n${clean.replaceAll(',', ';').replaceAll('.', ',')}`],
    ['with quoted decimal commas', clean.replace(/(-?\d+)\.(\d+)/g, '"$1,$2"')],
    ['with thousands marked', clean.replace('1204.5', '"1,204.5"')],
    ['with German thousands', clean.replaceAll(',', ';').replaceAll('.', ',').replace('1204', '1.204')],
    ['aligned with spaces', clean.replaceAll(',', '   ')],
    ['in capitals, padded, with old line ends', clean.toUpperCase().replaceAll(',', ' , ').replaceAll('\n', '\r')],
    [
      'with titles, comments and empty rows',
      `Trees by x, y and size\n"Plot 7,,\n\n# ${clean.replaceAll('\n', '\n,,,\n\n# note\n')}`,
    ],
    [
      'with other names, order and units',
      'Tree,DBH (cm),Northing,Easting,Ht [mm]\n1,30,-2.25,1.5,12000\n2,25.4,7,1204.5,8500',
    ],
    ['with a row of units', 'x,y,Diameter,Height\nm,m,mm,m\n1.5,-2.25,300,12\n1204.5,7,254,8.5'],
    ['with dashes in its row of units', 'x,y,Diameter,Height\n-,[-],(mm),\n1.5,-2.25,300,12\n1204.5,7,254,8.5'],
    ['with units in its cells', 'x;y;dbh;height\n1,5;-2,25;30 cm;12m\n1204,5;7;25,4\u00a0cm;8,5m'],
    ['with several units in a column', 'x,y,dbh,height\n1.5,-2.25,0.3 m,12 m\n1204.5,7,10 in.,850 cm'],
    ['with elevations', 'x,y,z,dbh_m,height\n1.5,-2.25,410,0.3,12\n1204.5,7,411,0.254,8.5'],
    ['with radii', 'x,y,radius in cm,h\n1.5,-2.25,15,12\n1204.5,7,12.7,8.5'],
  ])('reads the same %s', async (_, text) => {
    expect(await trees(text)).toEqual(expected);
  });

  it('asks for a unit that it cannot tell, and takes the answer', async () => {
    const question = await load('x,y,dbh\n1,2,10\n').catch((error) => error);
    expect(question).toBeInstanceOf(UnitQuestion);
    expect(question).toMatchObject({ option: 'diameterUnit', message: expect.stringContaining('--diameter-unit') });
    await expect(load('x,y,dbh\n1,2,10\n', { diameterUnit: 'in' })).rejects.toMatchObject({ option: 'unit' });
    expect(await trees('x,y,dbh\n1,2,10\n', { diameterUnit: 'in', unit: 'ft' })).toEqual([[0.3048, 0.6096, 0.254, 10]]);
    await expect(load(clean, { diameterUnit: 'cm' })).rejects.toThrow('is in m, but --diameter-unit says cm');
  });

  it('takes columns by any name, and a height for trees that have none', async () => {
    const options = { columns: ['Rechts', 'Hoch', 'Stärke_cm'], treeHeight: 20 };
    expect(await trees('Hoch;Rechts;Stärke_cm\n2;1;40\n', options)).toEqual([[1, 2, 0.4, 20]]);
  });

  it('counts saplings and incomplete rows aloud', async () => {
    const { level, notes } = await load('x,y,dbh_cm\n1,2,0\n3,4,NA\n5,6,20\n,1,20\n');
    expect(level.obstacles).toMatchObject([{ type: 'ground', z: 0 }, { radius: 0.005, height: 1.3 }, { radius: 0.1 }]);
    expect(notes.join(' ')).toMatch(/Read 2 trees.*1 tree with diameter 0.*Skipped 2 rows.*line 3/);
  });

  it('keeps UTM positions to the millimetre', async () => {
    const { level } = await importMap(Buffer.from('utm_x,utm_y,dbh_cm\n512345.678,5412345.678,30\n'), 'a.csv');
    expect(level.obstacles[1].base).toEqual([512345.678, 5412345.678, 0]);
  });

  it.each([
    ['1,2,0.3\n', 'no row names the columns'],
    ['x,y,age\n1,2,3\n', 'there is no diameter column'],
    ['lat,lon,dbh_cm\n48.1,11.5,30\n', 'degrees of latitude and longitude'],
    ['x,y,dbh_cm,diameter_cm\n1,2,3,4\n', 'could each be the diameter'],
    ['x,y,dbh_m\n', 'no row has a position and a diameter'],
    ['x,y,dbh_m\n1,5,2,0,3\n', 'line 2: 5 cells, where the header has 3; put decimal commas in quotes'],
    ['x,y,dbh_m\n1,2,0.3\n4,5', 'line 3: 2 cells, where the header has 3; the file may be cut short'],
    ['x,y,dbh_m\n\n1,two,0.3\n', 'line 3, column "y": "two" is not a number'],
    ['x;y;dbh_m\n1;2;0,2\n4;5;0.3\n', '"0.3" is not a number with "," as its decimal mark'],
    ['x,y,dbh_cm\n"1,500",2,30\n', 'is the comma a decimal mark or between thousands?'],
    ['x,y,dbh_m\n1,2,"0.3\n', 'line 2: a quotation mark is not closed'],
    ['x,y,dbh_m\n1,2,-0.3\n', 'line 2: a diameter of -0.3 m is negative'],
    ['x,y,dbh\n1,2,30 cm\n2,3,0.3 m\n3,4,2\n', 'line 4, column "dbh": "2" has no unit'],
    ['x,y,dbh_m\n1,2,30 kg\n', '"30 kg" is not a number'],
    ['x,y,dbh_m\n1,2,30\n', 'check its unit'],
  ])('refuses %j', async (text, message) => {
    await expect(load(text)).rejects.toThrow(message);
  });
});
